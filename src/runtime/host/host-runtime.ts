import { Random } from '../../base/random.ts';
import type { StateRegistry } from '../../base/state.ts';
import { Console, type Terminal } from './console.ts';
import { fileCalls } from './file-calls.ts';
import { type FileSupply, FileSystem } from './file-system.ts';
import { Heap, heapCalls } from './heap.ts';
import type { MpiState } from './mpi-state.ts';
import { PROCESS_CALLS } from './process-calls.ts';
import type { ProcessImage } from './process-image.ts';
import { type Caller, ERRNO, type Handlers } from './system-call.ts';

export interface IoLimits {
  readonly outputBytes: number;
  readonly fileBytes: number;
}

/** All that a run can reach of its host. */
export interface Surroundings {
  readonly terminal?: Terminal;
  readonly files?: FileSupply;
}

/** What stands in for an operating system. Nothing that it returns depends on the host's time or randomness. */
export class HostRuntime {
  readonly console: Console;
  readonly files: FileSystem;
  readonly heaps: Heap[];
  private readonly handlers: Handlers;

  constructor(
    image: ProcessImage,
    ranks: number,
    limits: IoLimits,
    readonly mpi: MpiState,
    seed: number,
    { terminal = {}, files }: Surroundings,
    state: StateRegistry,
  ) {
    this.console = new Console(terminal, limits.outputBytes, state.scope('console'));
    this.files = new FileSystem(files, limits.fileBytes);
    state.keep('files', this.files);
    this.heaps = Array.from({ length: ranks }, () => new Heap(image.heapStart, image.map.memory));
    this.handlers = {
      ...PROCESS_CALLS,
      ...heapCalls(this.heaps, state.scope('heaps')),
      ...fileCalls(this.console, this.files, new Random(seed, state), state),
      ...mpi.calls(),
    };
  }

  /** Does a system call. A failure is returned as the negative of its error number. */
  serve(number: number, caller: Caller): number {
    const handler = this.handlers[number];
    if (handler === undefined) {
      caller.warn(`system call ${number} does not exist on this machine, and failed with ENOSYS.`);
      return -ERRNO.ENOSYS;
    }
    try {
      return handler(caller) ?? 0;
    } catch (error) {
      const errno = ERRNO[(error as { code: keyof typeof ERRNO }).code];
      if (errno === undefined) throw error;
      return -errno;
    }
  }
}
