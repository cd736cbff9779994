/** Thrown for debugging information that is cut short or malformed. The program still runs, without it. */
export class BadDebugInfo extends Error {}

const MAX_LEB_BYTES = 10;
const MAX_NAME_BYTES = 4096;
const MOST_STEPS = 2 ** 22;
const decoder = new TextDecoder();

/**
 * Bounds the time and memory of reading. One table can refer to another any number of times, so a small file could
 * otherwise stand for any amount.
 */
export class Budget {
  private left: number;

  /** A sound file takes less than a step for each of its bytes. */
  constructor(...sections: Uint8Array[]) {
    this.left = Math.min(MOST_STEPS, 4 * sections.reduce((sum, { length }) => sum + length, MAX_NAME_BYTES));
  }

  spend(steps: number = 1): void {
    this.left -= steps;
    if (this.left < 0) throw new BadDebugInfo();
  }

  /** Pays for a name, and returns it. */
  kept(name: string): string {
    this.spend(1 + (name.length >> 5));
    return name;
  }
}

/** Reads little-endian values from a part of a section, and never past its end. */
export class Cursor {
  position: number = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get atEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  /** A cursor over the next `count` bytes, which this one then skips. */
  take(count: number): Cursor {
    if (count < 0 || this.position + count > this.bytes.length) throw new BadDebugInfo();
    this.position += count;
    return new Cursor(this.bytes.subarray(this.position - count, this.position));
  }

  rest(): Cursor {
    return this.take(this.bytes.length - this.position);
  }

  /** A cursor over the same bytes, from their start. */
  again(): Cursor {
    return new Cursor(this.bytes);
  }

  u8(): number {
    if (this.atEnd) throw new BadDebugInfo();
    return this.bytes[this.position++];
  }

  u16(): number {
    return this.u8() + 0x100 * this.u8();
  }

  u32(): number {
    return this.u16() + 0x10000 * this.u16();
  }

  unsigned(): number {
    return this.leb(false);
  }

  signed(): number {
    return this.leb(true);
  }

  string(): string {
    const room = this.bytes.subarray(this.position, this.position + MAX_NAME_BYTES);
    const length = room.indexOf(0);
    if (length < 0) throw new BadDebugInfo();
    this.position += length + 1;
    return decoder.decode(room.subarray(0, length));
  }

  private leb(isSigned: boolean): number {
    let value = 0;
    for (let index = 0; index < MAX_LEB_BYTES; index++) {
      const byte = this.u8();
      value += (byte & 0x7f) * 2 ** (7 * index);
      if (byte < 0x80) return isSigned && byte >= 0x40 ? value - 2 ** (7 * index + 7) : value;
    }
    throw new BadDebugInfo();
  }
}

/** The string at an offset of a string table. */
export function stringAt(table: Uint8Array, offset: number): string {
  return new Cursor(table.subarray(offset)).string();
}

/** What `read` returns, or undefined if it meets damage. */
export function unlessDamaged<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof BadDebugInfo) return undefined;
    throw error;
  }
}
