// The energy of moving flits: a table of constants applied to the network's event counters after a run. The model is
// that of Matsutani, Koibuchi and Amano, "The Study of Fat H-tree Topology for Network-on-chips": a bit pays for each
// router and interface that it passes, and C V^2 / 2 for each wire.
import { Catalog, type Named } from '../base/design.ts';
import { real, type SettingsOf } from '../base/setting-types.ts';
import type { SettingsReader } from '../base/settings.ts';
import type { NetworkActivity } from './network.ts';

export interface EnergyConstants {
  readonly routerPjPerBit: number;
  readonly interfacePjPerBit: number;
  readonly forwarderPjPerBit: number;
  readonly volts: number;
  readonly wireFfPerMm: number;
  readonly viaFf: number;
  readonly pitchMm: number;
}

/** The summary names the source. */
export interface EnergyTable extends Named, EnergyConstants {}

export const energyTables: Catalog<EnergyTable> = new Catalog('energy table', [
  {
    name: '90nm',
    summary: 'Matsutani and others, "An Adaptive Activation Scheme for On-chip Tree-based Networks"',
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
  },
  {
    name: '180nm',
    summary: 'Matsutani and others, "The Study of Fat H-tree Topology for Network-on-chips"',
    routerPjPerBit: 1.88,
    interfacePjPerBit: 1.27,
    forwarderPjPerBit: 1.45,
    volts: 1.8,
    wireFfPerMm: 414,
    viaFf: 4.34,
    // 64 nodes on a chip 12 mm square.
    pitchMm: 1.5,
  },
  {
    name: '180nm-xnots',
    summary: 'Matsutani and others, "Crossbar-Connected Multi-Layer Topologies for 3-D Network-on-Chips"',
    routerPjPerBit: 1.13,
    // That paper charges every interface as a router.
    interfacePjPerBit: 1.13,
    forwarderPjPerBit: 1.13,
    volts: 1.8,
    wireFfPerMm: 414,
    viaFf: 4.34,
    pitchMm: 1.5,
  },
]);

function settingsFrom(table: EnergyConstants): SettingsOf<EnergyConstants> {
  const upTo = (max: number, unit: string): { min: number; max: number; unit: string } => ({ min: 0, max, unit });
  return {
    routerPjPerBit: real(table.routerPjPerBit, upTo(1000, 'pJ'), 'What a bit costs in a router, of any design.'),
    interfacePjPerBit: real(table.interfacePjPerBit, upTo(1000, 'pJ'), 'What a bit costs in a network interface.'),
    forwarderPjPerBit: real(table.forwarderPjPerBit, upTo(1000, 'pJ'), 'The same in an interface that can forward.'),
    volts: real(table.volts, upTo(10, 'volts'), 'The swing on wires.'),
    wireFfPerMm: real(table.wireFfPerMm, upTo(1e5, 'fF'), 'Capacitance of a millimetre of wire.'),
    viaFf: real(table.viaFf, upTo(1e5, 'fF'), 'Capacitance of a via from one tier to the next.'),
    pitchMm: real(table.pitchMm, upTo(100, 'mm'), 'Distance between neighbouring nodes.'),
  };
}

/** Reads `energy.table`, and any of its constants that the user replaces. */
export function readEnergyConstants(settings: SettingsReader): EnergyConstants {
  return settings.section('energy', settingsFrom(settings.choose('energy.table', energyTables, '90nm')));
}

/** What moving flits has cost since cycle 0, in picojoules. Cores, memories, clocks and leakage are left out. */
export interface NetworkEnergy {
  readonly totalPj: number;
  /** Over the flits that were delivered, and null if none was. */
  readonly perFlitPj: number | null;
  /** These four sum to the total. */
  readonly routersPj: number;
  readonly interfacesPj: number;
  readonly wiresPj: number;
  readonly viasPj: number;
}

const FF_PER_PF = 1000;

export function energyOf(
  activity: NetworkActivity,
  flits: number,
  flitBits: number,
  constants: EnergyConstants,
): NetworkEnergy {
  const pjPerFf = constants.volts ** 2 / 2 / FF_PER_PF;
  const routersPj = flitBits * activity.routerFlits * constants.routerPjPerBit;
  const interfacesPj =
    flitBits *
    (activity.interfaceFlits * constants.interfacePjPerBit + activity.forwarderFlits * constants.forwarderPjPerBit);
  const wiresPj = flitBits * activity.wireFlitPitches * constants.pitchMm * constants.wireFfPerMm * pjPerFf;
  const viasPj = flitBits * activity.viaFlits * constants.viaFf * pjPerFf;
  const totalPj = routersPj + interfacesPj + wiresPj + viasPj;
  return { totalPj, perFlitPj: flits === 0 ? null : totalPj / flits, routersPj, interfacesPj, wiresPj, viasPj };
}
