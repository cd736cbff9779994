import { distance } from 'fastest-levenshtein';

/** The user's input cannot be used. The message is one line with the cause and the remedy; no stack is shown. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** The known name that `typed` most likely misspells, if any is close. */
export function nearestName(typed: string, known: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let least = Math.max(2, Math.floor(typed.length / 3)) + 1;
  for (const name of known) {
    const edits = distance(typed.toLowerCase(), name.toLowerCase());
    if (edits < least) [nearest, least] = [name, edits];
  }
  return nearest;
}

/** An error for a name that is not among `known`, which suggests the nearest and lists the rest. */
export function unknownName(kind: string, typed: string, known: readonly string[]): InputError {
  const nearest = nearestName(typed, known);
  const guess = nearest === undefined ? '' : ` Did you mean ${nearest}?`;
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
