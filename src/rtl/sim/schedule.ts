// Puts stores, and the words that they need, in an order in which they can run in place. Logic that only one side of a
// multiplexer or the body of a `when` needs is gathered under a branch, if there is enough of it to repay one.
import { postOrder } from '../graph/order.ts';
import type { Store, Test } from './unit.ts';
import type { Slot, Word } from './words.ts';

/** Branches nest no deeper than this. */
const MOST_GUARDS = 24;
const MOST_OPEN_GUARDS = 64;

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

export interface Scheduled {
  readonly step: Step;
  /** The branches around it, the outermost first. */
  readonly guards: readonly Guard[];
}

/** For each step, the tests that all its uses lie under. */
function findGuards(stores: readonly Store[], words: readonly Word[]): Map<Step, Guard[]> {
  const known = new Map<number, Guard>();
  const guardsOf = new Map<Step, Guard[]>();
  const under = (guards: Guard[], { condition, holds }: Test): Guard[] => {
    const key = 2 * condition.id + Number(holds);
    const guard = known.get(key) ?? { condition, holds, steps: [] };
    known.set(key, guard);
    return guards.length >= MOST_GUARDS || guards.includes(guard) ? guards : [...guards, guard];
  };
  const use = (word: Word, guards: Guard[]): void => {
    guardsOf.set(word, guardsOf.get(word)?.filter((guard) => guards.includes(guard)) ?? guards);
  };
  for (const store of stores) {
    let guards: Guard[] = [];
    for (const test of store.tests) {
      use(test.condition, guards);
      guards = under(guards, test);
    }
    guardsOf.set(store, guards);
    for (const word of inputsOf(store)) use(word, guards);
  }
  for (const word of words.toReversed()) {
    const guards = guardsOf.get(word) ?? [];
    for (const [index, operand] of word.operands.entries()) {
      const isArm = word.operation === 'select' && index > 0;
      use(operand, isArm ? under(guards, { condition: word.operands[0], holds: index === 1 }) : guards);
    }
  }
  return guardsOf;
}

/** Keeps only the guards that spare at least `leastSteps`. Constants need no step. */
function worthwhile(guardsOf: Map<Step, Guard[]>, steps: readonly Step[], leastSteps: number): Map<Step, Guard[]> {
  for (const step of steps) for (const guard of guardsOf.get(step) ?? []) guard.steps.push(step);
  const pays = (guard: Guard): boolean => guard.steps.length >= leastSteps;
  return new Map(steps.map((step) => [step, guardsOf.get(step)?.filter(pays) ?? []]));
}

/** For each store, what must come before it: the loads of its slot, and the store to it before this one. */
function findHazards(stores: readonly Store[], words: readonly Word[]): Map<Step, Step[]> {
  const earlier = new Map<Slot, Step[]>(stores.map(({ slot }) => [slot, []]));
  for (const word of words) if (word.slot !== undefined) earlier.get(word.slot)?.push(word);
  return new Map(
    stores.map((store) => {
      const steps = earlier.get(store.slot) ?? [];
      earlier.set(store.slot, [store]);
      return [store, steps];
    }),
  );
}

export function schedule(stores: readonly Store[], leastBranchSteps: number): Scheduled[] {
  const conditionsOf = (tests: readonly Test[]): Word[] => tests.map(({ condition }) => condition);
  const roots = stores.flatMap((store) => [...conditionsOf(store.tests), ...inputsOf(store)]);
  const words = postOrder(roots, ({ operands }) => operands).filter(({ operation }) => operation !== 'constant');
  const guardsOf = worthwhile(findGuards(stores, words), [...words, ...stores], leastBranchSteps);
  const hazards = findHazards(stores, words);

  const placed = new Map<Step, Scheduled>();
  const opened = new Set<Guard>();
  const waitsFor = (step: Step): Step[] => {
    const conditions = conditionsOf(isStore(step) ? step.tests : (guardsOf.get(step) ?? []));
    const needed = [...conditions, ...inputsOf(step), ...(hazards.get(step) ?? [])];
    return needed.filter((other) => guardsOf.has(other) && !placed.has(other));
  };
  // All that a guard's steps need from outside goes first, so that they can follow in one piece.
  const open = (guard: Guard, depth: number): void => {
    opened.add(guard);
    const inside = new Set(guard.steps);
    place(
      guard.steps.flatMap(waitsFor).filter((step) => !inside.has(step)),
      depth,
    );
    place([...guard.steps.filter(isStore), ...guard.steps], depth);
  };
  const place = (steps: readonly Step[], depth: number): void => {
    for (const step of postOrder(steps, waitsFor)) {
      const guards = guardsOf.get(step) ?? [];
      for (const guard of guards) if (!opened.has(guard) && depth < MOST_OPEN_GUARDS) open(guard, depth + 1);
      if (!placed.has(step)) placed.set(step, { step, guards });
    }
  };
  place(stores, 0);
  return [...placed.values()];
}
