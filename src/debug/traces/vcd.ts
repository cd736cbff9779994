// The routers and their links as a value change dump (IEEE 1364), sampled after each cycle of the network.
import { InputError } from '../../base/errors.ts';
import { vcdCode } from '../../base/vcd-codes.ts';
import type { Chip } from '../../machine/chip.ts';
import { HOLDS, type NetworkInspector, type PortView, type VcView } from '../../noc/inspection.ts';
import type { Sink, Tracer, Window } from './tracer.ts';

const PICOSECONDS = 1e12;
const MOST_SIGNALS = 2_000_000;

/** Null is unknown. */
type Reading<View> = readonly [name: string, bits: number, read: (view: View) => number | null];

/** These are totals, of which the dump shows the gain in each cycle. */
const LINK_SIGNALS: readonly Reading<PortView>[] = [
  ['sent', 8, ({ sent }): number => sent],
  ['received', 8, ({ received }): number => received],
];
const VC_SIGNALS: readonly Reading<VcView>[] = [
  ['flits', 16, ({ flits }): number => flits],
  ['credits', 16, ({ credits }): number => Math.max(0, credits)],
  ['hold', 4, ({ front }): number => (front === null ? 0 : HOLDS.indexOf(front.hold) + 1)],
  ['output', 8, ({ front }): number | null => front?.output ?? null],
  ['source', 16, ({ front }): number | null => front?.packet.source ?? null],
  ['destination', 16, ({ front }): number | null => front?.packet.destination ?? null],
];

interface Signal {
  /** Its scopes, and then its name. */
  readonly path: readonly string[];
  readonly bits: number;
  readonly read: (ports: readonly PortView[]) => number | null;
  id: string;
  value: number | null;
  /** For a signal of a link, what `read` gave last. */
  total: number | undefined;
}

function signalsOf(router: number, ports: readonly PortView[]): Signal[] {
  return ports.flatMap(({ port, neighbour, vcs }, place) => {
    const scopes = [`router${router}`, `port${port}_${neighbour.replace(/\W+/g, '_').replace(/^_|_$/g, '')}`];
    const signal = (names: string[], bits: number, read: Signal['read'], total?: number): Signal => ({
      path: [...scopes, ...names],
      bits,
      read,
      id: '',
      value: null,
      total,
    });
    return [
      ...LINK_SIGNALS.map(([name, bits, read]) => signal([name], bits, (all) => read(all[place]), 0)),
      ...vcs.flatMap((_, vc) =>
        VC_SIGNALS.map(([name, bits, read]) => signal([`vc${vc}`, name], bits, (all) => read(all[place].vcs[vc]))),
      ),
    ];
  });
}

/** Whether `text` is `pattern`, in which a star stands for anything. */
function fits(text: string, pattern: string): boolean {
  const [first, ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined || !text.startsWith(first)) return text === pattern;
  let at = first.length;
  for (const part of rest) {
    if (!text.includes(part, at)) return false;
    at = text.indexOf(part, at) + part.length;
  }
  return text.slice(at).endsWith(last);
}

const change = ({ value, id }: Signal): string => `b${value === null ? 'x' : value.toString(2)} ${id}\n`;

export class VcdTrace implements Tracer {
  private readonly inspector: NetworkInspector;
  private readonly routers: { readonly router: number; readonly signals: Signal[] }[] = [];
  /** The links that carried a flit in the last cycle that was sampled. */
  private pulses: Signal[] = [];
  /** The network's cycle after that, and when it begins. */
  private next: { cycle: number; time: number } = { cycle: -1, time: 0 };
  private writtenTime: number = -1;

