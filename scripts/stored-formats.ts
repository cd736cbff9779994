// Everything that a user can keep, as docs/formats.md lists it, and how its sample is made and opened.
// The scripts run in a folder that holds a copy of the samples of one version of one format, and of fixtures/shared.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { packagePath } from '../src/toolchain/package-files.ts';

export interface StoredFormat {
  /** The folder of its samples. */
  readonly name: string;
  /** The version that manymips now writes, or the newest that it reads. */
  readonly version: number;
  readonly file: string;
  /** Writes the file. Without it, the sample is written by hand. */
  readonly make?: string;
  /** Reads the file, and prints all that follows from it. Without it, manymips only writes this format. */
  readonly open?: string;
  /** Whether `open` prints the file itself. If not, what it prints is kept beside the sample. */
  readonly repeats?: boolean;
  /** Where the version stands. Other people's formats, and tables that are only written, have none. */
  readonly mark?: 'key' | 'comment' | 'header' | 'section';
}

const CHIP = '--size 2x2';
const SHORT = '--warmup 100 --measure 400';
const TRAFFIC = `manymips traffic --json ${SHORT}`;
const PROGRAM = '--input numbers.txt -x SCALE=3 program.elf 7 < stdin.txt';
const RUN = 'manymips run -q -n 4';
const SWEEP = `manymips compare -q ${CHIP} --vary router=ibr5,dsb --input numbers.txt -x SCALE=3`;
const replay = (file: string): string =>
  `manymips traffic ${CHIP} --trace ${file} --packet-log out.csv >&2; cat out.csv`;

type Details = Omit<StoredFormat, 'name' | 'file' | 'version'>;
const format = (name: string, version: number, file: string, details: Details): StoredFormat => ({
  name,
  version,
  file,
  ...details,
});

/** A command's JSON, which only scripts read. */
const answer = (name: string, version: number, command: string): StoredFormat =>
  format(name, version, 'result.json', { make: `${command} > result.json`, mark: 'key' });

const sweepTable = (name: string, version: number, file: string): StoredFormat =>
  format(name, version, file, { make: `${SWEEP} --out out program.elf 7; cp out/${file} .` });

const trace = (name: string, version: number, file: string, option: string): StoredFormat =>
  format(name, version, file, { make: `${RUN} ${option} ${file} ${PROGRAM}` });

