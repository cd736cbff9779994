import type { StateRegistry } from '../../base/state.ts';
import { Chance } from '../kernel/chance.ts';
import type { Column, PacketTable } from '../packets.ts';
import { NEVER, type Workload } from './workload.ts';

const NONE = -1;
const DRAWS = 2 ** 20;

export interface ReplyRules {
  readonly flits: number;
  /** Cycles from the one after a request's arrival to the creation of its reply. */
  readonly delay: number;
  /** Requests that a node may have unanswered. */
  readonly outstanding: number;
  /** Cycles that a stalled node takes over the reply that frees it. */
  readonly thinkCycles: number;
  /** The share of requests that their destination passes on to `memoryNode`, which takes `memoryDelay` to reply. */
  readonly missShare: number;
  readonly memoryNode: number;
  readonly memoryDelay: number;
  readonly messageClass: number;
  readonly missClass: number;
}

/** What a packet is, in the order in which they follow one another. */
const enum Leg {
  Request,
  Miss,
  Fill,
  Reply,
}

/**
 * A closed loop: every packet of an open-loop workload is a request, which its destination answers. A node with too
 * many unanswered requests stalls, and all its later requests move back by as long as the stall. Requests and replies
 * share the network and leave a node oldest first; terminals always consume, so they cannot block each other for ever.
 */
export class RequestReplyWorkload implements Workload {
  private readonly unanswered: Int32Array;
  private readonly stalledCycles: Float64Array;
  /** What each node has yet to send for others, in order of creation, as a list through `nextAnswer`. */
  private readonly firstAnswer: Int32Array;
  private readonly lastAnswer: Int32Array;
  private readonly nextAnswer: Column<Int32Array>;
  private readonly leg: Column<Uint8Array>;
  /** Where and when the request was created that a packet serves. */
  private readonly requester: Column<Int32Array>;
  private readonly requestedAt: Column<Float64Array>;
  private readonly chance: Chance;

  constructor(
    private readonly requests: Workload,
    private readonly rules: ReplyRules,
    private readonly packets: PacketTable,
    nodes: number,
    seed: number,
    state: StateRegistry,
  ) {
    this.unanswered = state.int32('unanswered', nodes);
    this.stalledCycles = state.float64('stalledCycles', nodes);
    this.firstAnswer = state.int32('firstAnswer', nodes).fill(NONE);
    this.lastAnswer = state.int32('lastAnswer', nodes);
    this.nextAnswer = packets.addColumn('nextAnswer', Int32Array);
    this.leg = packets.addColumn('leg', Uint8Array);
    this.requester = packets.addColumn('requester', Int32Array);
    this.requestedAt = packets.addColumn('requestedAt', Float64Array);
    this.chance = new Chance(seed, state.scope('misses'));
  }

  nextAt(node: number): number {
    return Math.min(this.nextAnswerAt(node), this.nextRequestAt(node));
  }

  take(node: number): number {
    if (this.nextAnswerAt(node) <= this.nextRequestAt(node)) {
      const answer = this.firstAnswer[node];
      this.firstAnswer[node] = this.nextAnswer.values[answer];
      return answer;
    }
    const request = this.requests.take(node);
    this.packets.createdAt[request] += this.stalledCycles[node];
    this.leg.values[request] = Leg.Request;
    this.requester.values[request] = node;
    this.requestedAt.values[request] = this.packets.createdAt[request];
    this.unanswered[node]++;
    return request;
  }

  arrived(packet: number, cycle: number): number | undefined {
    const { rules, packets } = this;
    const node = packets.destination[packet];
    const leg: Leg = this.leg.values[packet];
    if (leg === Leg.Reply) {
      if (this.unanswered[node]-- === rules.outstanding) {
        const resumesAt = cycle + 1 + rules.thinkCycles;
        this.stalledCycles[node] = Math.max(this.stalledCycles[node], resumesAt - this.requests.nextAt(node));
      }
      return cycle - this.requestedAt.values[packet];
    }
    if (leg === Leg.Miss) this.answer(packet, Leg.Fill, packets.source[packet], cycle + 1 + rules.memoryDelay);
    else if (leg === Leg.Request && this.chance.below(DRAWS, node, cycle) < rules.missShare * DRAWS) {
      this.answer(packet, Leg.Miss, rules.memoryNode, cycle + 1 + rules.delay);
    } else this.answer(packet, Leg.Reply, this.requester.values[packet], cycle + 1 + rules.delay);
    return undefined;
  }

  private nextAnswerAt(node: number): number {
    return this.firstAnswer[node] === NONE ? NEVER : this.packets.createdAt[this.firstAnswer[node]];
  }

  private nextRequestAt(node: number): number {
    if (this.unanswered[node] === this.rules.outstanding) return NEVER;
    return this.requests.nextAt(node) + this.stalledCycles[node];
  }

  /** Makes the packet that follows one that has arrived. */
  private answer(packet: number, leg: Leg, destination: number, createdAt: number): void {
    const { packets, rules } = this;
    const node = packets.destination[packet];
    const answer = packets.create(node, destination, leg === Leg.Miss ? packets.flits[packet] : rules.flits, createdAt);
    packets.priority[answer] = packets.priority[packet];
    packets.messageClass[answer] = leg === Leg.Miss ? rules.missClass : rules.messageClass;
    this.leg.values[answer] = leg;
    this.requester.values[answer] = this.requester.values[packet];
    this.requestedAt.values[answer] = this.requestedAt.values[packet];
    this.enqueue(node, answer);
  }

  /** Only at the memory's node can an answer be due before one that was made earlier. */
  private enqueue(node: number, answer: number): void {
    const next = this.nextAnswer.values;
    const { createdAt } = this.packets;
    const isLatest = this.firstAnswer[node] !== NONE && createdAt[this.lastAnswer[node]] <= createdAt[answer];
    let before = isLatest ? this.lastAnswer[node] : NONE;
    let after = isLatest ? NONE : this.firstAnswer[node];
    for (; after !== NONE && createdAt[after] <= createdAt[answer]; after = next[after]) before = after;
    next[answer] = after;
    if (before === NONE) this.firstAnswer[node] = answer;
    else next[before] = answer;
    if (after === NONE) this.lastAnswer[node] = answer;
  }
}
