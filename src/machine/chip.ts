// The whole chip, wired up, and the rules for one core in one cycle. An engine decides only when to apply them.
import { Random } from '../base/random.ts';
import { StateRegistry } from '../base/state.ts';
import type { Core } from '../cpu-mips/core.ts';
import { Bucket, DEVICE_BASE, Mode, State, Stop } from '../cpu-mips/core-state.ts';
import { Processors, type Translation } from '../cpu-mips/processors.ts';
import { textRecordBytes } from '../cpu-mips/text-records.ts';
import { NodeMemories } from '../memory/node-memories.ts';
import type { NodeNic, NodeWatcher } from '../nic/node-nic.ts';
import { LATCHES, Register } from '../nic/registers.ts';
import { HostRuntime, type Surroundings } from '../runtime/host/host-runtime.ts';
import { type Mark, type MpiRecord, MpiState } from '../runtime/host/mpi-state.ts';
import { type Launch, ProcessImage } from '../runtime/host/process-image.ts';
import { GuestMemory } from '../runtime/host/system-call.ts';
import { CoreCaller } from './core-caller.ts';
import { describeFault } from './faults.ts';
import { Interconnect, type PacketObserver } from './interconnect.ts';
import { Interventions } from './interventions.ts';
import { bytesToMove } from './migration.ts';
import { type Ending, type Warning, Warnings } from './outcome.ts';
import { PollWatch } from './poll-watch.ts';
import type { CoreProbe, Sentry } from './probes.ts';
import { type Moment, type RegionObserver, RegionOfInterest } from './region.ts';
import { RegionEnergy } from './region-energy.ts';
import type { MachinePlan } from './settings.ts';

export const enum Activity {
  Running,
  /** At a NIC register that makes it wait, or halted by its NIC. */
  Blocked,
  Exited,
  Faulted,
}

/** After a rank has failed without MPI_Finalize, the others get this long to print their own messages. */
const GRACE_CYCLES = 1_000_000;
const NOT_FINALIZED = 'it exited without calling MPI_Finalize.';
/** How often a busy network is examined for deadlock. */
const WATCHDOG_CYCLES = 1 << 14;

export interface ChipOptions extends Surroundings {
  readonly translation: Translation;
  /** For a profile. */
  readonly countsInstructions?: boolean;
  readonly onPacket?: PacketObserver;
  readonly onRegion?: RegionObserver;
  readonly onWarning?: (warning: Warning) => void;
}

export class Chip {
  readonly state: StateRegistry = new StateRegistry();
  readonly image: ProcessImage;
  readonly memories: NodeMemories;
  readonly processors: Processors;
  readonly cores: readonly Core[];
  readonly interconnect: Interconnect;
  readonly host: HostRuntime;
  readonly region: RegionOfInterest;
  readonly regionEnergy: RegionEnergy;
  readonly warnings: Warnings;
  readonly polls: PollWatch;
  readonly interventions: Interventions;
  /** By rank. */
  readonly activity: Uint8Array;
  readonly exitCodes: Uint8Array;
  /** The cycle that is being simulated, which is also the number that have been. */
  cycle: number = 0;
  /** The run ends when `cycle` gets here, if not at its limit. */
  endCycle: number = Number.POSITIVE_INFINITY;
  ending: Ending | undefined;
  running: number;
  blocked: number = 0;
  /** The first rank to exit with a status other than 0, or -1. */
  firstFailure: number = -1;
  /** An engine whose cores are not always at `cycle` must hear of these. */
  listener: Pick<NodeWatcher, 'touch' | 'wake'> | undefined;
  probe: CoreProbe | undefined;
  sentry: Sentry | undefined;
  /** By rank: 1 if an observer needs its core to take one cycle at a time. Change it only in a settled chip. */
  readonly stepped: Uint8Array;
  /** By rank: 1 while it moves. */
  readonly halted: Uint8Array;
  /** By rank: 1 if its core is blocked, but will start its instruction afresh. */
  private readonly restarts: Uint8Array;
  private readonly nics: readonly NodeNic[];

