// What traffic to offer, and to which network, from the options.
import { InputError } from '../../base/errors.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { planTraffic } from '../../experiments/traffic-runs.ts';
import type { BookSimConfig } from '../../formats/booksim/config.ts';
import { refuseOverwriting } from '../../formats/files.ts';
import type { TrafficPlan } from '../../machine/traffic/plan.ts';
import { pluginPaths } from '../../toolchain/plugins/known-designs.ts';
import { screen } from '../screen.ts';
import { type TrafficOptions, trafficSettings } from './options.ts';
import { TrafficReport } from './report.ts';

interface PreparedTraffic {
  readonly given: GivenSettings;
  readonly plan: TrafficPlan;
  readonly notes: string[];
  readonly report: TrafficReport;
}

/** Tells a BookSim user which of their keys lies behind the setting that an error is about. */
function withOrigin(error: InputError, given: GivenSettings, { origins, settings }: BookSimConfig): InputError {
  const key = error.message.split(' ')[0];
  const fromBookSim = origins.has(key) && given[key] === settings[key];
  return fromBookSim ? new InputError(`${error.message} It comes from ${origins.get(key)}.`) : error;
}

function planOf(given: GivenSettings, booksim: BookSimConfig | undefined): TrafficPlan {
  try {
    return planTraffic(given);
  } catch (error) {
    throw error instanceof InputError && booksim !== undefined ? withOrigin(error, given, booksim) : error;
  }
}

/** `words` are a BookSim file and its overrides, or none. */
export async function prepareTraffic(options: TrafficOptions, words: readonly string[]): Promise<PreparedTraffic> {
  const { packetLog, trafficMatrix, config = [] } = options;
  const { given, booksim } = await trafficSettings(options, words);
  const plan = planOf(given, booksim);
  if (packetLog !== undefined && plan.runs !== 1)
    throw new InputError('a packet log holds one run. Give only one load or time scale.');
  refuseOverwriting(
    [packetLog, trafficMatrix],
    [...words, ...config, ...pluginPaths(), String(given['trace.file'] ?? '')],
  );
  const notes = [...plan.notes, ...(booksim?.notes ?? [])];
  return { given, plan, notes, report: new TrafficReport(plan.config, screen(), plan.setup.network.summarise) };
}
