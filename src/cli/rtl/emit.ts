import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Catalog, type Named } from '../../base/design.ts';
import { InputError, printable, quote } from '../../base/errors.ts';
import { flattenSettings } from '../../base/settings.ts';
import { alignedRows, counted } from '../../base/text.ts';
import { writeFiles } from '../../experiments/report/write.ts';
import {
  type Bench,
  counterBench,
  decoderBench,
  loadedMeshBench,
  meshBench,
  pipelineBench,
  routerBench,
  xorshiftBench,
} from '../../experiments/rtl/benches.ts';
import { rtlNetworkOf } from '../../experiments/rtl/network-match.ts';
import { recorded, sourcesOf } from '../../experiments/rtl/verilog-tools.ts';
import { planTraffic } from '../../experiments/traffic-runs.ts';
import { makeFolder, startsOtherwise, withFileErrors } from '../../formats/files.ts';
import type { TrafficPlan } from '../../machine/traffic/plan.ts';
import { VcdWriter } from '../../rtl/index.ts';
import { SIGNATURE } from '../../rtl/verilog/design.ts';
import { newCommand, parseCommandLine, printJson } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';
import { spellOutNp } from '../machine-options.ts';
import {
  addRtlOptions,
  cyclesOf,
  networkSettings,
  pipelineCheckOf,
  ROUTER_OPTIONS,
  RTL_SCHEMA,
  type RtlOptions,
  requireFitting,
  SETTING_OPTIONS,
  TRAFFIC_OPTIONS,
} from './options.ts';

const USUAL_CYCLES = 1000;
const MOST_CYCLES = 1_000_000;
const MOST_DUMPED_CYCLES = 10_000;

interface Design extends Named {
  readonly options: readonly string[];
  /** The module to synthesise, unless that is the top one. */
  readonly synthesised?: string;
  bench(options: RtlOptions, program: string[]): Promise<Bench>;
}

const cycles = (options: RtlOptions, usual: number = USUAL_CYCLES): number => cyclesOf(options, usual, MOST_CYCLES);

async function planOf(options: RtlOptions): Promise<TrafficPlan> {
  return planTraffic(await networkSettings(options));
}

function small(name: string, summary: string, bench: (cycles: number) => Bench): Design {
  return { name, summary, options: ['cycles'], bench: async (options): Promise<Bench> => bench(cycles(options)) };
}

const designs = new Catalog<Design>('design', [
  small('counter', 'an 8-bit counter', counterBench),
  small('decoder', 'a 2-to-4 decoder', decoderBench),
  small('xorshift128', 'a generator of random numbers', xorshiftBench),
  {
    name: 'router',
    summary: 'one VC router of five ports',
    options: ROUTER_OPTIONS,
    bench: async (options): Promise<Bench> =>
      routerBench(rtlNetworkOf(await planOf(options)).parameters, cycles(options)),
  },
  {
    name: 'mesh',
    summary: "routers and their terminals; the bench expects the emulator's arrivals",
    options: TRAFFIC_OPTIONS,
    async bench(options): Promise<Bench> {
      const plan = await planOf(options);
      return meshBench(plan, cycles(options, 'trace' in plan.config ? Number.POSITIVE_INFINITY : USUAL_CYCLES));
    },
  },
  {
    name: 'loaded-mesh',
    summary: 'a mesh whose nodes make their own uniform traffic',
    options: [...ROUTER_OPTIONS, 'load'],
    async bench(options): Promise<Bench> {
      const plan = await planOf(options);
      const load = Number(flattenSettings(plan.config)['traffic.load']);
      if (Number.isNaN(load)) throw new InputError('the loaded-mesh needs one load. Give it with --load.');
      return loadedMeshBench(rtlNetworkOf(plan), load, cycles(options));
    },
  },
  {
    name: 'pipeline',
    summary: 'the five-stage MIPS core, with a program in its memory',
    options: SETTING_OPTIONS,
    synthesised: 'core',
    bench: async (options, program): Promise<Bench> => pipelineBench(await pipelineCheckOf(options, program)),
  },
]);

const EXAMPLES = `
Designs:
${alignedRows(designs.entries.map(({ name, summary }) => [`  ${name}`, summary])).join('\n')}

Examples:
  manymips rtl emit counter --out counter --vcd
  manymips rtl emit router --out router --set router.vcs=2 --set router.bufferFlits=8
  manymips rtl emit mesh --out mesh --size 3x3 --router ibr3
  manymips rtl emit pipeline --out cpu sort.c 100`;

/** Runs `work` while the first cycles of a bench are dumped to a file. */
function dumping<Result>(path: string, { simulator }: Bench, work: () => Result): Result {
  const writing = <Value>(action: () => Value): Value => withFileErrors('write the waveforms', path, action);
  const file = writing(() => openSync(path, 'w'));
  const vcd = new VcdWriter(simulator, (text) => writing(() => writeFileSync(file, text)), {
    cycles: MOST_DUMPED_CYCLES,
  });
  try {
    return work();
  } finally {
    vcd.close();
    closeSync(file);
  }
}

export async function emit(args: string[]): Promise<number> {
  const command = newCommand('rtl emit', 'Write a design as Verilog, with a test bench that checks itself.')
    .argument('<design>', `one of: ${designs.names.join(', ')}`)
    .requiredOption('--out <folder>', 'where the files go')
    .option('--vcd', `also write the waveforms of the bench's first ${MOST_DUMPED_CYCLES} cycles`);
  const options = parseCommandLine<RtlOptions & { out: string }>(
    addRtlOptions(command, USUAL_CYCLES).addHelpText('after', EXAMPLES),
    spellOutNp(args),
  );
  const [name, ...program] = command.args;
  const design = designs.get(name.toLowerCase() === 'xorshift' ? 'xorshift128' : name);
  requireFitting(command, design.name, design.options);
  const { out } = options;
  const bench = await design.bench(options, program);
  withFileErrors('make the folder', out, () => makeFolder(out));

  const top = bench.simulator.module.name;
  const topFile = join(out, `${top}.v`);
  if (startsOtherwise(topFile, Buffer.from(SIGNATURE))) {
    throw new InputError(
      `${quote(topFile)} was not written by manymips, and would be lost. Give --out another folder.`,
    );
  }
  const dumps = options.vcd ? [`${top}.vcd`] : [];
  const { files, mismatch } = options.vcd
    ? dumping(join(out, dumps[0]), bench, () => recorded(bench))
    : recorded(bench);
  const sources = sourcesOf(files);
  const listed = { ...files, [`${top}.f`]: `${sources.join('\n')}\n` };
  writeFiles(out, listed);

  const { cycle } = bench.simulator;
  if (options.json) {
    const status = mismatch === null ? 'ok' : 'failed';
    printJson({
      schema: RTL_SCHEMA,
      status,
      message: mismatch,
      design: design.name,
      top,
      cycles: cycle,
      files: [...Object.keys(listed), ...dumps],
    });
  } else {
    const part = design.synthesised ?? top;
    const contents = `${counted(sources.length - 2, 'module')} and a test bench of ${counted(cycle, 'cycle')}`;
    console.log(`Wrote ${top}, as ${contents}, to ${printable(out)}. In that folder, try:
  iverilog -o bench -f ${top}.f && vvp bench
  verilator --binary -f ${top}.f --top-module ${top}_tb && obj_dir/V${top}_tb
  yosys -p 'read_verilog ${part}.v; hierarchy -libdir .; synth -top ${part}'`);
  }
  if (mismatch === null) return ExitStatus.Ok;
  console.error(`manymips: the design differs from its reference: ${printable(mismatch)}`);
  return ExitStatus.Failed;
}
