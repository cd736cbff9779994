// How what a release gives is set against what an earlier one gave. A release may add fields, and reword sentences.
import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { parse } from 'yaml';

/** Sentences; and what depends on the host or on the build, such as the names of a sweep's runs. */
const FREE = ['notes', 'findings', 'host', 'runs'];
/** Sums of floating-point numbers may be taken in another order. */
const TOLERANCE = 1e-9;

const isTree = (value) => typeof value === 'object' && value !== null;

function* differencesAt(path, then, now) {
  if (isTree(then) && isTree(now) && then.length === now.length) {
    for (const key of Object.keys(then)) {
      if (!FREE.includes(key)) yield* differencesAt(`${path}.${key}`, then[key], now[key]);
    }
    return;
  }
  const isNear =
    typeof then === 'number' && typeof now === 'number' && Math.abs(then - now) <= TOLERANCE * Math.abs(then);
  if (then !== now && !isNear) yield `${path} was ${JSON.stringify(then)}, and is ${JSON.stringify(now)}`;
}

/** Takes two JSON documents, or two texts. */
export function differences(then, now) {
  const read = (text) => (then.startsWith('{') ? JSON.parse(text) : text.split('\n'));
  return [...differencesAt('', read(then), read(now))];
}

function* pathsIn(value, path) {
  if (!isTree(value)) yield value === null ? path : `${path}: ${typeof value}`;
  else
    for (const [key, each] of Object.entries(value))
      yield* pathsIn(each, `${path}.${Array.isArray(value) ? '*' : key}`);
}

/** What a user's script could rely on: a document's keys and types, a table's columns, or a waveform's signals. */
export function fieldsOf(file) {
  const text = readFileSync(file, 'utf8');
  const kind = extname(file);
  if (kind === '.csv') return text.split('\n')[0].split(',');
  if (kind === '.vcd') return text.match(/^\$(timescale|scope).*|(?<=^\$var \w+ \d+ \S+ )\S+/gm);
  if (kind === '.json' || kind === '.yaml') return [...new Set(pathsIn(parse(text), ''))];
  return [text.slice(0, 4)];
}
