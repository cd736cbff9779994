// Opens the traces that the options ask for, and closes them when the run has ended.
import { InputError, quote } from '../../base/errors.ts';
import { grouped } from '../../base/text.ts';
import { SourceMap } from '../../debug/source-map.ts';
import { InstructionTrace } from '../../debug/traces/instruction-trace.ts';
import { PerfettoTrace } from '../../debug/traces/perfetto.ts';
import { type Profile, Profiler } from '../../debug/traces/profiler.ts';
import { type Sink, type Tracer, Tracers, type Window } from '../../debug/traces/tracer.ts';
import { VcdTrace } from '../../debug/traces/vcd.ts';
import { csvLines } from '../../formats/csv.ts';
import { StreamFile } from '../../formats/stream-file.ts';
import type { ProgramRun } from '../../machine/program-run.ts';
import type { HostTerminal } from './host-terminal.ts';
import { profileCsv, profileLines } from './profile-report.ts';
import { type SessionOptions, wholeNumber } from './session-options.ts';
import type { Appointment } from './supervise.ts';

function ranksFrom(text: string | undefined, count: number): Uint8Array {
  const ranks = new Uint8Array(count).fill(Number(text === undefined));
  for (const item of text?.split(',') ?? []) {
    const [, first, last = first] =
      /^\s*(\d+)\s*(?:-\s*(\d+)\s*)?$/.exec(item)?.map((part) => part && Number(part)) ?? [];
    if (!(Number(first) <= Number(last) && Number(last) < count))
      throw new InputError(`--trace-ranks cannot hold ${quote(item)}: list ranks from 0 to ${count - 1}, as in 0-3,8.`);
    ranks.fill(1, Number(first), Number(last) + 1);
  }
  return ranks;
}

function cyclesFrom(text: string | undefined, start: number): [from: number, to: number] {
  const ends = (text ?? ':')
    .split(/:|\.\.|(?<=\d)-/)
    .map((end) => (end === '' ? undefined : wholeNumber('traceCycles', end.trim())));
  const [, to = Number.POSITIVE_INFINITY] = ends;
  const [from = to > start ? start : 0] = ends;
  if (ends.length === 2 && from < to) return [from, to];
  throw new InputError(
    `--trace-cycles cannot be ${quote(text)}: write FROM:TO with FROM the smaller, or leave either out.`,
  );
}

export class Tracing {
  readonly window: Window;
  private readonly files: StreamFile[] = [];
  private readonly sinks: Record<'perfetto' | 'vcd' | 'instructions' | 'profile', Sink | undefined>;
  private tracers: Tracers | undefined;
  private profiler: Profiler | undefined;

  /** Without other word, the traces begin at the cycle `start`. */
  constructor(
    private readonly options: SessionOptions,
    ranks: number,
    start: number,
  ) {
    const [from, to] = cyclesFrom(options.traceCycles, start);
    this.window = { ranks: ranksFrom(options.traceRanks, ranks), from, to };
    this.sinks = {
      perfetto: this.open(options.perfetto, 'the Perfetto trace'),
      vcd: this.open(options.vcd, 'the VCD'),
      instructions: this.open(options.instructionTrace, 'the instruction trace'),
      profile: this.open(options.profileCsv, 'the profile'),
    };
  }

  attach({ chip }: ProgramRun): Appointment[] {
    const { options, window, sinks } = this;
    const source = new SourceMap(chip);
    const patterns = (options.vcdSignals ?? '*').split(',').map((pattern) => pattern.trim());
    if (options.profile || sinks.profile) this.profiler = new Profiler(chip, source, window);
    const chosen: (Tracer | undefined)[] = [
      sinks.vcd && new VcdTrace(chip, window, patterns, sinks.vcd),
      sinks.perfetto && new PerfettoTrace(chip, source, window, sinks.perfetto),
      sinks.instructions &&
        new InstructionTrace(chip, source, window, sinks.instructions, (cells) => csvLines([cells])),
      this.profiler,
    ];
    const tracers = new Tracers(
      chip,
      window,
      chosen.filter((tracer) => tracer !== undefined),
    );
    this.tracers = tracers;
    return [
      { cycle: window.from, keep: (): void => tracers.begin() },
      { cycle: window.to, keep: (): void => tracers.end() },
    ];
  }

  /** Call it once the run has ended. Returns the profile, if the result should hold it. */
  close(cycles: number, terminal: HostTerminal): Profile | undefined {
    const { options, window } = this;
    this.tracers?.end();
    const profile = this.profiler?.profile();
    if (profile !== undefined) this.sinks.profile?.(profileCsv(profile));
    for (const file of this.files) file.close();
    if (cycles <= window.from)
      terminal.say(`manymips: warning: nothing was traced, because the run ended after ${grouped(cycles)} cycles.`);
    else if (options.profile && !options.json && profile !== undefined)
      terminal.say(...profileLines(profile, window.ranks.filter(Boolean).length));
    return options.profile ? profile : undefined;
  }

  private open(path: string | undefined, what: string): Sink | undefined {
    if (path === undefined) return undefined;
    const file = new StreamFile(path, what);
    this.files.push(file);
    return (text): void => file.write(text);
  }
}
