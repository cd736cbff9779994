// The library. Whatever is listed here is public, and keeps working in later releases.
export type { ComparisonDocument } from './experiments/compare/json.ts';
export type { RunResult } from './experiments/run-result.ts';
export { buildMachine, type LoadOptions, type Machine } from './library/machine.ts';
export type { DeliveredPacket } from './library/packets.ts';
export type { CoreState, Run } from './library/run.ts';
export { loadPlugin, type Settings } from './library/settings.ts';
export { type SweepOptions, sweep } from './library/sweep.ts';
export { runTraffic } from './library/traffic.ts';
export type { RunFigures } from './machine/result.ts';
export type { TrafficResult } from './machine/traffic/result.ts';
export * from './noc/plugin-api.ts';
