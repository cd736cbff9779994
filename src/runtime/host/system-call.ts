import type { AddressMap } from '../../memory/address-map.ts';

/** Linux's error numbers on MIPS. */
export const ERRNO = {
  EPERM: 1,
  ENOENT: 2,
  ESRCH: 3,
  EIO: 5,
  EBADF: 9,
  ENOMEM: 12,
  EACCES: 13,
  EFAULT: 14,
  EEXIST: 17,
  ENODEV: 19,
  ENOTDIR: 20,
  EISDIR: 21,
  EINVAL: 22,
  EMFILE: 24,
  ENOTTY: 25,
  ESPIPE: 29,
  ERANGE: 34,
  ENAMETOOLONG: 78,
  ENOSYS: 89,
  ENOTEMPTY: 93,
} as const;

/** Thrown to make a system call fail. memfs's errors have the same `code`. */
export class CallFailure {
  constructor(readonly code: keyof typeof ERRNO) {}
}

const decoder = new TextDecoder();
const MAX_STRING_BYTES = 4096;

/** A node's memory as the host reads and writes it on a rank's behalf. A bad address fails the call. */
export class GuestMemory {
  constructor(
    private readonly bytes: Uint8Array,
    private readonly map: AddressMap,
  ) {}

  readable(address: number, count: number): Uint8Array {
    if (!this.map.canRead(address, count)) throw new CallFailure('EFAULT');
    return this.bytes.subarray(address, address + count);
  }

  writable(address: number, count: number): Uint8Array {
    if (!this.map.canWrite(address, count)) throw new CallFailure('EFAULT');
    return this.bytes.subarray(address, address + count);
  }

  /** Whether a byte is the same in every rank, and stays so. */
  isConstant(address: number): boolean {
    return !this.map.canWrite(address, 1);
  }

  word(address: number): number {
    const { bytes } = this;
    if (!this.map.canRead(address, 4)) throw new CallFailure('EFAULT');
    return (bytes[address] | (bytes[address + 1] << 8) | (bytes[address + 2] << 16) | (bytes[address + 3] << 24)) >>> 0;
  }

  setWords(address: number, words: readonly number[]): void {
    this.writable(address, 4 * words.length).set(new Uint8Array(Uint32Array.from(words).buffer));
  }

  string(address: number): string {
    const room = Math.max(1, Math.min(MAX_STRING_BYTES, this.map.memory.end - address));
    const bytes = this.readable(address, room);
    const length = bytes.indexOf(0);
    if (length < 0) throw new CallFailure(room < MAX_STRING_BYTES ? 'EFAULT' : 'ENAMETOOLONG');
    return decoder.decode(bytes.subarray(0, length));
  }
}

/** The rank that makes a system call, and what the call can do to it and to the run. */
export interface Caller {
  readonly rank: number;
  readonly node: number;
  /** Simulated time since the run began. */
  readonly nanoseconds: number;
  readonly memory: GuestMemory;
  /** The lowest address that the stack has reached. */
  readonly stackLow: number;
  /** Unsigned, from 0. */
  argument(index: number): number;
  setStackLimit(address: number): void;
  setThreadPointer(address: number): void;
  sleep(nanoseconds: number): void;
  exit(status: number): void;
  abort(status: number): void;
  /** Ends the run as a fault of this rank. */
  fail(reason: string): void;
  /** Ends the run at a limit. */
  exceed(limit: string): void;
  warn(text: string): void;
}

/** A call's result, or nothing for 0. */
// biome-ignore lint/suspicious/noConfusingVoidType: most calls have no result
export type CallResult = number | void;
export type Handler = (caller: Caller) => CallResult;

/** System calls by their o32 number. */
export type Handlers = Readonly<Record<number, Handler>>;

/** The low and the high word of a 64-bit value. */
export function wordsOf(value: number): [number, number] {
  return [value % 2 ** 32, Math.floor(value / 2 ** 32)];
}
