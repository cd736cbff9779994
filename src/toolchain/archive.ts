// Writes a static library in the System V `ar` format, so that no archiver has to be installed beside the compiler.

const SHT_SYMTAB = 2;
const SHN_UNDEF = 0;
const STB_LOCAL = 0;
const STB_WEAK = 2;
const SYMBOL_BYTES = 16;
const MAGIC = '!<arch>\n';
const MEMBER_HEADER_BYTES = 60;
const MAX_NAME_LENGTH = 15;

export interface Member {
  name: string;
  /** A 32-bit little-endian ELF object. */
  object: Buffer;
}

interface Definition {
  name: string;
  /** Where in the object the symbol's binding and type are. */
  infoOffset: number;
}

/** The symbols that an object defines for others. */
function definitions(object: Buffer): Definition[] {
  const sections = Array.from({ length: object.readUInt16LE(48) }, (_, index) => {
    const header = object.readUInt32LE(32) + index * object.readUInt16LE(46);
    const field = (at: number): number => object.readUInt32LE(header + at);
    return { type: field(4), offset: field(16), size: field(20), link: field(24) };
  });
  const table = sections.find(({ type }) => type === SHT_SYMTAB);
  if (table === undefined) return [];
  const found: Definition[] = [];
  for (let symbol = table.offset; symbol < table.offset + table.size; symbol += SYMBOL_BYTES) {
    const infoOffset = symbol + 12;
    if (object[infoOffset] >> 4 === STB_LOCAL || object.readUInt16LE(symbol + 14) === SHN_UNDEF) continue;
    const nameOffset = sections[table.link].offset + object.readUInt32LE(symbol);
    found.push({ name: object.toString('latin1', nameOffset, object.indexOf(0, nameOffset)), infoOffset });
  }
  return found;
}

/** Makes an object's definitions weak, so that a program may define any of the same names for itself. */
export function weaken(object: Buffer): void {
  for (const { infoOffset } of definitions(object)) object[infoOffset] = (STB_WEAK << 4) | (object[infoOffset] & 0xf);
}

function entry(name: string, contents: Buffer): Buffer {
  const [time, owner, group, mode] = ['0'.padEnd(12), '0'.padEnd(6), '0'.padEnd(6), '644'.padEnd(8)];
  const header = `${`${name}/`.padEnd(16)}${time}${owner}${group}${mode}${String(contents.length).padEnd(10)}\`\n`;
  return Buffer.concat([Buffer.from(header, 'latin1'), contents, Buffer.alloc(contents.length % 2, '\n')]);
}

export function writeArchive(members: Member[]): Buffer {
  const entries = members.map(({ name, object }) => entry(name.slice(0, MAX_NAME_LENGTH), object));
  const symbols = members.map(({ object }) => definitions(object).map(({ name }) => `${name}\0`));
  const names = Buffer.from(symbols.flat().join(''), 'latin1');
  const count = symbols.flat().length;

  // The index comes first: the number of symbols, the offset of each one's member, then their names.
  const offsets = Buffer.alloc(4 + 4 * count);
  let written = offsets.writeUInt32BE(count);
  let memberOffset = MAGIC.length + MEMBER_HEADER_BYTES + offsets.length + names.length + (names.length % 2);
  for (const [member, defined] of symbols.entries()) {
    for (const _ of defined) written = offsets.writeUInt32BE(memberOffset, written);
    memberOffset += entries[member].length;
  }
  return Buffer.concat([Buffer.from(MAGIC), entry('', Buffer.concat([offsets, names])), ...entries]);
}
