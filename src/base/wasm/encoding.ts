// The parts of WebAssembly's binary format that the generated code needs.
import { grown } from '../state.ts';

/** Bytes, nested freely so that joining pieces copies nothing. */
export type Bytes = number | Uint8Array | readonly Bytes[];

export const enum Type {
  I32 = 0x7f,
  I64 = 0x7e,
  F32 = 0x7d,
  F64 = 0x7c,
  V128 = 0x7b,
}

export interface Signature {
  readonly parameters: readonly Type[];
  readonly results: readonly Type[];
}

export class ByteBuffer {
  private array: Uint8Array<ArrayBuffer> = new Uint8Array(64);
  private length: number = 0;

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.array.subarray(0, this.length);
  }

  append(pieces: readonly Bytes[]): this {
    for (let i = 0; i < pieces.length; i++) {
      const piece = pieces[i];
      if (typeof piece === 'number') {
        if (this.length === this.array.length) this.array = grown(this.array, 4 * this.length);
        this.array[this.length++] = piece;
      } else if (Array.isArray(piece)) {
        this.append(piece);
      } else {
        if (this.length + piece.length > this.array.length) this.array = grown(this.array, this.length + piece.length);
        this.array.set(piece as Uint8Array, this.length);
        this.length += piece.length;
      }
    }
    return this;
  }
}

export function unsignedLeb(value: number): Bytes {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsignedLeb(value >>> 7)];
}

export function signedLeb(value: number): Bytes {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [(value & 0x7f) | 0x80, signedLeb(value >> 7)];
}

export function vector(items: readonly Bytes[]): Bytes {
  return [unsignedLeb(items.length), items];
}

function sized(contents: Bytes): Bytes {
  const { bytes } = new ByteBuffer().append([contents]);
  return [unsignedLeb(bytes.length), bytes];
}

function name(text: string): Bytes {
  return vector([...text].map((character) => character.charCodeAt(0)));
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const ANY_SIZE = [0, 0];

const enum Section {
  Type = 1,
  Import = 2,
  Function = 3,
  Export = 7,
  Code = 10,
}

const enum External {
  Function,
  Table,
  Memory,
}

export interface ImportedFunction {
  readonly name: string;
  readonly signature: Signature;
}

export interface ExportedFunction extends ImportedFunction {
  readonly body: Bytes;
}

/**
 * A module that imports `host.memory`, `host.table` and `imports`, and exports `functions`. Functions are numbered
 * in that order, and each one's number is also the number of its type.
 */
export function encodeModule(
  imports: readonly ImportedFunction[],
  functions: readonly ExportedFunction[],
): WebAssembly.Module {
  const types = [...imports, ...functions].map(({ signature }) => [
    FUNCTION_TYPE,
    vector(signature.parameters),
    vector(signature.results),
  ]);
  const imported = [
    [name('host'), name('memory'), External.Memory, ANY_SIZE],
    [name('host'), name('table'), External.Table, FUNCTION_REFERENCE, ANY_SIZE],
    ...imports.map((each, index) => [name('host'), name(each.name), External.Function, unsignedLeb(index)]),
  ];
  const first = imports.length;
  const sections: [Section, Bytes[]][] = [
    [Section.Type, types],
    [Section.Import, imported],
    [Section.Function, functions.map((_, index) => unsignedLeb(first + index))],
    [Section.Export, functions.map((each, index) => [name(each.name), External.Function, unsignedLeb(first + index)])],
    [Section.Code, functions.map((each) => sized(each.body))],
  ];
  const { bytes } = new ByteBuffer().append([HEADER, sections.map(([id, items]) => [id, sized(vector(items))])]);
  return new WebAssembly.Module(bytes);
}
