import { formatBytes } from '../base/setting-types.ts';
import { type AddressMap, hex } from '../memory/address-map.ts';
import { DmaEngine } from './dma-engine.ts';
import { Event, type Fabric, Transfer } from './fabric.ts';
import { RecordQueue } from './records.ts';
import { Command, EventKind, MAX_INLINE_BYTES, OFFCHIP, Register, Tag } from './registers.ts';
import type { RouterPanel } from './router-panel.ts';

const MAX_UNREAD_EVENTS = 1_000_000;

/** What a NIC tells the machine about its node. */
export interface NodeWatcher {
  /** The NIC is about to read or write the node's memory, in the present cycle. */
  touch(rank: number): void;
  /** A register access that had to wait may succeed now. */
  wake(rank: number): void;
  /** The program has misused the NIC, which ends the run. */
  fail(rank: number, reason: string): void;
  warn(rank: number, text: string): void;
  /** The core is to execute nothing from the present cycle on, or may go on. */
  halt(rank: number, isHalted: boolean): void;
  /** What has to cross the network if the rank moves, beside the state of its NIC. */
  bytesToMove(rank: number): number;
}

/** What is the same for every node. */
export interface NodeContext {
  readonly fabric: Fabric;
  readonly engines: readonly DmaEngine[];
  readonly watcher: NodeWatcher;
  readonly map: AddressMap;
  readonly ranks: number;
  readonly nodes: number;
  readonly clockKhz: number;
  readonly offchipBytes: number;
  readonly routerPanel: RouterPanel;
  /** Makes sure that the engine is stepped. */
  activate(engine: number): void;
  /** The engine that serves a node's off-chip transfers. */
  controllerOf(terminal: number): number;
  /** Returns false if the move is refused. */
  requestMove(rank: number, node: number, cycle: number): boolean;
  isMoving(rank: number): boolean;
}

/** The NIC of one node: the registers through which its core starts transfers and learns of them. */
export class NodeNic extends DmaEngine {
  readonly events: RecordQueue;
  /** The cycles in which the NIC last held the memory's read port and its write port. */
  readAt: number = -1;
  wroteAt: number = -1;
  unfinished: number = 0;
  /** 0 if the rank's last request to move was refused. */
  moveAccepted: number = 1;

  constructor(
    private readonly context: NodeContext,
    readonly rank: number,
    /** Where the rank runs. Its `terminal` stays that of its home. */
    public node: number,
    private readonly memory: Uint8Array,
    private readonly latches: Int32Array,
  ) {
    super(context.fabric, context.engines, rank, node, 0);
    this.events = new RecordQueue(context.fabric.events);
    this.latch(Register.Rank, rank);
    this.latch(Register.Ranks, context.ranks);
    this.latch(Register.ClockKhz, context.clockKhz);
    this.latch(Register.PayloadBytes, context.fabric.framing.payloadBytes);
    this.latch(Register.OffchipKb, context.offchipBytes >> 10);
  }

  /** Whether an access to this register would have to wait. */
  blocks(register: Register): boolean {
    if (register === Register.EventWait) return this.events.length === 0;
    if (register === Register.FinishWait) return this.unfinished > 0;
    if (register === Register.MoveWait) return this.context.isMoving(this.rank);
    return register === Register.Command && this.commands.length === this.fabric.settings.commands;
  }

  /** Reads a register that is not a latch. */
  read(register: Register, cycle: number): number {
    if (register === Register.Event || register === Register.EventWait) return this.takeEvent();
    if (register === Register.Unfinished || register === Register.FinishWait) return this.unfinished;
    if (register === Register.ControlValue)
      return this.context.routerPanel.read(this.node, this.latched(Register.ControlSelect));
    if (register === Register.Node) return this.node;
    if (register === Register.Nodes) return this.context.nodes;
    if (register === Register.MoveWait) return this.moveAccepted;
    if (register !== Register.CycleLow) {
      this.refuse(`the NIC has no register to read at offset 0x${register.toString(16)}`);
      return 0;
    }
    this.latch(Register.CycleHigh, Math.floor(cycle / 2 ** 32));
    return cycle | 0;
  }

  write(register: Register, value: number, cycle: number): void {
    if (register === Register.Command) this.queue(value);
    else if (register === Register.ControlValue) this.control(value, cycle);
    else if (register === Register.Node) this.moveAccepted = Number(this.context.requestMove(this.rank, value, cycle));
    else this.refuse(`the NIC has no register to write at offset 0x${register.toString(16)}`);
  }

  /** The NIC always wins a port. */
  protected claimMemory(writing: boolean): Uint8Array {
    this.context.watcher.touch(this.rank);
    if (writing) this.wroteAt = this.fabric.cycle;
    else this.readAt = this.fabric.cycle;
    return this.memory;
  }

  protected override commandSent(transfer: number): void {
    if (this.hasBits(transfer, Command.NotifySent)) this.postOwnEvent(EventKind.Sent, transfer);
    if (!this.hasBits(transfer, Command.AwaitsReply)) this.unfinished--;
    this.context.watcher.wake(this.rank);
  }

  protected override commandAnswered(transfer: number): void {
    if (this.hasBits(transfer, Command.NotifyDone)) this.postOwnEvent(EventKind.Done, transfer);
    this.unfinished--;
    this.context.watcher.wake(this.rank);
  }

