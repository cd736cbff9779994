import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readCheckpoint, writeCheckpoint } from '../../src/formats/checkpoint.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { describeWith, manymips, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const file = (name) => join(folder, name);
const run = (words, options) => manymips(['run', ...words.split(' ')], { cwd: folder, ...options });
const withoutHost = ({ stdout }) => stdout.replace(/"host": \{[^}]*\}/, '');

describe('a checkpoint', () => {
  const whole = run('--json -n 4 --save a.ckpt --at-cycle 9,000 bitonic 256');

  it('of another release, or with other arrays, is replayed, and that is said', () => {
    const checkpoint = readCheckpoint(file('a.ckpt'));
    for (const [change, reason] of [
      [{ release: '0.0.1' }, 'from manymips 0.0.1'],
      [{ layout: 'other' }, 'other arrays'],
    ]) {
      writeCheckpoint(file('b.ckpt'), { ...checkpoint, ...change, state: () => new Map() });
      const restored = run('--json --restore b.ckpt');
      expect(restored.stderr).toMatch(new RegExp(`replaying .* to cycle 9,000, because .*${reason}`));
      expect(withoutHost(restored)).toBe(withoutHost(whole));
    }
  });

  it('is written at a limit, which the restored run then passes', () => {
    expect(run('-n 4 --save c.ckpt --max-cycles 5000 bitonic 256').status).toBe(124);
    const restored = run('--json --restore c.ckpt');
    expect([restored.stderr, withoutHost(restored)]).toEqual(['', withoutHost(whole)]);
  });

  it('is written at Ctrl-C', async () => {
    const words = ['run', '-n', '2', '--save', 'd.ckpt', '--instruction-trace', 'd.csv', 'nqueens', '15'];
    const child = spawn(process.execPath, [packagePath('dist/manymips.js'), ...words], {
      cwd: folder,
      stdio: 'ignore',
      timeout: 150_000,
    });
    writeFileSync(file('d.csv'), '', { flag: 'a' });
    await expect.poll(() => readFileSync(file('d.csv')).length, { timeout: 100_000 }).toBeGreaterThan(0);
    child.kill('SIGINT');
    expect((await once(child, 'close'))[0]).toBe(130);
    const limit = `--json --max-cycles ${readCheckpoint(file('d.ckpt')).cycle + 1000}`;
    expect(withoutHost(run(`${limit} --restore d.ckpt`))).toBe(withoutHost(run(`${limit} -n 2 nqueens 15`)));
  });

  it('of a run with a plug-in needs that again', () => {
    const plugin = `--plugin ${packagePath('examples/plugins/deflection.ts')}`;
    const first = run(`--json -n 4 ${plugin} --router deflection --save p.ckpt --at-cycle 9000 bitonic 256`);
    expect(run('--restore p.ckpt').stderr).toMatch(/Give ".*deflection.ts" with --plugin/);
    const restored = run(`--json ${plugin} --restore p.ckpt`);
    expect([restored.status, restored.stderr, withoutHost(restored)]).toEqual([0, '', withoutHost(first)]);
  });

  it('is refused if it is truncated, damaged, foreign, newer or huge', () => {
    const good = readFileSync(file('a.ckpt'));
    const changed = (at) => Buffer.from(good).fill(good[at] ^ 3, at, at + 1);
    const cases = [
      ...[5, 30, 100, good.length - 1].map((length) => [good.subarray(0, length), 'truncated']),
      ...[30, 100, good.length - 1].map((at) => [changed(at), 'damaged']),
      [changed(20), 'format 2'],
      ['', 'not a checkpoint'],
      [whole.stdout, 'not a checkpoint'],
      [good, 'damaged', 2 ** 33],
      ['x', 'not a checkpoint', 2 ** 33],
    ];
    for (const [bytes, problem, size] of cases) {
      writeFileSync(file('bad.ckpt'), bytes);
      if (size !== undefined) truncateSync(file('bad.ckpt'), size);
      expect(() => readCheckpoint(file('bad.ckpt'))).toThrow(problem);
    }
    expect(run('--restore bad.ckpt')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^manymips: "bad.ckpt" is not a checkpoint.*\n$/),
    });
  });

  it.each([
    ['--restore a.ckpt --router ibr5', '--router cannot change them'],
    ['-n 1 --save late.ckpt --at-cycle 1e9 hello', 'nothing was saved'],
  ])('%s is an error', (words, text) => {
    expect(run(words)).toMatchObject({ status: 2, stderr: expect.stringContaining(text) });
  });
});

describeWith(['mipsel-linux-gnu-gcc'], 'a run with files and input', () => {
  it('needs neither again, and prints and writes the same', () => {
    writeFileSync(file('given.txt'), 'abcdef');
    const source = packagePath('test/debug/fixtures/stateful.c');
    const first = run(
      `-q -n 3 --tag-output --output-dir one --cflags -w --input given.txt --save e.ckpt --at-cycle 14000 ${source}`,
      { input: 'one\ntwo\nthree\nfour\n' },
    );
    writeFileSync(file('given.txt'), 'changed');
    const second = run('-q --tag-output --output-dir two --engine reference --restore e.ckpt', { input: 'other\n' });
    expect([second.status, second.stdout, second.stdout.includes('ee\n')]).toEqual([0, first.stdout, true]);
    expect(readFileSync(file('two/shared.txt'))).toEqual(readFileSync(file('one/shared.txt')));
  });
});
