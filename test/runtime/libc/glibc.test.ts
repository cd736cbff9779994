import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packagePath } from '../../../src/toolchain/package-files.ts';
import { describeWith, manymips, scratchFolder } from '../../support/tools.ts';

const cwd = scratchFolder();
const fixture = (name) => packagePath('test/runtime/libc/fixtures', `${name}.c`);

/** How many random cases each program tries. Set LIBC_CASES for a longer search. */
const CASES = process.env.LIBC_CASES ?? '600';
/** Makes the compiler leave every call to the library. */
const FLAGS = ['-w', '-O1', '-fno-builtin', '-frounding-math'];

function build(source) {
  expect(manymips(['cc', ...FLAGS, source, '-o', 'ours'], { cwd })).toMatchObject({ status: 0 });
}

function qemu(program, options = {}) {
  return spawnSync('qemu-mipsel', [program, CASES], { cwd, maxBuffer: 2 ** 28, ...options });
}

describeWith(['mipsel-linux-gnu-gcc', 'qemu-mipsel', 'gcc'], 'the C library', () => {
  it.each(['printf', 'scanf', 'memory', 'files', 'process', 'arithmetic'])(
    'prints on the emulator what glibc prints under qemu: %s',
    (name) => {
      const options = { cwd, input: '12 rest\nline two\nlast', encoding: 'latin1' };
      execFileSync('mipsel-linux-gnu-gcc', [...FLAGS, '-static', fixture(name), '-lm', '-o', 'glibc'], { cwd });
      const expected = qemu('glibc', { ...options, env: { PATH: process.env.PATH, TZ: 'UTC' } });
      expect(expected.signal).toBeNull();
      build(fixture(name));
      const { status, stdout } = manymips(['run', '-q', '-n', '1', 'ours', CASES], options);
      const [lines, expectedLines] = [stdout, expected.stdout].map((text) => text.split('\n'));
      const wrong = expectedLines.flatMap((line, at) => (line === lines[at] ? [] : [{ ours: lines[at], glibc: line }]));
      expect(wrong.slice(0, 5)).toEqual([]);
      expect([status, lines.length]).toEqual([expected.status, expectedLines.length]);
    },
  );

  it('computes every function of libm to within one ulp', () => {
    build(fixture('accuracy'));
    execFileSync('gcc', [...FLAGS, '-DREFERENCE', fixture('accuracy'), '-lm', '-o', 'reference'], { cwd });
    const report = execFileSync('./reference', [CASES], { cwd, input: qemu('ours').stdout, encoding: 'utf8' });
    const rows = report.trim().split('\n');
    expect(rows).toHaveLength(29);
    expect(rows.filter((row) => !(Number(row.split(' ')[1]) < 1))).toEqual([]);
  });

  it.each([
    ['a failed assertion', 'assert(n == 9);', /ours: .*fatal\.c:4: main: Assertion `n == 9' failed/],
    ['a second free', 'char *p = malloc(n), *q = malloc(n); free(p); free(p); free(q);', /already free/],
    ['a free of the stack', 'free(&n);', /not from malloc/],
  ])('ends the run at %s, and loses no output', (_, statement, reason) => {
    const includes = ['assert', 'stdio', 'stdlib'].map((header) => `#include <${header}.h>\n`).join('');
    writeFileSync(join(cwd, 'fatal.c'), `${includes}int main(int n) { printf("so far"); ${statement} }\n`);
    build('fatal.c');
    const { status, stdout, stderr } = manymips(['run', '-n', '1', 'ours'], { cwd });
    expect([status, stdout.trim()]).toEqual([126, 'so far']);
    expect(stderr).toMatch(reason);
    expect(stderr).toContain('fatal.c:4');
  });

  it('keeps simulated time, and gives freed memory back to the stack', () => {
    build(fixture('node'));
    const { status, stdout } = manymips(['run', '-q', '-n', '1', 'ours'], { cwd });
    expect(status).toBe(0);
    expect(stdout.split('\n')).toEqual([
      'node0 has 128 pages and 1 core',
      'Thu Jan  1 00:00:03 1970',
      'slept 3250 ms',
      expect.stringMatching(/^the heap held 4[5-9] blocks$/),
      'the stack held 450 KB',
      'atomics gave 100000000, 300000006 and 2.5',
      '',
    ]);
  });
});
