// Counts every cycle of every core, by the place in the source that it is spent for. The interpreter counts the
// instructions outside MPI, and the rest follows from a core's buckets whenever it is heard of.
import { printable } from '../../base/errors.ts';
import { sumOf } from '../../base/numbers.ts';
import { groupBy } from '../../base/text.ts';
import type { Core } from '../../cpu-mips/core.ts';
import { Bucket, State } from '../../cpu-mips/core-state.ts';
import { Activity, type Chip } from '../../machine/chip.ts';
import { CALL_BYTES, ownPlace, type SourceMap } from '../source-map.ts';
import type { Tracer, Window } from './tracer.ts';

const BUCKETS = Bucket.Io + 1;
/** In the order of `Bucket`. */
export const PROFILE_BUCKETS = ['compute', 'mpi', 'waiting', 'memoryStall', 'io'] as const;

/** Cycles, summed over the ranks. */
export type Spending = { readonly cycles: number } & Readonly<Record<(typeof PROFILE_BUCKETS)[number], number>>;

export interface FunctionCost extends Spending {
  readonly function: string | null;
}

export interface LineCost extends FunctionCost {
  readonly file: string | null;
  readonly line: number | null;
  /** The MPI function that the line calls, if the cycles were spent in it. */
  readonly call: string | null;
}

/** Both lists start with the dearest. */
export interface Profile extends Spending {
  readonly functions: readonly FunctionCost[];
  readonly lines: readonly LineCost[];
}

function spendingOf(rows: readonly Spending[]): Spending {
  const sums = (['cycles', ...PROFILE_BUCKETS] as const).map((key) => [key, sumOf(rows, (row) => row[key])]);
  return Object.fromEntries(sums);
}

/** Adds up the rows that have the same `keyOf`. */
function merged<Key extends object>(rows: readonly LineCost[], keyOf: (row: LineCost) => Key): (Key & Spending)[] {
  return [...groupBy(rows, (row) => JSON.stringify(keyOf(row)))]
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([, group]) => ({ ...keyOf(group[0]), ...spendingOf(group) }))
    .filter(({ cycles }) => cycles !== 0)
    .sort((one, other) => other.cycles - one.cycles);
}

export class Profiler implements Tracer {
  /** Cycles by `Bucket`: by the address of an instruction, and by an MPI function and the address of its call. */
  private readonly byAddress: Map<number, number[]> = new Map();
  private readonly byCall: Map<string, Map<number, number[]>> = new Map();
  /** By rank: the cycles that have been counted, and those of the MPI call in progress. */
  private readonly counted: number[][];
  private readonly inCall: (number[] | undefined)[] = [];
  /** By rank: the address that pays for the present cycle outside MPI. */
  private readonly payer: Uint32Array;
  /** Cycles of the bucket `Compute` that no address has paid for yet. */
  private unpaid: number = 0;

  constructor(
    private readonly chip: Chip,
    private readonly source: SourceMap,
    private readonly window: Window,
  ) {
    this.counted = chip.cores.map(noCycles);
    this.payer = new Uint32Array(chip.plan.ranks);
  }

  private get cores(): Core[] {
    return this.chip.cores.filter(({ rank }) => this.window.ranks[rank] === 1);
  }

  begin(): void {
    for (const core of this.cores) {
      core.write(State.Weight, 1);
      this.count(core, noCycles());
      this.unpaid -= core.spent(Bucket.Compute);
      this.counted[core.rank][Bucket.Io] -= this.sleepToCome(core);
      this.payer[core.rank] = core.pc;
    }
  }

  before(core: Core): void {
    this.payer[core.rank] = core.pc;
  }

  accessing(core: Core): void {
    if (!this.chip.isInMpi(core.rank)) this.pay(core.pc, 1);
  }

  after(core: Core): void {
    const { chip } = this;
    const { rank } = core;
    const isInMpi = chip.isInMpi(rank);
    if (isInMpi) this.inCall[rank] ??= noCycles();
    else if (chip.activity[rank] === Activity.Blocked && this.payer[rank] === core.pc)
      this.payer[rank] = ownPlace(this.source.backtrace(rank)).pc;
    this.count(core, this.accountOf(rank));
    if (!isInMpi) this.bookCall(rank);
  }

  end(): void {
    for (const core of this.cores) {
      this.after(core);
      this.accountOf(core.rank)[Bucket.Io] -= this.sleepToCome(core);
      this.bookCall(core.rank);
      this.unpaid += core.spent(Bucket.Compute);
      core.write(State.Weight, 0);
    }
    const { image, processors } = this.chip;
    const memory = this.chip.memoryOf(0);
    for (let pc = image.text.start; pc < image.text.end; pc += 4) {
      const count = processors.countAt(pc);
      if (count > 0) this.pay(pc, count * processors.describe(memory.word(pc)).cycles);
    }
    // This is code in writable memory, and the rest of a slow instruction that an end of the window cuts.
    this.pay(0, this.unpaid);
  }

  profile(): Profile {
    const accounts = [[null, this.byAddress] as const, ...this.byCall];
    const rows = accounts.flatMap(([call, byAddress]) =>
      [...byAddress].map(([pc, spent]): LineCost => {
        const place = ownPlace(this.source.placesAt(pc));
        const [compute, mpi, waiting, memoryStall, io] = spent;
        const cycles = compute + mpi + waiting + memoryStall + io;
        return { ...place, call, cycles, compute, mpi, waiting, memoryStall, io };
      }),
    );
    return {
      ...spendingOf(rows),
      functions: merged(rows, (row) => ({ function: row.function })),
      lines: merged(rows, (row) => ({ function: row.function, file: row.file, line: row.line, call: row.call })),
    };
  }

  private pay(pc: number, cycles: number): void {
    accountIn(this.byAddress, pc)[Bucket.Compute] += cycles;
    this.unpaid -= cycles;
  }

  private sleepToCome(core: Core): number {
    return Math.max(0, core.cycle - this.chip.cycle);
  }

  private accountOf(rank: number): number[] {
    return this.inCall[rank] ?? accountIn(this.byAddress, this.payer[rank]);
  }

  private count(core: Core, account: number[]): void {
    const counted = this.counted[core.rank];
    for (let bucket = Bucket.Compute + 1; bucket < BUCKETS; bucket++) {
      const spent = core.spent(bucket);
      account[bucket] += spent - counted[bucket];
      counted[bucket] = spent;
    }
  }

  /** A call's record is filled in after it begins, and stays so after it ends. */
  private bookCall(rank: number): void {
    const spent = this.inCall[rank];
    if (spent === undefined) return;
    this.inCall[rank] = undefined;
    const record = this.chip.lastCall(rank);
    const call = printable(record?.call ?? 'MPI');
    const byAddress = this.byCall.get(call) ?? new Map();
    this.byCall.set(call, byAddress);
    const account = accountIn(byAddress, record === undefined ? this.payer[rank] : record.returnAddress - CALL_BYTES);
    for (const [bucket, cycles] of spent.entries()) account[bucket] += cycles;
  }
}

function noCycles(): number[] {
  return new Array(BUCKETS).fill(0);
}

function accountIn(accounts: Map<number, number[]>, pc: number): number[] {
  if (!accounts.has(pc)) accounts.set(pc, noCycles());
  return accounts.get(pc) as number[];
}
