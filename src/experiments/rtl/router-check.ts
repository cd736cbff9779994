// Drives the RTL mesh and the emulator's network with the same packets, and compares what every terminal gets in every
// cycle. Each has its own queues and its own flow control, so neither follows the other's timing.
import { InputError } from '../../base/errors.ts';
import { indices } from '../../base/numbers.ts';
import { StateRegistry } from '../../base/state.ts';
import { grouped } from '../../base/text.ts';
import type { TrafficPlan } from '../../machine/traffic/plan.ts';
import type { TrafficRun } from '../../machine/traffic/traffic-run.ts';
import type { Network, Terminals } from '../../noc/network.ts';
import { PacketTable } from '../../noc/packets.ts';
import type { NetworkPlan } from '../../noc/plan.ts';
import type { Workload } from '../../noc/traffic/workload.ts';
import type { Arrival, MeshDriver, Packet } from './mesh-driver.ts';

/** The RTL is stepped through this many idle cycles, in which it must stay silent. The rest of a pause is left out. */
const QUIET_CYCLES = 16;

export interface RouterVerdict {
  /** The first difference, or null. The counts go up to there. */
  readonly mismatch: string | null;
  readonly packets: number;
  readonly flits: number;
  readonly cycles: number;
  /** The mean, from creation to the arrival of the tail. */
  readonly packetLatency: number | null;
}

interface Delivery {
  readonly packet: Packet;
  readonly index: number;
  readonly vc: number;
}

/** The emulator's network, with terminals that note what arrives in a cycle. */
class EmulatedNetwork implements Terminals {
  readonly state: StateRegistry = new StateRegistry();
  readonly table: PacketTable = new PacketTable(this.state.scope('packets'));
  readonly network: Network;
  readonly deliveries: Map<number, Delivery> = new Map();
  private readonly byRow: Packet[] = [];
  private created: number = 0;

  constructor(plan: NetworkPlan, seed: number) {
    this.network = plan.build({ state: this.state.scope('network'), seed, terminals: this, packets: this.table });
  }

  offer(row: number): Packet {
    const { createdAt, source, destination, flits } = this.table;
    this.byRow[row] = {
      serial: this.created++,
      cycle: createdAt[row],
      source: source[row],
      destination: destination[row],
      flits: flits[row],
    };
    this.network.offer(row);
    return this.byRow[row];
  }

  step(cycle: number): void {
    this.deliveries.clear();
    if (this.network.busy) this.network.step(cycle);
  }

  sent(): void {}

  deliver(terminal: number, row: number, index: number, vc: number): void {
    this.deliveries.set(terminal, { packet: this.byRow[row], index, vc });
    if (index === this.byRow[row].flits - 1) this.table.free(row);
  }
}

function shown(arrival: Arrival | undefined): string {
  if (arrival === undefined) return 'nothing';
  const kind = ['a body flit', 'a head', 'a tail', 'a lone flit'][arrival.head + 2 * arrival.tail];
  return `${kind} with 0x${arrival.data.toString(16)} on VC ${arrival.vc}`;
}

function differenceAt(terminal: number, delivery: Delivery | undefined, rtl: MeshDriver): string | undefined {
  const got = shown(rtl.arrivalAt(terminal));
  const expected = shown(delivery && { ...rtl.flitOf(delivery.packet, delivery.index), vc: delivery.vc });
  if (got === expected) return undefined;
  const origin =
    delivery &&
    ` (flit ${delivery.index} of a packet that terminal ${delivery.packet.source} made in cycle ${grouped(delivery.packet.cycle)})`;
  return `terminal ${terminal} gets ${got} from the RTL, and ${expected} from the emulator${origin ?? ''}`;
}

function workloadOf(traffic: TrafficPlan, { table, state }: EmulatedNetwork): Workload {
  if (traffic.runs !== 1) throw new InputError('the RTL is driven at one load. Give only one load or time scale.');
  const workload = (traffic.nextRun([]) as TrafficRun).offer.workload(table, state.scope('traffic').scope('workload'));
  if (workload.arrived === undefined) return workload;
  throw new InputError('a closed loop cannot offer two networks the same packets. Set traffic.loop=open.');
}

/** Offers the packets that `traffic` creates before `endCycle`, and runs until all have arrived or the two differ. */
export function checkRouter(
  rtl: MeshDriver,
  traffic: TrafficPlan,
  endCycle: number,
  against: NetworkPlan = traffic.setup.network,
): RouterVerdict {
  if (against.topology.terminals.length !== traffic.setup.terminals) {
    throw new InputError('the two networks must have the same terminals. Give them one size.');
  }
  const emulator = new EmulatedNetwork(against, traffic.setup.seed);
  const workload = workloadOf(traffic, emulator);
  const terminals = indices(traffic.setup.terminals);
  let [cycle, quiet, flits] = [0, 0, 0];
  const verdict = (mismatch: string | null): RouterVerdict => {
    const { packets, packetCycles } = emulator.network.totals();
    return { mismatch, packets, flits, cycles: cycle, packetLatency: packets === 0 ? null : packetCycles / packets };
  };
  for (; ; cycle++) {
    if (quiet >= QUIET_CYCLES) {
      const next = Math.min(...terminals.map((terminal) => workload.nextAt(terminal)));
      if (next >= endCycle && flits === 0)
        throw new InputError('no packet was made, so nothing is compared. Raise --cycles.');
      if (next >= endCycle) return verdict(null);
      cycle = next;
    }
    for (const terminal of terminals) {
      while (workload.nextAt(terminal) <= Math.min(cycle, endCycle - 1))
        rtl.offer(emulator.offer(workload.take(terminal)));
    }
    quiet = emulator.network.busy ? 0 : quiet + 1;
    emulator.step(cycle);
    for (const terminal of terminals) {
      const difference = differenceAt(terminal, emulator.deliveries.get(terminal), rtl);
      if (difference !== undefined) return verdict(`in cycle ${grouped(cycle)}, ${difference}`);
    }
    flits += emulator.deliveries.size;
    rtl.step();
  }
}
