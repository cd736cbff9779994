// Finds the logic that can be skipped by a branch, for either of two reasons. Only one side of a multiplexer or the body
// of a `when` may need it. Or it may be known to give 0, which is what a local holds that has not been set.
import type { Store, Test } from './unit.ts';
import type { Word } from './words.ts';

/** An engine allows 50,000. Further words wait in memory, where they do not start as 0. */
export const MOST_LOCALS = 20_000;
/** Branches nest no deeper than this, for each reason. */
const MOST_GUARDS = 24;

export type Step = Word | Store;

export function isStore(step: Step): step is Store {
  return 'tests' in step;
}

/** What a step reads, apart from the conditions of its tests. */
export function inputsOf(step: Step): readonly Word[] {
  return isStore(step) ? [step.value, step.row, step.mask].filter((word) => word !== undefined) : step.operands;
}

/** A test, with the steps that matter only if it passes. There is one object for each test. */
export interface Guard extends Test {
  readonly steps: Step[];
}

type Guards = readonly Guard[];

function joined(outer: Guards, inner: Guards): Guards {
  return inner.length === 0
    ? outer
    : [...outer, ...inner.filter((guard) => !outer.includes(guard))].slice(0, MOST_GUARDS);
}

function common(a: Guards, b: Guards): Guards {
  return a.length === 0 || a === b ? a : a.filter((guard) => b.includes(guard));
}

class GuardFinder {
  /** For each word, the guards that must pass for it to be other than 0; and for each step, those that all its uses lie under. */
  readonly ofValue: Map<Step, Guards> = new Map();
  readonly ofUse: Map<Step, Guards> = new Map();
  private readonly known: Map<number, Guard> = new Map();

  /** Its operands must have been seen. */
  followZeros(word: Word): void {
    const isZero = (operand: Word): boolean => operand.bits === 0;
    const of = (operand: Word): Guards => this.ofValue.get(operand) ?? [];
    const either = (a: Word, b: Word): Guards => (isZero(a) ? of(b) : isZero(b) ? of(a) : common(of(a), of(b)));
    const [a, b, c] = word.operands;
    const found = (guards: Guards): unknown => this.ofValue.set(word, guards);
    if (['and', 'mul', 'mulHigh'].includes(word.operation)) found(joined(of(a), of(b)));
    else if (['or', 'xor', 'add', 'sub', 'ne'].includes(word.operation)) found(either(a, b));
    else if (word.operation === 'shl' || word.operation === 'shr') found(of(a));
    else if (word.operation === 'select') {
      const own = isZero(c) ? joined(of(a), [this.guardOf(a, true)]) : isZero(b) ? [this.guardOf(a, false)] : [];
      found(joined(own, either(b, c)));
    }
  }

  addStore(store: Store): void {
    let guards: Guards = [];
    const enter = ({ condition, holds }: Test): void => {
      this.use(condition, guards);
      guards = joined(guards, [this.guardOf(condition, holds)]);
    };
    for (const test of store.tests) {
      for (const implied of (test.holds && this.ofValue.get(test.condition)) || []) enter(implied);
      enter(test);
    }
    this.ofUse.set(store, guards);
    for (const word of inputsOf(store)) this.use(word, guards);
  }

  /** All that use it must have been seen. */
  followUses(word: Word): void {
    const guards = this.ofUse.get(word) ?? [];
    for (const [index, operand] of word.operands.entries()) {
      const isArm = word.operation === 'select' && index > 0;
      this.use(operand, isArm ? joined(guards, [this.guardOf(word.operands[0], index === 1)]) : guards);
    }
  }

  private use(word: Word, guards: Guards): void {
    this.ofUse.set(word, common(this.ofUse.get(word) ?? guards, guards));
  }

  private guardOf(condition: Word, holds: boolean): Guard {
    const key = 2 * condition.id + Number(holds);
    const guard = this.known.get(key) ?? { condition, holds, steps: [] };
    this.known.set(key, guard);
    return guard;
  }
}

/** The guards of every step, of those that spare at least `leastSteps`. Each of `words` comes after its operands. */
export function findGuards(stores: readonly Store[], words: readonly Word[], leastSteps: number): Map<Step, Guards> {
  const finder = new GuardFinder();
  if (words.length <= MOST_LOCALS) for (const word of words) finder.followZeros(word);
  for (const store of stores) finder.addStore(store);
  for (const word of words.toReversed()) finder.followUses(word);
  const all = [...words, ...stores].map((step): [Step, Guards] => {
    const ofUse = finder.ofUse.get(step) ?? [];
    return [step, [...ofUse, ...(finder.ofValue.get(step) ?? []).filter((guard) => !ofUse.includes(guard))]];
  });
  for (const [step, guards] of all) for (const guard of guards) guard.steps.push(step);
  return new Map(all.map(([step, guards]) => [step, guards.filter(({ steps }) => steps.length >= leastSteps)]));
}
