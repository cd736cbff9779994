import { execFile, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { GUEST_FOLDER, INCLUDE_FOLDER } from '../../src/toolchain/flags.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { describeWith, manymips, scratchFolder } from '../support/tools.ts';

const cwd = scratchFolder();
const cc = (line, env = {}) => manymips(['cc', ...line.split(' ')], { cwd, env: { ...process.env, ...env } });
const run = (program, ...args) => spawnSync(program, args, { cwd, encoding: 'utf8' });
const write = (name, text, options = {}) => writeFileSync(join(cwd, name), text, options);

write('main.c', '#include <stdio.h>\ndouble part(void);\nint main(void) { printf("%.4f\\n", part()); return 0; }\n');
write('part.c', '#include <math.h>\nvolatile double x = 2;\ndouble part(void) { return log(x); }\n');
write(
  'long.c',
  `#include <stdint.h>
#include <stdio.h>
int MPI_Bcast(void *, int, int);
void take(long *);
unsigned long mix(unsigned long seed, int64_t wide) {
  long long total, spare[2];
  seed = seed * 6364136223846793005UL;
  printf("%ld %lu", wide, sizeof seed);
  take(&wide);
  MPI_Bcast(&total, 1, MPI_LONG); /* MPI_Bcast(spare, 1, MPI_LONG) */
  MPI_Bcast(&seed, 1, MPI_LONG);
  return seed >> 33;
}`,
);

describeWith(['mipsel-linux-gnu-gcc', 'clang', 'ld.lld', 'qemu-mipsel', 'make'], 'manymips cc', () => {
  it.each(['mipsel-linux-gnu-gcc', 'clang'])('builds several files with %s, and says nothing', (compiler) => {
    expect(cc('main.c part.c -lm', { MANYMIPS_CC: compiler })).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(run('qemu-mipsel', 'a.out').stdout).toBe('0.6931\n');
  });

  it.each(['mipsel-linux-gnu-gcc', 'clang'])('warns of a 64-bit long with %s, on the right lines', (compiler) => {
    const { stderr } = cc(`-cc=${compiler} -c -DMPI_LONG=1 long.c`);
    expect([...stderr.matchAll(/^long\.c:(\d+): warning/gm)].map(([, line]) => Number(line))).toEqual([
      7, 8, 9, 10, 12,
    ]);
    expect(stderr).toContain('long has 32 bits');
    expect(cc(`-cc=${compiler} -c -DMPI_LONG=1 -Wno-long-size long.c`).stderr).not.toContain('long has 32 bits');
  });

  it('serves as CC in a Makefile with objects and an archive', () => {
    const link = '$(CC) $(CFLAGS) -o $@ main.o -L. -lpart -lm';
    write('Makefile', `CFLAGS = -O3 -march=native\nmade: main.o libpart.a(part.o)\n\t${link}\n`);
    const made = run('make', `CC="${process.execPath}" "${packagePath('dist/manymips.js')}" cc`);
    expect(made.status, made.stderr).toBe(0);
    expect(run('qemu-mipsel', 'made').stdout).toBe('0.6931\n');
  });

  it("is not misled by the headers of the host's MPI", () => {
    mkdirSync(join(cwd, 'mpich'));
    for (const name of ['mpi.h', 'mpio.h']) write(`mpich/${name}`, '#error this is the host');
    write('uses-mpi.c', '#include <mpi.h>');
    expect(cc('-c uses-mpi.c -I mpich', { CPATH: join(cwd, 'mpich') })).toMatchObject({ status: 0, stderr: '' });
  });

  it('shows a command that a shell can run in its place', () => {
    const shown = manymips(['cc', '-show', 'main.c', 'part.c', '-o', "it's shown"], { cwd }).stdout;
    expect(readdirSync(cwd)).not.toContain("it's shown");
    run('sh', '-c', shown);
    expect(run('qemu-mipsel', "it's shown").stdout).toBe('0.6931\n');
  });

  it('shows the flags for compiling and for linking apart', () => {
    const [compiler, compile, link] = ['command', 'compile', 'link'].map((part) =>
      cc(`--showme:${part}`).stdout.trim(),
    );
    run('sh', '-c', `${compiler} ${compile} -c main.c part.c && ${compiler} main.o part.o ${link} -o apart`);
    expect(run('qemu-mipsel', 'apart').stdout).toBe('0.6931\n');
  });

  it("lets a program define the library's names for itself", () => {
    write(
      'own.c',
      `#include <stdio.h>
      int rand(void), index = 2, write = 3, y1 = 4;
      long random(void) { return 1; }
      int main(void) { printf("%ld %d %d\\n", random(), index + write + y1, rand()); }`,
    );
    expect(cc('-w own.c -o own').status).toBe(0);
    expect(run('qemu-mipsel', 'own').stdout).toBe('1 9 1804289383\n');
  });

  it('links only what a program uses, and no read of the exception flags', () => {
    write('small.c', '#include <fenv.h>\n#include <stdio.h>\nint main(int n) { fesetround(n); printf("%f", n / 3.); }');
    cc('small.c -o small');
    const code = run('mipsel-linux-gnu-objdump', '-d', 'small').stdout;
    expect(code).toContain('<printf>:');
    expect(code).not.toMatch(/<(malloc|vfscanf|strtod)>:|cfc1.*(fcsr|fexr|\$31|\$26)/);
    expect(Number(run('mipsel-linux-gnu-size', 'small').stdout.match(/\n\s*(\d+)/)[1])).toBeLessThan(16 * 1024);
  });

  it('has headers that compile alone and together under strict old and new standards', () => {
    const notAlone = ['omp.h', 'threads.h', 'manymips/mpi-functions.h'];
    const headers = readdirSync(INCLUDE_FOLDER, { recursive: true }).filter(
      (name) => name.endsWith('.h') && !notAlone.includes(name),
    );
    const sources = headers.map((header, index) => {
      write(`header${index}.c`, `#include <${header}>\nint used;\n`);
      return `header${index}.c`;
    });
    write('headers.c', headers.map((header) => `#include <${header}>\n`).join(''));
    const strict = '-fsyntax-only -Wall -Wextra -pedantic -Werror -Wno-long-size';
    expect(cc(`${strict} -std=c89 ${sources.join(' ')} headers.c`).stderr).toBe('');
    expect(cc(`${strict} -std=gnu17 -D_GNU_SOURCE headers.c`).stderr).toBe('');
  });

  it('builds the same bytes wherever it is installed, with several processes filling one empty cache', async () => {
    const home = join(cwd, 'another place');
    for (const part of ['dist', 'package.json']) cpSync(packagePath(part), join(home, part), { recursive: true });
    cc('main.c part.c -o original');
    // The copy leaves out the sources that the program does not link, since they would take long and change nothing.
    const linked = readFileSync(join(cwd, 'original'), 'latin1');
    const filter = (path) => !path.endsWith('.c') || linked.includes(`${basename(path)}\0`);
    cpSync(GUEST_FOLDER, join(home, 'src/runtime/guest'), { recursive: true, filter });
    for (const part of ['node_modules', 'programs']) symlinkSync(packagePath(part), join(home, part));
    const env = { ...process.env, MANYMIPS_CACHE: join(home, 'cache') };
    const build = (name) =>
      promisify(execFile)(process.execPath, [join(home, 'dist/manymips.js'), 'cc', 'main.c', 'part.c', '-o', name], {
        cwd,
        env,
      });
    await Promise.all(['copy1', 'copy2'].map(build));
    for (const name of ['copy1', 'copy2']) {
      expect(readFileSync(join(cwd, name)).equals(readFileSync(join(cwd, 'original')))).toBe(true);
    }
    const files = () => readdirSync(env.MANYMIPS_CACHE).map((name) => statSync(join(env.MANYMIPS_CACHE, name)).ino);
    const before = files();
    await build('copy3');
    expect(files()).toEqual(before);
  });

  it.each([
    ['#include <omp.h>', /no OpenMP/],
    ['#include <pthread.h>\nint main(void) { return pthread_create(0, 0, 0, 0); }', /no POSIX threads/],
    ['#include <unistd.h>\nint main(void) { return fork(); }', /no fork/],
  ])('refuses %j by name', (text, reason) => {
    write('refused.c', text);
    expect(cc('refused.c')).toMatchObject({ status: 1, stderr: expect.stringMatching(reason) });
  });

  it.each([
    ['absent.c', /no such file/],
    ['host.o', /not compiled for MIPS/],
    ['utf16.c', /Save it as UTF-8/],
    ['main.c -cc=no-such-compiler', /not found.*To install one/],
    ['--showme:everything', /unknown query/],
  ])('answers "%s" with one line', (line, reason) => {
    write('host.o', readFileSync('/bin/sh'));
    write('utf16.c', '\ufeffint main(void) {}', { encoding: 'utf16le' });
    const { status, stderr } = cc(line);
    expect([status, stderr.trimEnd().split('\n').length]).toEqual([2, 1]);
    expect(stderr).toMatch(reason);
  });

  it('passes over a clang without MIPS, and gives the line that installs a compiler', () => {
    const PATH = join(cwd, 'bin');
    mkdirSync(PATH);
    const script = '#!/bin/sh\necho Apple clang version 15\necho error: no such target >&2\nexit 1\n';
    write('bin/clang', script, { mode: 0o755 });
    const reason = /no C compiler for MIPS was found \(.*clang will not do: error: no such target\)\. Install one: \w+/;
    expect(cc('main.c', { PATH })).toMatchObject({ status: 2, stderr: expect.stringMatching(reason) });
    expect(manymips(['doctor'], { env: { ...process.env, PATH } })).toMatchObject({
      status: 2,
      stdout: expect.stringMatching(reason),
    });
  });

  it('is found ready by doctor', () => {
    const { status, stdout } = manymips(['doctor', '--json']);
    expect(status).toBe(0);
    expect(JSON.parse(stdout).checks).toContainEqual(expect.objectContaining({ name: 'runtime', status: 'ok' }));
  });
});
