// The energy of a network: a table of constants applied to its event counters and its time, whenever someone asks. A
// bit pays for each router and interface that it passes, and C V^2 / 2 for each wire (Matsutani, Koibuchi and Amano,
// "The Study of Fat H-tree Topology for Network-on-chips"). A router leaks in proportion to what it is built of.
import { sumOf } from '../base/numbers.ts';
import type { StateRegistry } from '../base/state.ts';
import type { NetworkClock } from './clock.ts';
import type { EnergyConstants, Technology } from './energy-tables.ts';
import type { Wiring } from './kernel/wiring.ts';
import type { Network, NetworkActivity } from './network.ts';
import type { RouterPlace } from './topology/topology.ts';

export interface EnergyParts {
  /** Of moving flits. */
  dynamicPj: number;
  /** Of being powered. */
  leakagePj: number;
  /** Of switching power off and on. */
  overheadPj: number;
}

/** What a network has cost over some time. */
export interface NetworkEnergy extends Readonly<EnergyParts> {
  readonly totalPj: number;
  /** Dynamic energy over the flits that were delivered, and null if none was. */
  readonly perFlitPj: number | null;
  readonly components: Readonly<Record<string, Readonly<EnergyParts>>>;
  readonly table: string;
  /** What the figures leave out, mix or assume. */
  readonly notes: readonly string[];
}

/** What leaks in all routers together. */
export interface Hardware {
  readonly flitBits: number;
  readonly ports: number;
  readonly channels: number;
  readonly bufferBits: number;
}

/** The tables have no leakage for a network interface, though one with several ports is simulated as a router. */
export function leaks({ role }: RouterPlace): boolean {
  return role !== 'interface' && role !== 'forwarder';
}

export function hardwareOf(
  wiring: Wiring,
  storageBits: number,
  flitBits: number,
  vcsAt: (router: number) => number,
): Hardware {
  const routerOfPort = wiring.routerOf.filter((router) => leaks(wiring.topology.routers[router]));
  const ports = routerOfPort.length;
  const channels = storageBits === 0 ? 0 : sumOf(routerOfPort, vcsAt);
  return { flitBits, ports, channels, bufferBits: (storageBits * ports) / wiring.routerPorts };
}

/** A meter's sums since cycle 0: the flits delivered, and then the three parts of each component. */
export type EnergyReading = Float64Array;

const PARTS = ['dynamicPj', 'leakagePj', 'overheadPj'] as const;
const FF_PER_PF = 1000;

const noEnergy = (): EnergyParts => ({ dynamicPj: 0, leakagePj: 0, overheadPj: 0 });

const MOVERS = ['routers', 'interfaces', 'wires', 'vias'] as const;

/** What some activity costs, by component, with flits of so many bits. */
export function movementPj(
  activity: NetworkActivity,
  bits: number,
  table: EnergyConstants,
): Record<(typeof MOVERS)[number], number> {
  const pjPerFf = table.volts ** 2 / 2 / FF_PER_PF;
  return {
    routers: bits * activity.routerFlits * table.routerPjPerBit,
    interfaces:
      bits * (activity.interfaceFlits * table.interfacePjPerBit + activity.forwarderFlits * table.forwarderPjPerBit),
    wires: bits * activity.wireFlitPitches * table.pitchMm * table.wireFfPerMm * pjPerFf,
    vias: bits * activity.viaFlits * table.viaFf * pjPerFf,
  };
}

interface Component {
  /** Since cycle 0, as if clock and supply had never changed. Worked out afresh for each reading. */
  readonly nominal: EnergyParts;
  /** When either last changed: the nominal sums, and the true ones. */
  readonly nominalBefore: EnergyParts;
  readonly trueBefore: EnergyParts;
}

export class EnergyMeter {
  /** The supply, as a share of the table's. */
  supply: number = 1;
  private readonly components: Map<string, Component> = new Map();
  private readonly adjustments: ((cycle: number) => void)[] = [];
  private readonly notes: string[];
  private readonly firstMHz: number;
  private network!: Network;

  constructor(
    readonly technology: Technology,
    readonly hardware: Hardware,
    private readonly clock: NetworkClock,
    private readonly state: StateRegistry,
  ) {
    this.notes = [...technology.notes];
    this.firstMHz = clock.mhz;
    state.track<EnergyMeter>(this, 'supply');
    clock.beforeRetune = (cycle): void => this.closeInterval(cycle);
    this.chargeMovement();
    this.chargeLeakage();
  }

  get readingLength(): number {
    return 1 + PARTS.length * this.components.size;
  }

  /** A network does this as it is built. */
  watch(network: Network): void {
    this.network = network;
  }

