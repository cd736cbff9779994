// The results of `traffic` for people.
import { printable } from '../../base/errors.ts';
import { flattenSettings, type SettingsTree } from '../../base/settings.ts';
import { counted, wrap } from '../../base/text.ts';
import type { TrafficPoint, TrafficResult } from '../../machine/traffic/result.ts';
import type { NetworkPlan } from '../../noc/plan.ts';
import { USUAL_MHZ } from '../../noc/plan-router.ts';
import { priorityTable } from '../priority-table.ts';
import type { Screen } from '../screen.ts';
import { latencyCurve } from './curve.ts';

interface TableColumn {
  readonly title: string;
  readonly width: number;
  text(point: TrafficPoint): string;
}

function fixed(value: number | null | undefined, digits: number): string {
  return value === null || value === undefined ? '-' : value.toFixed(value >= 1e4 ? 0 : digits);
}

function load(value: number): string {
  return value > 0 && value < 0.001 ? value.toExponential(1) : value.toFixed(4);
}

const COLUMNS: readonly TableColumn[] = [
  { title: 'offered', width: 7, text: ({ offered }) => load(offered) },
  { title: 'accepted', width: 8, text: ({ accepted }) => load(accepted) },
  { title: 'latency', width: 8, text: ({ packetLatency }) => fixed(packetLatency, 2) },
  { title: '+/-', width: 6, text: ({ confidence }) => fixed(confidence.packetLatency, 2) },
  { title: 'p50', width: 5, text: ({ percentiles }) => fixed(percentiles?.p50, 0) },
  { title: 'p99', width: 5, text: ({ percentiles }) => fixed(percentiles?.p99, 0) },
  { title: 'max', width: 5, text: ({ percentiles }) => fixed(percentiles?.max, 0) },
  { title: 'network', width: 8, text: ({ networkLatency }) => fixed(networkLatency, 2) },
  { title: 'hops', width: 5, text: ({ hops }) => fixed(hops, 2) },
];
const ROUND_TRIP: TableColumn = { title: 'round trip', width: 10, text: ({ roundTrip }) => fixed(roundTrip, 2) };
const IN_TIME: readonly TableColumn[] = [
  { title: 'Mflit/s', width: 7, text: ({ acceptedPerSecond }) => fixed(acceptedPerSecond / 1e6, 1) },
  { title: 'ns', width: 7, text: ({ packetLatencySeconds: seconds }) => fixed(seconds && 1e9 * seconds, 2) },
];

/** Builds the report in three parts, so that a row can be printed as soon as its run ends. */
export class TrafficReport {
  private readonly settings: Readonly<Record<string, unknown>>;
  private readonly columns: readonly TableColumn[];

  constructor(
    config: SettingsTree,
    private readonly screen: Screen,
    private readonly summarise: NetworkPlan['summarise'],
  ) {
    this.settings = flattenSettings(config);
    const roundTrip = this.settings['traffic.loop'] === 'closed' ? [ROUND_TRIP] : [];
    this.columns = [...COLUMNS, ...roundTrip, ...(this.hasOwnClock ? IN_TIME : [])];
  }

  /** At the usual clock, a cycle is a nanosecond. */
  private get hasOwnClock(): boolean {
    return this.settings['clock.nocMHz'] !== USUAL_MHZ;
  }

  heading(notes: readonly string[]): string[] {
    const titles = this.columns.map(({ title, width }) => title.padStart(width)).join(' ');
    return [...this.prose(this.networkSummary(), this.trafficSummary(), ...notes), '', titles];
  }

  row(point: TrafficPoint): string {
    const verdict = point.status === 'ok' ? (point.saturated ? 'saturated' : '') : point.status;
    return `${this.columns.map(({ text, width }) => text(point).padStart(width)).join(' ')}  ${verdict}`.trimEnd();
  }

