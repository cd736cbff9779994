// The syntax of BookSim 2's configuration files: `key = value;` with `//` comments. It is read a little more kindly
// than BookSim does, wherever there is only one thing that can be meant.
import { InputError, quote } from '../../base/errors.ts';

export interface Assignment {
  readonly key: string;
  readonly value: string;
  /** Where it was written, to open a message. */
  readonly place: string;
}

const COMMENT = /\/\/.*|#.*|\/\*[\s\S]*?(?:\*\/|$(?![\s\S]))/gm;
/** A statement ends at a semicolon, which may have slipped inside its quotes, or at the end of its value's line. */
const STATEMENT = /([^\s;=]+)\s*(?:(=)\s*(["'“‘][^"'”’;\n]*;[ \t]*["'”’]|[^;\n]*))?/g;
const QUOTED = /^["'“‘](.*)["'”’]$/;

function plainValue(written: string, isPath: boolean): string {
  const bare = written.replace(';', '').trim().replace(QUOTED, '$1').trim();
  return isPath ? bare : bare.replace(/\s+/g, ' ').replace(/ ?([{}(),]) ?/g, '$1');
}

/** `placeOf` describes a line, which counts from 1. */
export function parseAssignments(text: string, placeOf: (line: number) => string): Assignment[] {
  const bare = text.replace(COMMENT, (comment) => comment.replace(/[^\n]/g, ''));
  const assignments: Assignment[] = [];
  let line = 1;
  let counted = 0;
  for (const match of bare.matchAll(STATEMENT)) {
    for (; counted < match.index; counted++) if (bare[counted] === '\n') line++;
    const [, key, equals, written = ''] = match;
    const place = placeOf(line);
    const isPath = /_file$/i.test(key);
    const value = plainValue(written, isPath);
    if (equals === undefined || value === '') {
      throw new InputError(`${place}: ${quote(key)} has no value. Write "key = value;", as in "num_vcs = 4;".`);
    }
    if (value.includes('=') || (!isPath && value.includes(' '))) {
      throw new InputError(`${place}: the value of ${quote(key)} runs on into ${quote(value)}. End it with ";".`);
    }
    if (/^["'“‘]|["'”’]$/.test(value)) {
      throw new InputError(`${place}: the value of ${quote(key)} has a quotation mark with no partner. Remove it.`);
    }
    assignments.push({ key: key.toLowerCase(), value, place });
  }
  return assignments;
}

/** The entries of "{a,{b,c}}", which are "a" and "{b,c}". Text without braces is its only entry. */
export function listEntries(text: string): string[] {
  if (!text.startsWith('{') || !text.endsWith('}')) return [text];
  const entries = [''];
  let depth = 0;
  for (const character of text.slice(1, -1)) {
    if (character === '{') depth++;
    if (character === '}') depth--;
    if (character === ',' && depth === 0) entries.push('');
    else entries[entries.length - 1] += character;
  }
  return entries;
}

/** Splits "hotspot({{0,1},{1,3}})" into its name and its list of arguments. */
export function callOf(text: string): { name: string; args: string[] } {
  const [, name, inside] = /^([^(]*)\((.*)\)$/.exec(text) ?? [text, text, ''];
  return { name: name.toLowerCase(), args: inside === '' ? [] : listEntries(inside) };
}