  protected override putLanded(transfer: number): void {
    if (!this.hasBits(transfer, Command.NotifyPeer)) return;
    const { transfers } = this.fabric;
    const sender = transfers.get(transfer, Transfer.Initiator);
    this.postEvent(EventKind.Landed, sender, transfers.get(transfer, Transfer.Remote), this.bytesOf(transfer), 0);
    this.context.watcher.wake(this.rank);
  }

  private control(value: number, cycle: number): void {
    const problem = this.context.routerPanel.write(this.node, this.latched(Register.ControlSelect), value, cycle);
    if (problem !== undefined) this.refuse(`bad write to a router: ${problem}`);
  }

  private queue(command: number): void {
    const problem = this.problemWith(command);
    if (problem !== undefined) {
      this.refuse(`bad DMA: ${problem}`);
      return;
    }
    const { transfers } = this.fabric;
    const peer = this.latched(Register.Peer);
    const transfer = transfers.take();
    transfers.set(transfer, Transfer.Command, command);
    transfers.set(transfer, Transfer.Initiator, this.rank);
    transfers.set(transfer, Transfer.Responder, peer === OFFCHIP ? this.context.controllerOf(this.node) : peer);
    transfers.set(transfer, Transfer.Peer, peer);
    transfers.set(transfer, Transfer.Local, this.latched(Register.Local));
    transfers.set(transfer, Transfer.Remote, this.latched(Register.Remote));
    transfers.set(transfer, Transfer.Cookie, this.latched(Register.Cookie));
    transfers.set(transfer, Transfer.Tag, this.latched(Register.Tag));
    transfers.set(transfer, Transfer.Packed, 0);
    transfers.set(transfer, Transfer.Landed, 0);
    this.commands.push(transfer);
    this.unfinished++;
    this.fabric.observer?.queued(transfer);
    this.context.activate(this.index);
  }

  private problemWith(command: number): string | undefined {
    const { map, ranks, offchipBytes } = this.context;
    const peer = this.latched(Register.Peer);
    const [bytes, isGet, isInline] = [
      command & Command.Bytes,
      (command & Command.Get) !== 0,
      (command & Command.Inline) !== 0,
    ];
    const [local, remote] = [this.latched(Register.Local) >>> 0, this.latched(Register.Remote) >>> 0];
    if ((command & ~Command.Known) !== 0) return `the command ${hex(command)} has unknown bits, or more than 4 MB`;
    if ((this.latched(Register.Tag) & ~Tag.Known) !== 0)
      return `the tag ${hex(this.latched(Register.Tag))} has unknown bits`;
    if (isInline && (isGet || bytes > MAX_INLINE_BYTES))
      return `only a put of at most ${MAX_INLINE_BYTES} bytes can be inline`;
    if (!isInline && !(isGet ? map.canWrite(local, bytes) : map.canRead(local, bytes))) {
      return `${bytes} bytes ${isGet ? 'to' : 'from'} ${hex(local)}, ${map.objection(local, bytes)}`;
    }
    if (peer === OFFCHIP) {
      if (offchipBytes > 0 && remote + bytes <= offchipBytes) return undefined;
      return `${bytes} bytes at ${hex(remote)} lie outside the ${formatBytes(offchipBytes)} of off-chip memory. See offchip.bytes`;
    }
    if (peer < 0 || peer >= ranks) return `there is no rank ${peer}; the ranks are 0 to ${ranks - 1}`;
    if (isGet ? map.canRead(remote, bytes) : map.canWrite(remote, bytes)) return undefined;
    return `${bytes} bytes ${isGet ? 'from' : 'to'} rank ${peer} at ${hex(remote)}, ${map.objection(remote, bytes)}`;
  }

  private postOwnEvent(kind: EventKind, transfer: number): void {
    const { transfers } = this.fabric;
    const [peer, address] = [transfers.get(transfer, Transfer.Peer), transfers.get(transfer, Transfer.Local)];
    this.postEvent(kind, peer, address, this.bytesOf(transfer), transfers.get(transfer, Transfer.Cookie));
  }

  private postEvent(kind: EventKind, peer: number, address: number, bytes: number, cookie: number): void {
    const { events } = this.fabric;
    const event = events.take();
    events.set(event, Event.Word, (kind << EventKind.Shift) | peer);
    events.set(event, Event.Address, address);
    events.set(event, Event.Bytes, bytes);
    events.set(event, Event.Cookie, cookie);
    this.events.push(event);
    if (this.events.length <= MAX_UNREAD_EVENTS) return;
    this.context.watcher.touch(this.rank);
    this.refuse(`more than ${MAX_UNREAD_EVENTS} NIC events were left unread`);
  }

  private takeEvent(): number {
    if (this.events.length === 0) return 0;
    const { events } = this.fabric;
    const event = this.events.shift();
    this.latch(Register.EventAddress, events.get(event, Event.Address));
    this.latch(Register.EventBytes, events.get(event, Event.Bytes));
    this.latch(Register.EventCookie, events.get(event, Event.Cookie));
    events.free(event);
    return events.get(event, Event.Word);
  }

  private latched(register: Register): number {
    return this.latches[register >> 2];
  }

  private latch(register: Register, value: number): void {
    this.latches[register >> 2] = value;
  }

  private refuse(reason: string): void {
    this.context.watcher.fail(this.rank, reason);
  }
}
