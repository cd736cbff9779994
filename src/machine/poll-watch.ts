import type { StateRegistry } from '../base/state.ts';
import { groupBy, grouped } from '../base/text.ts';
import { Activity, type Chip } from './chip.ts';
import { rankRanges } from './rank-ranges.ts';

/** How long the whole chip must do nothing but poll. */
const PATIENCE_CYCLES = 1_000_000;
/** A rank that has polled within this many cycles is polling. */
const RECENT_CYCLES = 10_000;
const MOST_CALLS_NAMED = 4;

/** Notices the deadlock that cannot be proved: ranks that never block, but only ask whether a message has come. */
export class PollWatch {
  nextReview: number = Number.POSITIVE_INFINITY;
  /** Packets delivered when the present wait began. */
  packets: number = 0;
  private readonly lastPoll: Float64Array;

  constructor(
    private readonly chip: Chip,
    state: StateRegistry,
  ) {
    this.lastPoll = state.float64('lastPoll', chip.plan.ranks);
    state.track<PollWatch>(this, 'nextReview', 'packets');
  }

  /** A rank has asked its NIC for an event, and there was none. */
  note(rank: number): void {
    const { chip } = this;
    this.lastPoll[rank] = chip.cycle;
    if (this.nextReview !== Number.POSITIVE_INFINITY) return;
    this.nextReview = chip.cycle + PATIENCE_CYCLES;
    this.packets = chip.moment.totals.packets;
  }

  /** Call it at `nextReview`, with every core at the chip's cycle. */
  review(): void {
    const { chip } = this;
    this.nextReview = Number.POSITIVE_INFINITY;
    if (chip.moment.totals.packets !== this.packets || chip.interconnect.busy) return;
    const running = chip.cores.map(({ rank }) => rank).filter((rank) => chip.activity[rank] === Activity.Running);
    if (running.some((rank) => this.lastPoll[rank] < chip.cycle - RECENT_CYCLES)) return;
    const text = `no message has moved for ${grouped(PATIENCE_CYCLES)} cycles, and all ranks that still run keep polling`;
    const remedy = 'This may be a deadlock: Ctrl-C shows where each rank is';
    chip.warnings.add({
      text: `${text}: ${this.callsOf(running)}. ${remedy}.`,
      rank: undefined,
      cycle: chip.cycle,
      caller: undefined,
    });
  }

  private callsOf(ranks: readonly number[]): string {
    const byCall = groupBy(ranks, (rank) => {
      const record = this.chip.lastCall(rank);
      return record === undefined ? 'at the NIC' : `in ${record.call} at {place:${record.returnAddress.toString(16)}}`;
    });
    return [...byCall]
      .slice(0, MOST_CALLS_NAMED)
      .map(([call, group]) => `${rankRanges(group)} ${call}`)
      .join('; ');
  }
}
