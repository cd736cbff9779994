// The technology tables that turn a network's events and idle time into energy. A constant of 0 leaves its part out.
import * as z from 'zod';
import { Catalog, type Named } from '../base/design.ts';
import { custom, real, type Setting, type SettingsOf } from '../base/setting-types.ts';
import type { SettingsReader } from '../base/settings.ts';
import { listed } from '../base/text.ts';

interface DynamicConstants {
  readonly process: string;
  readonly routerPjPerBit: number;
  readonly interfacePjPerBit: number;
  readonly forwarderPjPerBit: number;
  readonly volts: number;
  readonly wireFfPerMm: number;
  readonly viaFf: number;
  readonly pitchMm: number;
}

interface LeakageConstants {
  readonly leakageProcess: string;
  readonly bufferUwPerBit: number;
  readonly vcControlUw: number;
  readonly latchUwPerBit: number;
  readonly crossbarUwPerBit: number;
  readonly wakeupPj: number;
}

export interface EnergyConstants extends DynamicConstants, LeakageConstants {}

/** The summary names the source. */
export interface EnergyTable extends Named, EnergyConstants {}

const UNNAMED = 'an unnamed process';

const NO_LEAKAGE: LeakageConstants = {
  leakageProcess: UNNAMED,
  bufferUwPerBit: 0,
  vcControlUw: 0,
  latchUwPerBit: 0,
  crossbarUwPerBit: 0,
  wakeupPj: 0,
};

/** A router of 5 ports, each with 4 VCs of 4 flits of 128 bits, leaks 920 uW at 1.1 V. */
const LEAKAGE_45NM: LeakageConstants = {
  leakageProcess: '45 nm',
  bufferUwPerBit: 22.8 / (4 * 128),
  vcControlUw: 4.8,
  latchUwPerBit: 23.6 / (5 * 128),
  crossbarUwPerBit: 344.4 / (5 * 128),
  wakeupPj: 0,
};

const DYNAMIC_90NM: DynamicConstants = {
  process: '90 nm',
  routerPjPerBit: 0.183,
  interfacePjPerBit: 0.092,
  // Not in that paper: the plain interface times 1.45 / 1.27, as at 180 nm.
  forwarderPjPerBit: 0.105,
  volts: 1,
  wireFfPerMm: 300,
  // Not in that paper: the via of the 180 nm tables.
  viaFf: 4.34,
  // 64 nodes on a chip 8 mm square.
  pitchMm: 1,
};

/** The pitch is that of 64 nodes on a chip 12 mm square. */
const WIRES_180NM = { process: '180 nm', volts: 1.8, wireFfPerMm: 414, viaFf: 4.34, pitchMm: 1.5 };

export const energyTables: Catalog<EnergyTable> = new Catalog('energy table', [
  {
    name: '90nm+45nm',
    summary: '90nm, with leakage from Matsutani and others, "Evaluations of Run-Time Power-Gating of On-Chip Routers"',
    ...DYNAMIC_90NM,
    ...LEAKAGE_45NM,
  },
  {
    name: '90nm',
    summary: 'Matsutani and others, "An Adaptive Activation Scheme for On-chip Tree-based Networks"',
    ...DYNAMIC_90NM,
    ...NO_LEAKAGE,
  },
  {
    name: '180nm',
    summary: 'Matsutani and others, "The Study of Fat H-tree Topology for Network-on-chips"',
    ...WIRES_180NM,
    routerPjPerBit: 1.88,
    interfacePjPerBit: 1.27,
    forwarderPjPerBit: 1.45,
    ...NO_LEAKAGE,
  },
  {
    name: '180nm-xnots',
    summary: 'Matsutani and others, "Crossbar-Connected Multi-Layer Topologies for 3-D Network-on-Chips"',
    ...WIRES_180NM,
    routerPjPerBit: 1.13,
    // That paper charges every interface as a router.
    interfacePjPerBit: 1.13,
    forwarderPjPerBit: 1.13,
    ...NO_LEAKAGE,
  },
  {
    name: 'own',
    summary: 'Nothing but the constants that you give',
    process: UNNAMED,
    routerPjPerBit: 0,
    interfacePjPerBit: 0,
    forwarderPjPerBit: 0,
    volts: 1,
    wireFfPerMm: 0,
    viaFf: 0,
    pitchMm: 1,
    ...NO_LEAKAGE,
  },
]);

