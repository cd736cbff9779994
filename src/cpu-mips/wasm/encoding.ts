// The parts of WebAssembly's binary format that the generated code needs.

/** Bytes, nested freely so that joining pieces copies nothing. */
export type Bytes = number | readonly Bytes[];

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

/** Appends `bytes` to `flat`. */
export function flatten(bytes: readonly Bytes[], flat: number[] = []): number[] {
  for (let i = 0; i < bytes.length; i++) {
    const piece = bytes[i];
    if (typeof piece === 'number') flat.push(piece);
    else flatten(piece, flat);
  }
  return flat;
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

/** Flat bytes with their count in front. */
function sized(flat: readonly number[]): number[] {
  return flatten([unsignedLeb(flat.length)]).concat(flat);
}

/** A section of items that are flat already, which spares a function's long body a second pass. */
function section(id: Section, items: readonly number[][]): number[] {
  return [id as number].concat(sized(flatten([unsignedLeb(items.length)]).concat(...items)));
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
  readonly body: readonly number[];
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
    ...imports.map((each, index) => [name('host'), name(each.name), External.Function, index]),
  ];
  const first = imports.length;
  const indices = functions.map((_, index) => [first + index]);
  const exported = functions.map((each, index) => [name(each.name), External.Function, first + index]);
  const bytes = HEADER.concat(
    section(
      Section.Type,
      types.map((type) => flatten(type)),
    ),
    section(
      Section.Import,
      imported.map((entry) => flatten(entry)),
    ),
    section(Section.Function, indices),
    section(
      Section.Export,
      exported.map((entry) => flatten(entry)),
    ),
    section(
      Section.Code,
      functions.map((each) => sized(each.body)),
    ),
  );
  return new WebAssembly.Module(new Uint8Array(bytes));
}
