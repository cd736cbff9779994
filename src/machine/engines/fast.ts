// The reference engine's results, sooner. A core whose memory the NIC leaves alone runs ahead of the chip's clock, and
// stops before anything that others could see. If a DMA then reaches its memory in its past, it alone is rewound.
import { IndexSet, NO_INDEX } from '../../base/index-set.ts';
import type { Core } from '../../cpu-mips/core.ts';
import { Bucket, Stop } from '../../cpu-mips/core-state.ts';
import { Activity, type Chip } from '../chip.ts';
import type { Sentry } from '../probes.ts';
import { Agenda } from './agenda.ts';
import type { Engine } from './engine.ts';

/** A core is stepped until its memory has been left alone this long, which bridges the gaps between packets. */
const CALM_CYCLES = 8;
/** A core runs ahead by this share of the time since its last DMA, which bounds the work that a rewind wastes. */
const LEAD_SHARE = 1 / 4;
const SHORTEST_LEAD = 512;
const LONGEST_LEAD = 1 << 18;
/** Effort counts one for each cycle that a core may run ahead, and this much for a cycle of the whole chip. */
const EFFORT_OF_A_CYCLE = 1 << 12;
const EFFORT_BETWEEN_PAUSES = 1 << 20;

export class FastEngine implements Engine {
  /** Cores that need attention in the present cycle or, once they have had it, in the next. */
  private readonly due: IndexSet;
  /** Cores that are further ahead. Blocked and finished cores are in neither. */
  private readonly agenda: Agenda;
  /** By rank: 1 if the core's last run ahead can still be taken back, and the `Stop` at which that ended. */
  private readonly revocable: Uint8Array;
  private readonly pending: Uint8Array;
  private readonly touchedAt: Float64Array;
  private goal: number = 0;
  private effort: number = 0;

  constructor(private readonly chip: Chip) {
    const { ranks } = chip.plan;
    this.due = new IndexSet(ranks);
    this.agenda = new Agenda(ranks);
    this.revocable = new Uint8Array(ranks);
    this.pending = new Uint8Array(ranks);
    this.touchedAt = new Float64Array(ranks);
    chip.listener = this;
    this.resume();
  }

  advance(cycle: number, shouldPause: () => boolean): void {
    const { chip, due, agenda } = this;
    this.goal = cycle;
    while (chip.cycle < this.horizon) {
      if (chip.sentry !== undefined && this.isForbidden(chip.sentry)) return;
      if (due.size === 0 && agenda.earliest > chip.cycle && !chip.interconnect.busy) {
        chip.cycle = Math.min(agenda.earliest, this.horizon);
      } else {
        this.simulateCycle();
      }
      if (this.effort < EFFORT_BETWEEN_PAUSES) continue;
      this.effort = 0;
      if (shouldPause()) return;
    }
  }

  settle(): void {
    const { chip } = this;
    for (const core of chip.cores) {
      if (chip.activity[core.rank] === Activity.Blocked) core.idle(Bucket.Waiting, chip.cycle - core.cycle);
      else this.takeBack(core);
    }
  }

  resume(): void {
    const { chip, due, agenda } = this;
    this.revocable.fill(0);
    this.pending.fill(Stop.Budget);
    this.touchedAt.fill(chip.cycle - CALM_CYCLES);
    for (const { rank, cycle } of chip.cores) {
      const activity: Activity = chip.activity[rank];
      agenda.remove(rank);
      due.delete(rank);
      if (activity === Activity.Running && cycle > chip.cycle) agenda.add(rank, cycle);
      else if (activity === Activity.Running || activity === Activity.Blocked) due.add(rank);
    }
  }

  touch(rank: number): void {
    this.touchedAt[rank] = this.chip.cycle;
    this.takeBack(this.chip.cores[rank]);
  }

  wake(rank: number): void {
    const { chip } = this;
    if (chip.activity[rank] !== Activity.Blocked) return;
    chip.cores[rank].idle(Bucket.Waiting, chip.cycle - chip.cores[rank].cycle);
    this.due.add(rank);
  }

  private get horizon(): number {
    return Math.min(this.goal, this.chip.alarm);
  }

  private isForbidden(sentry: Sentry): boolean {
    const { chip, due, agenda } = this;
    if (sentry.objects()) return true;
    while (agenda.earliest <= chip.cycle) due.add(agenda.takeEarliest());
    for (let rank = due.next(0); rank !== NO_INDEX; rank = due.next(rank + 1)) {
      if (sentry.objectsTo(chip.cores[rank])) return true;
    }
    return false;
  }

  private simulateCycle(): void {
    const { chip, due, agenda } = this;
    if (chip.interconnect.busy) chip.interconnect.step(chip.cycle, true);
    while (agenda.earliest <= chip.cycle) due.add(agenda.takeEarliest());
    for (let rank = due.next(0); rank !== NO_INDEX; rank = due.next(rank + 1)) this.attend(chip.cores[rank]);
    chip.finishCycle();
    this.effort += EFFORT_OF_A_CYCLE;
  }

  /** Gives the present cycle to a core that is at it, and as many more as it may have. */
  private attend(core: Core): void {
    const { chip } = this;
    const { rank } = core;
    const stop: Stop = this.pending[rank];
    const calmFor = (chip.stepped[rank] | chip.halted[rank]) === 0 ? chip.cycle - this.touchedAt[rank] : 0;
    this.pending[rank] = Stop.Budget;
    this.revocable[rank] = 0;
    if (chip.activity[rank] === Activity.Blocked) chip.retry(core);
    else if (stop !== Stop.Budget) chip.resolve(core, stop);
    else if (calmFor < CALM_CYCLES && chip.activity[rank] === Activity.Running) chip.stepCore(core);
    if (calmFor >= CALM_CYCLES) this.runAhead(core, Math.floor(calmFor * LEAD_SHARE));

    const isRunning = chip.activity[rank] === Activity.Running;
    if (isRunning && core.cycle === chip.cycle + 1) return;
    this.due.delete(rank);
    if (isRunning) this.agenda.add(rank, core.cycle);
  }

  private runAhead(core: Core, wanted: number): void {
    const { chip } = this;
    const lead = Math.min(Math.max(wanted, SHORTEST_LEAD), LONGEST_LEAD);
    while (chip.activity[core.rank] === Activity.Running && core.cycle < this.horizon) {
      const room = this.horizon - core.cycle;
      const stop = room > lead ? core.runAhead(lead, true) : core.runAhead(room, false);
      if (core.cycle > chip.cycle) {
        this.effort += lead;
        this.revocable[core.rank] = 1;
        this.pending[core.rank] = stop;
        return;
      }
      chip.resolve(core, stop);
    }
  }

  /** Undoes what a core has done in the present cycle and after it. */
  private takeBack(core: Core): void {
    const { chip } = this;
    const { rank } = core;
    if (this.revocable[rank] === 0) return;
    this.revocable[rank] = 0;
    this.pending[rank] = Stop.Budget;
    if (core.cycle === chip.cycle) return;
    core.rewindTo(chip.cycle);
    this.agenda.remove(rank);
    // A core that is asleep stays ahead.
    if (core.cycle > chip.cycle) this.agenda.add(rank, core.cycle);
    else this.due.add(rank);
  }
}
