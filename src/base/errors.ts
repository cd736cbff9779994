import { distance } from 'fastest-levenshtein';
import { listed } from './text.ts';

/** The user's input cannot be used. The message is one line with the cause and the remedy; no stack is shown. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

const LEAST_SHORTENED_LETTERS = 3;
const MOST_GUESSES = 3;

const folded = (name: string): string => name.normalize('NFKC').toLowerCase();

/** Edits from one name to another, where swapping two neighbouring letters is one. */
export function editsBetween(typed: string, name: string): number {
  const edits = distance(typed, name);
  const at = edits === 2 ? typed.split('').findIndex((letter, place) => letter !== name[place]) : -1;
  return at >= 0 && typed.slice(0, at) + typed[at + 1] + typed[at] + typed.slice(at + 2) === name ? 1 : edits;
}

/** The known name that `typed` most likely misspells, if any is close. */
export function nearestName(typed: string, known: Iterable<string>): string | undefined {
  const wanted = folded(typed.slice(0, 200));
  let nearest: string | undefined;
  // What shares no letter with a name is no misspelling of it.
  let least = Math.min(wanted.length, Math.max(2, Math.floor(wanted.length / 3)) + 1);
  for (const name of known) {
    const edits = editsBetween(wanted, folded(name));
    if (edits < least) [nearest, least] = [name, edits];
  }
  return nearest;
}

/** " Did you mean NAME?" to follow a sentence, or nothing. */
export function didYouMean(typed: string, known: Iterable<string>): string {
  const nearest = nearestName(typed, known);
  return nearest === undefined ? '' : ` Did you mean ${printable(nearest)}?`;
}

/** " Did you mean ...?" with the few names that `typed` may be short for, or nothing. */
function didYouShorten(typed: string, known: readonly string[]): string {
  const names = known.filter((name) => `-${folded(name)}`.includes(`-${folded(typed)}`));
  const isTelling = typed.length >= LEAST_SHORTENED_LETTERS && names.length > 0 && names.length <= MOST_GUESSES;
  return isTelling ? ` Did you mean ${printable(listed(names, 'or'))}?` : '';
}

/** An error for a name that is not among `known`, which suggests the nearest and lists the rest. */
export function unknownName(kind: string, typed: string, known: readonly string[]): InputError {
  const guess = didYouMean(typed, known) || didYouShorten(typed, known);
  return new InputError(`unknown ${kind} ${quote(typed)}.${guess} Choose from: ${known.join(', ')}.`);
}

/** Users' text with its control characters spelt out, so that it cannot steer a terminal or break a line. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

function structureText(value: object | null): string {
  try {
    return JSON.stringify(value);
  } catch {
    return 'a list that contains itself';
  }
}

/** A user's value as it appears inside a message: quoted, printable and short. */
export function quote(value: unknown): string {
  const text = typeof value === 'object' ? structureText(value) : String(value);
  return `"${printable(text.length > 200 ? `${text.slice(0, 200)}...` : text)}"`;
}
