// Reads a program's ELF file through elfy, which checks next to nothing, and refuses all that the cores cannot run.
import { Buffer } from 'node:buffer';
import type { Elf, SectionHeader } from 'elfy';
import elfy from 'elfy';
import { InputError, quote } from '../base/errors.ts';
import { requireSchema } from '../base/schema.ts';

export const MAX_ELF_BYTES = 512 * 2 ** 20;

export interface Segment {
  readonly address: number;
  /** Its size in memory. What `data` does not fill is zero. */
  readonly bytes: number;
  readonly data: Uint8Array;
  readonly writable: boolean;
  readonly executable: boolean;
}

export interface Section {
  readonly name: string;
  readonly address: number;
  readonly data: Uint8Array;
  readonly executable: boolean;
}

export interface Program {
  /** As the user gave it. */
  readonly name: string;
  readonly entry: number;
  /** In order of address. */
  readonly segments: readonly Segment[];
  readonly sections: readonly Section[];
  /** Where the program headers lie in memory, or 0 if they are not loaded. A C library finds its TLS by them. */
  readonly headers: { readonly address: number; readonly count: number };
}

/** Offsets in a 32-bit ELF header. */
const enum Header {
  Class = 4,
  Endianness = 5,
  Machine = 18,
  SectionsOffset = 32,
  SectionHeaderBytes = 46,
  SectionCount = 48,
  NamesSection = 50,
  Bytes = 52,
}
export const PROGRAM_HEADER_BYTES = 32;
const SECTION_HEADER_BYTES = 40;
const STRING_TABLE = 3;
const MAX_SECTIONS = 4096;
const MAX_NAME_BYTES = 1024;
/** Offsets in a section's header. */
const enum SectionField {
  Name = 0,
  Offset = 16,
  Size = 20,
}
const MACHINE_MIPS = 8;
const OTHER_MACHINES: Record<number, string> = { 3: 'x86', 40: 'Arm', 62: 'x86-64', 183: 'Arm64', 243: 'RISC-V' };
const ARCHITECTURES_THAT_RUN = [0x0, 0x1, 0x5, 0x7]; // MIPS I, MIPS II, MIPS32 and its release 2
const UNSUPPORTED_FLAGS: [number, string][] = [
  [0x20, 'the n32 ABI'],
  [0x200, '64-bit floating-point registers (-mfp64)'],
  [0x400, 'the NaNs of IEEE 754-2008'],
  [0x02000000, 'microMIPS'],
  [0x04000000, 'MIPS16'],
];
/** The version of the NIC's registers and the system calls. A program that needs a later one says so in this section. */
const SCHEMA = { section: '.manymips.schema', newest: 1 };
const DAMAGED = 'is a damaged or truncated ELF file';

function identityProblem(file: Buffer): string | undefined {
  if (file.toString('latin1', 0, 4) !== '\x7fELF') return 'is not an ELF file';
  if (file.length < Header.Bytes) return DAMAGED;
  const isBigEndian = file[Header.Endianness] === 2;
  const machine = isBigEndian ? file.readUInt16BE(Header.Machine) : file.readUInt16LE(Header.Machine);
  if (machine !== MACHINE_MIPS) return `is built for ${OTHER_MACHINES[machine] ?? 'another processor'}, not for MIPS`;
  if (isBigEndian) return 'is big-endian, and the cores are little-endian';
  if (file[Header.Class] !== 1) return 'is a 64-bit program, and the cores are MIPS32';
  return undefined;
}

/** A copy whose only section is an empty table of names. A program needs no sections, but elfy needs that one. */
function withoutSections(file: Buffer): Buffer {
  const copy = Buffer.concat([file, Buffer.alloc(SECTION_HEADER_BYTES)]);
  copy.writeUInt32LE(STRING_TABLE, file.length + 4);
  copy.writeUInt32LE(file.length, Header.SectionsOffset);
  copy.writeUInt16LE(SECTION_HEADER_BYTES, Header.SectionHeaderBytes);
  copy.writeUInt16LE(1, Header.SectionCount);
  copy.writeUInt16LE(0, Header.NamesSection);
  return copy;
}

