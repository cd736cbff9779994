import { printable, unknownName } from '../../base/errors.ts';
import { formatBytes } from '../../base/setting-types.ts';
import { counted } from '../../base/text.ts';
import { MeshDriver } from '../../experiments/rtl/mesh-driver.ts';
import { rtlNetworkOf } from '../../experiments/rtl/network-match.ts';
import { checkRouter } from '../../experiments/rtl/router-check.ts';
import { planTraffic } from '../../experiments/traffic-runs.ts';
import { withSchema } from '../../formats/settings-file.ts';
import { newCommand, parseCommandLine, printJson } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';
import { repeatable, settingsFromOptions, spellOutNp } from '../machine-options.ts';
import {
  addRtlOptions,
  cyclesOf,
  networkSettings,
  pipelineCheckOf,
  RTL_SCHEMA,
  type RtlOptions,
  requireFitting,
  SETTING_OPTIONS,
  TRAFFIC_OPTIONS,
} from './options.ts';

const USUAL_CYCLES = 10_000;

const EXAMPLES = `
Without --router, the router is that of the thesis: ibr5 with no link stage, 4 VCs of 4 flits, and xy-fixed-vc routing.
The exit status is 1 if the two differ.

Examples:
  manymips rtl check --size 8x8 --load 0.3
  manymips run --packet-log log.csv bitonic && manymips rtl check --router ibr3 --trace log.csv
  manymips rtl check --against router.switchAllocator=wavefront
  manymips rtl check pipeline sort.c 100`;

interface Finding {
  readonly figures: object;
  readonly mismatch: string | null;
  /** What was compared, and how much of it agrees if all does. */
  readonly subject: string;
  readonly agreement: string;
}

async function ofRouter(options: RtlOptions): Promise<Finding> {
  const given = await networkSettings(options);
  const traffic = planTraffic(given);
  const other = options.against && planTraffic(await settingsFromOptions({ set: options.against }, given));
  const cycles = cyclesOf(
    options,
    'trace.file' in given ? Number.POSITIVE_INFINITY : USUAL_CYCLES,
    Number.MAX_SAFE_INTEGER,
  );
  const { mismatch, ...figures } = checkRouter(
    new MeshDriver(rtlNetworkOf(traffic)),
    traffic,
    cycles,
    other?.setup.network,
  );
  const amount = `${counted(figures.flits, 'flit')} of ${counted(figures.packets, 'packet')}`;
  return {
    figures: { ...figures, config: withSchema(traffic.config) },
    mismatch,
    subject: `the RTL and the emulator's ${traffic.setup.network.description}`,
    agreement: `${amount} arrived in the same cycles and on the same VCs, over ${counted(figures.cycles, 'cycle')}`,
  };
}

async function ofPipeline(options: RtlOptions, program: string[]): Promise<Finding> {
  const { mismatch, ...figures } = (await pipelineCheckOf(options, program)).run();
  const { instructions, cycles, memoryBytes, output } = figures;
  if (!options.json) process.stdout.write(output);
  const work = `${counted(instructions, 'instruction')}, which took the pipeline ${counted(cycles, 'cycle')}`;
  return {
    figures,
    mismatch,
    subject: "the RTL pipeline and the emulator's core",
    agreement: `the registers, the output and all ${formatBytes(memoryBytes)} of memory are the same after ${work}`,
  };
}

export async function check(args: string[]): Promise<number> {
  const command = newCommand(
    'rtl check',
    'Give the RTL and the emulator the same work, and compare what they do.',
  ).argument('[design]', 'router (default) or pipeline');
  addRtlOptions(command, USUAL_CYCLES)
    .option(
      '--against <key=value>',
      "change a setting of the emulator's router only, to see where two designs part",
      repeatable,
    )
    .addHelpText('after', EXAMPLES);
  const options = parseCommandLine<RtlOptions>(command, spellOutNp(args));
  const [design = 'router', ...program] = command.args;
  if (!['router', 'mesh', 'pipeline'].includes(design))
    throw unknownName('design to check', design, ['router', 'pipeline']);
  const isPipeline = design === 'pipeline';
  requireFitting(command, design, isPipeline ? SETTING_OPTIONS : [...TRAFFIC_OPTIONS, 'against']);

  const startedAt = performance.now();
  const { figures, mismatch, subject, agreement } = await (isPipeline
    ? ofPipeline(options, program)
    : ofRouter(options));
  const host = { seconds: (performance.now() - startedAt) / 1000 };
  const status = mismatch === null ? 'ok' : 'failed';
  if (options.json) printJson({ schema: RTL_SCHEMA, status, message: mismatch, design, ...figures, host });
  else if (mismatch === null) console.log(`ok: ${subject} agree.\n  ${agreement}`);
  else console.log(`FAILED: ${subject} differ.\n  ${printable(mismatch)}`);
  return mismatch === null ? ExitStatus.Ok : ExitStatus.Failed;
}
