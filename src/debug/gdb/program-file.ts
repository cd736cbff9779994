// Hands GDB the program's ELF, so that it needs no file of its own. No other file can be reached.
import { hexOf, numberOf, PACKET_BYTES } from './packets.ts';

export const PROGRAM_PATH = '/program.elf';
const DESCRIPTOR = 3;
const [NO_SUCH_FILE, BAD_DESCRIPTOR, BAD_OPERAND] = ['F-1,2', 'F-1,9', 'F-1,16'];
/** Of the protocol's `struct stat`, whose fields are big-endian. */
const enum Stat {
  Mode = 8,
  Size = 32,
  Bytes = 64,
}

const withData = (data: Uint8Array): string => `F${data.length.toString(16)};${Buffer.from(data).toString('latin1')}`;

/** Answers `vFile:operation:operands`. */
export function serveProgramFile(elf: Uint8Array, operation: string, operands: string[]): string {
  if (operation === 'setfs') return 'F0';
  if (operation === 'open') return operands[0] === hexOf(PROGRAM_PATH) ? `F${DESCRIPTOR}` : NO_SUCH_FILE;
  if (!['pread', 'fstat', 'close'].includes(operation)) return '';
  const [descriptor, count, offset] = operands.map((operand) => numberOf(operand));
  if (descriptor !== DESCRIPTOR) return BAD_DESCRIPTOR;
  if (operation === 'close') return 'F0';
  if (operation === 'pread' && Number.isNaN(count + offset)) return BAD_OPERAND;
  if (operation === 'pread') return withData(elf.subarray(offset, offset + Math.min(count, PACKET_BYTES / 2)));
  const stat = Buffer.alloc(Stat.Bytes);
  stat.writeUInt32BE(0o100444, Stat.Mode);
  stat.writeUInt32BE(elf.length, Stat.Size);
  return withData(stat);
}
