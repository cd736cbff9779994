// The settings of a whole chip. The network's, the NIC's and the off-chip memory's are declared beside their models.
import * as z from 'zod';
import { InputError } from '../base/errors.ts';
import { bytes, bytesFromText, custom, flag, integer, type Setting, type SettingsOf } from '../base/setting-types.ts';
import { type GivenSettings, SettingsReader, type SettingsTree } from '../base/settings.ts';
import type { Latencies } from '../cpu-mips/target.ts';
import { OFFCHIP_SETTINGS, type OffchipSettings } from '../memory/offchip-memory.ts';
import { type Framing, framingOf, type NicSettings, nicSettings } from '../nic/fabric.ts';
import { type MobilityPlan, readMobility } from '../nic/mobility/plan.ts';
import type { NetworkDesigns } from '../noc/designs.ts';
import { type NetworkPlan, planNetwork } from '../noc/plan.ts';
import type { IoLimits } from '../runtime/host/host-runtime.ts';
import type { MpiSettings } from '../runtime/host/mpi-state.ts';
import { LEAST_MEMORY_BYTES } from '../runtime/host/process-image.ts';
import { placeRanks } from './placement.ts';

const [KB, MB, GB] = [2 ** 10, 2 ** 20, 2 ** 30];
export const MAX_EAGER_BYTES = MB;
const MAX_RANKS = 16_000;
/** What `memory.bytes=auto` gives a node, and all nodes together. The host pays only for the pages that are written. */
const [PLENTY_FOR_A_NODE, PLENTY_FOR_A_CHIP] = [512 * MB, 32 * GB];
const STACK_ALIGNMENT = 16;

export interface Clocks {
  readonly coreMHz: number;
  readonly nocMHz: number;
}

/** A chip that is known to work. */
export interface MachinePlan {
  readonly seed: number;
  readonly ranks: number;
  readonly nodeOfRank: readonly number[];
  readonly maxCycles: number;
  readonly network: NetworkPlan;
  readonly clock: Clocks;
  readonly latencies: Latencies;
  readonly startJitterCycles: number;
  readonly memoryBytes: number;
  readonly portConflicts: boolean;
  readonly nic: NicSettings;
  readonly framing: Framing;
  readonly mobility: MobilityPlan;
  readonly offchip: OffchipSettings;
  readonly mpi: MpiSettings;
  readonly io: IoLimits;
  /** Every setting, defaults included. */
  readonly config: SettingsTree;
}

const cyclesOf = (what: string): Setting<number> =>
  integer(1, { min: 1, max: 1000, unit: 'cycles' }, `What ${what} takes`);

const CORE = {
  multiplyCycles: cyclesOf('an integer multiplication'),
  divideCycles: cyclesOf('an integer division'),
  floatCycles: cyclesOf('a floating-point addition, multiplication, conversion or comparison'),
  floatDivideCycles: cyclesOf('a floating-point division or square root'),
  startJitterCycles: integer(
    0,
    { min: 0, max: 1e9, unit: 'cycles' },
    'Each rank sleeps for up to this long before it starts, as the seed decides',
  ),
};

const coreMHz: Setting<number> = integer(
  1000,
  { min: 1, max: 100_000, unit: 'MHz' },
  'Clock of the cores and the NICs',
);

const MEMORY = {
  bytes: custom<number | 'auto'>(
    z.union([z.literal('auto'), z.number().int().min(LEAST_MEMORY_BYTES).max(GB)]),
    512 * KB,
    {
      help: 'Memory of each node; auto gives plenty, and reports the least that fits',
      accepts: 'a size from 16 KB to 1 GB, or auto',
    },
    (text) => (text.toLowerCase() === 'auto' ? 'auto' : bytesFromText(text)),
  ),
  portConflicts: flag(true, 'Whether a load or store stalls while the NIC holds its port'),
};

const MPI: SettingsOf<MpiSettings> = {
  eagerBytes: bytes(
    KB,
    { min: 0, max: MAX_EAGER_BYTES },
    'Longest message that is buffered; with 0 every send waits for its receive',
  ),
  bufferBytes: bytes(
    32 * KB,
    { min: 0, max: 256 * MB },
    'Room at each rank for buffered sends, and again for messages that come early',
  ),
  check: flag(false, 'Make standard sends synchronous, and report misuse of MPI'),
};

const IO: SettingsOf<IoLimits> = {
  outputBytes: bytes(16 * MB, { min: 0, max: 64 * MB }, 'Most that all ranks together may print'),
  fileBytes: bytes(256 * MB, { min: 0, max: GB }, "Most that the guests' files may hold, inputs included"),
};

const ranksSetting = (fallback: number): Setting<number> =>
  integer(fallback, { min: 1, max: MAX_RANKS }, 'Number of ranks; by default one on every node');

function readMemoryBytes(size: number | 'auto', ranks: number): number {
  if (size !== 'auto') return size - (size % STACK_ALIGNMENT);
  return Math.min(PLENTY_FOR_A_NODE, 2 ** Math.floor(Math.log2(PLENTY_FOR_A_CHIP / ranks)));
}

/** Reads all that `planMachine` does, and leaves the reader open for the caller's own settings. */
export function readMachine(settings: SettingsReader, designs: NetworkDesigns): Omit<MachinePlan, 'config'> {
  const seed = settings.read('seed', integer(1, { min: 0, max: 2 ** 32 - 1 }, 'Seed of all random choices'));
  const minNodes = settings.has('ranks') ? settings.read('ranks', ranksSetting(1)) : undefined;
  const offchip = settings.section('offchip', OFFCHIP_SETTINGS);
  const network = planNetwork(settings, designs, { minNodes, controllers: offchip.controllers });
  const ranks = settings.read('ranks', ranksSetting(network.nodes));
  const core = settings.section('core', CORE);
  const memory = settings.section('memory', MEMORY);
  const nic = settings.section('nic', nicSettings(network.sendPackets));
  const limit = integer(0, { min: 0, max: Number.MAX_SAFE_INTEGER, unit: 'cycles' }, 'Stop the run here; 0 for never');
  const clock = { coreMHz: settings.read('clock.coreMHz', coreMHz), nocMHz: network.clockMHz };
  if (clock.nocMHz > 100 * clock.coreMHz) {
    throw new InputError('clock.nocMHz is more than 100 times clock.coreMHz. Bring the two closer together.');
  }
  const nodeOfRank = placeRanks(settings, ranks, network.nodes, seed);
  return {
    seed,
    ranks,
    nodeOfRank,
    maxCycles: settings.read('maxCycles', limit) || Number.POSITIVE_INFINITY,
    network,
    clock,
    latencies: {
      multiply: core.multiplyCycles,
      divide: core.divideCycles,
      float: core.floatCycles,
      floatDivide: core.floatDivideCycles,
    },
    startJitterCycles: core.startJitterCycles,
    memoryBytes: readMemoryBytes(memory.bytes, ranks),
    portConflicts: memory.portConflicts,
    nic,
    framing: framingOf(network.flitBits, nic.packetFlits),
    offchip,
    mpi: settings.section('mpi', MPI),
    io: settings.section('io', IO),
    mobility: readMobility(settings, network, nodeOfRank),
  };
}

export function planMachine(given: GivenSettings, designs: NetworkDesigns): MachinePlan {
  const settings = new SettingsReader(given);
  return { ...readMachine(settings, designs), config: settings.finish() };
}
