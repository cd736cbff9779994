import type { StateRegistry } from '../../base/state.ts';
import { PacketLog } from '../../formats/packet-log.ts';
import type { PacketTable } from '../../noc/packets.ts';
import type { TrafficMatrix } from './matrix.ts';

/** Records delivered packets. The matrix goes back with the run, and the log gets each packet only once. */
export class Deliveries {
  readonly log: PacketLog | undefined;
  delivered: number = 0;
  private logged: number = 0;

  constructor(
    readonly matrix: TrafficMatrix,
    logPath: string | undefined,
  ) {
    this.log = logPath === undefined ? undefined : new PacketLog(logPath);
  }

  register(state: StateRegistry): void {
    state.track<Deliveries>(this, 'delivered');
    this.matrix.register(state.scope('matrix'));
  }

  readonly record = (packets: PacketTable, packet: number, arrival: number): void => {
    this.matrix.record(packets, packet);
    if (++this.delivered <= this.logged) return;
    this.logged = this.delivered;
    this.log?.record(packets, packet, arrival);
  };
}
