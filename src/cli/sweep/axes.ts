// From "router=ibr5,ibr3" to an axis.
import type { Catalog, Named } from '../../base/design.ts';
import { InputError, quote, unknownName } from '../../base/errors.ts';
import { bytesFromText } from '../../base/setting-types.ts';
import { type Axis, MOST_POINTS, tooManyPoints } from '../../experiments/sweep/experiment.ts';
import { presets } from '../../machine/presets.ts';
import { ENGINE_NAMES } from '../../machine/program-run.ts';
import { KEY_OF_KIND } from '../../noc/designs.ts';
import { injectionProcesses } from '../../noc/traffic/injection.ts';
import { builtInPrograms } from '../../toolchain/built-in-programs.ts';
import { knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import { KEY_OF_OPTION as MACHINE_KEYS } from '../machine-options.ts';
import { KEY_OF_OPTION as TRAFFIC_KEYS } from '../traffic/options.ts';

const OPTION_KEYS: Record<string, string> = {
  ...MACHINE_KEYS,
  ...TRAFFIC_KEYS,
  n: 'ranks',
  np: 'ranks',
  check: 'mpi.check',
};
/** Keys that `compare` reads itself. They are known in one spelling; the machine takes any letter case. */
const OWN_KEYS = [
  'program',
  'args',
  'cflags',
  'input',
  'env',
  'preset',
  'config',
  'engine',
  ...Object.values(OPTION_KEYS),
  ...Object.values(KEY_OF_KIND),
];

function catalogOf(key: string): Catalog<Named> | undefined {
  const { network, patterns } = knownDesigns();
  const kinds = Object.keys(KEY_OF_KIND) as (keyof typeof KEY_OF_KIND)[];
  const catalogs: Record<string, Catalog<Named> | undefined> = {
    ...Object.fromEntries(kinds.map((kind) => [KEY_OF_KIND[kind], network[kind]])),
    'pattern.name': patterns,
    'injection.name': injectionProcesses,
    preset: presets,
  };
  return Object.hasOwn(catalogs, key) ? catalogs[key] : undefined;
}

const AMOUNT = String.raw`((?:\d+(?:\.\d*)?|\.\d+)(?: ?[kmg]i?b)?)`;
const RANGE = new RegExp(`^${AMOUNT}:${AMOUNT}:([x*]?)${AMOUNT}$`, 'i');
/** One entry of a list. It is quoted if it holds a comma. */
const ENTRY = /\s*(?:"([^"]*)"\s*(?=,|$)|'([^']*)'\s*(?=,|$)|([^,]*))(,|$)/y;

/** The key that an option's name stands for. Any other name is a key already. */
export function keyOf(name: string): string {
  const folded = name.replace(/^-+/, '').toLowerCase();
  const option = Object.keys(OPTION_KEYS).find((each) => each.toLowerCase() === folded.replaceAll('-', ''));
  if (option !== undefined) return OPTION_KEYS[option];
  return /^arg\d+$/.test(folded) ? folded : (OWN_KEYS.find((key) => key.toLowerCase() === folded) ?? name);
}

/** FROM:TO:STEP adds the step, and FROM:TO:xFACTOR multiplies. Any other text stands for itself. */
function expandRange(text: string): string[] {
  const parts = RANGE.exec(text);
  if (parts === null) return [text];
  const [from, to, step] = [parts[1], parts[2], parts[4]].map(bytesFromText);
  const multiplies = parts[3] !== '';
  const steps = multiplies ? Math.log(to / from) / Math.log(step) : (to - from) / step;
  if (!(steps >= 0 && Number.isFinite(steps))) {
    throw new InputError(
      `the range ${quote(text)} never gets from its start to its end. Write FROM:TO:STEP, as in 2:8:2 or 4:64:x4.`,
    );
  }
  const count = Math.floor(steps + 1e-9) + 1;
  if (count > MOST_POINTS) throw tooManyPoints(count, `in the range ${text} alone`);
  const valueAt = (place: number): number => (multiplies ? from * step ** place : from + place * step);
  return Array.from({ length: count }, (_, place) => String(Number(valueAt(place).toPrecision(12))));
}

export function splitList(text: string): string[] {
  const entries: string[] = [];
  ENTRY.lastIndex = 0;
  for (;;) {
    const [, doubleQuoted, singleQuoted, bare, separator] = ENTRY.exec(text) as RegExpExecArray;
    entries.push(doubleQuoted ?? singleQuoted ?? bare.trim());
    if (separator === '') return entries;
  }
}

function expandEntry(key: string, entry: string): string[] {
  const catalog = catalogOf(key);
  if (entry.toLowerCase() === 'all' && (catalog !== undefined || key === 'program'))
    return (catalog ?? builtInPrograms).names;
  if (catalog !== undefined) return [catalog.get(entry).name];
  if (key === 'engine' && !ENGINE_NAMES.some((name) => name === entry))
    throw unknownName('engine', entry, ENGINE_NAMES);
  return expandRange(entry).filter((value) => !(key === 'traffic.load' && value === '0' && entry !== '0'));
}

export function readAxis(name: string, entries: readonly string[]): Axis {
  const key = keyOf(name);
  const mayBeEmpty = key === 'args' || key === 'cflags';
  const values: string[] = [];
  for (const entry of entries.filter((each) => mayBeEmpty || each !== '')) {
    if (values.push(...expandEntry(key, entry)) > MOST_POINTS)
      throw tooManyPoints(values.length, `or more, of ${quote(name)} alone`);
  }
  if (values.length === 0) throw new InputError(`${quote(name)} is varied, but has no values. Write KEY=A,B.`);
  return { name, key, values };
}

/** `flag` is the option that gave the text. */
export function parseAxis(flag: string, text: string): Axis {
  const at = text.indexOf('=');
  if (at < 1) throw new InputError(`${flag} ${quote(text)} has no values: write KEY=A,B, as in router=ibr5,ibr3.`);
  return readAxis(text.slice(0, at).trim(), splitList(text.slice(at + 1)));
}
