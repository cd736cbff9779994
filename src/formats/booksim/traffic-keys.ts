// BookSim's keys for traffic and measurement, as our settings.
import { Mix } from '../../noc/traffic/mix.ts';
import type { ModelledKey } from './keys.ts';
import { callOf, listEntries } from './syntax.ts';
import type { Translation } from './translation.ts';
import type { BookSimValues } from './values.ts';

const PLAIN_PATTERNS = ['uniform', 'transpose', 'bitcomp', 'bitrev', 'shuffle', 'diagonal', 'asymmetric'];
const GRID_PATTERNS = ['tornado', 'neighbor'];

/** `time` stands for the host's clock. The result's `config` records the number, so that the run can be repeated. */
export function seedOf(values: BookSimValues, key: ModelledKey): number {
  return values.name(key) === 'time' ? Math.floor(Date.now() / 1000) : values.integer(key);
}

/** Pairs each number with its weight. The last weight serves for any numbers beyond it. */
function weighted(numbers: number[], weights: number[]): string | number {
  if (numbers.length === 1) return numbers[0];
  return numbers
    .map((number, index) => [number, weights[Math.min(index, weights.length - 1)]])
    .filter(([, weight]) => weight !== 0)
    .map((pair) => pair.join(':'))
    .join(',');
}

function integers(values: BookSimValues, key: ModelledKey, list: string = values.text(key)): number[] {
  return listEntries(list).map((entry) => values.integer(key, entry));
}

function pattern(values: BookSimValues): Translation {
  const { name, args } = callOf(values.text('traffic'));
  const named: Translation = { 'pattern.name': [name, 'traffic'] };
  if (PLAIN_PATTERNS.includes(name)) return named;
  if (GRID_PATTERNS.includes(name) && args.length === 0) {
    if (values.name('topology') !== 'cmesh' && values.integer('xr') !== 1) throw values.unmodelled('xr', 'xr = 1');
    return named;
  }
  if (name === 'randperm') {
    values.notes.push('randperm is drawn from our own random numbers, so it is another permutation than in BookSim.');
    const seed = args.length > 0 ? values.integer('traffic', args[0]) : seedOf(values, 'perm_seed');
    return { ...named, 'pattern.seed': [seed, 'perm_seed'] };
  }
  if (name === 'hotspot') {
    if (args.length === 0) throw values.error('traffic', 'leaves the hot spot to chance. Name it, as in hotspot({27})');
    const nodes = weighted(integers(values, 'traffic', args[0]), integers(values, 'traffic', args[1] ?? '1'));
    return { ...named, 'pattern.nodes': [nodes, 'traffic'], 'pattern.share': [1, 'traffic'] };
  }
  const known = [...PLAIN_PATTERNS, ...GRID_PATTERNS, 'randperm', 'hotspot'];
  throw values.unknown('traffic', known, `one of ${known.join(', ')}`);
}

function injection(values: BookSimValues): Translation {
  const { name, args } = callOf(values.text('injection_process'));
  if (name === 'bernoulli') return { 'injection.name': [name, 'injection_process'] };
  if (name !== 'on_off' || args.length > 3) {
    throw values.unknown(
      'injection_process',
      ['bernoulli', 'on_off'],
      'bernoulli, or on_off with up to three arguments',
    );
  }
  // The chances of turning on, of turning off, and of a packet while on. A negative one follows from the load.
  const chances = (['burst_alpha', 'burst_beta', 'burst_r1'] as const).map((key, index) =>
    index < args.length ? values.number('injection_process', args[index]) : values.number(key),
  );
  if (chances.filter((chance) => chance < 0).length !== 1 || chances.some((chance) => chance === 0 || chance > 1)) {
    const remedy = 'Make one of burst_alpha, burst_beta and burst_r1 negative, and the others above 0 and at most 1';
    throw values.error('injection_process', `has chances that do not fit. ${remedy}`);
  }
  const [alpha, beta, onRate] = chances;
  return {
    'injection.name': ['bursty', 'injection_process'],
    'injection.offCycles': [Math.max(0, 1 / alpha), 'burst_alpha'],
    'injection.onCycles': [Math.max(0, 1 / beta), 'burst_beta'],
    'injection.onRate': [Math.max(0, onRate), 'burst_r1'],
  };
}

function measurement(values: BookSimValues): Translation {
  const goal = values.name('sim_type');
  if (goal !== 'latency' && goal !== 'throughput')
    throw values.unknown('sim_type', ['latency', 'throughput'], 'latency or throughput');
  const same = (key: ModelledKey): Translation[string] => [values.number(key), key];
  return {
    'measure.name': ['booksim', 'sim_type'],
    'measure.goal': [goal, 'sim_type'],
    'measure.periodCycles': same('sample_period'),
    'measure.warmupPeriods': same('warmup_periods'),
    'measure.maxPeriods': same('max_samples'),
    'measure.latencyLimit': same('latency_thres'),
    'measure.warmupLatencyChange': same('warmup_thres'),
    'measure.warmupAcceptedChange': same('acc_warmup_thres'),
    'measure.steadyLatencyChange': same('stopping_thres'),
    'measure.steadyAcceptedChange': same('acc_stopping_thres'),
  };
}

export function translateTraffic(values: BookSimValues): Translation {
  const packetFlits = weighted(integers(values, 'packet_size'), integers(values, 'packet_size_rate'));
  const meanFlits = new Mix(packetFlits).mean;
  if (!(meanFlits >= 1))
    throw values.error('packet_size', 'leaves no packet of a flit or more. Check its sizes and rates');
  const load = values.number('injection_rate') * (values.flag('injection_rate_uses_flits') ? 1 : meanFlits);
  return {
    'traffic.packetFlits': [packetFlits, 'packet_size'],
    'traffic.load': [Number(load.toPrecision(12)), 'injection_rate'],
    'traffic.sendToSelf': [true, 'traffic'],
    ...pattern(values),
    ...injection(values),
    ...measurement(values),
  };
}
