import { printable } from '../../base/errors.ts';
import type { StateRegistry } from '../../base/state.ts';
import { ActivityMeter } from '../../debug/activity.ts';
import { callView, coreView } from '../../debug/core-view.ts';
import { Diagnosis } from '../../debug/diagnosis.ts';
import { ownPlace, SourceMap } from '../../debug/source-map.ts';
import { Waits } from '../../debug/waits.ts';
import { Whereabouts } from '../../debug/whereabouts.ts';
import { hostedResultOf } from '../../experiments/run-result.ts';
import { newVolume } from '../../formats/guest-files.ts';
import type { Ending } from '../../machine/outcome.ts';
import { ProgramRun } from '../../machine/program-run.ts';
import { type MachinePlan, planMachine } from '../../machine/settings.ts';
import { hex } from '../../memory/address-map.ts';
import type { NetworkInspector } from '../../noc/inspection.ts';
import { knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import type { CoreRow, Details, ProgramJob, ProgramOutcome, Query, Scene, Verdict } from '../protocol.ts';
import { Deliveries } from './deliveries.ts';
import { TrafficMatrix } from './matrix.ts';
import { Output } from './output.ts';
import { SourceFiles } from './source-files.ts';
import type { Reading, Subject } from './subject.ts';

const NO_INPUT = 'the program read its standard input, and found it empty. To give it some, add < FILE.';

/** The ranks that may move: those that are told to, and all that share a site with one. */
function moversOf({ mobility: { moves, sites }, nodeOfRank }: MachinePlan): number[] {
  const moving = new Set(moves.map(({ rank }) => sites.of(nodeOfRank[rank])));
  return [...nodeOfRank.keys()].filter((rank) => moving.has(sites.of(nodeOfRank[rank])));
}

export class ProgramSubject implements Subject {
  readonly scene: Scene;
  readonly network: NetworkInspector;
  readonly matrix: TrafficMatrix;
  verdict: Verdict | undefined;
  private readonly run: ProgramRun;
  private readonly deliveries: Deliveries;
  private readonly meter: ActivityMeter;
  private readonly diagnosis: Diagnosis;
  private readonly source: SourceMap;
  private readonly files: SourceFiles;
  private readonly output: Output = new Output();
  private unreadInput: Uint8Array | undefined;
  /** The cycle in which the program found no input. A replay does not ask for input again. */
  private lackedInputAt: number = Number.POSITIVE_INFINITY;
  private hasWarnedOfInput: boolean = false;
  /** The furthest cycle, the host's time that it took to get there, and where that became too long. */
  private reached: number = 0;
  private busySeconds: number = 0;
  private timedOutAt: number = Number.POSITIVE_INFINITY;

  constructor(private readonly job: ProgramJob) {
    const plan = planMachine(job.settings, knownDesigns().network);
    const { topology, description, storageBits } = plan.network;
    const router = (plan.config.router as { name: string }).name;
    const title = printable(job.launch.args.join(' '));
    this.scene = { title, description, router, topology, storageBits, nodeOfRank: plan.nodeOfRank };
    this.matrix = new TrafficMatrix(topology.terminals.length, plan.nodeOfRank);
    this.deliveries = new Deliveries(this.matrix, job.packetLog);
    this.unreadInput = job.stdin;
    const movers = moversOf(plan);
    this.run = new ProgramRun(plan, job.launch, {
      engine: job.engine,
      translation: job.translation,
      files: { inputs: job.inputs, newVolume },
      terminal: {
        write: (rank, stream, bytes): void => this.outputNow().print(rank, this.cycle, stream === 'stderr', bytes),
        read: (): Uint8Array => this.takeInput(),
      },
      onWarning: (warning): void => this.outputNow().warn(this.cycle, this.diagnosis.warning(warning)),
      onPacket: (packets, packet, arrival): void => {
        for (let at = 0; at < movers.length; at++) this.matrix.place(movers[at], chip.nodeOf(movers[at]));
        this.deliveries.record(packets, packet, arrival);
      },
    });
    const { chip } = this.run;
    this.network = chip.interconnect.network.inspect();
    this.meter = new ActivityMeter(chip);
    this.diagnosis = new Diagnosis(chip);
    this.source = new SourceMap(chip);
    this.files = new SourceFiles(job.sourceFolders);
    this.register(this.state.scope('dashboard'));
  }

  get state(): StateRegistry {
    return this.run.state;
  }

  get cycle(): number {
    return this.run.cycle;
  }

  runUntil(cycle: number, shouldStop: () => boolean): void {
    const { run, job } = this;
    const [from, startedAt] = [run.cycle, performance.now()];
    run.runUntil(Math.min(cycle, this.timedOutAt), shouldStop);
    if (run.cycle > this.reached) {
      this.busySeconds += (((performance.now() - startedAt) / 1000) * (run.cycle - this.reached)) / (run.cycle - from);
      this.reached = run.cycle;
      if (this.busySeconds >= job.timeoutSeconds) this.timedOutAt = run.cycle;
    }
    if (run.cycle >= this.timedOutAt) run.interrupt(`the run has reached its timeout of ${job.timeoutSeconds} s`);
    this.outputNow();
    this.verdict = run.chip.ending && this.verdictOn(run.chip.ending);
  }

  read(): Reading {
    const { meter } = this;
    const { interconnect, cycle } = this.run.chip;
    meter.read();
    const { instructions, buckets, doing, spent } = meter;
    const networkCycle = interconnect.networkCyclesBefore(cycle);
    return { cycle, networkCycle, instructions, buckets, doing, spent, totals: interconnect.network.totals() };
  }

  linkFlits(): Float64Array {
    return this.network.linkFlits();
  }

  asleepCycles(): Float64Array | undefined {
    const { interconnect, cycle } = this.run.chip;
    return this.network.power?.asleepCycles(interconnect.networkCyclesBefore(cycle));
  }

  details({ cores, energy, core, why }: Query): Details {
    const { chip } = this.run;
    const view = core === undefined ? undefined : coreView(chip, this.source, core);
    return {
      output: this.output.takeNews(),
      nodeOfRank: chip.plan.mobility.moves.length > 0 ? chip.cores.map(({ rank }) => chip.nodeOf(rank)) : undefined,
      energyPj: energy
        ? chip.interconnect.network.energy.report(chip.interconnect.networkCyclesBefore(chip.cycle)).totalPj
        : undefined,
      cores: cores ? chip.cores.map(({ rank }) => this.rowOf(rank)) : undefined,
      core: view && { ...view, source: this.files.around(view.place) },
      why: why === undefined ? undefined : this.explain(why),
    };
  }

  conclude(seconds: number): ProgramOutcome {
    const { run } = this;
    run.interrupt('it was interrupted');
    this.deliveries.log?.close();
    const result = hostedResultOf(run, this.diagnosis, this.job.engine, seconds);
    return { kind: 'program', result, files: run.chip.host.files.outputs() };
  }

  private register(state: StateRegistry): void {
    this.deliveries.register(state.scope('deliveries'));
    this.meter.register(state.scope('meter'));
    this.output.register(state.scope('output'));
    state.keep('notes', {
      save: () => ({ verdict: this.verdict, hasWarnedOfInput: this.hasWarnedOfInput }),
      restore: (saved) => void Object.assign(this, saved),
    });
  }

  private verdictOn(ending: Ending): Verdict {
    const { message } = this.diagnosis.verdict(ending);
    const { status } = ending;
    if (status === 'deadlock' && ending.channels === undefined)
      return { status, message, rank: new Whereabouts(this.run.chip, this.source).waitingChain().ranks[0] };
    return { status, message, rank: 'rank' in ending ? ending.rank : undefined };
  }

  private explain(rank: number): Details['why'] {
    const reasons = new Waits(this.run.chip, this.source, this.network).explain(rank);
    return { rank, reasons, line: this.files.lineAt(ownPlace(this.source.backtrace(rank))) };
  }

  private rowOf(rank: number): CoreRow {
    const { chip } = this.run;
    const { pc, instructions } = chip.cores[rank];
    const call = callView(chip, this.source, rank);
    const place = call?.caller ?? this.source.placeAt(pc);
    const where = place.file === null ? hex(place.pc) : `${place.file}:${place.line}`;
    return { rank, instructions, call, function: place.function ?? '', where };
  }

  private takeInput(): Uint8Array {
    const input = this.unreadInput;
    if (input === undefined) this.lackedInputAt = this.cycle;
    this.unreadInput = new Uint8Array(0);
    return input ?? this.unreadInput;
  }

  /** With the warning that there was no input, if that is due before the next line. */
  private outputNow(): Output {
    if (!this.hasWarnedOfInput && this.cycle > this.lackedInputAt) {
      this.hasWarnedOfInput = true;
      this.output.warn(this.lackedInputAt, NO_INPUT);
    }
    return this.output;
  }
}
