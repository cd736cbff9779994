// What the variable-pipeline router can carry in each mode, as its paper measures that: the most that is accepted in any
// run whose latency, counted from creation, stays under a limit.
import { InputError } from '../base/errors.ts';
import type { GivenSettings } from '../base/settings.ts';
import { layerSettings } from '../machine/presets.ts';
import type { TrafficPlan } from '../machine/traffic/plan.ts';
import type { TrafficPoint } from '../machine/traffic/result.ts';
import { runEach } from './traffic-runs.ts';

export const LATENCY_LIMIT = 1000;

/** A trace is slowed or hurried by powers of this, as far as the limit, and the last step is then halved again and again. */
const STRIDE = 4;
const MOST_STRIDES = 9;
const HALVINGS = 6;

type Planning = (settings: GivenSettings) => TrafficPlan;

export function pointsOf(plan: TrafficPlan): TrafficPoint[] {
  const points = runEach(plan);
  const { status, message } = plan.result(points);
  if (status !== 'ok') throw new InputError(`a run did not end well, so there is no throughput: ${message}.`);
  return points;
}

function isInTime({ packetLatency }: TrafficPoint): boolean {
  return packetLatency !== null && packetLatency < LATENCY_LIMIT;
}

/** Replays a trace at the time scales that close in on the limit. */
function searchTrace(settings: GivenSettings, planOf: Planning): TrafficPoint[] {
  const points: TrafficPoint[] = [];
  const isInTimeAt = (strides: number): boolean => {
    points.push(...pointsOf(planOf({ ...settings, 'trace.timeScale': STRIDE ** strides })));
    return isInTime(points[points.length - 1]);
  };
  const isSlowEnough = isInTimeAt(0);
  const step = isSlowEnough ? -1 : 1;
  let strides = step;
  for (; isInTimeAt(strides) === isSlowEnough; strides += step) if (Math.abs(strides) === MOST_STRIDES) return points;
  let [late, inTime] = isSlowEnough ? [strides, strides + 1] : [strides - 1, strides];
  for (let halving = 0; halving < HALVINGS; halving++) {
    const middle = (late + inTime) / 2;
    if (isInTimeAt(middle)) inTime = middle;
    else late = middle;
  }
  return points;
}

/** In flits per node per cycle, and 0 if no load is light enough. `given` describes a pattern, a task graph or a trace. */
export function throughputIn(mode: number, given: GivenSettings, planOf: Planning): number {
  const settings = layerSettings([given, { 'router.name': 'variable-pipeline', 'router.mode': mode }]);
  const search = { 'traffic.saturation': true, 'traffic.kneeLatency': LATENCY_LIMIT };
  const points = 'trace.file' in given ? searchTrace(settings, planOf) : pointsOf(planOf({ ...settings, ...search }));
  return Math.max(0, ...points.filter(isInTime).map(({ accepted }) => accepted));
}