  constructor(
    readonly plan: MachinePlan,
    launch: Launch,
    options: ChipOptions,
  ) {
    const { state } = this;
    const { ranks, latencies } = plan;
    const image = new ProcessImage(launch, plan.memoryBytes);
    this.image = image;
    this.memories = new NodeMemories(image.map, ranks, textRecordBytes(image.text), state.scope('memory'));
    for (const { bytes } of this.memories.nodes) image.copyInto(bytes);
    this.processors = new Processors(
      this.memories,
      {
        text: image.text,
        latencies,
        latches: LATCHES,
        counts: options.countsInstructions,
        translation: options.translation,
      },
      state.scope('core'),
    );
    this.cores = this.processors.cores;
    for (const core of this.cores) core.reset(launch.program.entry, image.stackPointer, image.heapStart);
    if (plan.startJitterCycles > 0) this.delayStarts();

    const watcher: NodeWatcher = {
      touch: (rank) => this.listener?.touch(rank),
      wake: (rank) => this.listener?.wake(rank),
      fail: (rank, cause) => this.fault(rank, cause),
      warn: (rank, text) => this.warnings.add({ text, rank, cycle: this.cycle, caller: undefined }),
      halt: (rank, isHalted) => this.halt(rank, isHalted),
      bytesToMove: (rank) => bytesToMove(this, rank),
    };
    const latches = this.cores.map((core) => core.latches);
    const warn = (text: string): void =>
      this.warnings.add({ text, rank: undefined, cycle: this.cycle, caller: undefined });
    const nodeSide = { memories: this.memories, latches, watcher };
    this.interconnect = new Interconnect(plan, nodeSide, state, warn, options.onPacket);
    this.nics = this.interconnect.nics.byRank;
    this.regionEnergy = new RegionEnergy(this.interconnect.network.energy, state.scope('regionEnergy'));
    this.region = new RegionOfInterest(ranks, state.scope('region'), (edge) => {
      this.regionEnergy.pass(edge, this.interconnect.networkCyclesBefore(this.cycle + 1));
      options.onRegion?.(edge);
    });
    const onMark = (mark: Mark, rank: number): void => this.region.mark(mark, this.cores[rank], this.moment);
    const mpi = new MpiState(plan.mpi, onMark, state.scope('mpi'));
    this.host = new HostRuntime(image, ranks, plan.io, mpi, plan.seed, options, state.scope('host'));
    this.warnings = new Warnings(state, options.onWarning);
    this.polls = new PollWatch(this, state.scope('polls'));
    this.activity = state.uint8('activity', ranks);
    this.exitCodes = state.uint8('exitCodes', ranks);
    this.running = ranks;
    this.stepped = new Uint8Array(ranks);
    this.halted = state.uint8('halted', ranks);
    this.restarts = state.uint8('restarts', ranks);
    this.interventions = new Interventions(this, state);
    state.track<Chip>(this, 'cycle', 'endCycle', 'running', 'blocked', 'firstFailure');
    state.keep<Ending | undefined>('ending', {
      save: () => this.ending,
      restore: (saved) => {
        this.ending = saved;
      },
    });
  }

  get moment(): Moment {
    return { cycle: this.cycle, totals: { ...this.interconnect.network.totals() } };
  }

  get lastCycle(): number {
    return Math.min(this.endCycle, this.plan.maxCycles);
  }

  /** An engine must stop here, with every core at this cycle, whatever it was asked. It can come nearer at any time. */
  get alarm(): number {
    return Math.min(this.lastCycle, this.polls.nextReview, this.interventions.next);
  }

  /** Where a rank runs or, while it moves, where it ran last. */
  nodeOf(rank: number): number {
    return this.nics[rank].node;
  }

  memoryOf(rank: number): GuestMemory {
    return new GuestMemory(this.memories.nodes[rank].bytes, this.image.map);
  }

  lastCall(rank: number): MpiRecord | undefined {
    return this.host.mpi.recordOf(rank, this.memoryOf(rank));
  }

  isInMpi(rank: number): boolean {
    return this.cores[rank].read(State.Bucket) === Bucket.Mpi;
  }

  callInProgress(rank: number): MpiRecord | undefined {
    return this.isInMpi(rank) ? this.lastCall(rank) : undefined;
  }

  hasFaulted(rank: number): boolean {
    return this.activity[rank] === Activity.Faulted;
  }

  /** Gives a core the present cycle, after the NICs have had theirs, unless it is asleep or has finished. */
  giveCycle(core: Core): void {
    const activity: Activity = this.activity[core.rank];
    if (activity === Activity.Blocked) this.retry(core);
    else if (activity === Activity.Running && core.cycle <= this.cycle) this.stepCore(core);
  }

  /** Gives a running core the present cycle, after the NICs have had theirs. */
  stepCore(core: Core): void {
    if (this.halted[core.rank] === 1) {
      this.restarts[core.rank] = 1;
      this.block(core);
      return;
    }
    const nic = this.nics[core.rank];
    const busyPorts =
      (nic.readAt === this.cycle ? Mode.ReadPortBusy : 0) | (nic.wroteAt === this.cycle ? Mode.WritePortBusy : 0);
    this.probe?.before?.(core);
    const stop = core.step(this.plan.portConflicts ? busyPorts : 0);
    if (stop !== Stop.Budget) this.serve(core, stop);
    this.probe?.after?.(core);
  }

  /** Spends the present cycle on whatever ended a core's run ahead, which has brought it to this cycle. */
  resolve(core: Core, stop: Stop): void {
    if (stop === Stop.Guard || this.probe !== undefined) this.stepCore(core);
    else this.serve(core, stop);
  }

