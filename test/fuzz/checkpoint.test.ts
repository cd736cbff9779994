import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { restoreRun } from '../../src/cli/run/checkpoints.ts';
import { prepareRestored } from '../../src/cli/run/restore.ts';
import { Diagnosis } from '../../src/debug/diagnosis.ts';
import { resultOf } from '../../src/experiments/run-result.ts';
import { ProgramRun } from '../../src/machine/program-run.ts';
import { manymips, scratchFolder } from '../support/tools.ts';
import { anywhere, changedBytes, changedTree, expectBothOutcomes, fuzz, oddValue } from './support.ts';

const folder = scratchFolder();
const path = join(folder, 'sample');
writeFileSync(join(folder, 'given.txt'), 'text');
manymips('run -n 2 --input given.txt --save sample --at-cycle 600 hello one'.split(' '), { cwd: folder });

// The layout is that of docs/debugging.md.
const original = readFileSync(path);
const ends = [68];
for (const part of [0, 1, 2]) ends.push(ends[part] + original.readUInt32LE(56 + 4 * part));
const packed = [0, 1, 2].map((part) => original.subarray(ends[part], ends[part + 1]));
const [recipe, state] = [JSON.parse(gunzipSync(packed[0])), deserialize(gunzipSync(packed[2]))];

/** With a digest that fits, so that the change gets past it. */
function sealed(file) {
  createHash('sha256').update(file.subarray(56)).digest().copy(file, 24);
  return file;
}

function withPart(place, contents) {
  const parts = packed.with(place, gzipSync(contents));
  const file = Buffer.concat([original.subarray(0, 68), ...parts]);
  for (const [part, { length }] of parts.entries()) file.writeUInt32LE(length, 56 + 4 * part);
  return sealed(file);
}

async function restore(file) {
  writeFileSync(path, file);
  const { plan, launch, supply, checkpoint } = await prepareRestored({}, path);
  const run = new ProgramRun(plan, launch, { files: supply });
  const diagnosis = new Diagnosis(run.chip);
  run.chip.interventions.writes = checkpoint.writes;
  restoreRun(run, checkpoint, diagnosis, { say() {} }, undefined);
  run.runUntil(700);
  run.interrupt('the test is over');
  expect(run.chip.host.files.volume.existsSync('/tmp')).toBe(true);
  return resultOf(run, diagnosis);
}

describe('a changed checkpoint is restored or refused', () => {
  it('with other bytes in its head or its packed parts', async () => {
    const expected = await restore(original);
    const regions = [[0, 68], ...packed.map(({ length }, part) => [ends[part], length])];
    const check = async (file) => expect(await restore(sealed(file))).toEqual(expected);
    expectBothOutcomes(await fuzz(changedBytes(original, regions), 100, check));
  });

  it('with other values in its description', async () => {
    const writes = [
      { cycle: 650, rank: 0, register: 't0', value: 1 },
      { cycle: 650, rank: 1, address: 0x80000, bytes: [1, 2] },
    ];
    const { settings, inputs } = recipe;
    const parts = [{ ...recipe, writes }, { settings }, { writes }, { inputs }];
    const recipes = fc.oneof(...parts.map(changedTree)).map((part) => JSON.stringify({ ...recipe, ...part }));
    expectBothOutcomes(await fuzz(recipes, 150, (text) => restore(withPart(0, text))));
  });

  it('with parts that unpack to more than they may', async () => {
    const padding = Buffer.alloc(2 ** 27, ' ');
    const longRecipe = withPart(0, Buffer.concat([Buffer.from(JSON.stringify(recipe)), padding]));
    for (const file of [longRecipe, withPart(1, padding)]) await expect(restore(file)).rejects.toThrow('is a damaged');
  });

  it('with state of another form, which is then replayed', async () => {
    const odd = fc.oneof(
      oddValue,
      fc.constantFrom(new Int8Array(1), new Map([[{}, {}]]), { byteLength: 2 ** 33, pages: new Map([[-1, 5]]) }),
    );
    const isArray = (saved) =>
      ArrayBuffer.isView(saved) || saved?.pages !== undefined || typeof saved?.[0] === 'number';
    const keys = [...state.keys()].filter((key) => typeof state.get(key) === 'number' || isArray(state.get(key)));
    const changes = fc
      .tuple(anywhere, odd)
      .map(([place, value]) => [keys[place % keys.length], value])
      .filter(([key, value]) => typeof value !== 'number' || typeof state.get(key) !== 'number');
    const expected = await restore(original);
    const { plan, launch } = await prepareRestored({}, path);
    expect(new ProgramRun(plan, launch).state.fits(state)).toBe(true);
    const check = async (change) =>
      expect(await restore(withPart(2, serialize(new Map([...state, change]))))).toEqual(expected);
    expect(await fuzz(changes, 40, check)).toBe(1);
  });
});
