// The data path of On-Chip Micro Mobility. It lies between the network and what sits at its terminals, which goes on
// using home addresses wherever it runs. A packet that a home has to send on is first taken out of the network whole,
// so its two routes cannot join into a circle of waits, and no VC is set aside for it.
import type { Network, Terminals } from '../../noc/network.ts';
import type { PacketTable } from '../../noc/packets.ts';
import { Dispatch, type MobilityWiring } from './dispatch.ts';
import { entryOf, Fate, type Label, type Ledger, outboxOf, Phase, pairOf, Signal } from './ledger.ts';
import type { MobilityPlan } from './plan.ts';
import { Signalling } from './signalling.ts';

export class Mobility implements Pick<Network, 'offer' | 'consume'>, Terminals {
  readonly signalling: Signalling;
  private readonly packets: PacketTable;
  private readonly dispatch: Dispatch;

  /** It may begin in the middle of a run, and takes the packets that are under way as they come. */
  constructor(
    private readonly plan: Omit<MobilityPlan, 'moves'>,
    readonly ledger: Ledger,
    private readonly wiring: MobilityWiring,
  ) {
    this.packets = wiring.packets;
    this.signalling = new Signalling(plan, ledger, wiring.tasks, wiring.framing.payloadBytes);
    this.dispatch = new Dispatch(plan.sites, ledger, this.signalling, wiring);
  }

  get busy(): boolean {
    return this.ledger.outboxes.size > 0 || this.ledger.unfinished.length > 0;
  }

  nodeOf(task: number): number {
    const { sites } = this.plan;
    const group = this.ledger.groups.get(sites.of(task));
    return group === undefined ? task : sites.twin(task, group.site);
  }

  /** Takes a packet whose ends are home addresses. */
  offer(packet: number): void {
    this.dispatch.launch(packet, this.label(packet, this.nodeOf(this.packets.source[packet])));
  }

  consume(task: number, vc: number, packet: number, index: number): void {
    this.wiring.network.consume(this.nodeOf(task), vc, packet, index);
  }

  sent(terminal: number, packet: number): void {
    const outbox = this.ledger.outboxes.get(terminal);
    if (outbox?.sending === packet) outbox.sending = undefined;
    else this.wiring.terminals.sent(this.ledger.labels.get(packet)?.sender ?? terminal, packet);
  }

  deliver(terminal: number, packet: number, index: number, vc: number): void {
    const { ledger, packets, wiring } = this;
    const isTail = index === packets.flits[packet] - 1;
    const message = ledger.messages.get(packet);
    const label = message ? undefined : (ledger.labels.get(packet) ?? this.label(packet, packets.source[packet]));
    if (label?.fate === Fate.Open) label.fate = index > 0 ? Fate.Delivered : this.fateOf(label, terminal);
    if (label?.fate === Fate.Delivered) {
      if (isTail) this.finish(packet, label, terminal);
      wiring.terminals.deliver(label.receiver, packet, index, vc);
      return;
    }
    if (wiring.terminals.bufferFlits !== undefined) wiring.network.consume(terminal, vc, packet, index);
    if (!isTail) return;
    if (label !== undefined) this.finish(packet, label, terminal);
    if (message === undefined) return;
    ledger.messages.delete(packet);
    packets.free(packet);
    this.signalling.receive(message, wiring.cycle());
  }

  /** Call it after the network's part of each cycle while it is busy. New packets are dated `networkCycle`. */
  step(networkCycle: number): void {
    this.signalling.step(this.wiring.cycle());
    this.dispatch.step(networkCycle);
  }

  private label(packet: number, origin: number): Label {
    const { packets, ledger } = this;
    const [sender, receiver, createdAt] = [
      packets.source[packet],
      packets.destination[packet],
      packets.createdAt[packet],
    ];
    const label = { sender, receiver, origin, createdAt, isToCareOf: false, isForwarded: false, fate: Fate.Open };
    ledger.labels.set(packet, label);
    if (packets.ordered[packet] === 1) {
      const queue = entryOf(ledger.dataOrder, pairOf(sender, receiver), () => []);
      queue.splice(queue.findLastIndex((other) => other.createdAt <= createdAt) + 1, 0, label);
    }
    return label;
  }

