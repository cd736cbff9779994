// For studies whose papers replay traces of programs: runs one of ours, and keeps the packets of its region of interest.
import { readFileSync } from 'node:fs';
import { sumOf } from '../../../base/numbers.ts';
import type { GivenSettings } from '../../../base/settings.ts';
import { groupBy } from '../../../base/text.ts';
import { ProgramRun } from '../../../machine/program-run.ts';
import { planMachine } from '../../../machine/settings.ts';
import type { TrafficPlan } from '../../../machine/traffic/plan.ts';
import { builtInNetworkDesigns } from '../../../noc/designs.ts';
import type { Trace, TracePacket } from '../../../noc/traffic/trace.ts';
import { loadProgram } from '../../../program/elf.ts';
import { builtInPrograms } from '../../../toolchain/built-in-programs.ts';
import { planBuiltIn } from '../../traffic-runs.ts';

export interface RecordedPacket extends TracePacket {
  readonly source: number;
}

/** `command` is a built-in program and its arguments. Gives the first `most` packets in order, with times from 0. */
export function record(command: string, settings: GivenSettings, most: number): RecordedPacket[] {
  const args = command.split(' ');
  const program = loadProgram(args[0], readFileSync(builtInPrograms.get(args[0]).elfPath));
  const packets: RecordedPacket[] = [];
  let [first, end] = [0, 0];
  const run = new ProgramRun(
    planMachine(settings, builtInNetworkDesigns),
    { program, args, environment: [] },
    {
      onPacket({ source, destination, flits, createdAt }, packet): void {
        const ends = { source: source[packet], destination: destination[packet] };
        packets.push({ ...ends, cycle: createdAt[packet], flits: flits[packet], priority: 0, messageClass: 0 });
      },
      onRegion(edge): void {
        if (edge === 'begin') [first, end] = [packets.length, 0];
        else end = packets.length;
      },
    },
  );
  const hasEnough = (): boolean => packets.length - first > most && end === 0;
  run.runWhile(() => !hasEnough());
  if (run.finished && run.chip.ending?.status !== 'ok') throw new Error(`${command} did not end well`);
  const inRegion = packets.slice(first, end || undefined).slice(0, most);
  inRegion.sort((a, b) => a.cycle - b.cycle);
  return inRegion.map((packet) => ({ ...packet, cycle: packet.cycle - inRegion[0].cycle }));
}

/** Settings of a replay must have these. */
export const RECORDED: GivenSettings = { 'trace.file': 'recorded' };

export function replaying(packets: readonly RecordedPacket[]): (settings: GivenSettings) => TrafficPlan {
  const bySource = groupBy(packets, ({ source }) => source);
  const trace: Trace = {
    flits: sumOf(packets, ({ flits }) => flits),
    lastCycle: packets[packets.length - 1].cycle,
    packetOf: (source, index) => bySource.get(source)?.[index],
  };
  return (settings) => planBuiltIn(settings, trace);
}