  /** The sums of a component, for an adjustment to change. A new name adds one. Ask while the network is built. */
  component(name: string): EnergyParts {
    let component = this.components.get(name);
    if (component === undefined) {
      component = { nominal: noEnergy(), nominalBefore: noEnergy(), trueBefore: noEnergy() };
      this.state.scope(`${name}.nominal`).track(component.nominalBefore, ...PARTS);
      this.state.scope(`${name}.true`).track(component.trueBefore, ...PARTS);
      this.components.set(name, component);
    }
    return component.nominal;
  }

  /**
   * For each reading the components start from nothing, the table fills them in, and each adjustment in turn adds to,
   * scales or replaces their sums over the first `cycle` cycles, at the first clock and supply. It changes nothing else.
   * Every rank may cause a reading, so keep running totals and do not visit every port.
   */
  adjust(adjustment: (cycle: number) => void): void {
    this.adjustments.push(adjustment);
  }

  /** A sentence for the report. A figure from another process than the table's needs one. */
  note(text: string): void {
    if (!this.notes.includes(text)) this.notes.push(text);
  }

  /** What leaks in some cycles of the first clock. */
  leakedPj(microwatts: number, cycles: number): number {
    return (microwatts * cycles) / this.firstMHz;
  }

  /** From `cycle` on, dynamic energy and overhead go with the square of this share of the supply, and leakage with it. */
  setSupply(share: number, cycle: number): void {
    this.closeInterval(cycle);
    this.supply = share;
  }

  /** As of the first `cycle` cycles. The network must have been stepped no further. */
  read(cycle: number): EnergyReading {
    this.evaluate(cycle);
    const reading = new Float64Array(this.readingLength);
    let at = 0;
    reading[at++] = this.network.totals().flits;
    for (const component of this.components.values()) {
      for (const part of PARTS) reading[at++] = this.trueSum(component, part);
    }
    return reading;
  }

  report(cycle: number): NetworkEnergy {
    return this.between(new Float64Array(this.readingLength), this.read(cycle));
  }

  between(from: EnergyReading, to: EnergyReading): NetworkEnergy {
    const [flits, ...gains] = to.map((sum, at) => sum - from[at]);
    const total = noEnergy();
    const components: Record<string, EnergyParts> = {};
    for (const name of this.components.keys()) {
      const [dynamicPj, leakagePj, overheadPj] = gains.splice(0, PARTS.length);
      components[name] = { dynamicPj, leakagePj, overheadPj };
      for (const part of PARTS) total[part] += components[name][part];
    }
    return {
      totalPj: total.dynamicPj + total.leakagePj + total.overheadPj,
      ...total,
      perFlitPj: flits === 0 ? null : total.dynamicPj / flits,
      components,
      table: this.technology.table,
      notes: this.notes,
    };
  }

  private evaluate(cycle: number): void {
    for (const { nominal } of this.components.values()) Object.assign(nominal, noEnergy());
    for (const adjustment of this.adjustments) adjustment(cycle);
  }

  private trueSum({ nominal, nominalBefore, trueBefore }: Component, part: keyof EnergyParts): number {
    const factor = part === 'leakagePj' ? (this.supply * this.firstMHz) / this.clock.mhz : this.supply ** 2;
    return trueBefore[part] + factor * (nominal[part] - nominalBefore[part]);
  }

  private closeInterval(cycle: number): void {
    this.evaluate(cycle);
    for (const component of this.components.values()) {
      for (const part of PARTS) component.trueBefore[part] = this.trueSum(component, part);
      Object.assign(component.nominalBefore, component.nominal);
    }
  }

  private chargeMovement(): void {
    const components = MOVERS.map((name) => this.component(name));
    this.adjust(() => {
      const spent = movementPj(this.network.activity(), this.hardware.flitBits, this.technology);
      for (const [index, name] of MOVERS.entries()) components[index].dynamicPj = spent[name];
    });
  }

  private chargeLeakage(): void {
    const { technology, hardware } = this;
    const microwattsOf = {
      buffers: hardware.bufferBits * technology.bufferUwPerBit,
      vcControl: hardware.channels * technology.vcControlUw,
      outputLatches: hardware.ports * hardware.flitBits * technology.latchUwPerBit,
      crossbars: hardware.ports * hardware.flitBits * technology.crossbarUwPerBit,
    };
    for (const [name, microwatts] of Object.entries(microwattsOf)) {
      const component = this.component(name);
      this.adjust((cycle) => {
        component.leakagePj = this.leakedPj(microwatts, cycle);
      });
    }
  }
}

/** 1234 as "1.23 nJ". */
export function formatEnergy(pj: number): string {
  const units = ['pJ', 'nJ', 'uJ', 'mJ', 'J'];
  const rounded = Number(pj.toPrecision(3));
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, Math.abs(rounded))) / 3));
  return `${pj === 0 ? 0 : (rounded / 1000 ** power).toPrecision(3)} ${units[power]}`;
}
