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

/** The user's BookSim key that lies behind the setting with which a message begins, if there is one. */
function originOf(message: string, given: GivenSettings, booksim: BookSimConfig | undefined): string | undefined {
  const key = message.split(' ')[0];
  return given[key] === booksim?.settings[key] ? booksim?.origins.get(key) : undefined;
}

function planOf(given: GivenSettings, booksim: BookSimConfig | undefined): TrafficPlan {
  try {
    return planTraffic(given);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const origin = originOf(error.message, given, booksim);
    throw origin === undefined ? error : new InputError(`${error.message} It comes from ${origin}.`);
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
  // A BookSim file is translated into every setting that could matter, so it is no news if one does not.
  const ownNotes = plan.notes.filter((note) => originOf(note, given, booksim) === undefined);
  const notes = [...ownNotes, ...(booksim?.notes ?? [])];
  return { given, plan, notes, report: new TrafficReport(plan.config, screen(), plan.setup.network.summarise) };
}
