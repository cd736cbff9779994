// From settings to the offers of a sweep: synthetic traffic at some loads, or a trace at some time scales.
import * as z from 'zod';
import { Catalog } from '../../base/design.ts';
import { InputError } from '../../base/errors.ts';
import { choice, custom, flag, integer, type SettingsOf } from '../../base/setting-types.ts';
import type { SettingsReader } from '../../base/settings.ts';
import { type InjectionProcess, injectionProcesses } from '../../noc/traffic/injection.ts';
import { labelMix, Mix, mix } from '../../noc/traffic/mix.ts';
import type { NodeGrid, PatternDesign } from '../../noc/traffic/pattern/pattern.ts';
import { RequestReplyWorkload } from '../../noc/traffic/request-reply.ts';
import { labelled, type SyntheticTraffic, SyntheticWorkload, withoutSelf } from '../../noc/traffic/synthetic.ts';
import type { Senders } from '../../noc/traffic/task-graph.ts';
import { scaledCycle, type Trace, TraceWorkload } from '../../noc/traffic/trace.ts';
import type { Workload } from '../../noc/traffic/workload.ts';
import { booksimSchedule } from './booksim-schedule.ts';
import { numberList } from './number-list.ts';
import { answerFlits, readReplyRules, replyNotes } from './replies.ts';
import type { TrafficPoint } from './result.ts';
import { nextSearchLoad } from './saturation-search.ts';
import { type ScheduleDesign, wholeRunSchedule, windowSchedule } from './schedule.ts';
import type { Offer } from './traffic-run.ts';

export const MAX_PACKET_FLITS = 4096;
const MAX_TRACE_CYCLE = 2 ** 50;

/** The sections that describe synthetic traffic, and so have no meaning for a trace. */
export const SYNTHETIC_SECTIONS = ['traffic', 'pattern', 'tasks', 'injection', 'reply', 'measure'];

const schedules = new Catalog<ScheduleDesign>('way of measuring', [windowSchedule, booksimSchedule]);

const trafficSettings = {
  load: numberList(0.1, { min: 1e-6, max: MAX_PACKET_FLITS }, 'Offered flits per node per cycle; each is one run'),
  saturation: flag(false, 'Search for the load at which the network saturates, instead of running traffic.load'),
  kneeLatency: integer(
    0,
    { min: 0, max: 1e9, unit: 'cycles' },
    'The mean latency that a search takes for saturation; 0 for three times the zero-load latency',
  ),
  packetFlits: mix(4, { min: 1, max: MAX_PACKET_FLITS }, 'The length of packets, or a mix of lengths'),
  priority: labelMix('The priority of packets, or a mix such as 0:15. The highest is the most urgent'),
  messageClass: labelMix('The class of packets, or a mix of classes'),
  sendToSelf: flag(true, 'Whether a node sends the packets that the pattern addresses to itself'),
  loop: choice('open', ['open', 'closed'], 'In a closed loop every packet is a request, which gets a reply'),
};

export interface TraceSettings {
  file: string;
  timeScale: number[];
  controllers: number;
}

export const traceSettings: SettingsOf<TraceSettings> = {
  file: custom(z.string().min(1), '', { help: 'The packets to replay', accepts: 'the path of a CSV file' }, String),
  timeScale: numberList(1, { min: 1e-6, max: 1e6 }, 'Multiplies the times, so 0.5 doubles the load; each is one run'),
  controllers: integer(0, { min: 0, max: 256 }, 'Off-chip controllers, which a trace numbers from the node count up'),
};

/** The runs to make. */
export interface Sweep {
  /** How many there are, unless that depends on their results. */
  readonly runs: number | undefined;
  readonly notes: readonly string[];
  /** In a search, `traffic.kneeLatency`. */
  readonly kneeLatency?: number;
  /** The offer that follows the points so far, or undefined at the end. */
  next(points: readonly TrafficPoint[]): Offer | undefined;
}

function fixedSweep(offers: readonly Offer[], notes: readonly string[]): Sweep {
  return { runs: offers.length, notes, next: (points) => offers[points.length] };
}

export function traceSweep(trace: Trace, timeScales: readonly number[], nodes: number, terminals: number): Sweep {
  const offers = timeScales.toReversed().map((timeScale): Offer => {
    const lastCycle = scaledCycle(trace.lastCycle, timeScale);
    if (lastCycle > MAX_TRACE_CYCLE) {
      throw new InputError(`the trace would end in cycle ${lastCycle}, and the limit is 2^50. Lower --time-scale.`);
    }
    return {
      load: trace.flits / nodes / (lastCycle + 1),
      senders: nodes,
      hasPriorities: trace.hasPriorities,
      schedule: wholeRunSchedule(lastCycle),
      workload: (packets, state) => new TraceWorkload(trace, timeScale, packets, terminals, state),
    };
  });
  const openLoop =
    'Replay is open-loop: packets are created at their recorded times, however late earlier ones arrive.';
  const loads = 'The offered load is averaged up to the last creation, and the accepted one up to the last arrival.';
  return fixedSweep(offers, [openLoop, loads]);
}

