// Puts stores, and the words that they need, in an order in which they can run in place, and in which those that share a
// guard follow one another.
import { postOrder } from '../graph/order.ts';
import { findGuards, type Guard, inputsOf, isStore, type Step } from './guards.ts';
import type { Store, Test } from './unit.ts';
import type { Slot, Word } from './words.ts';

/** Bounds the recursion. */
const MOST_OPEN_GUARDS = 64;

export interface Scheduled {
  readonly step: Step;
  /** The branches around it, the outermost first. */
  readonly guards: readonly Guard[];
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

/** A guard's steps may have had to be split. A piece that is too short runs whether it is needed or not. */
function withoutShortBranches(steps: readonly Scheduled[], leastSteps: number, depth: number): Scheduled[] {
  const pieces: Scheduled[][] = [];
  for (const [index, each] of steps.entries()) {
    if (index === 0 || each.guards[depth] !== steps[index - 1].guards[depth]) pieces.push([]);
    pieces[pieces.length - 1].push(each);
  }
  return pieces.flatMap((piece) =>
    piece[0].guards.length > depth && piece.length >= leastSteps
      ? withoutShortBranches(piece, leastSteps, depth + 1)
      : piece.map(({ step, guards }) => ({ step, guards: guards.slice(0, depth) })),
  );
}

export function schedule(stores: readonly Store[], leastBranchSteps: number): Scheduled[] {
  const conditionsOf = (tests: readonly Test[]): Word[] => tests.map(({ condition }) => condition);
  const roots = stores.flatMap((store) => [...conditionsOf(store.tests), ...inputsOf(store)]);
  const words = postOrder(roots, ({ operands }) => operands).filter(({ operation }) => operation !== 'constant');
  const guardsOf = findGuards(stores, words, leastBranchSteps);
  const hazards = findHazards(stores, words);

  const placed = new Map<Step, Scheduled>();
  const opened = new Set<Guard>();
  const waitsFor = (step: Step): Step[] => {
    const conditions = conditionsOf([...(guardsOf.get(step) ?? []), ...(isStore(step) ? step.tests : [])]);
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
  return withoutShortBranches([...placed.values()], leastBranchSteps, 0);
}