  /** With a choice of ranks, only the routers at which they start are dumped. */
  constructor(
    private readonly chip: Chip,
    { ranks }: Window,
    patterns: readonly string[],
    private readonly write: Sink,
  ) {
    const { topology } = chip.plan.network;
    this.inspector = chip.interconnect.network.inspect();
    const stays = [...chip.plan.nodeOfRank.map((node, rank) => ({ node, rank })), ...chip.plan.mobility.moves];
    const chosen = new Set(stays.flatMap(({ node, rank }) => (ranks[rank] ? topology.terminals[node].router : [])));
    const isAll = ranks.every(Boolean);
    let count = 0;
    for (const router of topology.routers.keys()) {
      if (!isAll && !chosen.has(router)) continue;
      const all = signalsOf(router, this.inspector.router(router).ports);
      const signals = all.filter(({ path }) => patterns.some((pattern) => fits(path.join('.'), pattern)));
      for (const signal of signals) signal.id = vcdCode(count++);
      if (signals.length > 0) this.routers.push({ router, signals });
      if (count > MOST_SIGNALS)
        throw new InputError(
          `the VCD would have over ${MOST_SIGNALS} signals. Choose some with --trace-ranks or --vcd-signals.`,
        );
    }
    if (count > 0) return;
    const example = signalsOf(0, this.inspector.router(0).ports).at(-1)?.path.join('.');
    throw new InputError(
      `--vcd-signals matches no signal. Their names are like ${example}, and * stands for anything.`,
    );
  }

  begin(): void {
    const { interconnect, cycle } = this.chip;
    this.writeHeader();
    this.emit(this.timeOf(interconnect.networkCyclesBefore(cycle)), '$dumpvars\n');
    for (const { router, signals } of this.routers) {
      const { ports } = this.inspector.router(router);
      for (const signal of signals) {
        if (signal.total !== undefined) signal.total = signal.read(ports) as number;
        signal.value = signal.total === undefined ? signal.read(ports) : 0;
        this.write(change(signal));
      }
    }
    this.write('$end\n');
    interconnect.afterNetworkCycle = (networkCycle): void => this.sample(networkCycle);
  }

  end(): void {
    const { interconnect, cycle } = this.chip;
    interconnect.afterNetworkCycle = undefined;
    this.endPulses();
    this.emit(this.timeOf(interconnect.networkCyclesBefore(cycle)), '');
  }

  private writeHeader(): void {
    const holds = HOLDS.map((hold, place) => `${place + 1} ${hold}`).join(', ');
    this.write(
      `$version manymips $end\n$comment ${this.chip.plan.network.description}. hold: 0 empty, ${holds} $end\n`,
    );
    this.write('$timescale 1ps $end\n');
    let open: readonly string[] = [];
    for (const { path, bits, id } of this.routers.flatMap(({ signals }) => signals)) {
      const scopes = path.slice(0, -1);
      let shared = 0;
      while (shared < open.length && open[shared] === scopes[shared]) shared++;
      this.write('$upscope $end\n'.repeat(open.length - shared));
      for (const scope of scopes.slice(shared)) this.write(`$scope module ${scope} $end\n`);
      this.write(`$var wire ${bits} ${id} ${path.at(-1)} [${bits - 1}:0] $end\n`);
      open = scopes;
    }
    this.write(`${'$upscope $end\n'.repeat(open.length)}$enddefinitions $end\n`);
  }

  private sample(cycle: number): void {
    // An idle network's cycles may have been skipped.
    if (cycle !== this.next.cycle) this.endPulses();
    const time = this.timeOf(cycle);
    this.pulses = [];
    for (const { router, signals } of this.routers) {
      const { ports } = this.inspector.router(router);
      for (const signal of signals) {
        let value = signal.read(ports);
        if (signal.total !== undefined && value !== null) {
          [value, signal.total] = [value - signal.total, value];
          if (value > 0) this.pulses.push(signal);
        }
        this.set(signal, value, time);
      }
    }
    this.next = { cycle: cycle + 1, time: this.timeOf(cycle + 1) };
  }

  private endPulses(): void {
    for (const signal of this.pulses) this.set(signal, 0, this.next.time);
  }

  private set(signal: Signal, value: number | null, time: number): void {
    if (value === signal.value) return;
    signal.value = value;
    this.emit(time, change(signal));
  }

  private timeOf(cycle: number): number {
    if (cycle === this.next.cycle) return this.next.time;
    return Math.round(PICOSECONDS * this.chip.interconnect.network.clock.secondsAt(cycle));
  }

  private emit(time: number, text: string): void {
    if (time > this.writtenTime) this.write(`#${BigInt(time)}\n`);
    this.writtenTime = Math.max(time, this.writtenTime);
    this.write(text);
  }
}
