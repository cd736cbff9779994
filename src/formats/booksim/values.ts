import { didYouMean, InputError, nearestName, printable, quote } from '../../base/errors.ts';
import { FIXED, MODELLED, type ModelledKey, OUTPUT_ONLY, WITHOUT_EFFECT } from './keys.ts';
import { type Assignment, callOf, listEntries } from './syntax.ts';

const KNOWN_KEYS = [...Object.keys(MODELLED), ...Object.keys(FIXED), ...OUTPUT_ONLY, ...WITHOUT_EFFECT];
const MOST_NOTES = 20;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function unknownKey({ key, place }: Assignment): InputError {
  if (key.includes('.'))
    return new InputError(`${place}: ${quote(key)} is not a BookSim key. Give our settings with --set.`);
  const nearest = nearestName(key, KNOWN_KEYS);
  const remedy = nearest === undefined ? 'Remove it.' : `Did you mean ${nearest}?`;
  return new InputError(`${place}: BookSim has no key ${quote(key)}. ${remedy}`);
}

/** The value of each BookSim key after all files and overrides, and where it came from. */
export class BookSimValues {
  /** What the user should know about how the values were taken. */
  readonly notes: string[] = [];
  private readonly given: Map<string, Assignment> = new Map();

  constructor(assignments: readonly Assignment[]) {
    for (const assignment of assignments) this.assign(assignment);
    const unwritten = OUTPUT_ONLY.filter((key) => (this.given.get(key)?.value ?? '0') !== '0');
    if (unwritten.length > 0) {
      this.notes.push(`BookSim's own reports are not written (${unwritten.join(', ')}). See --json and --packet-log.`);
    }
  }

  /** A list has an entry for each class of traffic, and there is one class. */
  text(key: ModelledKey): string {
    return listEntries(this.given.get(key)?.value ?? MODELLED[key])[0];
  }

  name(key: ModelledKey): string {
    return this.text(key).toLowerCase();
  }

  /** Reads the key's value, or `text` that is a part of it. */
  number(key: ModelledKey, text: string = this.text(key)): number {
    if (!NUMBER.test(text)) throw this.error(key, 'needs a number. Write one such as 4 or 0.05');
    return Number(text);
  }

  integer(key: ModelledKey, text: string = this.text(key)): number {
    const value = this.number(key, text);
    if (!Number.isInteger(value)) throw this.error(key, 'needs a whole number. Write one such as 4');
    return value;
  }

  flag(key: ModelledKey): boolean {
    const value = this.integer(key);
    if (value !== 0 && value !== 1) throw this.error(key, 'is neither off nor on. Write 0 or 1');
    return value === 1;
  }

  /** Such as `"mesh.cfg", line 3: k = 8`. */
  describe(key: string): string {
    const given = this.given.get(key);
    if (given === undefined) return `BookSim's default ${key} = ${MODELLED[key as ModelledKey]}`;
    return `${given.place}: ${key} = ${printable(given.value.slice(0, 200))}`;
  }

  error(key: string, complaint: string): InputError {
    return new InputError(`${this.describe(key)} ${complaint}.`);
  }

  unmodelled(key: string, modelled: string, instead?: string): InputError {
    const alternative = instead === undefined ? '' : `, or ${instead}`;
    return this.error(key, `would change the result, and manymips does not model it. Use ${modelled}${alternative}`);
  }

  /** For a name that is none of `known`. One that is a slip of the pen away from them gets a suggestion. */
  unknown(key: ModelledKey, known: readonly string[], modelled: string, instead?: string): InputError {
    const typed = callOf(this.text(key)).name;
    const guess = known.includes(typed) || instead !== undefined ? '' : didYouMean(typed, known);
    return new InputError(this.unmodelled(key, modelled, instead).message + guess);
  }

  /** Refuses a key that we model only at its default, if it has another value. */
  checkFixedKeys(): void {
    for (const [key, { only, under, instead }] of Object.entries(FIXED)) {
      const value = listEntries(this.given.get(key)?.value ?? only)[0].toLowerCase();
      const isDefault = value === only || (NUMBER.test(value) && Number(value) === Number(only));
      if (!isDefault && (under === undefined || this.flag(under)))
        throw this.unmodelled(key, `${key} = ${only}`, instead);
    }
  }

  private assign(assignment: Assignment): void {
    const { key, value } = assignment;
    if (!KNOWN_KEYS.includes(key)) throw unknownKey(assignment);
    if (this.given.get(key)?.value.startsWith('{') && NUMBER.test(value)) {
      if (this.notes.length < MOST_NOTES)
        this.notes.push(`As in BookSim, the list in ${this.describe(key)} beats the later ${value.slice(0, 200)}.`);
      return;
    }
    this.given.set(key, assignment);
  }
}
