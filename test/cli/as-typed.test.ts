import { copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { builtInPrograms } from '../../src/toolchain/built-in-programs.ts';
import { describeWith, manymips, scratchFolder } from '../support/tools.ts';

const cwd = join(scratchFolder(), 'my work');
mkdirSync(join(cwd, 'sub dir'), { recursive: true });
const save = (name, text) => writeFileSync(join(cwd, name), text);
/** Words are divided by bars, so that they can hold spaces. */
const typed = (line) => manymips(line.split('|'), { cwd });

save('mesh.cfg', 'topology = mesh; k = 2; routing_function = dor;');
save('my prog.c', '#include <stdio.h>\nint main(void) { printf("%d\\n", 6 * 7); }\n');
save('key.yaml', 'progam: hello');
save('setting.yaml', 'router:\n  bufferflit: 2');
save('energy.yaml', 'vlots: 1');

describe('sizes and numbers', () => {
  it('are read as people type them, in options and in files', () => {
    save('my chip.yaml', 'Router: DSB\nmpi:\n  eagerBytes: 1.5 k\n  bufferBytes: 4096 bytes\nclock.coreMHz: 800 MHz');
    const line = 'run|--json|--config|my chip.yaml|--size|2 X 1|--set|memory.bytes=2 MiB|--set|offchip.bytes=512KB';
    expect(JSON.parse(typed(`${line}|--max-cycles|1,000,000|--engine|Reference|hello`).stdout).config).toMatchObject({
      size: '2x1',
      router: { name: 'dsb' },
      memory: { bytes: 2_097_152 },
      offchip: { bytes: 524_288 },
      mpi: { eagerBytes: 1536, bufferBytes: 4096 },
      clock: { coreMHz: 800 },
      maxCycles: 1_000_000,
    });
  });

  it('are not taken from what may be a list', () => {
    expect(typed('run|--max-cycles|64,128|hello').stderr).toContain('maxCycles cannot be "64,128"');
  });

  it('are varied in an experiment, whose paths have spaces', () => {
    copyFileSync(builtInPrograms.get('hello').elfPath, join(cwd, 'sub dir/my hello'));
    save('sub dir/my sweep.yaml', 'program: my hello\nvary:\n  size: [1X1]\n  memory.bytes: [256KB:512KB:x2, 2 MiB]');
    const { rows } = JSON.parse(typed('compare|--json|--no-ideal|-j|1|--out|my results|sub dir/my sweep.yaml').stdout);
    expect(rows.map(({ status, values }) => `${status} ${values['memory.bytes']}`)).toEqual(
      ['262144', '524288', '2 MiB'].map((size) => `ok ${size}`),
    );
    expect(existsSync(join(cwd, 'my results/report.html'))).toBe(true);
  });
});

describeWith(['mipsel-linux-gnu-gcc'], 'paths with spaces', () => {
  it('name a source, a program, a checkpoint and a trace', () => {
    expect(typed('run|-n|1|my prog.c').stdout).toBe('42\n');
    expect(typed('cc|my prog.c|-o|sub dir/my prog').status).toBe(0);
    expect(typed('run|-n|1|--save|my state|--at-cycle|10|--output-dir|my files|sub dir/my prog').stdout).toBe('42\n');
    expect(typed('run|--restore|my state').stdout).toBe('42\n');
    expect(typed('traffic|--measure|50|--packet-log|my log.csv').status).toBe(0);
    expect(typed('traffic|--trace|my log.csv').status).toBe(0);
  });
});

it.each([
  ['rnu', 'run'],
  ['--hlep', '--help'],
  ['run|--rooter|dsb|hello', '--router'],
  ['run|-router|dsb|hello', '--router'],
  ['run|--engine|fsat|hello', 'fast'],
  ['run|helo', '"hello"'],
  ['run|my porg.c', '"my prog.c"'],
  ['run|--router|dbs|hello', 'dsb'],
  ['run|--routing|o1trun|hello', 'o1turn'],
  ['run|--topology|tours|hello', 'torus'],
  ['run|--preset|m-cor|hello', 'm-core'],
  ['run|--set|bufferFlit=2|hello', 'router.bufferFlits'],
  ['run|--set|memory=2MB|hello', 'memory.bytes'],
  ['run|--set|router.vcAllocator=islpi|hello', 'islip'],
  ['run|--set|router.speculative=ture|hello', 'true'],
  ['run|--set|placement=shufled|hello', 'shuffled'],
  ['run|--set|overrides=[{"where":{"ruoter":1},"set":{"router.vcs":2}}]|hello', 'router'],
  ['run|--set|overrides=[{"where":{"router":1},"set":{"router.vc":2}}]|hello', 'router.vcs'],
  ['run|--set|energy.file=energy.yaml|hello', 'volts'],
  ['run|--config|setting.yaml|hello', 'router.bufferFlits'],
  ['traffic|--pattern|tornadoo', 'tornado'],
  ['traffic|mesh.cgf', 'mesh.cfg'],
  ['traffic|mesh.cfg|num_vc=2', 'num_vcs'],
  ['traffic|mesh.cfg|traffic=unifrom', 'uniform'],
  ['compare|key.yaml', 'program'],
  ['compare|--vary|ruoter=ibr5,dsb|hello', 'router.name'],
  ['compare|--vary|patern=uniform,tornado', 'pattern'],
  ['compare|--vary|router=ibr5,dsb|--baseline|dbs|hello', 'dsb'],
  ['reproduce|xnot', 'xnots'],
])('%s gets the suggestion %s', (line, name) => {
  expect(typed(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(`Did you mean ${name}?`) });
});

it.each(['run|--set|pattern.name=uniform|hello', 'run|--router|zz|hello'])('%s gets no far-fetched one', (line) => {
  expect(typed(line).stderr).toMatch(/^manymips: unknown (?!.*Did you mean)/);
});
