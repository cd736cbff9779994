// A run under a debugger. The chip never stops one core alone, but within a cycle its cores act in the order of their
// ranks, and it can stop between any two. So ranks that meet a breakpoint in one cycle are reported one by one.
import type { Core } from '../../cpu-mips/core.ts';
import type { Chip } from '../../machine/chip.ts';
import { applyWrite, type Change } from '../../machine/interventions.ts';
import type { Sentry } from '../../machine/probes.ts';
import type { ProgramRun } from '../../machine/program-run.ts';
import { TimeTravel } from '../time-travel.ts';
import { type Hit, Traps } from './traps.ts';

const BREATH_MILLISECONDS = 100;
/** Going backwards searches a stretch of this many cycles first, and then ever longer ones. */
const FIRST_STRETCH = 64;

/** The NICs and the cores below `rank` have had this cycle. */
interface Position {
  readonly cycle: number;
  readonly rank: number;
}

const isBefore = (one: Position, other: Position): boolean =>
  one.cycle < other.cycle || (one.cycle === other.cycle && one.rank < other.rank);
const NEVER: Position = { cycle: Number.POSITIVE_INFINITY, rank: 0 };

export type Halt =
  | Hit
  | { readonly reason: 'step'; readonly rank: number }
  | { readonly reason: 'arrival' | 'interrupt' | 'beginning' | 'end' };

/** Lets the host do its other work, and says whether to stop. */
export type Breath = () => Promise<boolean>;

interface Course {
  readonly limit: Position;
  /** A rank whose next instruction ends the course. */
  readonly stepping?: number;
  /** Says whether to stop. Going backwards, GDB wants to be told of the hit at `fromBehind`. */
  onHit(hit: Hit, fromBehind: Position): boolean;
}

export class Debuggee {
  readonly chip: Chip;
  readonly traps: Traps;
  private readonly travel: TimeTravel;
  /** Whether the chip is inside a cycle, and the first rank that has not had it. */
  private isOpen: boolean = false;
  private nextRank: number = 0;
  /** The furthest position so far. */
  private frontier: Position = { cycle: 0, rank: 0 };
  private breathedAt: number = 0;

  /** The run must be at cycle 0. It may be restored to a later one before the first `goTo`. */
  constructor(
    private readonly run: ProgramRun,
    private readonly breath: Breath,
  ) {
    this.chip = run.chip;
    this.traps = new Traps(run.chip);
    this.travel = new TimeTravel(run);
  }

  /** Whether what happens now has happened before. */
  get isReplaying(): boolean {
    return isBefore(this.position, this.frontier);
  }

  get hasEnded(): boolean {
    return this.run.finished && !this.isOpen;
  }

  /** The cycle that a rank gets next. */
  cycleOf(rank: number): number {
    return this.chip.cycle + Number(rank < this.position.rank);
  }

  private get position(): Position {
    return { cycle: this.chip.cycle, rank: this.isOpen ? this.nextRank : 0 };
  }

  /** Goes to the start of a cycle, past any trap. */
  async goTo(cycle: number): Promise<Halt> {
    const limit = { cycle, rank: 0 };
    const nearest = isBefore(limit, this.frontier) ? limit : { ...this.frontier, rank: 0 };
    if (isBefore(limit, this.position) || isBefore(this.position, nearest)) this.returnTo(nearest);
    else if (!this.isOpen) this.travel.snapshot();
    return this.follow({ limit, onHit: () => false });
  }

  /** Runs until a rank that `isHeeded` springs a trap, or until the rank `stepping` has executed an instruction. */
  resume(isHeeded: (rank: number) => boolean, stepping?: number): Promise<Halt> {
    return this.follow({ limit: NEVER, stepping, onHit: ({ rank }) => isHeeded(rank) });
  }

  /** Goes back to the last trap that was sprung. */
  async resumeBackwards(): Promise<Halt> {
    for (let [limit, stretch] = [this.position, FIRST_STRETCH]; ; stretch *= 4) {
      const start = { cycle: Math.max(0, limit.cycle - stretch), rank: 0 };
      const found: [Hit, Position][] = [];
      const onHit = (hit: Hit, fromBehind: Position): boolean => {
        if (found.length === 0 || !isBefore(fromBehind, found[0][1])) found[0] = [hit, fromBehind];
        return false;
      };
      this.returnTo(start);
      const halt = await this.follow({ limit, onHit });
      if (halt.reason === 'interrupt') return halt;
      if (found.length > 0 || start.cycle === 0) {
        const [hit, position] = found[0] ?? [{ reason: 'beginning' }, start];
        this.returnTo(position);
        return hit;
      }
      limit = start;
    }
  }

  /** Goes back to just before a rank's last instruction. */
  stepBackwards(rank: number): Halt {
    const core = this.chip.cores[rank];
    const { instructions } = core;
    if (instructions === 0) return { reason: 'beginning' };
    const hadExecutedBy = (cycle: number): boolean => {
      this.rewind(cycle);
      return core.instructions >= instructions;
    };
    let late = this.cycleOf(rank);
    let early = late - 1;
    while (hadExecutedBy(early)) [early, late] = [Math.max(0, early - 4 * (late - early)), early];
    while (late - early > 1) {
      const middle = Math.floor((early + late) / 2);
      if (hadExecutedBy(middle)) late = middle;
      else early = middle;
    }
    this.returnTo({ cycle: early, rank });
    return { reason: 'step', rank };
  }

