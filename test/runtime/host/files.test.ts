import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { compileProgram } from '../../../src/toolchain/compile.ts';
import { packagePath } from '../../../src/toolchain/package-files.ts';
import { describeWith, manymips, scratchFolder } from '../../support/tools.ts';

describeWith(['mipsel-linux-gnu-gcc'], "a guest's files", () => {
  const folder = scratchFolder();
  const [work, secret] = [join(folder, 'work'), join(folder, 'secret.txt')];
  const textOf = (...parts) => readFileSync(join(...parts), 'utf8');
  const run = (options, ...args) =>
    manymips(['run', '-q', '-n', '1', ...options, 'files.elf', ...args], {
      cwd: work,
      env: { ...process.env, MINE: 'ours' },
    });

  beforeAll(async () => {
    mkdirSync(join(work, 'my data'), { recursive: true });
    writeFileSync(secret, 'secret\n');
    writeFileSync(join(work, 'my data', 'in.txt'), 'given\n');
    symlinkSync(secret, join(work, 'my data', 'link.txt'));
    symlinkSync(folder, join(work, 'my data', 'up'));
    writeFileSync(
      join(work, 'files.elf'),
      await compileProgram({ sources: [packagePath('test/runtime/host/fixtures/files.c')], flags: [] }),
    );
  });

  it('include an input, by its path as typed and by its name', () => {
    expect(run(['--input', 'my data/in.txt'], 'show', 'my data/in.txt', 'show', './in.txt').stdout).toBe(
      'given\ngiven\n',
    );
  });

  it('include no other file of the host, by any path or link', () => {
    const paths = ['my data/in.txt', secret, '../secret.txt', 'my data/link.txt', 'my data/up/secret.txt', 'files.elf'];
    const { stdout, stderr } = run(['--input', 'my data'], ...paths.flatMap((path) => ['show', path]));
    expect(stdout).toBe(`given\n${'none\n'.repeat(5)}`);
    expect(stderr).toContain('only the files that --input gives it');
  });

  it('are kept below --output-dir, whatever their paths, and inputs stay as they were', () => {
    const paths = ['sub/a.txt', '../secret.txt', 'my data/in.txt'];
    expect(
      run(['--input', 'my data/in.txt', '--output-dir', 'out'], ...paths.flatMap((path) => ['make', path])).status,
    ).toBe(0);
    expect(readdirSync(join(work, 'out'), { recursive: true }).sort()).toEqual([
      'my data',
      'my data/in.txt',
      'secret.txt',
      'sub',
      'sub/a.txt',
    ]);
    expect([textOf(work, 'out/sub/a.txt'), textOf(secret), textOf(work, 'my data/in.txt')]).toEqual([
      'guest\n',
      'secret\n',
      'given\n',
    ]);
  });

  it('are never written through a link in the output folder', () => {
    mkdirSync(join(work, 'linked'));
    symlinkSync(folder, join(work, 'linked', 'sub'));
    symlinkSync(secret, join(work, 'linked', 'b.txt'));
    const { status, stderr } = run(['--output-dir', 'linked'], 'make', 'sub/a.txt', 'make', 'b.txt');
    expect([status, existsSync(join(folder, 'a.txt')), textOf(secret)]).toEqual([2, false, 'secret\n']);
    expect(stderr).toContain('"sub/a.txt" was not saved');
  });

  it('include a random device, which follows the seed', () => {
    const [first, again, other] = ['1', '1', '2'].map((seed) => run(['--seed', seed], 'show', '/dev/urandom').stdout);
    expect([first === again, first === other]).toEqual([true, false]);
  });

  it('are not dropped in silence', () => {
    expect(run([], 'make', 'c.txt').stderr).toMatch(/wrote "c.txt".*--output-dir/);
  });

  it('cannot grow or multiply without end', () => {
    expect(run(['--set', 'io.fileBytes=1MB'], 'grow', 'big')).toMatchObject({
      status: 124,
      stderr: expect.stringMatching(/past 1 MB.*io\.fileBytes/),
    });
    expect(run([], 'litter', 'd')).toMatchObject({
      status: 124,
      stderr: expect.stringContaining('more than 20000 files'),
    });
  });

  it('and its environment hold only what is passed on', () => {
    expect(run([], 'env', 'MINE').stdout).toBe('none\n');
    expect(run(['-x', 'MINE', '--env', 'A=b=c'], 'env', 'MINE', 'env', 'A').stdout).toBe('ours\nb=c\n');
  });
});
