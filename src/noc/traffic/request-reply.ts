import type { StateRegistry } from '../../base/state.ts';
import type { Column, PacketTable } from '../packets.ts';
import { NEVER, type Workload } from './workload.ts';

const NONE = -1;

export interface ReplyRules {
  readonly flits: number;
  /** Cycles from the one after a request's arrival to the creation of its reply. */
  readonly delay: number;
  /** Requests that a node may have unanswered. */
  readonly outstanding: number;
}

/**
 * A closed loop: every packet of an open-loop workload is a request, which its destination answers. A node with too
 * many unanswered requests stalls, and all its later requests move back by as long as the stall. Requests and replies
 * share the network and leave a node oldest first; terminals always consume, so they cannot block each other for ever.
 */
export class RequestReplyWorkload implements Workload {
  private readonly unanswered: Int32Array;
  private readonly stalledCycles: Float64Array;
  /** Each node's waiting replies, as a list through `nextReply`. */
  private readonly firstReply: Int32Array;
  private readonly lastReply: Int32Array;
  private readonly nextReply: Column<Int32Array>;
  /** For a reply, when its request was created. For a request, `NONE`. */
  private readonly requestedAt: Column<Float64Array>;

  constructor(
    private readonly requests: Workload,
    private readonly rules: ReplyRules,
    private readonly packets: PacketTable,
    nodes: number,
    state: StateRegistry,
  ) {
    this.unanswered = state.int32('unanswered', nodes);
    this.stalledCycles = state.float64('stalledCycles', nodes);
    this.firstReply = state.int32('firstReply', nodes).fill(NONE);
    this.lastReply = state.int32('lastReply', nodes);
    this.nextReply = packets.addColumn('nextReply', Int32Array);
    this.requestedAt = packets.addColumn('requestedAt', Float64Array);
  }

  nextAt(node: number): number {
    return Math.min(this.nextReplyAt(node), this.nextRequestAt(node));
  }

  take(node: number): number {
    if (this.nextReplyAt(node) <= this.nextRequestAt(node)) {
      const reply = this.firstReply[node];
      this.firstReply[node] = this.nextReply.values[reply];
      return reply;
    }
    const request = this.requests.take(node);
    this.packets.createdAt[request] += this.stalledCycles[node];
    this.requestedAt.values[request] = NONE;
    this.unanswered[node]++;
    return request;
  }

  arrived(packet: number, cycle: number): number | undefined {
    const node = this.packets.destination[packet];
    const requestedAt = this.requestedAt.values[packet];
    if (requestedAt === NONE) {
      this.queueReply(node, packet, cycle + 1 + this.rules.delay);
      return undefined;
    }
    if (this.unanswered[node]-- === this.rules.outstanding) {
      this.stalledCycles[node] = Math.max(this.stalledCycles[node], cycle + 1 - this.requests.nextAt(node));
    }
    return cycle - requestedAt;
  }

  private nextReplyAt(node: number): number {
    return this.firstReply[node] === NONE ? NEVER : this.packets.createdAt[this.firstReply[node]];
  }

  private nextRequestAt(node: number): number {
    if (this.unanswered[node] === this.rules.outstanding) return NEVER;
    return this.requests.nextAt(node) + this.stalledCycles[node];
  }

  private queueReply(node: number, request: number, createdAt: number): void {
    const { packets } = this;
    const reply = packets.create(node, packets.source[request], this.rules.flits, createdAt);
    this.requestedAt.values[reply] = packets.createdAt[request];
    this.nextReply.values[reply] = NONE;
    if (this.firstReply[node] === NONE) this.firstReply[node] = reply;
    else this.nextReply.values[this.lastReply[node]] = reply;
    this.lastReply[node] = reply;
  }
}