function planDestinations(
  settings: SettingsReader,
  patterns: Catalog<PatternDesign>,
  grid: NodeGrid,
  sendToSelf: boolean,
): Pick<SyntheticTraffic, 'destinations' | 'senders'> {
  const pattern = settings.choose('pattern.name', patterns, 'uniform');
  const destinations = pattern.create(grid, settings.section('pattern', pattern.settings));
  if (sendToSelf) return { destinations, senders: Array.from({ length: grid.nodes }, (_, node) => node) };
  const others = withoutSelf(destinations, grid.nodes);
  if (others.senders.length > 0) return others;
  throw new InputError(`on this chip, ${pattern.name} sends every packet to its own source. Use a larger size.`);
}

function patternNotes(sendToSelf: boolean, silent: number): string[] {
  const notes = [`Nodes ${sendToSelf ? 'may send' : 'do not send'} to themselves (traffic.sendToSelf=${sendToSelf}).`];
  if (silent > 0) notes.push(`That leaves ${silent} silent. Loads are for each node that sends.`);
  return notes;
}

function taskNotes(senders: number, heaviest: number): string[] {
  const busiest = `The busiest sends ${Number(heaviest.toPrecision(3))} times that`;
  return [`Loads are the mean over the tasks that send, of which there are ${senders}. ${busiest}.`];
}

export function syntheticSweep(
  settings: SettingsReader,
  patterns: Catalog<PatternDesign>,
  grid: NodeGrid,
  seed: number,
  tasks: Senders | undefined,
): Sweep {
  const values = settings.section('traffic', trafficSettings);
  const { load: loads, saturation, kneeLatency, packetFlits, sendToSelf, loop } = values;
  const { destinations, senders, weightOf } = tasks ?? {
    ...planDestinations(settings, patterns, grid, sendToSelf),
    weightOf: (): number => 1,
  };
  const heaviest = Math.max(...senders.map(weightOf));
  const injection = settings.choose('injection.name', injectionProcesses, 'bernoulli');
  const injectionSettings = settings.section('injection', injection.settings);
  const reply = readReplyRules(settings, loop, grid.nodes, MAX_PACKET_FLITS);
  const measure = settings.choose('measure.name', schedules, 'window');
  const schedule = measure.create(settings.section('measure', measure.settings));

  const sizes = new Mix(packetFlits);
  const labels = { priorities: new Mix(values.priority), classes: new Mix(values.messageClass) };
  const flitsPerDraw = sizes.mean + answerFlits(reply, sizes.mean);
  const processMaxLoad = (injection.maxRate(injectionSettings) * flitsPerDraw) / heaviest;
  const offerOf = (load: number): Offer => {
    if (load > processMaxLoad * (1 + 1e-9)) {
      const most = `${injection.name} injection of these packets can offer at most ${Number(processMaxLoad.toPrecision(4))}`;
      throw new InputError(`the load ${load} is too high: ${most} flits per node per cycle. Lower it.`);
    }
    const processes = new Map(
      senders.map((node) => [node, injection.create((load * weightOf(node)) / flitsPerDraw, injectionSettings)]),
    );
    const traffic = {
      destinations,
      senders,
      sizes,
      processOf: (node: number): InjectionProcess => processes.get(node) as InjectionProcess,
    };
    return {
      load,
      senders: senders.length,
      hasPriorities: labels.priorities.mean > 0,
      schedule,
      workload(packets, state): Workload {
        const plain = new SyntheticWorkload(traffic, packets, grid.nodes, seed, state);
        const open = labelled(plain, labels, packets, grid.nodes, seed, state);
        return reply === undefined ? open : new RequestReplyWorkload(open, reply, packets, grid.nodes, seed, state);
      },
    };
  };

  const notes = [
    ...(tasks ? taskNotes(senders.length, heaviest) : patternNotes(sendToSelf, grid.nodes - senders.length)),
    ...replyNotes(reply),
  ];
  // BookSim counts packets, so its files may offer more flits than a terminal can inject.
  if (!saturation && measure !== booksimSchedule && Math.max(...loads) > 1) {
    const reason = 'a node injects at most 1 flit per cycle';
    throw new InputError(`the load ${Math.max(...loads)} is too high: ${reason}. Give loads up to 1, such as 0.3.`);
  }
  if (!saturation) return fixedSweep(loads.map(offerOf), notes);
  if (reply !== undefined) {
    throw new InputError('a closed loop slows itself down instead of saturating. Use --load 1 for its throughput.');
  }
  const next = (points: readonly TrafficPoint[]): Offer | undefined => {
    const load = nextSearchLoad(points, Math.min(1 / heaviest, processMaxLoad), kneeLatency);
    return load === undefined ? undefined : offerOf(load);
  };
  return { runs: undefined, notes, kneeLatency, next };
}