  /** Changes a register or memory, and so all that follows. The change is made again whenever the run comes by here. */
  write(rank: number, change: Change): void {
    const { chip, position } = this;
    const write = { ...change, rank, cycle: this.cycleOf(rank) };
    chip.interventions.writes = [...chip.interventions.writes.filter(({ cycle }) => cycle <= chip.cycle + 1), write];
    this.frontier = position;
    this.travel.forgetFrom(position.cycle + 1);
    const { readAt, wroteAt } = chip.interconnect.nics.byRank[rank];
    // The write is dated before the NIC's part of the cycle, which may have to be done again.
    if (write.cycle === readAt || write.cycle === wroteAt) this.returnTo(position);
    else applyWrite(chip, write);
  }

  /** Finishes the present cycle, so that the run can be saved, ended or left to itself. */
  release(): void {
    if (this.isOpen) this.close();
  }

  private async follow(course: Course): Promise<Halt> {
    const { chip, run, traps } = this;
    const stepper = course.stepping === undefined ? undefined : chip.cores[course.stepping];
    const instructions = stepper?.instructions;
    const hasStepped = (): boolean => stepper?.instructions !== instructions;
    traps.arm(course.stepping);
    try {
      for (;;) {
        const halt = this.isOpen ? this.passCores(course, hasStepped) : this.approach(course, hasStepped);
        if (halt !== undefined) return halt;
        if (this.isOpen || performance.now() < this.breathedAt + BREATH_MILLISECONDS) continue;
        const shouldStop = await this.breath();
        this.breathedAt = performance.now();
        if (!shouldStop || run.finished) continue;
        this.open();
        return { reason: 'interrupt' };
      }
    } finally {
      traps.disarm();
      const reached = this.hasEnded ? { cycle: chip.cycle, rank: 1 } : this.position;
      if (isBefore(this.frontier, reached)) this.frontier = reached;
    }
  }

  /** Lets the engine run until a cycle needs a closer look, and opens that. */
  private approach(course: Course, hasStepped: () => boolean): Halt | undefined {
    const { chip, run, traps } = this;
    let isNear = false;
    const near = (condition: boolean): boolean => {
      isNear ||= condition;
      return condition;
    };
    const sentry: Sentry = {
      objects: () => near(chip.cycle === this.frontier.cycle || hasStepped() || traps.changedValue() !== undefined),
      objectsTo: (core) => near(traps.hitsOf(core).length > 0),
    };
    const deadline = performance.now() + BREATH_MILLISECONDS;
    chip.sentry = sentry;
    this.travel.advance(course.limit.cycle, () => isNear || performance.now() > deadline);
    chip.sentry = undefined;
    if (run.finished) return { reason: 'end' };
    if (!isNear && chip.cycle < course.limit.cycle) return undefined;
    const before = this.noticeChange(course, chip.cycle - 1);
    const isWritten = chip.interventions.next === chip.cycle;
    this.open();
    if (isWritten) traps.rememberValues();
    return before ?? this.noticeChange(course, chip.cycle);
  }

  private noticeChange(course: Course, cycle: number): Hit | undefined {
    const hit = this.traps.changedValue();
    if (hit === undefined) return undefined;
    this.traps.rememberValues();
    return course.onHit(hit, { cycle: Math.max(0, cycle - 1), rank: this.chip.cores.length }) ? hit : undefined;
  }

  /** Gives the open cycle to the remaining cores, and closes it, unless something calls for a halt first. */
  private passCores(course: Course, hasStepped: () => boolean): Halt | undefined {
    const { chip } = this;
    for (;;) {
      if (hasStepped()) return { reason: 'step', rank: course.stepping as number };
      if (!isBefore(this.position, course.limit)) return { reason: 'arrival' };
      if (this.nextRank === chip.cores.length) break;
      const hit = this.passCore(chip.cores[this.nextRank], course);
      if (hit !== undefined) return hit;
    }
    this.close();
    return undefined;
  }

  private passCore(core: Core, course: Course): Hit | undefined {
    const { traps, position } = this;
    const hits = traps.hitsOf(core);
    const isSprung = hits.length > 0 && !traps.isHeldUp(core);
    for (const hit of isSprung ? hits : []) {
      if (course.onHit(hit, hit.reason === 'breakpoint' ? position : { ...position, rank: core.rank + 1 })) return hit;
    }
    this.chip.giveCycle(core);
    this.nextRank++;
    if (isSprung && hits.some(({ reason }) => reason !== 'breakpoint')) traps.rememberValues();
    return undefined;
  }

  private open(): void {
    this.run.openCycle();
    [this.isOpen, this.nextRank] = [true, 0];
  }

  private passTo(rank: number): void {
    for (; this.nextRank < rank; this.nextRank++) this.chip.giveCycle(this.chip.cores[this.nextRank]);
  }

  private close(): void {
    this.passTo(this.chip.cores.length);
    this.isOpen = false;
    this.run.closeCycle();
  }

  /** Leaves the chip before a cycle that it has been at. */
  private rewind(cycle: number): void {
    if (this.isOpen) this.travel.restore(cycle);
    this.isOpen = false;
    this.travel.seek(cycle);
  }

  private returnTo({ cycle, rank }: Position): void {
    this.rewind(cycle);
    if (this.run.finished) return;
    this.open();
    this.passTo(rank);
  }
}
