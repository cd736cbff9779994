import { printable } from '../../base/errors.ts';
import { sumOf } from '../../base/numbers.ts';
import { formatBytes } from '../../base/setting-types.ts';
import { alignedRows, counted, grouped, percent } from '../../base/text.ts';
import type { HostedResult, RunResult } from '../../experiments/run-result.ts';
import { BUCKET_NAMES } from '../../machine/bucket-names.ts';
import type { CycleBuckets } from '../../machine/result.ts';
import type { MachinePlan } from '../../machine/settings.ts';
import { formatEnergy, type NetworkEnergy } from '../../noc/energy.ts';
import { priorityTable } from '../priority-table.ts';

const BAR_WIDTH = 30;

/** The share of all cores' cycles that went into a bucket. */
export function shareOf({ cores, cycles }: RunResult, bucket: keyof CycleBuckets): number {
  return sumOf(cores, (core) => core.cycles[bucket]) / Math.max(1, cycles * cores.length);
}

function duration(microseconds: number): string {
  if (microseconds < 1000) return `${Number(microseconds.toPrecision(3))} us`;
  return microseconds < 1e6
    ? `${Number((microseconds / 1e3).toPrecision(3))} ms`
    : `${(microseconds / 1e6).toFixed(2)} s`;
}

function bucketRows(result: RunResult): string[][] {
  const buckets = Object.entries(BUCKET_NAMES).map(([bucket, name]) => ({
    name,
    share: shareOf(result, bucket as keyof CycleBuckets),
  }));
  const rows = buckets
    .filter(({ share }) => share > 0)
    .map(({ name, share }) => [name, percent(share), '#'.repeat(Math.round(BAR_WIDTH * share))]);
  return alignedRows(rows, [1]).map((row, index) => [index === 0 ? 'spent on' : '', row]);
}

function energyRows({ totalPj, dynamicPj, leakagePj, overheadPj, perFlitPj, table }: NetworkEnergy): string[][] {
  const parts = [
    `${formatEnergy(dynamicPj)} to move flits (${perFlitPj?.toFixed(1)} pJ each)`,
    leakagePj === 0 ? 'leakage left out' : `${formatEnergy(leakagePj)} leaked`,
    ...(overheadPj === 0 ? [] : [`${formatEnergy(overheadPj)} to switch power`]),
  ];
  return [
    ['energy', `${formatEnergy(totalPj)} in the network, by the table ${table}`],
    ['', parts.join(', ')],
  ];
}

function networkRows({ network }: RunResult, { clock, network: plan }: MachinePlan): string[][] {
  const { packets, flits, hops, packetLatency, networkLatency, busiestLink: link } = network;
  if (packetLatency === null || networkLatency === null) return [['packets', 'none']];
  const sharesClock = clock.nocMHz === clock.coreMHz && !network.counters.clockChanges;
  const unit = sharesClock ? 'cycles' : 'network cycles';
  const atSource = `${(packetLatency - networkLatency).toFixed(1)} at the source`;
  return [
    ['packets', `${grouped(packets)} (${counted(flits, 'flit')}), through ${hops?.toFixed(1)} routers on average`],
    [
      'latency',
      `${packetLatency.toFixed(1)} ${unit} on average (${atSource}), ${grouped(network.longestPacketLatency)} at most`,
    ],
    ...(sharesClock ? [] : [['', `${(1e9 * (network.packetLatencySeconds ?? 0)).toFixed(1)} ns on average`]]),
    ...priorityTable(network.byPriority).map((row) => ['', row]),
    ...(link === null
      ? []
      : [
          [
            'busiest link',
            `${link.name}: ${counted(link.flits, 'flit')}, busy ${percent(link.utilisation)} of the time`,
          ],
        ]),
    ...(plan.summarise?.(network.counters, network.details) ?? []),
    ...energyRows(network.energy),
  ];
}

function mobilityRows({ mobility }: RunResult): string[][] {
  if (mobility === null) return [];
  const { moves, downtime, state, forwards, holds, lost, control } = mobility;
  const losses = lost === 0 ? '' : `, ${grouped(lost)} lost`;
  return [
    [
      'moves',
      `${grouped(moves.length)}, with ${counted(downtime, 'cycle')} of downtime and ${counted(state.flits, 'flit')} of state`,
    ],
    [
      '',
      `${counted(forwards, 'packet')} forwarded (${grouped(holds)} held)${losses}, ${counted(control.packets, 'control packet')} (${counted(control.nacks, 'NACK')})`,
    ],
  ];
}

function memoryText({ leastMemoryBytes, config }: RunResult, plan: MachinePlan): string {
  const isAuto = (config.memory as { bytes: unknown }).bytes === 'auto';
  if (isAuto) return `the least that fits is --set memory.bytes=${leastMemoryBytes / 1024}KB`;
  return `${formatBytes(Math.min(leastMemoryBytes, plan.memoryBytes))} of ${formatBytes(plan.memoryBytes)} in the fullest node`;
}

export function summaryLines(result: HostedResult, plan: MachinePlan): string[] {
  const { cycles, instructions, region, host } = result;
  const rows = [
    ['cycles', `${grouped(cycles)} (${duration(cycles / plan.clock.coreMHz)} at ${plan.clock.coreMHz} MHz)`],
    ...(region.cycles === cycles ? [] : [['', `${grouped(region.cycles)} in the region of interest`]]),
    ...bucketRows(result),
    ...networkRows(result, plan),
    ...mobilityRows(result),
    ['memory', memoryText(result, plan)],
    ['emulated', `${counted(instructions, 'instruction')} in ${host.seconds.toFixed(2)} s`],
  ];
  const heading = `${printable(result.program.name)} on ${counted(plan.ranks, 'rank')}: ${plan.network.description}`;
  return [heading, ...alignedRows(rows).map((row) => `  ${row}`)];
}
