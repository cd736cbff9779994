import { printable } from '../../base/errors.ts';
import { ActivityMeter } from '../../debug/activity.ts';
import { callView, coreView } from '../../debug/core-view.ts';
import { Diagnosis } from '../../debug/diagnosis.ts';
import { ownPlace, SourceMap } from '../../debug/source-map.ts';
import { Waits } from '../../debug/waits.ts';
import { Whereabouts } from '../../debug/whereabouts.ts';
import { hostedResultOf } from '../../experiments/run-result.ts';
import { newVolume } from '../../formats/guest-files.ts';
import { PacketLog } from '../../formats/packet-log.ts';
import type { Ending } from '../../machine/outcome.ts';
import { ProgramRun } from '../../machine/program-run.ts';
import { planMachine } from '../../machine/settings.ts';
import { hex } from '../../memory/address-map.ts';
import type { NetworkInspector } from '../../noc/inspection.ts';
import { knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import { MOST_OUTPUT_LINES } from '../limits.ts';
import type { CoreRow, Details, OutputLine, ProgramJob, ProgramOutcome, Query, Scene, Verdict } from '../protocol.ts';
import { TrafficMatrix } from './matrix.ts';
import { SourceFiles } from './source-files.ts';
import type { Reading, Subject } from './subject.ts';

const LONGEST_LINE = 1000;
const NO_INPUT = 'the program read its standard input, and found it empty. To give it some, add < FILE.';

export class ProgramSubject implements Subject {
  readonly scene: Scene;
  readonly network: NetworkInspector;
  readonly matrix: TrafficMatrix;
  verdict: Verdict | undefined;
  private readonly run: ProgramRun;
  private readonly log: PacketLog | undefined;
  private readonly meter: ActivityMeter;
  private readonly diagnosis: Diagnosis;
  private readonly source: SourceMap;
  private readonly files: SourceFiles;
  private output: OutputLine[] = [];
  private unreadInput: Uint8Array | undefined;
  private busySeconds: number = 0;

  constructor(private readonly job: ProgramJob) {
    const plan = planMachine(job.settings, knownDesigns().network);
    const { topology, description, storageBits } = plan.network;
    const router = (plan.config.router as { name: string }).name;
    const title = printable(job.launch.args.join(' '));
    this.scene = { title, description, router, topology, storageBits, nodeOfRank: plan.nodeOfRank };
    this.matrix = new TrafficMatrix(topology.terminals.length, plan.nodeOfRank);
    this.log = job.packetLog === undefined ? undefined : new PacketLog(job.packetLog);
    this.unreadInput = job.stdin;
    this.run = new ProgramRun(plan, job.launch, {
      engine: job.engine,
      translation: job.translation,
      files: { inputs: job.inputs, newVolume },
      terminal: {
        write: (rank, stream, bytes): void => this.print(rank, stream === 'stderr', bytes),
        read: (): Uint8Array => this.takeInput(),
      },
      onWarning: (warning): void => this.warn(this.diagnosis.warning(warning)),
      onPacket: (packets, packet, arrival): void => {
        this.matrix.record(packets, packet);
        this.log?.record(packets, packet, arrival);
      },
    });
    const { chip } = this.run;
    this.network = chip.interconnect.network.inspect();
    this.meter = new ActivityMeter(chip);
    this.diagnosis = new Diagnosis(chip);
    this.source = new SourceMap(chip);
    this.files = new SourceFiles(job.sourceFolders);
  }

  get cycle(): number {
    return this.run.cycle;
  }

  runUntil(cycle: number, shouldStop: () => boolean): void {
    const { run, job } = this;
    const startedAt = performance.now();
    run.runUntil(cycle, shouldStop);
    this.busySeconds += (performance.now() - startedAt) / 1000;
    if (this.busySeconds >= job.timeoutSeconds)
      run.interrupt(`the run has reached its timeout of ${job.timeoutSeconds} s`);
    if (run.chip.ending !== undefined) this.verdict = this.verdictOn(run.chip.ending);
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

  details({ cores, energy, core, why }: Query): Details {
    const { chip } = this.run;
    const view = core === undefined ? undefined : coreView(chip, this.source, core);
    return {
      output: this.output.splice(0),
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
    this.log?.close();
    const result = hostedResultOf(run, this.diagnosis, this.job.engine, seconds);
    return { kind: 'program', result, files: run.chip.host.files.outputs() };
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
    if (input === undefined) this.warn(NO_INPUT);
    this.unreadInput = new Uint8Array(0);
    return input ?? this.unreadInput;
  }

  private print(rank: number, isError: boolean, bytes: Uint8Array): void {
    const lines = Buffer.from(bytes)
      .toString()
      .replace(/\r?\n$/, '')
      .split(/\r?\n/);
    for (const line of lines) this.keep({ rank, cycle: this.cycle, isError, text: line.slice(0, LONGEST_LINE) });
  }

  private warn(text: string): void {
    this.keep({ rank: null, cycle: this.cycle, isError: true, text: `warning: ${text}` });
  }

  private keep(line: OutputLine): void {
    if (this.output.push(line) > 2 * MOST_OUTPUT_LINES) this.output = this.output.slice(-MOST_OUTPUT_LINES);
  }
}
