// Writes the JSON of the Trace Event Format, as far as Perfetto documents it: spans, arrows and the names of tracks.
import type { Sink, Window } from './tracer.ts';

/** A place on a rank's timeline. Spans on one track must not overlap. */
export interface Spot {
  readonly rank: number;
  readonly track: string;
  readonly cycle: number;
}

export class TraceEvents {
  private readonly threads: Map<string, number> = new Map();
  private separator: string = '';
  private arrows: number = 0;

  constructor(
    private readonly write: Sink,
    private readonly window: Window,
    private readonly coreMHz: number,
    about: object,
  ) {
    write(`{"displayTimeUnit":"ns","otherData":${JSON.stringify(about)},"traceEvents":[`);
    window.ranks.forEach((isTraced, rank) => {
      if (!isTraced) return;
      this.event({ ph: 'M', name: 'process_name', pid: rank + 1, args: { name: `rank ${rank}` } });
      this.event({ ph: 'M', name: 'process_sort_index', pid: rank + 1, args: { sort_index: rank } });
      this.placeOf({ rank, track: 'core', cycle: 0 });
    });
  }

  /** The part of it that lies in the window. */
  span(start: Spot, end: number, category: string, name: string, args: object): void {
    const { ranks, from, to } = this.window;
    const [first, last] = [Math.max(start.cycle, from), Math.min(end, to)];
    if (!ranks[start.rank] || first >= last) return;
    const dur = (this.nanoseconds(last) - this.nanoseconds(first)) / 1000;
    const place = this.placeOf({ ...start, cycle: first });
    this.event({
      ph: 'X',
      cat: category,
      name,
      ...place,
      dur,
      args: { cycle: start.cycle, cycles: end - start.cycle, ...args },
    });
  }

  /** Each end must lie in a span. If one lies in a span's first cycle, the span must have been written. */
  arrow(tail: Spot, head: Spot, category: string, name: string, args: object): void {
    const { ranks, from, to } = this.window;
    if (![tail, head].every(({ rank, cycle }) => ranks[rank] && cycle >= from && cycle < to)) return;
    const common = { cat: category, name, id: ++this.arrows };
    this.event({ ph: 's', ...common, ...this.placeOf(tail), args });
    this.event({ ph: 'f', bp: 'e', ...common, ...this.placeOf(head) });
  }

  close(): void {
    this.write('\n]}\n');
  }

  /** Perfetto keeps whole nanoseconds, and rounding each end alike keeps neighbours from overlapping. */
  private nanoseconds(cycle: number): number {
    return Math.round((1000 * cycle) / this.coreMHz);
  }

  private placeOf({ rank, track, cycle }: Spot): { pid: number; tid: number; ts: number } {
    const [key, pid] = [`${rank} ${track}`, rank + 1];
    if (!this.threads.has(key)) {
      // A thread with the number of a process would be taken for its main one.
      const tid = this.window.ranks.length + 1 + this.threads.size;
      this.threads.set(key, tid);
      this.event({ ph: 'M', name: 'thread_name', pid, tid, args: { name: track } });
      this.event({ ph: 'M', name: 'thread_sort_index', pid, tid, args: { sort_index: tid } });
    }
    return { pid, tid: this.threads.get(key) as number, ts: this.nanoseconds(cycle) / 1000 };
  }

  private event(fields: object): void {
    this.write(`${this.separator}\n${JSON.stringify(fields)}`);
    this.separator = ',';
  }
}
