import { existsSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { cachedFile } from '../../src/toolchain/cache.ts';
import { scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const longAgo = new Date(2000, 0);

describe('the cache', () => {
  beforeAll(() => vi.stubEnv('MANYMIPS_CACHE', folder));
  afterAll(() => vi.unstubAllEnvs());

  it('makes a file once, however many ask for it at the same time', async () => {
    const make = vi.fn(() => sleep(50, 'contents'));
    const paths = await Promise.all([1, 2, 3].map(() => cachedFile('a', ['input'], make)));
    expect(paths.map((path) => readFileSync(path, 'utf8'))).toEqual(['contents', 'contents', 'contents']);
    expect(make).toHaveBeenCalledOnce();
  });

  it('tells inputs apart that differ only in where they are split', async () => {
    const make = async () => '';
    expect(await cachedFile('b', ['x', 'yz'], make)).not.toBe(await cachedFile('b', ['xy', 'z'], make));
  });

  it('keeps nothing of a failure', async () => {
    await expect(cachedFile('c', [], () => Promise.reject(new Error('broken')))).rejects.toThrow('broken');
    expect(readFileSync(await cachedFile('c', [], async () => 'mended'), 'utf8')).toBe('mended');
  });

  it('takes over from a process that died while it made a file', async () => {
    const path = await cachedFile('d', [], async () => 'first');
    rmSync(path);
    writeFileSync(`${path}.lock`, '');
    utimesSync(`${path}.lock`, longAgo, longAgo);
    expect(readFileSync(await cachedFile('d', [], async () => 'second'), 'utf8')).toBe('second');
  });

  it('removes its own unused files, and no others', async () => {
    const files = [await cachedFile('e', [], async () => ''), join(folder, 'thesis.tex')];
    writeFileSync(files[1], '');
    for (const file of files) utimesSync(file, longAgo, longAgo);
    await cachedFile('f', [], async () => '');
    expect(files.map(existsSync)).toEqual([false, true]);
  });
});