/** elfy copies each name up to its end, however far off that is. */
function hasUsableSections(file: Buffer): boolean {
  const count = file.readUInt16LE(Header.SectionCount);
  if (count === 0 || count > MAX_SECTIONS) return false;
  const [table, stride] = [file.readUInt32LE(Header.SectionsOffset), file.readUInt16LE(Header.SectionHeaderBytes)];
  const field = (section: number, offset: SectionField): number => file.readUInt32LE(table + section * stride + offset);
  const namesSection = file.readUInt16LE(Header.NamesSection);
  const names = file
    .subarray(field(namesSection, SectionField.Offset))
    .subarray(0, field(namesSection, SectionField.Size));
  return Array.from({ length: count }, (_, section) => names.subarray(field(section, SectionField.Name))).every(
    (name) => name.length < MAX_NAME_BYTES || name.subarray(0, MAX_NAME_BYTES).includes(0),
  );
}

function parse(file: Buffer): Elf | undefined {
  try {
    return elfy.parse(hasUsableSections(file) ? file : withoutSections(file));
  } catch {
    return undefined;
  }
}

function contentProblem({ type, flags, entry, body }: Elf): string | undefined {
  if (type === 'rel') return 'is an object file that has not been linked';
  if (type === 'dyn' || body.programs.some((header) => header.type === 'interp')) return 'is linked dynamically';
  if (type !== 'exec') return 'is not an executable';
  if (!ARCHITECTURES_THAT_RUN.includes(flags >>> 28)) return 'needs a MIPS other than MIPS32 up to release 2';
  const unsupported = UNSUPPORTED_FLAGS.find(([bit]) => (flags & bit) !== 0);
  if (unsupported !== undefined) return `needs ${unsupported[1]}, which the cores lack`;
  const loaded = body.programs.filter((header) => header.type === 'load');
  if (loaded.some(({ data, filesz, memsz }) => data.length < filesz || filesz > memsz)) return DAMAGED;
  if (!loaded.some(({ vaddr, filesz }) => entry >= vaddr && entry < vaddr + filesz))
    return 'has no code at its entry point';
  return undefined;
}

function sectionOf({ name, addr, data, flags }: SectionHeader): Section {
  return { name, address: addr, data, executable: flags.execinstr === true };
}

export function loadProgram(name: string, bytes: Uint8Array): Program {
  const refuse = (problem: string): never => {
    throw new InputError(`${quote(name)} ${problem}. Build the program with "manymips cc", or run its .c file.`);
  };
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const wrongIdentity = identityProblem(file);
  if (wrongIdentity !== undefined) refuse(wrongIdentity);
  const elf = parse(file) ?? refuse(DAMAGED);
  const wrongContent = contentProblem(elf);
  if (wrongContent !== undefined) refuse(wrongContent);
  const schema = elf.body.sections.find((section) => section.name === SCHEMA.section)?.data;
  requireSchema(quote(name), schema && Number.parseInt(String(schema.subarray(0, 8)), 10), SCHEMA.newest);

  const loaded = elf.body.programs.filter(({ type, memsz }) => type === 'load' && memsz > 0);
  const segments = loaded
    .map(({ vaddr, memsz, data, flags }) => ({
      address: vaddr,
      bytes: memsz,
      data,
      writable: !!flags.w,
      executable: !!flags.x,
    }))
    .sort((a, b) => a.address - b.address);
  if (segments.slice(1).some(({ address }, before) => address < segments[before].address + segments[before].bytes)) {
    refuse('has segments that overlap');
  }
  const holder = loaded.find(({ offset, filesz }) => elf.phoff >= offset && elf.phoff < offset + filesz);
  const headers =
    holder === undefined
      ? { address: 0, count: 0 }
      : { address: holder.vaddr + elf.phoff - holder.offset, count: elf.body.programs.length };
  return { name, entry: elf.entry, segments, sections: elf.body.sections.map(sectionOf), headers };
}
