// A timeline for Perfetto: each rank's MPI calls and DMA transfers, with an arrow for each message and each transfer.
import { printable } from '../../base/errors.ts';
import type { Core } from '../../cpu-mips/core.ts';
import { Bucket, Reg } from '../../cpu-mips/core-state.ts';
import type { Chip } from '../../machine/chip.ts';
import { mobilityFigures } from '../../machine/migration.ts';
import { viewOfTransfer } from '../../nic/inspection.ts';
import { CALL_BYTES, placeText, type SourceMap } from '../source-map.ts';
import { type Message, MessageMatcher } from './messages.ts';
import { type Spot, TraceEvents } from './trace-events.ts';
import type { Sink, Tracer, Window } from './tracer.ts';

interface OpenTransfer {
  readonly name: string;
  readonly start: Spot;
  readonly lane: number;
  /** When it reached a rank at the other end. */
  reached?: Spot;
}

export class PerfettoTrace implements Tracer {
  readonly needsHistory: boolean = true;
  readonly guards: readonly number[];
  private readonly events: TraceEvents;
  private readonly messages: MessageMatcher;
  /** By rank: when its MPI call began, and how long it had waited by then. */
  private readonly calls: ({ cycle: number; waited: number } | undefined)[] = [];
  private readonly transfers: Map<number, OpenTransfer> = new Map();
  /** By rank and lane, the cycle from which that is free. Transfers that overlap take different lanes. */
  private readonly lanes: number[][];
  /** Of the core that is being given a cycle. */
  private pc: number = 0;
  private argument: number = 0;

  constructor(
    private readonly chip: Chip,
    private readonly source: SourceMap,
    window: Window,
    write: Sink,
  ) {
    const { plan, image, interconnect } = chip;
    const about = { program: image.launch.args, chip: plan.network.description, coreMHz: plan.clock.coreMHz };
    this.events = new TraceEvents(write, window, plan.clock.coreMHz, about);
    this.messages = new MessageMatcher(chip, source.info, (message) => this.drawMessage(message));
    this.lanes = chip.cores.map(() => []);
    this.guards = [...this.messages.entries.keys()];
    interconnect.nics.fabric.observer = {
      queued: (transfer): void => this.openTransfer(transfer),
      reached: (transfer): void => this.noteArrival(transfer),
      finished: (transfer): void => this.closeTransfer(transfer, chip.cycle + 1, true),
    };
  }

  begin(): void {}

  before(core: Core): void {
    this.pc = core.pc;
    this.argument = core.register(Reg.A0) >>> 0;
  }

  after(core: Core): void {
    const { chip, calls } = this;
    const { rank } = core;
    if (core.pc !== this.pc) this.messages.entries.get(this.pc)?.(rank, this.argument);
    this.pc = 0;
    if (!chip.isInMpi(rank)) this.closeCall(core);
    else calls[rank] ??= { cycle: chip.cycle, waited: core.spent(Bucket.Waiting) };
  }

  end(): void {
    const { chip } = this;
    for (const core of chip.cores) this.closeCall(core);
    for (const transfer of this.transfers.keys()) this.closeTransfer(transfer, chip.cycle, false);
    for (const { rank, from, to, haltedAt, downtime, stateBytes } of mobilityFigures(chip)?.moves ?? []) {
      if (haltedAt === null) continue;
      const end = downtime === null ? chip.cycle : haltedAt + downtime;
      this.events.span({ rank, track: 'moves', cycle: haltedAt }, end, 'move', `node ${from} to node ${to}`, {
        stateBytes,
      });
    }
    this.events.close();
    chip.interconnect.nics.fabric.observer = undefined;
  }

  private closeCall(core: Core): void {
    const { chip, calls } = this;
    const { rank } = core;
    const call = calls[rank];
    if (call === undefined) return;
    calls[rank] = undefined;
    const record = chip.lastCall(rank);
    const caller = record && placeText(this.source.placeAt(record.returnAddress - CALL_BYTES));
    const args = { caller, waitingCycles: core.spent(Bucket.Waiting) - call.waited };
    this.events.span(
      { rank, track: 'core', cycle: call.cycle },
      chip.cycle,
      'mpi',
      printable(record?.call ?? 'MPI'),
      args,
    );
  }

  private drawMessage({ sender, receiver, sentAt, tag, bytes }: Message): void {
    const [tail, head] = [
      { rank: sender, track: 'core', cycle: sentAt },
      { rank: receiver, track: 'core', cycle: this.chip.cycle },
    ];
    this.events.arrow(tail, head, 'mpi', 'message', { tag, bytes });
  }

  private openTransfer(transfer: number): void {
    const { cycle, interconnect } = this.chip;
    const { kind, initiator, peer } = viewOfTransfer(interconnect.nics.fabric, transfer);
    const lanes = this.lanes[initiator];
    const free = lanes.findIndex((freeAt) => freeAt <= cycle);
    const lane = free < 0 ? lanes.length : free;
    lanes[lane] = Number.POSITIVE_INFINITY;
    const name = `${kind} ${kind === 'put' ? 'to' : 'from'} ${peer === null ? 'off-chip memory' : `rank ${peer}`}`;
    this.transfers.set(transfer, { name, lane, start: { rank: initiator, track: `DMA ${lane + 1}`, cycle } });
  }

  private noteArrival(transfer: number): void {
    const { cycle, interconnect } = this.chip;
    const { kind, initiator, peer, bytes } = viewOfTransfer(interconnect.nics.fabric, transfer);
    const open = this.transfers.get(transfer);
    if (peer === null || open === undefined) return;
    open.reached = { rank: peer, track: 'DMA in', cycle };
    this.events.span(open.reached, cycle + 1, 'dma', `${kind} by rank ${initiator}`, { bytes });
  }

  /** The arrow points the way that the data goes. */
  private closeTransfer(transfer: number, end: number, isComplete: boolean): void {
    const open = this.transfers.get(transfer);
    if (open === undefined) return;
    const { name, start, lane, reached } = open;
    const { kind, bytes } = viewOfTransfer(this.chip.interconnect.nics.fabric, transfer);
    this.transfers.delete(transfer);
    this.lanes[start.rank][lane] = end;
    this.events.span(start, end, 'dma', name, { bytes });
    if (reached === undefined) return;
    if (kind === 'put') this.events.arrow(start, reached, 'dma', kind, { bytes });
    else if (isComplete) this.events.arrow(reached, { ...start, cycle: end - 1 }, 'dma', kind, { bytes });
  }
}