export const STORED_FORMATS: readonly StoredFormat[] = [
  format('elf', 1, 'program.elf', {
    make: 'manymips cc -Os -Wl,--strip-debug program.c -o program.elf',
    open: `manymips run --json -n 4 ${PROGRAM}`,
    mark: 'section',
  }),
  format('settings', 1, 'chip.yaml', { open: `manymips run --json --config chip.yaml ${PROGRAM}`, mark: 'key' }),
  format('plan', 1, 'plan.yaml', {
    make: `for kind in placement routes buffers; do
      manymips plan $kind --budget 0.1 --tasks flows.csv $from --size 3x2 --out $kind.yaml; from="--config $kind.yaml"
    done; cp buffers.yaml plan.yaml`,
    open: `${TRAFFIC} --config plan.yaml --tasks flows.csv`,
    mark: 'key',
  }),
  format('experiment', 1, 'experiment.yaml', { open: 'manymips compare --json experiment.yaml', mark: 'key' }),
  format('energy-table', 1, 'energy.yaml', { open: `${TRAFFIC} ${CHIP} --set energy.file=energy.yaml`, mark: 'key' }),
  format('graph', 1, 'graph.yaml', { open: `${TRAFFIC} --set topology.file=graph.yaml`, mark: 'key' }),
  format('link-table', 1, 'links.csv', { open: `${TRAFFIC} --set topology.file=links.csv`, mark: 'comment' }),
  format('route-list', 1, 'routes.txt', {
    open: `${TRAFFIC} ${CHIP} --routing source --set routing.file=routes.txt`,
    mark: 'comment',
  }),
  format('route-table', 1, 'routes.csv', {
    open: `${TRAFFIC} ${CHIP} --routing table --set routing.file=routes.csv`,
    mark: 'comment',
  }),
  format('task-graph', 1, 'tasks.csv', { open: `${TRAFFIC} ${CHIP} --tasks tasks.csv`, mark: 'comment' }),
  format('trace', 1, 'trace.csv', { open: replay('trace.csv'), mark: 'comment' }),
  format('booksim', 1, 'torus.cfg', { open: 'manymips traffic --json torus.cfg' }),
  format('anynet', 1, 'anynet.txt', { open: `${TRAFFIC} --set topology.file=anynet.txt` }),
  format('plug-in', 1, 'plugin.ts', {
    open: `${TRAFFIC} ${CHIP} --plugin plugin.ts --router counting --pattern shift --set pattern.by=2`,
  }),

  format('checkpoint', 1, 'run.ckpt', {
    make: `${RUN} --size 3x2 --router dsb --migrate 1:5@2000 --save run.ckpt --at-cycle 6000 ${PROGRAM}`,
    open: 'manymips run --json --restore run.ckpt',
    mark: 'header',
  }),
  format('packet-log', 1, 'log.csv', {
    make: `manymips traffic ${CHIP} --warmup 0 --measure 100 --load 0.4 --priority 0:3 --packet-log log.csv`,
    open: replay('log.csv'),
    repeats: true,
    mark: 'comment',
  }),
  format('traffic-matrix', 1, 'matrix.csv', {
    make: `${RUN} --traffic-matrix matrix.csv ${PROGRAM}`,
    open: `${TRAFFIC} ${CHIP} --tasks matrix.csv`,
    mark: 'comment',
  }),
  format('run-result', 1, 'result.json', {
    make: `${RUN} --json --router ibr5 --set power.gating=look-ahead ${PROGRAM} > result.json`,
    open: `manymips run --json --config result.json ${PROGRAM}`,
    repeats: true,
    mark: 'key',
  }),
  format('traffic-result', 1, 'result.json', {
    make: `${TRAFFIC} --size 3x3 --topology torus --load 0.1,0.3 > result.json`,
    open: 'manymips traffic --json --config result.json',
    repeats: true,
    mark: 'key',
  }),
  format('plan-result', 1, 'result.json', {
    make: 'manymips plan placement --json --budget 0.1 --size 3x2 --tasks flows.csv > result.json',
    open: `${TRAFFIC} --config result.json --tasks flows.csv`,
    mark: 'key',
  }),
  format('sweep-run', 1, 'run.json', {
    make: `manymips compare -q ${CHIP} ${SHORT} --vary router=dsb --no-ideal --load 0.2 --out out; cp out/runs/*.json run.json`,
    open: 'manymips traffic --json --config run.json',
    mark: 'key',
  }),

  answer('compare-result', 1, `${SWEEP} --json program.elf 7`),
  answer('reproduce-result', 1, 'manymips reproduce --json --quick micro-mobility'),
  answer('demo-result', 1, '(manymips demo --json --max-cycles 100 || [ $? = 124 ])'),
  answer('model-result', 1, 'manymips model hit-rates --json --size 3x3'),
  answer('rtl-result', 1, `manymips rtl check --json ${CHIP} --cycles 100`),
  answer('check-result', 1, 'manymips check --json --router ibr3 --topology mesh --routing xy'),
  answer('list-result', 1, 'manymips list --json'),
  answer('doctor-result', 1, 'manymips doctor --json'),
  sweepTable('results-table', 1, 'results.csv'),
  sweepTable('cores-table', 1, 'cores.csv'),
  sweepTable('links-table', 1, 'links.csv'),
  trace('profile', 1, 'profile.csv', '--trace-cycles 0:100 --profile-csv'),
  trace('instruction-trace', 1, 'instructions.csv', '--trace-cycles 0:5 --instruction-trace'),
  trace('perfetto', 1, 'timeline.json', '--trace-cycles 0:4000 --trace-ranks 0,1 --perfetto'),
  trace('vcd', 1, 'waves.vcd', '--trace-cycles 5000:5200 --vcd-signals "router0.port0*" --vcd'),
];

export const SAMPLES = packagePath('test', 'stored', 'fixtures');
/** What `open` printed when the sample was made. */
export const EXPECTED = 'expected.txt';

export function sampleFolder({ name }: StoredFormat, version: number): string {
  return join(SAMPLES, name, String(version));
}

/** Makes `folder` ready for the scripts, with the first sample of an ELF as the program, and then these folders. */
export function furnish(folder: string, ...samples: string[]): void {
  mkdirSync(join(folder, 'bin'), { recursive: true });
  symlinkSync(packagePath('dist', 'manymips.js'), join(folder, 'bin', 'manymips'));
  const program = join(SAMPLES, 'elf', '1', 'program.elf');
  if (existsSync(program)) cpSync(program, join(folder, 'program.elf'));
  for (const from of [join(SAMPLES, 'shared'), ...samples]) cpSync(from, folder, { recursive: true });
}

/** Sweeps get a cache of their own, so that they really run. */
export function runScript(script: string, folder: string): { status: number | null; stdout: string; stderr: string } {
  const cache = /manymips (compare|reproduce)/.test(script) ? { MANYMIPS_CACHE: join(folder, 'cache') } : {};
  const env = { ...process.env, ...cache, PATH: `${join(folder, 'bin')}${delimiter}${process.env.PATH}` };
  return spawnSync('bash', ['-e', '-c', script], { cwd: folder, env, encoding: 'utf8', input: '' });
}
