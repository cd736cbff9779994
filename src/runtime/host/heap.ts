import { formatBytes } from '../../base/setting-types.ts';
import type { StateRegistry } from '../../base/state.ts';
import { alignUp, type Range } from '../../memory/address-map.ts';
import { Call } from './call-numbers.ts';
import { PAGE_BYTES, roomySize } from './process-image.ts';
import { type Caller, CallFailure, type CallResult, type Handlers } from './system-call.ts';

/** The heap stays this far below the deepest stack so far. */
export const STACK_GAP_BYTES = 1024;
const MAP_FIXED = 0x10;
const MAP_ANONYMOUS = 0x800;

/** One rank's memory between its data and its stack: the break, and above it any anonymous mappings. */
export class Heap {
  break: number;
  /** The highest address that the heap has reached. */
  peak: number;
  /** In order of address. */
  mappings: readonly Range[] = [];

  constructor(
    readonly start: number,
    private readonly memory: Range,
  ) {
    this.break = start;
    this.peak = start;
  }

  get top(): number {
    return this.mappings.at(-1)?.end ?? this.break;
  }

  /** Returns the break, which is unchanged if it cannot move there. */
  setBreak(caller: Caller, wanted: number): number {
    const isBlocked = this.mappings.length > 0 && wanted > this.mappings[0].start;
    if (wanted < this.start || isBlocked || !this.hasRoom(caller, wanted)) return this.break;
    // What is handed out must be zero. Clearing it now would lose what a DMA has put there ahead of the call.
    if (wanted < this.break) caller.memory.writable(wanted, this.break - wanted).fill(0);
    this.break = wanted;
    this.noteTop(caller);
    return wanted;
  }

  map(caller: Caller, bytes: number): number {
    const size = alignUp(bytes, PAGE_BYTES);
    let start = alignUp(this.break, PAGE_BYTES);
    let place = 0;
    while (place < this.mappings.length && this.mappings[place].start < start + size)
      start = this.mappings[place++].end;
    if (!this.hasRoom(caller, start + size)) throw new CallFailure('ENOMEM');
    this.mappings = this.mappings.toSpliced(place, 0, { start, end: start + size });
    this.noteTop(caller);
    caller.memory.writable(start, size).fill(0);
    return start;
  }

  unmap(caller: Caller, start: number, bytes: number): void {
    const end = alignUp(start + bytes, PAGE_BYTES);
    this.mappings = this.mappings
      .flatMap((old) => [
        { start: old.start, end: Math.min(old.end, start) },
        { start: Math.max(old.start, end), end: old.end },
      ])
      .filter((rest) => rest.start < rest.end);
    this.noteTop(caller);
  }

  private hasRoom(caller: Caller, top: number): boolean {
    const lacking = top + STACK_GAP_BYTES - caller.stackLow;
    if (lacking <= 0 || top <= this.top) return true;
    const size = this.memory.end - this.memory.start;
    const request = `a request for ${formatBytes(top - this.top)} more heap`;
    const remedy = `Add --set memory.bytes=${roomySize(size + lacking)}, or memory.bytes=auto to find what is needed`;
    caller.warn(`${request} did not fit in the node's ${formatBytes(size)}. ${remedy}.`);
    return false;
  }

  private noteTop(caller: Caller): void {
    this.peak = Math.max(this.peak, this.top);
    caller.setStackLimit(this.top);
  }
}

export function heapCalls(heaps: readonly Heap[], state: StateRegistry): Handlers {
  state.trackEach(heaps, 'break', 'peak');
  state.keep<(readonly Range[])[]>('mappings', {
    save: () => heaps.map(({ mappings }) => mappings),
    restore: (saved) => {
      for (const [rank, heap] of heaps.entries()) heap.mappings = saved[rank];
    },
  });
  const mmap = (caller: Caller): number => {
    const [address, bytes, flags] = [caller.argument(0), caller.argument(1), caller.argument(3)];
    if ((flags & MAP_ANONYMOUS) === 0) throw new CallFailure('ENODEV');
    if (bytes === 0) throw new CallFailure('EINVAL');
    if ((flags & MAP_FIXED) === 0) return heaps[caller.rank].map(caller, bytes);
    caller.memory.writable(address, bytes).fill(0);
    return address;
  };
  return {
    [Call.Brk]: (caller): CallResult => heaps[caller.rank].setBreak(caller, caller.argument(0)),
    [Call.Mmap]: mmap,
    [Call.Mmap2]: mmap,
    [Call.Munmap]: (caller): CallResult => heaps[caller.rank].unmap(caller, caller.argument(0), caller.argument(1)),
    [Call.Mprotect]: (): void => {},
    [Call.Madvise]: (): void => {},
    [Call.Mremap]: (): never => {
      throw new CallFailure('ENOMEM'); // a C library then allocates and copies
    },
  };
}