  private fateOf(label: Label, terminal: number): Fate {
    const { ledger } = this;
    const site = this.plan.sites.of(terminal);
    const group = ledger.groups.get(this.plan.sites.of(label.receiver));
    if (group !== undefined) {
      if (!label.isToCareOf && (group.isHeld || group.careOf !== site)) return Fate.Proxied;
      if (group.site !== site || (group.move?.phase ?? Phase.Leaving) !== Phase.Leaving) return Fate.Lost;
    }
    const queue = ledger.dataOrder.get(pairOf(label.sender, label.receiver));
    if (queue === undefined || !queue.includes(label)) return Fate.Delivered;
    // One that has overtaken another is asked for again, which needs no buffer to put them back in order.
    return queue[0] === label ? Fate.Delivered : Fate.Dropped;
  }

  /** The tail of a task's packet has arrived somewhere. */
  private finish(packet: number, label: Label, terminal: number): void {
    const { ledger, packets, signalling } = this;
    const { sites } = this.plan;
    const group = sites.of(label.receiver);
    const { injectedAt, hops, legs } = label.earlier ?? { injectedAt: packets.injectedAt[packet], hops: 0, legs: 0 };
    label.earlier = { injectedAt, hops: hops + packets.hops[packet], legs: legs + 1 };
    if (label.isToCareOf) signalling.groupOf(group).underWay--;
    if (label.fate === Fate.Proxied && this.keep(packet, terminal)) return;
    if (label.fate === Fate.Proxied || label.fate === Fate.Dropped) {
      signalling.send({ signal: Signal.Nack, source: terminal, destination: label.origin, group, packet });
      return;
    }
    this.forget(packet, label);
    if (label.fate === Fate.Lost) {
      ledger.counts.lost++;
      packets.free(packet);
      this.wiring.tasks.lose(label.receiver);
      return;
    }
    if (label.isForwarded) signalling.optimize(group, sites.of(label.origin));
    this.account(packet, label, label.earlier);
  }

  /** Whether a home has room for a packet that it must send on. */
  private keep(packet: number, home: number): boolean {
    const { counts } = this.ledger;
    const { proxied } = outboxOf(this.ledger, home);
    const { isHeld } = this.signalling.groupOf(this.plan.sites.of(home));
    if (isHeld && proxied.length >= this.plan.holdPackets) return false;
    counts.holds += Number(isHeld);
    counts.peakProxyPackets = Math.max(counts.peakProxyPackets, proxied.push(packet));
    return true;
  }

  private forget(packet: number, label: Label): void {
    const { labels, dataOrder } = this.ledger;
    labels.delete(packet);
    if (this.packets.ordered[packet] === 0) return;
    const pair = pairOf(label.sender, label.receiver);
    const queue = dataOrder.get(pair) as Label[];
    queue.splice(queue.indexOf(label), 1);
    if (queue.length === 0) dataOrder.delete(pair);
  }

  /** The receiver sees a packet as if it had made one journey, between two home addresses. */
  private account(packet: number, label: Label, { injectedAt, hops, legs }: NonNullable<Label['earlier']>): void {
    const { packets } = this;
    const { counts } = this.ledger;
    counts.taskPackets++;
    counts.taskLinks += hops - legs;
    if (legs > 1) {
      counts.detours++;
      counts.detourHops += hops;
      counts.detourCycles += this.wiring.networkCycle() - label.createdAt;
    }
    packets.source[packet] = label.sender;
    packets.destination[packet] = label.receiver;
    packets.createdAt[packet] = label.createdAt;
    packets.injectedAt[packet] = injectedAt;
    packets.hops[packet] = hops;
  }
}
