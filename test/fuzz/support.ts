// Valid samples, changed with their structure in mind.
import fc from 'fast-check';
import { expect } from 'vitest';
import { InputError } from '../../src/base/errors.ts';

/** Every case must work, or be refused in one line that a terminal can show. Returns the share that worked. */
export async function fuzz(cases, runs, attempt) {
  const numRuns = runs * Number(process.env.MANYMIPS_TEST_TIMES ?? 1);
  let worked = 0;
  const property = fc.asyncProperty(cases, async (input) => {
    try {
      await attempt(input);
      worked++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).toMatch(/^\P{Cc}{10,2000}$/u);
    }
  });
  await fc.assert(property, { seed: Number(process.env.MANYMIPS_TEST_SEED ?? 1), numRuns });
  return worked / numRuns;
}

/** So the changes are neither all harmless, nor all caught at the door. */
export function expectBothOutcomes(shareThatWorked) {
  expect(shareThatWorked).toBeGreaterThan(0.04);
  expect(shareThatWorked).toBeLessThan(0.98);
}

/** Spread evenly, whereas `fc.nat` favours the ends of its range. */
export const anywhere = fc.noBias(fc.nat(2 ** 30));
export const few = (arbitrary, maxLength = 3) => fc.array(arbitrary, { minLength: 1, maxLength });

const NUMBERS = ['0', '1', '2', '3', '7', '-1', '0.5', '1e-300', '1e308', '1e999', '4294967296', '9007199254740993'];
const WORDS = ['', 'NaN', 'null', 'true', 'auto', 'none', 'all', '__proto__', 'constructor', 'toString', 'é', '\ud800'];
const MARKS = [...'"\'{}[](),;:=#|&*!-.\\/ \t\n\r\0\x1b', '//', '/*', '```', '<<', '&a ', '*a', '!!binary ', '!!set '];
const tokensOf = (text) => text.match(/[\w.]+|[\s\S]/g) ?? [];

/** A sample in which a few tokens or lines are replaced, added, repeated or moved. */
export function changedText(sample, vocabulary = []) {
  const token = fc.oneof(
    ...[NUMBERS, WORDS, MARKS, [...tokensOf(sample), ...vocabulary]].map((each) => fc.constantFrom(...each)),
  );
  const kind = fc.constantFrom('number', 'word', 'replace', 'insert', 'repeat', 'copyLine', 'dropLine', 'cut');
  const changes = few(fc.tuple(kind, anywhere, token, fc.constantFrom(2, 40, 3000)));
  const numbers = few(fc.tuple(fc.constant('number'), anywhere, fc.constantFrom(...NUMBERS)), 1);
  const places = { number: /^\d/, word: /\w/ };
  return fc.oneof(changes, changes, numbers).map((all) =>
    all.reduce((text, [change, place, other, times = 1]) => {
      const parts = change.endsWith('Line') ? text.split(/^/m) : tokensOf(text);
      const fitting = [...parts.keys()].filter((each) => places[change]?.test(parts[each]) ?? true);
      const at = fitting[place % fitting.length] ?? 0;
      const old = parts[at] ?? '';
      if (change === 'cut') return parts.slice(0, at).join('');
      const made = {
        insert: other + old,
        repeat: old.repeat(Math.min(times, 20_000 / old.length)),
        copyLine: old + old,
        dropLine: '',
      };
      return parts.toSpliced(at, 1, (made[change] ?? other).slice(0, 20_000)).join('');
    }, sample),
  );
}

const EDGES = [0, 1, 2, 4, 0x7f, 0x80, 0xff, 0xffff, 0x10000, 0x7fffffff, 0x80000000, 0xfffffff0, 0xffffffff];

/** A copy with a few numbers overwritten. `regions` are [start, length], and each is as likely as another. */
export function changedBytes(sample, regions) {
  const value = fc.oneof(fc.constantFrom(...EDGES), fc.nat(255), fc.nat(sample.length));
  const change = fc.tuple(fc.constantFrom(...regions), anywhere, fc.constantFrom(1, 1, 2, 4), value);
  return few(change, 6).map((changes) => {
    const copy = Buffer.from(sample);
    for (const [[start, length], place, width, number] of changes) {
      const at = start + (place % length) - ((place % length) % width);
      if (at + width <= copy.length) copy.writeUIntLE(number % 256 ** width, at, width);
    }
    return copy;
  });
}

export const oddValue = fc.oneof(
  fc.constantFrom(...NUMBERS.map(Number)),
  fc.constantFrom(...WORDS, '/', '/tmp', '/a\0', '/..', '/given.txt/a'),
  fc.constantFrom(undefined, null, true, [], [[]], [0], {}, { toString: 1 }, [{ toString: 1 }]),
);

/** A copy of a tree of records and arrays in which the value that `steps` lead to is replaced. */
export function withValue(tree, [step, ...steps], value) {
  const keys = typeof tree === 'object' && tree !== null ? Object.keys(tree) : [];
  if (step === undefined || keys.length === 0) return value;
  const key = keys[step % keys.length];
  return Object.assign(Array.isArray(tree) ? [...tree] : { ...tree }, { [key]: withValue(tree[key], steps, value) });
}

export function changedTree(sample) {
  return few(fc.tuple(few(anywhere, 5), oddValue), 2).map((changes) =>
    changes.reduce((tree, [steps, value]) => withValue(tree, steps, value), sample),
  );
}
