// What a core is about to do, for observers that follow it instruction by instruction.
import type { Core } from '../cpu-mips/core.ts';
import { fieldValue, RS, RT } from '../cpu-mips/instructions/fields.ts';
import type { FixedInstruction } from '../cpu-mips/translator/fixed-instruction.ts';
import type { Chip } from '../machine/chip.ts';

export interface MemoryAccess {
  readonly address: number;
  readonly bytes: number;
  readonly writing: boolean;
}

/** Undefined if the PC is outside the node's memory. */
export function nextInstruction(chip: Chip, { rank, pc }: Core): FixedInstruction | undefined {
  if (pc % 4 !== 0 || !chip.image.map.canRead(pc, 4)) return undefined;
  return chip.processors.describe(chip.memoryOf(rank).word(pc));
}

/** The part of an unaligned access counts as the whole word that it lies in. */
export function accessOf(core: Core, { encoding, instruction, moves }: FixedInstruction): MemoryAccess | undefined {
  if (moves === undefined) return undefined;
  const offset = instruction.syntax.endsWith('rt(rs)')
    ? core.register(fieldValue(RT, encoding))
    : (encoding << 16) >> 16;
  return { address: ((core.register(fieldValue(RS, encoding)) + offset) & -moves.bytes) >>> 0, ...moves };
}
