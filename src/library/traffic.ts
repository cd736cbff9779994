import { SETTINGS_SCHEMA } from '../formats/settings-file.ts';
import { TraceFile } from '../formats/trace-file.ts';
import { TrafficPlan } from '../machine/traffic/plan.ts';
import type { TrafficPoint, TrafficResult } from '../machine/traffic/result.ts';
import { knownDesigns } from '../toolchain/plugins/known-designs.ts';
import { requireOptions } from './arguments.ts';
import { type DeliveredPacket, observerOf } from './packets.ts';
import { allSettings, BASE_KEYS, type Settings, type SettingsBase } from './settings.ts';

export interface TrafficOptions extends SettingsBase {
  onPacket?(packet: DeliveredPacket): void;
}

/** Drives the network alone, as `manymips traffic` does. */
export async function runTraffic(settings: Settings = {}, options: TrafficOptions = {}): Promise<TrafficResult> {
  requireOptions('the second argument', options, [...BASE_KEYS, 'onPacket']);
  const traces: TraceFile[] = [];
  const open = (path: string, terminals: number): TraceFile => traces[traces.push(new TraceFile(path, terminals)) - 1];
  try {
    const plan = new TrafficPlan(await allSettings(settings, options), knownDesigns(), open);
    const observer = observerOf(options.onPacket);
    const points: TrafficPoint[] = [];
    for (let run = plan.nextRun(points, observer); run !== undefined; run = plan.nextRun(points, observer)) {
      run.runUntil(Number.POSITIVE_INFINITY);
      points.push(run.result());
    }
    const result = plan.result(points);
    return { ...result, config: { schema: SETTINGS_SCHEMA, ...result.config } };
  } finally {
    for (const trace of traces) trace.close();
  }
}