  closing({ points, saturation, status }: TrafficResult): string[] {
    const curve = latencyCurve(points, this.screen.width, this.screen.unicode);
    const findings = [];
    const first = points.find(({ saturated }) => saturated);
    const kneeLatency = this.settings['traffic.kneeLatency'];
    if (saturation !== null) {
      const limit = kneeLatency || `three times its zero-load ${saturation.zeroLoadLatency.toFixed(1)}`;
      findings.push(
        `Saturation: latency stays within ${limit} cycles up to a load of ${saturation.load}.`,
        `At full load the network accepts ${load(saturation.throughput)}.`,
      );
    } else if (this.settings['traffic.saturation'] && kneeLatency && status === 'ok') {
      findings.push(`Even the lightest load takes over ${kneeLatency} cycles. Raise traffic.kneeLatency.`);
    } else if (first !== undefined) {
      const cutShort =
        first.packetLatency === null ? ' Latency has no steady value there, so the run was cut short.' : '';
      findings.push(`Saturated at a load of ${load(first.offered)}: ${first.message}.${cutShort}`);
    }
    if (status === 'ok' && points.some(({ packets }) => packets === 0)) {
      findings.push('A run measured no packet. Raise the load, or lengthen the window.');
    }
    const perFlitPj = points[0]?.network.energy.perFlitPj ?? null;
    if (perFlitPj !== null) {
      findings.push(
        `Moving a flit costs ${perFlitPj.toFixed(1)} pJ${points.length > 1 ? ' at the lightest load' : ''}.`,
      );
    }
    for (const [label, text] of (points[0] && this.summarise?.(points[0].counters, points[0].details)) ?? []) {
      const lead = `${label.charAt(0).toUpperCase()}${label.slice(1)}${points.length > 1 ? ' at the lightest load' : ''}`;
      // A row without a label continues the one before it.
      findings.push(label === '' ? `  ${text}.` : `${lead}: ${text}.`);
    }
    const inTime = ` Mflit/s and ns are the accepted load and the latency at ${this.settings['clock.nocMHz']} MHz.`;
    const units =
      'Loads are flits per node per cycle. Latency is in cycles from creation, +/- its 95% confidence interval; ' +
      `"network" leaves out the source queue. Hops are routers visited.${this.hasOwnClock ? inTime : ''}`;
    const blocks = [curve, this.byPriority(points, saturation?.load), this.prose(...findings, units)];
    return blocks.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : []));
  }

  /** At the knee, or else at the heaviest load that has a steady latency. */
  private byPriority(points: readonly TrafficPoint[], knee: number = Number.POSITIVE_INFINITY): string[] {
    const point = points.findLast(({ byPriority, offered }) => byPriority !== null && offered <= knee);
    if (point === undefined) return [];
    return [`At a load of ${load(point.offered)}:`, ...priorityTable(point.byPriority)];
  }

  private prose(...paragraphs: string[]): string[] {
    return paragraphs.flatMap((paragraph) => wrap(printable(paragraph), this.screen.width));
  }

  private networkSummary(): string {
    const { settings } = this;
    const [vcs, depth] = [settings['router.vcs'], settings['router.bufferFlits']];
    const buffers =
      vcs === undefined || depth === undefined
        ? ''
        : ` (${counted(Number(vcs), 'VC')} of ${counted(Number(depth), 'flit')})`;
    const shape = `${settings.size} ${settings['topology.name']}, ${settings['routing.name']} routing`;
    return `Network: ${shape}, router ${settings['router.name']}${buffers}`;
  }

  private trafficSummary(): string {
    const { settings } = this;
    if (settings['trace.file'] !== undefined) {
      const scales = (settings['trace.timeScale'] as number[]).toReversed().join(', ');
      return `Traffic: the trace ${settings['trace.file']}, time scale ${scales}`;
    }
    const flits = settings['traffic.packetFlits'];
    const packets = typeof flits === 'number' ? `${flits}-flit packets` : `packets of ${flits} flits`;
    const source = settings['pattern.name'] ?? `a graph of ${settings.ranks} tasks`;
    return `Traffic: ${source}, ${packets}, ${settings['injection.name']} injection, seed ${settings.seed}`;
  }
}
