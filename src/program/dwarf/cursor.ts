/** Thrown for debugging information that is cut short or malformed. The program still runs, without it. */
export class BadDebugInfo extends Error {}

const MAX_LEB_BYTES = 10;
const decoder = new TextDecoder();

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
    const end = this.bytes.indexOf(0, this.position);
    if (end < 0) throw new BadDebugInfo();
    const text = decoder.decode(this.bytes.subarray(this.position, end));
    this.position = end + 1;
    return text;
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

const MAX_NAME_BYTES = 1024;

/** The string at an offset of a string table. */
export function stringAt(table: Uint8Array, offset: number): string {
  return new Cursor(table.subarray(offset, offset + MAX_NAME_BYTES)).string();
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
