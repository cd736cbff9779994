// The host's side of manymips/host.h: what the MPI runtime reports about itself. No message passes through here.
import type { StateRegistry } from '../../base/state.ts';
import { Call } from './call-numbers.ts';
import { CallFailure, type CallResult, type GuestMemory, type Handlers } from './system-call.ts';

export const enum Mark {
  RegionEnd,
  RegionBegin,
  Init,
  Finalize,
}

export interface MpiSettings {
  readonly eagerBytes: number;
  readonly bufferBytes: number;
  readonly check: boolean;
}

/** For a call's peer or tag. */
export const ANY = -1;
export const NONE = -2;

/** A rank's `struct mm_record`: its last MPI call. */
export interface MpiRecord {
  readonly call: string;
  readonly returnAddress: number;
  readonly peer: number;
  readonly tag: number;
  readonly bytes: number;
  readonly sending: boolean;
  readonly peakBufferBytes: number;
}

export class MpiState {
  private readonly recordAddresses: Map<number, number> = new Map();
  private readonly finalized: Map<number, true> = new Map();
  /** By address. An observer reads every rank's record many times in a second. */
  private readonly callNames: Map<number, string> = new Map();

  constructor(
    private readonly settings: MpiSettings,
    private readonly onMark: (mark: Mark, rank: number) => void,
    state: StateRegistry,
  ) {
    state.keepMap('recordAddresses', this.recordAddresses);
    state.keepMap('finalized', this.finalized);
  }

  hasFinalized(rank: number): boolean {
    return this.finalized.has(rank);
  }

  /** Undefined if the rank does not use MPI, or has overwritten its record. */
  recordOf(rank: number, memory: GuestMemory): MpiRecord | undefined {
    const address = this.recordAddresses.get(rank);
    if (address === undefined) return undefined;
    try {
      const field = (index: number): number => memory.word(address + 4 * index);
      return {
        call: this.nameAt(field(1), memory),
        returnAddress: field(2),
        peer: field(3) | 0,
        tag: field(4) | 0,
        bytes: field(5),
        sending: field(6) !== 0,
        peakBufferBytes: field(7),
      };
    } catch (error) {
      if (error instanceof CallFailure) return undefined;
      throw error;
    }
  }

  calls(): Handlers {
    const { eagerBytes, bufferBytes, check } = this.settings;
    return {
      [Call.Mark]: (caller): CallResult => {
        if (caller.argument(0) === Mark.Finalize) this.finalized.set(caller.rank, true);
        this.onMark(caller.argument(0), caller.rank);
      },
      [Call.Abort]: (caller): CallResult => caller.abort(caller.argument(0) | 0),
      [Call.Record]: (caller): CallResult => void this.recordAddresses.set(caller.rank, caller.argument(0)),
      [Call.Parameter]: (caller): CallResult => [eagerBytes, bufferBytes, Number(check)][caller.argument(0)] ?? 0,
      [Call.Fail]: (caller): CallResult => caller.fail(caller.memory.string(caller.argument(0))),
      [Call.Warn]: (caller): CallResult => caller.warn(caller.memory.string(caller.argument(0))),
    };
  }

  private nameAt(address: number, memory: GuestMemory): string {
    const known = this.callNames.get(address);
    if (known !== undefined) return known;
    const name = memory.string(address);
    if (memory.isConstant(address)) this.callNames.set(address, name);
    return name;
  }
}
