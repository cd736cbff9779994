/** A run of bits in an instruction word. */
export interface Field {
  readonly low: number;
  readonly width: number;
}

export const RS: Field = { low: 21, width: 5 };
export const RT: Field = { low: 16, width: 5 };
export const RD: Field = { low: 11, width: 5 };
export const SHIFT: Field = { low: 6, width: 5 };
export const IMMEDIATE: Field = { low: 0, width: 16 };
export const JUMP_INDEX: Field = { low: 0, width: 26 };
export const FR: Field = RS;
export const FT: Field = RT;
export const FS: Field = RD;
export const FD: Field = SHIFT;
/** The condition code that a branch or move tests, and the one that a comparison sets. */
export const TESTED_CC: Field = { low: 18, width: 3 };
export const SET_CC: Field = { low: 8, width: 3 };
export const BUCKET: Field = { low: 0, width: 1 };

export function fieldValue({ low, width }: Field, word: number): number {
  return (word >>> low) & ((1 << width) - 1);
}

export function maskOf({ low, width }: Field): number {
  return ((1 << width) - 1) << low;
}
