/** The first usable address of node memory. Nothing lies below it, so null pointers fault. */
export const MEMORY_START = 0x10000;

/** Addresses from `start` up to, but not including, `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export function covers(range: Range, address: number, bytes: number): boolean {
  return address >= range.start && address + bytes <= range.end;
}

export function overlaps(range: Range, address: number, bytes: number): boolean {
  return bytes > 0 && address < range.end && address + bytes > range.start;
}

export function alignUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}

export function hex(address: number): string {
  return `0x${(address >>> 0).toString(16).padStart(8, '0')}`;
}

/** Which addresses of a node exist, and which of them can be written. All nodes are alike. */
export class AddressMap {
  constructor(
    readonly memory: Range,
    readonly readOnly: Range,
  ) {}

  canRead(address: number, bytes: number): boolean {
    return bytes === 0 || covers(this.memory, address, bytes);
  }

  canWrite(address: number, bytes: number): boolean {
    return this.canRead(address, bytes) && !overlaps(this.readOnly, address, bytes);
  }

  /** Why an access that is not allowed is not, to follow its address in a message. */
  objection(address: number, bytes: number): string {
    if (address < this.memory.start) return 'which is a null pointer, or an offset from one';
    if (this.canRead(address, bytes)) return 'which is code or constant data, and so read-only';
    const verb = address < this.memory.end ? 'runs past the end of' : 'is outside';
    return `which ${verb} node memory (${hex(this.memory.start)} to ${hex(this.memory.end - 1)})`;
  }
}
