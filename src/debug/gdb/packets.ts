// The framing of GDB's remote serial protocol. All text here is Latin-1, with one character for each byte.

/** The longest packet that GDB is told it may send. */
export const PACKET_BYTES = 0x4000;
const INTERRUPT = '\x03';

export const hexOf = (bytes: Uint8Array | string): string => Buffer.from(bytes).toString('hex');

/** NaN unless it is all hexadecimal digits. */
export const numberOf = (hex: string = ''): number =>
  /^[\da-f]{1,16}$/i.test(hex) ? Number.parseInt(hex, 16) : Number.NaN;

function checksum(text: string): string {
  return hexOf(Uint8Array.of(Buffer.from(text, 'latin1').reduce((sum, byte) => sum + byte, 0)));
}

export function framed(text: string): string {
  const escaped = text.replace(/[#$}*]/g, (character) => `}${String.fromCharCode(character.charCodeAt(0) ^ 0x20)}`);
  return `$${escaped}#${checksum(escaped)}`;
}

export type Arrival = { readonly packet: string } | 'interrupt' | 'garbled' | 'again';

/** Cuts what GDB sends into packets. What is no packet is passed over. */
export class PacketReader {
  private rest: string = '';

  *read(text: string): Generator<Arrival> {
    const all = this.rest + text;
    this.rest = '';
    for (let at = 0; at < all.length; at++) {
      if (all[at] === INTERRUPT) yield 'interrupt';
      if (all[at] === '-') yield 'again';
      if (all[at] !== '$') continue;
      const end = all.indexOf('#', at);
      if (end < 0 || end + 3 > all.length) {
        if (all.length - at <= 2 * PACKET_BYTES) this.rest = all.slice(at);
        return;
      }
      const packet = all.slice(at + 1, end);
      yield checksum(packet) === all.slice(end + 1, end + 3).toLowerCase() ? { packet } : 'garbled';
      at = end + 2;
    }
  }
}