  private serve(core: Core, stop: Stop): void {
    if (stop === Stop.DeviceRead || stop === Stop.DeviceWrite) this.accessNic(core, stop === Stop.DeviceWrite);
    else if (stop === Stop.Stall) core.idle(Bucket.MemoryStall, 1);
    else if (stop === Stop.SystemCall) new CoreCaller(this, core).call();
    else
      this.fault(
        core.rank,
        describeFault(stop, core, this.image.map, () => this.memoryOf(core.rank).word(core.pc)),
      );
  }

  /** Gives a blocked core the present cycle, to try its access again. */
  retry(core: Core): void {
    if (this.halted[core.rank] === 1) {
      this.block(core);
      return;
    }
    this.setActivity(core.rank, Activity.Running);
    if (this.restarts[core.rank] === 1) {
      this.restarts[core.rank] = 0;
      this.stepCore(core);
      return;
    }
    this.accessNic(core, registerOf(core) === Register.Command);
    this.probe?.after?.(core);
  }

  /** A rank's registers have been changed, so an access at which it is blocked may no longer be what it does next. */
  abandonAccess(rank: number): void {
    if (this.activity[rank] === Activity.Blocked) this.restarts[rank] = 1;
  }

  finishCycle(): void {
    if (this.running === 0) this.endIfStill();
    if (this.cycle % WATCHDOG_CYCLES === 0 && this.interconnect.network.busy) {
      const channels = this.interconnect.network.findDeadlock();
      if (channels !== undefined) this.end({ status: 'deadlock', channels });
    }
    this.cycle++;
  }

  /** Ends the run with the present cycle. The first reason stands. */
  end(ending: Ending): void {
    this.ending ??= ending;
    this.endCycle = this.cycle + 1;
  }

  fault(rank: number, cause: string): void {
    this.setActivity(rank, Activity.Faulted);
    this.end({ status: 'fault', rank, cause });
  }

  exit(rank: number, code: number): void {
    this.setActivity(rank, Activity.Exited);
    this.host.console.flush(rank);
    this.exitCodes[rank] = code;
    const leavesOthersWaiting = this.lastCall(rank) !== undefined && !this.host.mpi.hasFinalized(rank);
    if (code === 0) {
      if (leavesOthersWaiting) this.warnings.add({ rank, cycle: this.cycle, caller: undefined, text: NOT_FINALIZED });
      return;
    }
    if (this.firstFailure < 0) this.firstFailure = rank;
    if (leavesOthersWaiting) this.endCycle = Math.min(this.endCycle, this.cycle + GRACE_CYCLES);
  }

  /** `otherwise`, unless a rank has exited with a failure. */
  failureOr(otherwise: Ending): Ending {
    const rank = this.firstFailure;
    return rank < 0 ? otherwise : { status: 'exit', rank, code: this.exitCodes[rank], aborted: false };
  }

  /** Each rank sleeps for a random time before its first instruction. */
  private delayStarts(): void {
    const random = new Random(this.plan.seed, this.state.scope('startJitter'));
    for (const core of this.cores) core.idle(Bucket.Io, random.below(this.plan.startJitterCycles + 1));
  }

  private endIfStill(): void {
    if (this.blocked === 0) this.end(this.failureOr({ status: 'ok' }));
    else if (!this.interconnect.busy) this.end(this.failureOr({ status: 'deadlock' }));
  }

  private accessNic(core: Core, writing: boolean): void {
    const nic = this.nics[core.rank];
    const register = registerOf(core);
    if (writing === (register === Register.Command) && nic.blocks(register)) {
      this.block(core);
      return;
    }
    const operand = core.read(State.StopOperand) | 0;
    if (writing) {
      nic.write(register, operand, this.cycle);
    } else {
      const value = nic.read(register, this.cycle);
      core.setRegister(operand, value);
      if (register === Register.Event && value === 0) this.polls.note(core.rank);
    }
    if (this.hasFaulted(core.rank)) return;
    this.probe?.accessing?.(core);
    core.finishDeviceAccess();
  }

  private block(core: Core): void {
    this.setActivity(core.rank, Activity.Blocked);
    core.idle(Bucket.Waiting, 1);
  }

  private halt(rank: number, isHalted: boolean): void {
    this.halted[rank] = Number(isHalted);
    if (isHalted) this.listener?.touch(rank);
    else this.listener?.wake(rank);
  }

  private setActivity(rank: number, activity: Activity): void {
    const old = this.activity[rank];
    this.running += Number(activity === Activity.Running) - Number(old === Activity.Running);
    this.blocked += Number(activity === Activity.Blocked) - Number(old === Activity.Blocked);
    this.activity[rank] = activity;
  }
}

function registerOf(core: Core): Register {
  return core.read(State.StopAddress) - DEVICE_BASE;
}
