import { formatBytes } from '../../base/setting-types.ts';
import { RtlError } from '../errors.ts';
import { slotBytes } from './unit.ts';
import { wordOf } from './vectors.ts';
import { type Slot, WORD_BITS } from './words.ts';

const PAGE_BYTES = 2 ** 16;
const MOST_BYTES = 2 ** 30;

/** The memory that holds the state of a simulation. `base` is where an instance or a row of a memory starts. */
export class Storage {
  readonly memory: WebAssembly.Memory = new WebAssembly.Memory({ initial: 1 });
  /** Both are replaced when the memory grows. */
  bytes: Uint8Array = new Uint8Array(this.memory.buffer);
  private words: Uint32Array = new Uint32Array(this.memory.buffer);
  private used: number = 0;

  /** Returns the address of so many bytes of zeros. */
  allocate(bytes: number): number {
    const address = this.used;
    this.used += 4 * Math.ceil(bytes / 4);
    if (this.used > MOST_BYTES) {
      const sizes = `${formatBytes(this.used)} of state, and the limit is ${formatBytes(MOST_BYTES)}`;
      throw new RtlError(`the design needs ${sizes}. Make its memories smaller.`);
    }
    if (this.used > this.bytes.length) {
      this.memory.grow(Math.ceil((this.used - this.bytes.length) / PAGE_BYTES));
      this.bytes = new Uint8Array(this.memory.buffer);
      this.words = new Uint32Array(this.memory.buffer);
    }
    return address;
  }

  readWord(base: number, { offset, width }: Slot): number {
    return slotBytes(width) === 1 ? this.bytes[base + offset] : this.words[(base + offset) >> 2];
  }

  writeWord(base: number, { offset, width }: Slot, word: number): void {
    if (slotBytes(width) === 1) this.bytes[base + offset] = word;
    else this.words[(base + offset) >> 2] = word;
  }

  read(base: number, slots: readonly Slot[]): bigint {
    return slots.reduceRight((high, slot) => (high << BigInt(WORD_BITS)) | BigInt(this.readWord(base, slot)), 0n);
  }

  write(base: number, slots: readonly Slot[], bits: bigint): void {
    for (const [index, slot] of slots.entries()) this.writeWord(base, slot, wordOf(bits, index));
  }
}
