import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { builtInPrograms } from '../../src/toolchain/built-in-programs.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { assemble } from '../support/assembler.ts';
import { NIC } from '../support/machine.ts';
import { manymips, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const run = (args, options) => manymips(['run', ...args], { cwd: folder, ...options });
const json = (args) => JSON.parse(run(['--json', ...args]).stdout);

function saved(name, contents) {
  writeFileSync(join(folder, name), contents);
  return name;
}

const program = (name, source, data) => saved(name, assemble(source, data && Buffer.from(data)).file);
const write = (descriptor, address, count) =>
  `li $a0, ${descriptor}; li $a1, ${address}; li $a2, ${count}; li $v0, 4004; syscall`;
const forever = program('forever.elf', `${write(1, 'data', 3)}; spin: b spin; nop`, 'up\n');

describe('run', () => {
  it('sends what the program prints to stdout, and the summary to stderr', () => {
    const { status, stdout, stderr } = run(['-np', '6', 'hello']);
    expect([status, stdout.trim().split('\n').sort()]).toEqual([
      0,
      [0, 1, 2, 3, 4, 5].map((rank) => `Hello from rank ${rank} of 6`),
    ]);
    expect(stderr).toMatch(/^hello on 6 ranks: 3x2 mesh, xy, ibr3\n +cycles .*waiting.*latency.*busiest link/s);
  });

  it('reports figures that add up', () => {
    const result = json(['--size', '4X2', '-n', '4', 'stencil', '16', '2']);
    expect(result).toMatchObject({ schema: 1, status: 'ok', message: null, config: { size: '4x2', ranks: 4 } });
    for (const core of result.cores) expect(Object.values(core.cycles).reduce((a, b) => a + b)).toBe(result.cycles);
    expect(result.cores.reduce((sum, core) => sum + core.instructions, 0)).toBe(result.instructions);
    expect(result.region.start + result.region.cycles).toBeLessThan(result.cycles);
    expect(result.region.network.packets).toBeGreaterThan(0);
    expect(result.region.network.packets).toBeLessThan(result.network.packets);
  });

  it('repeats a run from its result, where an option beats a file and a file beats a preset', () => {
    const file = saved('chip.yaml', '\ufeffrouter:\r\n  name: ibr5\r\n  vcs: 2\r\nseed: 5\r\nplacement: shuffled\r\n');
    const { host: _, ...first } = json([
      '--preset',
      'm-core-advanced',
      '--config',
      file,
      '--seed',
      '7',
      '-n',
      '5',
      'hello',
    ]);
    expect(first.config).toMatchObject({
      schema: 1,
      seed: 7,
      router: { name: 'ibr5', vcs: 2 },
      memory: { bytes: 2 ** 21 },
    });
    for (const stored of [first, first.config]) {
      expect(json(['--config', saved('again.json', JSON.stringify(stored)), 'hello'])).toMatchObject(first);
    }
  });

  it.each(['m-core', 'm-core-advanced'])('streams from off-chip memory with the preset %s', (preset) => {
    expect(json(['--preset', preset, 'stream-stencil', '32', '1']).output).toContain('(checked)');
  });

  it('logs packets that traffic can replay', () => {
    const { network } = json(['-n', '4', '--packet-log', 'log.csv', 'hello']);
    const rows = readFileSync(join(folder, 'log.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((row) => row.split(',').map(Number));
    expect(rows.length).toBe(network.packets);
    expect(rows.reduce((sum, [cycle, , , , arrival]) => sum + arrival - cycle, 0) / rows.length).toBeCloseTo(
      network.packetLatency,
      9,
    );
    expect(manymips(['traffic', '--size', '2x2', '--trace', 'log.csv'], { cwd: folder }).status).toBe(0);
  });

  it('keeps the lines of ranks apart, and tags them on request', () => {
    const halves = program('halves.elf', `${write(1, 'data', 2)}; ${write(1, 'data+2', 4)}; exit 0`, 'abcd\ne');
    expect(run(['-n', '2', '--tag-output', halves]).stdout).toBe('[0] abcd\n[1] abcd\n[0] e\n[1] e\n');
  });

  it('gives its input to rank 0 alone', () => {
    const cat = program(
      'cat.elf',
      'again: li $a0, 0; li $a1, data; li $a2, 99; li $v0, 4003; syscall; beq $v0, $0, end; move $a2, $v0; li $a0, 1; li $v0, 4004; syscall; b again; nop; end: exit 0',
    );
    expect(run(['-n', '3', '--tag-output', cat], { input: 'one\ntwo\n' }).stdout).toBe('[0] one\n[0] two\n');
  });

  it('warns when one of its own options follows the program', () => {
    const { status, stderr } = run(['-n', '1', program('nothing.elf', 'exit 0'), '-n', '4', '--json']);
    expect([status, stderr]).toEqual([0, expect.stringContaining('"-n" follows the program')]);
  });

  it('points to --source when a further C file follows the program', () => {
    expect(run(['main.c', 'util.c']).stderr).toContain('put --source util.c before the name');
  });

  it('does not write a log over its own program', () => {
    const { status, stderr } = run(['--packet-log', './kept.elf', program('kept.elf', 'exit 0')]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('would overwrite "kept.elf"')]);
  });

  it('meets its timeout while the program waits for input', async () => {
    const reader = program('reader.elf', 'li $a0, 0; li $a1, data; li $a2, 1; li $v0, 4003; syscall; exit 0', 'x');
    const args = [packagePath('dist/manymips.js'), 'run', '-n', '1', '--timeout', '0.2', reader];
    const [status] = await once(spawn(process.execPath, args, { cwd: folder }), 'exit');
    expect(status).toBe(124);
  });
});

describe('the exit status', () => {
  it.each([
    [7, 'exit', [program('seven.elf', 'exit 7')]],
    [124, 'limit', ['--max-cycles', '1e5', forever]],
    [124, 'limit', ['--timeout', '0.1', forever]],
    [
      124,
      'limit',
      ['--set', 'io.outputBytes=10KB', program('chatty.elf', `again: ${write(1, 'data', 3)}; b again; nop`, 'up\n')],
    ],
    [125, 'deadlock', [program('stuck.elf', `lw $0, ${NIC.eventWait}`)]],
    [126, 'fault', [program('null.elf', 'lw $0, 0($0)')]],
  ])('is %i for %s, with %j', (code, status, args) => {
    const { status: exitStatus, stdout } = run(['--json', '-n', '2', ...args]);
    expect([exitStatus, JSON.parse(stdout).status]).toEqual([code, status]);
  });

  it('is 130 after Ctrl-C, which shows where each rank is', async () => {
    const child = spawn(process.execPath, [packagePath('dist/manymips.js'), 'run', '-n', '4', forever], {
      cwd: folder,
    });
    let stderr = '';
    child.stderr.on('data', (text) => {
      stderr += text;
    });
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    const [status] = await once(child, 'close');
    expect([status, stderr]).toEqual([130, expect.stringMatching(/interrupted.\n +ranks 0-3: computing in 0x/)]);
  });
});

describe('bad input gets one line with a remedy', () => {
  const hello = readFileSync(builtInPrograms.get('hello').elfPath);
  const patched = (name, changes) => saved(name, Object.assign(Buffer.from(hello), changes));

  it.each([
    [[saved('notes.txt', 'not a program')], /is not an ELF file.*manymips cc/],
    [[patched('big.elf', { 5: 2, 18: 0, 19: 8 })], /big-endian.*manymips cc/],
    [[patched('x86.elf', { 4: 2, 18: 62 })], /built for x86-64.*manymips cc/],
    [[saved('short.elf', hello.subarray(0, 5000))], /damaged or truncated/],
    [[program('large.elf', 'exit 0', Buffer.alloc(600_000))], /needs at least .* KB .*memory\.bytes=1MB/],
    [['--set', 'router.vsc=2', 'hello'], /unknown setting "router.vsc".*Did you mean router.vcs/],
    [['--set', 'cores=4', 'hello'], /Did you mean ranks\?/],
    [['--set', 'preset=m-core', 'hello'], /as in --preset m-core/],
    [['--config', saved('tight.yaml', 'size:2x2'), 'hello'], /a space after the colon/],
    [['--router', 'ibr6', 'hello'], /unknown router "ibr6".*Choose from/],
    [['-n', '12', 'cannon'], /square number of ranks.*-n 9 or -n 16/],
    [['-n', '0', 'hello'], /ranks cannot be "0"/],
    [['-n', '17', '--size', '4x4', 'hello'], /17/],
    [['-n', '2', '--set', 'placement=1,1', 'hello'], /ranks 0 and 1 both on node 1/],
    [['--set', 'nic.packetFlits=3', 'hello'], /no room for data.*at least 4/],
    [['--set', 'memory.bytes=1GB', '-n', '100', 'hello'], /more than the 64 GB/],
    [['--config', saved('bad.yaml', 'a: [1'), 'hello'], /"bad.yaml" is not YAML or JSON.*line/],
    [['--config', saved('blank.yaml', 'router:\n  name:\n'), 'hello'], /"router.name" has no value/],
    [['--config', saved('endless.yaml', 'a: &a { b: *a }'), 'hello'], /line 1: the alias .* contains itself/],
    [['--config', saved('loop.yaml', 'placement: &a [*a]'), 'hello'], /contains itself/],
    [['--output-dir', 'forever.elf/out', 'hello'], /cannot write to the output folder/],
    [['--config', saved('future.yaml', 'schema: 2'), 'hello'], /Upgrade manymips/],
    [['--input', 'missing.txt', 'hello'], /cannot read the input "missing.txt"/],
    [['nqeens'], /Did you mean "nqueens"/],
    [['\x1b[31m'], /"\\x1b\[31m"/],
    [['--rooter', 'ibr5', 'hello'], /unknown option.*--router/],
  ])('%j', (args, reason) => {
    const { status, stdout, stderr } = run(args);
    expect([status, stdout, stderr.split('\n').length]).toEqual([2, '', 2]);
    expect(stderr).toMatch(reason);
  });

  it('and is a JSON document too with --json', () => {
    expect(json(['-n', '12', 'cannon'])).toEqual({
      schema: 1,
      status: 'error',
      message: expect.stringContaining('square'),
    });
  });
});

describe('list', () => {
  it('names every kind of thing, and the settings of the chosen designs', () => {
    const list = JSON.parse(manymips(['list', '--json', '--router', 'dsb']).stdout);
    const names = (kind) => list[kind].map(({ name }) => name);
    expect(Object.keys(list)).toEqual(
      expect.arrayContaining([
        'schema',
        'programs',
        'routers',
        'topologies',
        'routing',
        'patterns',
        'presets',
        'studies',
      ]),
    );
    expect(names('routers')).toContain('ibr3');
    expect(list.settings.find(({ name }) => name === 'router.bufferFlits').value).toBe(4);
  });
});