function processName(fallback: string, help: string): Setting<string> {
  const schema = z.preprocess(String, z.string().regex(/^\P{Cc}{1,60}$/u));
  return custom(schema, fallback, { help, accepts: 'a name of up to 60 characters' }, String);
}

export function energySettings(table: EnergyConstants): SettingsOf<EnergyConstants> {
  const upTo = (max: number, unit: string): { min: number; max: number; unit: string } => ({ min: 0, max, unit });
  return {
    process: processName(table.process, 'The process that the figures for moving flits are from.'),
    routerPjPerBit: real(table.routerPjPerBit, upTo(1000, 'pJ'), 'What a bit costs in a router.'),
    interfacePjPerBit: real(table.interfacePjPerBit, upTo(1000, 'pJ'), 'What a bit costs in a network interface.'),
    forwarderPjPerBit: real(table.forwarderPjPerBit, upTo(1000, 'pJ'), 'The same in an interface that can forward.'),
    volts: real(table.volts, upTo(10, 'volts'), 'The swing on wires.'),
    wireFfPerMm: real(table.wireFfPerMm, upTo(1e5, 'fF'), 'Capacitance of a millimetre of wire.'),
    viaFf: real(table.viaFf, upTo(1e5, 'fF'), 'Capacitance of a via from one tier to the next.'),
    pitchMm: real(table.pitchMm, upTo(100, 'mm'), 'Distance between neighbouring nodes.'),
    leakageProcess: processName(table.leakageProcess, 'The process that the figures for leakage are from.'),
    bufferUwPerBit: real(table.bufferUwPerBit, upTo(1000, 'uW'), "Leakage of a bit of a router's buffers."),
    vcControlUw: real(table.vcControlUw, upTo(1e6, 'uW'), 'Leakage of the control logic of one VC.'),
    latchUwPerBit: real(table.latchUwPerBit, upTo(1000, 'uW'), "Leakage of a bit of a port's output latch."),
    crossbarUwPerBit: real(
      table.crossbarUwPerBit,
      upTo(1000, 'uW'),
      'Leakage of the crossbar and arbiters, for each bit of each port.',
    ),
    wakeupPj: real(table.wakeupPj, upTo(1e6, 'pJ'), 'What waking a power domain costs, beside power.breakEvenCycles.'),
  };
}

/** A table as the user has it. */
export interface Technology extends EnergyConstants {
  readonly table: string;
  /** What a reader of its figures must know. */
  readonly notes: readonly string[];
}

function notesOn(table: EnergyTable, constants: EnergyConstants): string[] {
  const { process, leakageProcess, bufferUwPerBit, vcControlUw, latchUwPerBit, crossbarUwPerBit } = constants;
  const leaks = bufferUwPerBit + vcControlUw + latchUwPerBit + crossbarUwPerBit > 0;
  const moves = constants.routerPjPerBit + constants.interfacePjPerBit + constants.wireFfPerMm > 0;
  const absent = Object.entries({
    'the dynamic energy of routers': constants.routerPjPerBit,
    'the dynamic energy of interfaces': constants.interfacePjPerBit,
    wires: constants.wireFfPerMm,
    'the leakage of buffers': !leaks || bufferUwPerBit,
    'the leakage of VC control': !leaks || vcControlUw,
    'the leakage of output latches': !leaks || latchUwPerBit,
    'the leakage of crossbars': !leaks || crossbarUwPerBit,
    [leaks ? 'the leakage of interfaces and wires' : 'all leakage']: 0,
  }).flatMap(([part, constant]) => (constant === 0 ? [part] : []));
  const replaced = (Object.keys(constants) as (keyof EnergyConstants)[]).filter((key) => constants[key] !== table[key]);
  const isMixed = leaks && moves && process !== leakageProcess;
  return [
    isMixed && `Dynamic energy is for ${process} and leakage for ${leakageProcess}, so their sum mixes two processes.`,
    table.name !== 'own' && replaced.length > 0 && `Given in place of the table's own: ${listed(replaced)}.`,
    `Left out: ${['cores', 'memories', 'clocks', 'how often bits toggle', ...absent].join('; ')}.`,
  ].filter((note) => note !== false);
}

/** Reads `energy.table`, and any of its constants that the user replaces. */
export function readTechnology(settings: SettingsReader): Technology {
  const table = settings.choose('energy.table', energyTables, '90nm+45nm');
  const constants = settings.section('energy', energySettings(table));
  return { ...constants, table: table.name, notes: notesOn(table, constants) };
}
