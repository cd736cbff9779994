import { runEach, withTrafficPlan } from '../experiments/traffic-runs.ts';
import { withSchema } from '../formats/settings-file.ts';
import type { TrafficResult } from '../machine/traffic/result.ts';
import { FUNCTION, requireOptions } from './arguments.ts';
import { type DeliveredPacket, observerOf } from './packets.ts';
import { allSettings, BASE_TYPES, type Settings, type SettingsBase } from './settings.ts';

export interface TrafficOptions extends SettingsBase {
  onPacket?(packet: DeliveredPacket): void;
}

/** Drives the network alone, as `manymips traffic` does. */
export async function runTraffic(settings: Settings = {}, options: TrafficOptions = {}): Promise<TrafficResult> {
  requireOptions('the second argument', options, { ...BASE_TYPES, onPacket: FUNCTION });
  return withTrafficPlan(await allSettings(settings, options), (plan) => {
    const result = plan.result(runEach(plan, observerOf(options.onPacket)));
    return { ...result, config: withSchema(result.config) };
  });
}
