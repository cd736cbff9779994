import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { buildMachine, InputError, loadPlugin, runTraffic, sweep } from '../dist/index.mjs';
import { packagePath } from '../src/toolchain/package-files.ts';
import { compare } from './experiments/support.ts';
import { CROSS_COMPILER } from './support/mpi.ts';
import { describeWith, manymips, scratchFolder } from './support/tools.ts';

const folder = scratchFolder();

function command(line) {
  const { host, ...result } = JSON.parse(manymips(line.split(' ')).stdout);
  return result;
}

describe('a run', () => {
  test('in steps, and read between them, ends as the command does', async () => {
    const [lines, packets] = [[], []];
    const machine = await buildMachine({ ranks: 4, router: { name: 'dsb', vcs: 2 } });
    const run = await machine.load('fft', {
      args: [16],
      onOutput: (text) => lines.push(text),
      onPacket: (each) => packets.push(each),
    });
    const seen = new Set();
    for (run.step(); !run.finished; run.step(997)) {
      expect(run.figures().cycles % 997).toBe(1);
      seen.add(run.core(3).call).add(run.core(3).place.file);
    }
    const result = run.finish();
    expect(result).toEqual(command('run --json -n 4 --router dsb --set router.vcs=2 fft 16'));
    expect([...seen]).toEqual(expect.arrayContaining(['MPI_Alltoall', null, expect.stringMatching(/fft\.c$/)]));
    expect(lines.join('')).toBe(result.output);
    expect(packets.reduce((sum, { flits, hops }) => sum + flits * hops, 0)).toBe(result.network.flitHops);
    expect((await buildMachine(result.config)).config).toEqual(machine.config);
  });

  test("shows Linux's argc and argv at the stack pointer", async () => {
    const run = await (await buildMachine({ ranks: 1 })).load('hello', { args: ['a', 'bc'] });
    const [argc, , , last] = new Uint32Array(run.read(0, run.core(0).registers.sp, 16).buffer);
    expect([argc, Buffer.from(run.read(0, last, 3)).toString()]).toEqual([3, 'bc\0']);
  });

  test('refuses what does not exist, with the remedy', async () => {
    await expect(buildMachine({ router: 'dbs' })).rejects.toThrow(/Did you mean dsb\?/);
    await expect(buildMachine({ schema: 2 })).rejects.toThrow(/Upgrade manymips/);
    const machine = await buildMachine({ ranks: 2, maxCycles: 100 }, { preset: 'm-core' });
    await expect(machine.load('helo')).rejects.toThrow(InputError);
    await expect(machine.load('hello', { engine: 'quick' })).rejects.toThrow(/unknown engine/);
    await expect(machine.load('hello', { arg: [1] })).rejects.toThrow(/Did you mean args\?/);
    await expect(buildMachine(null)).rejects.toThrow(InputError);
    await expect(sweep()).rejects.toThrow(InputError);
    await expect(buildMachine({}, { config: 'gone.yaml' })).rejects.toThrow(/"gone.yaml"/);
    const run = await machine.load('hello');
    expect(() => run.core(2)).toThrow(/rank cannot be "2": make it a whole number from 0 to 1/);
    expect(() => run.step(-1)).toThrow(InputError);
    expect(() => run.read(0, 0, 4)).toThrow(/cannot read 4 bytes from 0x00000000/);
    expect(run.finish()).toMatchObject({ status: 'limit', cycles: 100, config: { router: { name: 'single-cycle' } } });
  });
});

test('a clock may be given in GHz', async () => {
  expect((await buildMachine({ 'clock.coreMHz': '1.001 GHz' })).config.clock.coreMHz).toBe(1001);
});

test.each([
  [() => buildMachine(new Map([['size', '8x8']])), 'the settings cannot be a Map: give a plain object'],
  [() => buildMachine({}, { preset: 3 }), 'the option preset cannot be "3": give a string'],
  [async () => (await buildMachine()).load('hello', { env: ['A=b'] }), 'the option env cannot be'],
  [async () => (await buildMachine()).load('hello', { stdin: 5 }), 'give a string or a Uint8Array'],
  [() => runTraffic({}, { onPacket: true }), 'give a function'],
  [() => sweep({ program: 'hello', vary: 'router=ibr5,ibr3' }), 'the option vary cannot be'],
  [() => sweep({ program: 'hello', vary: { n: [{}] } }), 'the values of "n" cannot be'],
  [() => sweep({ program: 'hello', vary: { n: [1] }, ideal: 'false' }), 'give true or false'],
  [() => sweep({ program: 'hello', vary: { n: '1,2' }, baseline: 3 }), 'the baseline "3" is not among'],
  [async () => loadPlugin(new URL('file:///a.mjs')), 'cannot be a URL: give a string'],
])('an argument of the wrong type is named (%#)', async (call, message) => {
  await expect(call()).rejects.toMatchObject({ name: 'InputError', message: expect.stringContaining(message) });
});

describeWith([CROSS_COMPILER], 'a C file', () => {
  test('gets its input, environment and files, and leaves files', async () => {
    const [source, data] = [join(folder, 'copy.c'), join(folder, 'data.txt')];
    writeFileSync(data, 'file');
    writeFileSync(
      source,
      `#include <stdio.h>
      #include <stdlib.h>
      int main(void) { char a[9], b[9]; scanf("%8s", a); fscanf(fopen("data.txt", "r"), "%8s", b);
        fprintf(fopen("out", "w"), "%s %s %s %d", a, b, getenv("WHO"), N); }`,
    );
    const options = { stdin: 'typed', env: { WHO: 'me' }, inputs: [data], compilerFlags: ['-DN=7', '-w'] };
    const run = await (await buildMachine({ ranks: 1 })).load(source, options);
    expect(run.finish().status).toBe('ok');
    expect(Buffer.from(run.files().get('/out')).toString()).toBe('typed file me 7');
  });
});

test('traffic gives what the command does', async () => {
  const result = await runTraffic({ 'traffic.load': [0.1, 0.2], measure: { cycles: 200, warmupCycles: 0 } });
  expect(result).toEqual(command('traffic --json --load 0.1,0.2 --measure 200 --warmup 0'));
});

test('a sweep gives what compare does, writes its report, and takes plug-ins to its workers', async () => {
  const [plugin, out] = [packagePath('examples/plugins/oldest-first.ts'), join(folder, 'out')];
  const vary = { router: ['ibr5', 'oldest-first'] };
  const options = { program: 'one-to-one', args: [64], vary, settings: { size: '2x2' }, ideal: false, out };
  // A plug-in stays for the rest of its process.
  writeFileSync(join(folder, 'empty.js'), '');
  const script = join(folder, 'sweep.mjs');
  writeFileSync(
    script,
    `import { loadPlugin, sweep } from '${pathToFileURL(packagePath('dist/index.mjs'))}';
    try { loadPlugin(${JSON.stringify(join(folder, 'empty.js'))}); } catch {}
    loadPlugin(${JSON.stringify(plugin)});
    console.log(JSON.stringify(await sweep(${JSON.stringify(options)})));`,
  );
  const result = JSON.parse(execFileSync(process.execPath, [script], { encoding: 'utf8' }));
  const { exit, stderr, host, ...expected } = compare(
    '--vary router=ibr5,oldest-first --size 2x2 --no-ideal --plugin',
    [plugin, '--out', out, 'one-to-one', '64'],
  );
  expect(result).toEqual(expected);
  expect([host.ran, result.rankings[0].winners]).toEqual([0, ['oldest-first']]);
  expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain('oldest-first');
  await expect(sweep({ program: 'fft', vary: {} })).rejects.toThrow(/must vary something/);
});
