// What each rank is doing, in the few words that fit a picture of the whole chip.
import type { StateRegistry } from '../base/state.ts';
import { Activity, type Chip } from '../machine/chip.ts';
import { type CycleBuckets, cycleBuckets } from '../machine/result.ts';
import type { MpiRecord } from '../runtime/host/mpi-state.ts';
import { Doing } from './doing.ts';

const COLLECTIVE =
  /^MPI_(I?(barrier|bcast|(all)?(reduce|gather)|scatter|alltoall|(ex)?scan|neighbor)|Init(_thread)?$|Finalize$|Win_(fence|create|alloc|free)|(Comm|Cart|Graph|Intercomm)_(create|split|dup|sub|merge))/i;
const POINT_TO_POINT = /send|recv|probe|wait|test|start|_r?(put|get|accumulate)$|_Win_/i;
const ONLY_SENDS = /send$|put$|accumulate$/i;
const ONLY_RECEIVES = /_I?m?(recv|probe)$/i;

function kindOf(call: string, sending: boolean): Doing | undefined {
  if (COLLECTIVE.test(call)) return Doing.Collective;
  if (!POINT_TO_POINT.test(call)) return undefined;
  return ONLY_SENDS.test(call) || (sending && !ONLY_RECEIVES.test(call)) ? Doing.Sending : Doing.Receiving;
}

/** By a call's name: its kind when it is not sending, and when it is. A damaged record may have any name. */
const kinds: Map<string, readonly (Doing | undefined)[]> = new Map();
const MOST_KINDS = 1024;

/** Undefined for a call that involves no other rank. */
export function doingIn({ call, sending }: Pick<MpiRecord, 'call' | 'sending'>): Doing | undefined {
  let known = kinds.get(call);
  if (known === undefined) {
    known = [kindOf(call, false), kindOf(call, true)];
    if (kinds.size < MOST_KINDS) kinds.set(call, known);
  }
  return known[Number(sending)];
}

/**
 * Follows a chip from one reading to the next. Cycles that a rank computes, stalls or is done are counted exactly.
 * Those in MPI all go to the last call that it had made at the reading.
 */
export class ActivityMeter {
  /** By rank, at the last reading. */
  readonly doing: Uint8Array;
  /** Cycles since the start, by rank and `Doing`. */
  readonly spent: Float64Array;
  /** Summed over the ranks. */
  buckets: CycleBuckets = { compute: 0, mpi: 0, waiting: 0, memoryStall: 0, io: 0, done: 0 };
  instructions: number = 0;
  /** By rank: its cycles in memory stalls and system calls. */
  private readonly stalled: Float64Array;
  /** By rank: its cycles in MPI or waiting, and what those were last put down to. MPI_Init comes first. */
  private readonly talked: Float64Array;
  private readonly talk: Uint8Array;

  constructor(private readonly chip: Chip) {
    const { ranks } = chip.plan;
    this.doing = new Uint8Array(ranks).fill(Doing.Computing);
    this.spent = new Float64Array(ranks * Doing.Count);
    this.stalled = new Float64Array(ranks);
    this.talked = new Float64Array(ranks);
    this.talk = new Uint8Array(ranks).fill(Doing.Collective);
  }

  /** Has it go back with the run. The rest follows from the next reading. */
  register(state: StateRegistry): void {
    for (const key of ['spent', 'stalled', 'talked', 'talk'] as const) state.adopt(key, this[key]);
  }

  /** The chip's cores must be at its cycle. */
  read(): void {
    const { chip, spent } = this;
    const sums = { compute: 0, mpi: 0, waiting: 0, memoryStall: 0, io: 0, done: 0 };
    this.instructions = 0;
    for (const core of chip.cores) {
      const { compute, mpi, waiting, memoryStall, io, done } = cycleBuckets(core, chip.cycle);
      const row = core.rank * Doing.Count;
      spent[row + Doing.Computing] = compute;
      spent[row + Doing.Done] = done;
      spent[row + Doing.Stalled] += memoryStall + io - this.stalled[core.rank];
      this.stalled[core.rank] = memoryStall + io;
      this.bookTalk(core.rank, mpi + waiting);
      this.doing[core.rank] = this.doingNow(core.rank);
      this.instructions += core.instructions;
      sums.compute += compute;
      sums.mpi += mpi;
      sums.waiting += waiting;
      sums.memoryStall += memoryStall;
      sums.io += io;
      sums.done += done;
    }
    this.buckets = sums;
  }

  private bookTalk(rank: number, cycles: number): void {
    if (cycles === this.talked[rank]) return;
    const record = this.chip.lastCall(rank);
    if (record !== undefined) this.talk[rank] = doingIn(record) ?? this.talk[rank];
    else this.talk[rank] = this.chip.isInMpi(rank) ? Doing.Collective : Doing.Stalled;
    this.spent[rank * Doing.Count + this.talk[rank]] += cycles - this.talked[rank];
    this.talked[rank] = cycles;
  }

  private doingNow(rank: number): Doing {
    const { chip } = this;
    const activity: Activity = chip.activity[rank];
    if (activity === Activity.Exited) return Doing.Done;
    if (activity === Activity.Faulted || chip.cores[rank].cycle > chip.cycle) return Doing.Stalled;
    if (chip.isInMpi(rank)) return this.talk[rank];
    return activity === Activity.Blocked ? Doing.Stalled : Doing.Computing;
  }
}
