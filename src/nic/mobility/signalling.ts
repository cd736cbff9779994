// The control side of the protocol: how a move goes, and what each message does to bindings.
//
// The paper lets a task leave as soon as it has sent its updates, so that packets on their way find an empty node. Here
// each update is acknowledged with the number of packets that were sent under the old binding, and the task leaves once
// it has had them all. A count is used because the network does not keep packets in order.
import {
  entryOf,
  type Group,
  type Ledger,
  type Message,
  type Move,
  outboxOf,
  Phase,
  pairOf,
  Signal,
} from './ledger.ts';
import type { MobilityPlan } from './plan.ts';

/** What runs on the nodes. Each is named by its home address. */
export interface Tasks {
  exists(task: number): boolean;
  /** Stops its core. Its NIC goes on. */
  halt(task: number): void;
  /** Lets its NIC begin no further packet, and says whether that has finished all that it had begun. */
  close(task: number): boolean;
  /** How much has to move. */
  bytesOf(task: number): number;
  resume(task: number, node: number): void;
  /** A packet for it has come to a node that it has left. */
  lose(task: number): void;
}

const COUNT_OF_SIGNAL = {
  [Signal.Update]: 'updates',
  [Signal.Cancel]: 'updates',
  [Signal.Bind]: 'optimizations',
  [Signal.Acknowledgement]: 'acknowledgements',
  [Signal.Arrival]: 'arrivals',
  [Signal.Nack]: 'nacks',
} as const;

export class Signalling {
  /** `payloadBytes` is what a packet carries of a task. */
  constructor(
    private readonly plan: Omit<MobilityPlan, 'moves'>,
    private readonly ledger: Ledger,
    private readonly tasks: Tasks,
    private readonly payloadBytes: number,
  ) {}

  groupOf(site: number): Group {
    const atHome = (): Group => ({
      site,
      promised: site,
      careOf: site,
      isHeld: false,
      underWay: 0,
      told: new Map(),
      move: undefined,
    });
    return entryOf(this.ledger.groups, site, atHome);
  }

  /** Refuses a target that will not be free once all earlier moves are over. */
  request(group: number, to: number, cycle: number): boolean {
    const { ledger } = this;
    const from = this.groupOf(group).promised;
    if (to === from) return true;
    const isTaken =
      (!ledger.groups.has(to) && this.tasksOf(to).length > 0) ||
      [...ledger.groups.values()].some(({ promised }) => promised === to);
    if (isTaken) return false;
    const move = {
      group,
      from,
      to,
      requestedAt: cycle,
      phase: Phase.Waiting,
      haltedAt: 0,
      resumedAt: 0,
      awaited: 0,
      stateBytes: [],
    };
    this.groupOf(group).promised = to;
    ledger.moves.push(move);
    ledger.unfinished.push(move);
    ledger.isUnsettled = true;
    return true;
  }

  isMoving(group: number): boolean {
    return this.ledger.unfinished.some((move) => move.group === group && move.phase !== Phase.Over);
  }

  step(cycle: number): void {
    const { ledger } = this;
    if (ledger.isUnsettled) this.startMoves(cycle);
    for (const move of ledger.unfinished) {
      if (move.phase === Phase.Leaving && this.mayLeave(move)) move.phase = Phase.Closing;
      if (move.phase === Phase.Closing) this.depart(move);
      else if (move.phase === Phase.Moving && move.awaited === 0) this.arrive(move, cycle);
    }
  }

  /** The care-of site that `site` has cached for a group. */
  lookUp(site: number, group: number): number | undefined {
    if (this.ledger.areAllBound) return this.ledger.groups.get(group)?.careOf;
    const cache = this.ledger.caches.get(site);
    const careOf = cache?.get(group);
    if (careOf !== undefined && this.plan.cacheEntries > 0) this.bind(site, group, careOf);
    return careOf;
  }

  /** A packet from the site `sender` has reached a group by way of its home. */
  optimize(group: number, sender: number): void {
    const { site, told, move } = this.groupOf(group);
    // A limited cache may have dropped the binding.
    const isKnown = told.has(sender) && this.plan.cacheEntries === 0;
    if (!this.plan.optimize || move !== undefined || site === group || isKnown) return;
    told.set(sender, true);
    this.tell(Signal.Bind, site, sender, group, site);
  }

  send(message: Message): void {
    const { ledger } = this;
    ledger.counts[COUNT_OF_SIGNAL[message.signal as keyof typeof COUNT_OF_SIGNAL]]++;
    outboxOf(ledger, message.source).control.push(message);
    entryOf(ledger.controlOrder, pairOf(message.source, message.destination), () => []).push(message);
  }

