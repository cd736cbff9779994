import type { StateRegistry } from '../../base/state.ts';
import type { Network, Terminals } from '../network.ts';
import type { PacketTable } from '../packets.ts';
import { Agenda } from './agenda.ts';
import { NEVER, type Workload } from './workload.ts';

/** Told of each packet's life. The packet's row is valid during the call. */
export interface TrafficListener {
  /** The packet has reached the front of its source's queue. */
  started(packet: number): void;
  flitArrived(terminal: number, packet: number): void;
  /** `roundTrip` is given for a packet that completes an exchange. */
  packetArrived(packet: number, cycle: number, roundTrip: number | undefined): void;
}

/** The terminals of a network that runs alone. Each offers one packet of a workload at a time, and consumes at once. */
export class TrafficSources implements Terminals {
  /** The cycle that is being simulated. */
  cycle: number = 0;
  /** Holds the terminals that are not sending. */
  private readonly agenda: Agenda;
  /** When the packet that a terminal is sending was created, or `NEVER`. */
  private readonly sendingSince: Float64Array;

  constructor(
    private readonly workload: Workload,
    private readonly packets: PacketTable,
    private readonly listener: TrafficListener,
    terminals: number,
    state: StateRegistry,
  ) {
    state.track<TrafficSources>(this, 'cycle');
    this.agenda = new Agenda(terminals, state);
    this.sendingSince = state.float64('sendingSince', terminals).fill(NEVER);
    for (let terminal = 0; terminal < terminals; terminal++) this.agenda.set(terminal, workload.nextAt(terminal));
  }

  /** The earliest cycle in which `offerDue` has something to do. */
  get nextDueAt(): number {
    return this.agenda.firstDueAt;
  }

  /** Offers the packets that can start in this cycle. */
  offerDue(network: Network): void {
    const { agenda } = this;
    while (agenda.firstDueAt <= this.cycle) {
      const terminal = agenda.first;
      const packet = this.workload.take(terminal);
      agenda.set(terminal, NEVER);
      this.sendingSince[terminal] = this.packets.createdAt[packet];
      this.listener.started(packet);
      network.offer(packet);
    }
  }

  sent(terminal: number): void {
    this.sendingSince[terminal] = NEVER;
    this.agenda.set(terminal, this.workload.nextAt(terminal));
  }

  deliver(terminal: number, packet: number, index: number): void {
    this.listener.flitArrived(terminal, packet);
    if (index + 1 < this.packets.flits[packet]) return;
    this.listener.packetArrived(packet, this.cycle, this.answer(terminal, packet));
    this.packets.free(packet);
  }

  /** Whether every packet that was created before `cycle` has been offered. */
  caughtUpWith(cycle: number): boolean {
    if (this.nextDueAt < cycle) return false;
    return this.sendingSince.every((_, terminal) => this.workload.nextAt(terminal) >= cycle);
  }

  /** The sum, over the terminals, of the age of the oldest packet that has not wholly left. */
  backlogCycles(): number {
    return this.sendingSince.reduce((sum, since, terminal) => {
      return sum + Math.max(0, this.cycle - Math.min(since, this.workload.nextAt(terminal)));
    }, 0);
  }

  private answer(terminal: number, packet: number): number | undefined {
    if (this.workload.arrived === undefined) return undefined;
    const roundTrip = this.workload.arrived(packet, this.cycle);
    if (this.sendingSince[terminal] === NEVER) this.agenda.set(terminal, this.workload.nextAt(terminal));
    return roundTrip;
  }
}
