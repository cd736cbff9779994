import { greatest, sum } from '../../base/numbers.ts';
import { Doing } from '../../debug/doing.ts';
import { type CycleBuckets, networkFigures } from '../../machine/result.ts';
import { HOLDS } from '../../noc/inspection.ts';
import type { Figures, Frame, Query } from '../protocol.ts';
import { History } from './history.ts';
import type { Reading, Subject } from './subject.ts';

/** Rates are over this many frames in which the run moved. */
const WINDOW_FRAMES = 4;
/** More than this are a blur, and slow to pass on. */
const MOST_FLITS_SHOWN = 20_000;

/** All counts at one moment. */
interface Mark extends Reading {
  readonly linkFlits: Float64Array;
  readonly sent: Float64Array;
  readonly received: Float64Array;
  readonly holds: Float64Array;
  readonly asleepCycles: Float64Array | undefined;
  readonly samples: number;
}

function rates(from: Float64Array, to: Float64Array, per: number): Float64Array {
  const result = new Float64Array(to.length);
  for (let index = 0; per > 0 && index < to.length; index++) result[index] = (to[index] - from[index]) / per;
  return result;
}

/** By rank: the `Doing` with the greatest share, or the last among equals. */
function mostlyOf(shares: Float64Array): Uint8Array {
  const mostly = new Uint8Array(shares.length / Doing.Count);
  for (let rank = 0; rank < mostly.length; rank++) {
    const row = rank * Doing.Count;
    for (let doing = 1; doing < Doing.Count; doing++)
      if (shares[row + doing] >= shares[row + mostly[rank]]) mostly[rank] = doing;
  }
  return mostly;
}

function linkLoads(from: Mark, to: Mark): Float64Array {
  return rates(from.linkFlits, to.linkFlits, to.networkCycle - from.networkCycle);
}

/** By router. */
function sleepShares(from: Mark, to: Mark): Float64Array | undefined {
  const cycles = to.networkCycle - from.networkCycle;
  return from.asleepCycles && to.asleepCycles && rates(from.asleepCycles, to.asleepCycles, cycles);
}

function figures(from: Mark, to: Mark): Figures {
  const gains = Object.entries(to.buckets).map(([key, cycles]) => [
    key,
    cycles - from.buckets[key as keyof CycleBuckets],
  ]);
  const asleep = sleepShares(from, to);
  return {
    asleep: asleep === undefined ? null : sum(asleep) / asleep.length,
    ...networkFigures(from, to),
    cycles: to.cycle - from.cycle,
    instructions: to.instructions - from.instructions,
    buckets: Object.fromEntries(gains),
    peakLinkLoad: greatest(linkLoads(from, to)),
  };
}

/** Samples a run between its slices, and makes frames of what it has seen. */
export class Observer {
  private readonly history: History;
  private readonly holds: Float64Array;
  private samples: number = 0;
  private latest: Reading;
  private readonly start: Mark;
  private marks: readonly Mark[];

  constructor(private readonly subject: Subject) {
    this.history = new History(subject.scene.nodeOfRank.length);
    this.holds = new Float64Array(subject.scene.topology.routers.length * HOLDS.length);
    this.latest = subject.read();
    this.start = this.mark();
    this.marks = [this.start];
    this.history.register(subject.state.scope('observer'));
    subject.state.hook({
      afterRestore: (): void => {
        this.latest = subject.read();
        this.startWindow();
      },
    });
  }

  /** Has rates count from now. */
  startWindow(): void {
    this.marks = [this.mark()];
  }

  sample(): void {
    this.latest = this.subject.read();
    this.history.add(this.latest);
    this.subject.network.tallyHolds(this.holds);
    this.samples++;
  }

  frame(
    query: Query,
    showsFlits: boolean,
  ): Omit<Frame, 'past' | 'speed' | 'paused' | 'hasTimeToSpare' | 'milliseconds'> {
    const { subject, start } = this;
    const { network, verdict } = subject;
    if (this.marks[this.marks.length - 1].samples < this.samples)
      this.marks = [...this.marks.slice(-WINDOW_FRAMES), this.mark()];
    const now = this.marks[this.marks.length - 1];
    const isWholeRun = query.wholeRun === true || verdict !== undefined;
    const from = isWholeRun ? start : this.marks[0];
    const networkCycles = now.networkCycle - from.networkCycle;
    const shares = rates(from.spent, now.spent, now.cycle - from.cycle);
    const { router } = query;
    return {
      ...subject.details(query),
      cycle: now.cycle,
      verdict,
      total: figures(start, now),
      isWholeRun,
      window: figures(from, now),
      doing: now.doing,
      mostly: now === from ? now.doing : mostlyOf(shares),
      busy: Float64Array.from(now.doing, (_, rank) => shares[rank * Doing.Count + Doing.Computing]),
      sent: rates(from.sent, now.sent, networkCycles),
      received: rates(from.received, now.received, networkCycles),
      linkLoads: linkLoads(from, now),
      buffered: network.bufferedFlits(),
      holds: rates(from.holds, now.holds, now.samples - from.samples),
      asleep: this.asleep(from, now),
      flits: showsFlits ? network.flitsOnLinks().slice(0, MOST_FLITS_SHOWN) : [],
      history: query.history && this.history.view(query.history),
      matrix: query.matrix && subject.matrix.view(query.matrix.side),
      router: router === undefined ? undefined : { ...network.router(router), router, networkCycle: now.networkCycle },
    };
  }

  private asleep(from: Mark, to: Mark): Frame['asleep'] {
    const now = this.subject.network.power?.asleepNow();
    return now && { now, window: (from.networkCycle < to.networkCycle && sleepShares(from, to)) || now };
  }

  private mark(): Mark {
    const { subject, latest } = this;
    return {
      ...latest,
      doing: latest.doing.slice(),
      spent: latest.spent.slice(),
      linkFlits: subject.linkFlits(),
      sent: subject.matrix.sent.slice(),
      received: subject.matrix.received.slice(),
      holds: this.holds.slice(),
      asleepCycles: subject.asleepCycles(),
      samples: this.samples,
    };
  }
}
