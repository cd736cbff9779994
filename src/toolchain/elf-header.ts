const ELF_MAGIC = 0x464c457f;
const CLASS_32 = 1;
const LITTLE_ENDIAN = 1;
const EM_MIPS = 8;
const BYTES_NEEDED = 20;

/** Whether a file starts as a 32-bit little-endian MIPS ELF does, be it an object or a program. */
export function isMipsElf(bytes: Buffer): boolean {
  if (bytes.length < BYTES_NEEDED || bytes.readUInt32LE(0) !== ELF_MAGIC) return false;
  return bytes[4] === CLASS_32 && bytes[5] === LITTLE_ENDIAN && bytes.readUInt16LE(18) === EM_MIPS;
}