  /** Control messages between two terminals are numbered, and take effect in order. */
  receive(message: Message, cycle: number): void {
    const { controlOrder } = this.ledger;
    if (message.signal === Signal.State) {
      this.obey(message, cycle);
      return;
    }
    const pair = pairOf(message.source, message.destination);
    const queue = controlOrder.get(pair) as Message[];
    message.hasArrived = true;
    while (queue[0]?.hasArrived) this.obey(queue.shift() as Message, cycle);
    if (queue.length === 0) controlOrder.delete(pair);
  }

  private obey({ signal, source, destination, group, careOf, packet }: Message, cycle: number): void {
    const { ledger, plan } = this;
    const [site, record] = [plan.sites.of(destination), this.groupOf(group)];
    if (signal === Signal.Update) Object.assign(record, { careOf, isHeld: true });
    else if (signal === Signal.Arrival) record.isHeld = false;
    else if (signal === Signal.Bind) this.bind(site, group, careOf as number);
    else if (signal === Signal.Cancel) ledger.caches.get(site)?.delete(group);
    else if (signal === Signal.Nack)
      outboxOf(ledger, destination).retries.push({ packet: packet as number, dueAt: cycle + plan.retryCycles });
    else (record.move as Move).awaited--;
    if (plan.acknowledge && (signal === Signal.Update || signal === Signal.Cancel))
      this.tell(Signal.Acknowledgement, site, plan.sites.of(source), group);
  }

  private bind(site: number, group: number, careOf: number): void {
    const cache = entryOf(this.ledger.caches, site, () => new Map());
    cache.delete(group);
    cache.set(group, careOf);
    if (cache.size > (this.plan.cacheEntries || cache.size)) cache.delete(cache.keys().next().value);
  }

  private tell(signal: Signal, from: number, to: number, group: number, careOf?: number): void {
    const { members } = this.plan.sites;
    this.send({ signal, source: members[from][0], destination: members[to][0], group, careOf });
  }

  private tasksOf(group: number): number[] {
    return this.plan.sites.members[group].filter((task) => this.tasks.exists(task));
  }

  /** A move waits for the earlier ones of its group, and for those that leave or enter its target. */
  private startMoves(cycle: number): void {
    const { ledger } = this;
    const [groups, sites] = [new Set<number>(), new Set<number>()];
    ledger.isUnsettled = false;
    ledger.unfinished = ledger.unfinished.filter(({ phase }) => phase !== Phase.Over);
    for (const move of ledger.unfinished) {
      if (move.phase === Phase.Waiting && !groups.has(move.group) && !sites.has(move.to)) this.leave(move, cycle);
      groups.add(move.group);
      sites.add(move.from).add(move.to);
    }
  }

  private leave(move: Move, cycle: number): void {
    const { group, from, to } = move;
    const record = this.groupOf(group);
    record.move = move;
    Object.assign(move, { phase: Phase.Leaving, haltedAt: cycle, awaited: 1 + record.told.size });
    for (const task of this.tasksOf(group)) this.tasks.halt(task);
    this.tell(Signal.Update, from, group, group, to);
    for (const sender of record.told.keys()) this.tell(Signal.Cancel, from, sender, group);
    record.told.clear();
  }

  private mayLeave({ group, awaited }: Move): boolean {
    return !this.plan.acknowledge || (awaited === 0 && this.groupOf(group).underWay === 0);
  }

  private depart(move: Move): void {
    const { group, from, to } = move;
    const { sites } = this.plan;
    const tasks = this.tasksOf(group);
    if (tasks.map((task) => this.tasks.close(task)).includes(false)) return;
    Object.assign(move, { phase: Phase.Moving, awaited: 0, stateBytes: tasks.map((task) => this.tasks.bytesOf(task)) });
    for (const [place, task] of tasks.entries()) {
      const bytes = move.stateBytes[place];
      outboxOf(this.ledger, sites.twin(task, from)).state = { group, destination: sites.twin(task, to), bytes };
      move.awaited += Math.ceil(bytes / this.payloadBytes);
    }
  }

  private arrive(move: Move, cycle: number): void {
    const { group, to } = move;
    Object.assign(this.groupOf(group), { site: to, move: undefined });
    Object.assign(move, { phase: Phase.Over, resumedAt: cycle });
    this.ledger.isUnsettled = true;
    for (const task of this.tasksOf(group)) this.tasks.resume(task, this.plan.sites.twin(task, to));
    this.tell(Signal.Arrival, to, group, group);
  }
}
