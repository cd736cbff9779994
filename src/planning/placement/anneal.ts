// Simulated annealing over swaps of two nodes' tasks.
import type { Random } from '../../base/random.ts';
import type { Budget } from '../budget.ts';
import type { Layout } from './layout.ts';

const STAGES = 64;
const TRIAL_MOVES = 64;
/** The last temperature, as a share of what a random move changes. */
const COLDEST = 0.005;
/** More moves than this for each pair of a task and a node find nothing more. */
const MOVES_PER_PAIR = 600;
const NEARBY_SHARE = 0.8;

export interface Annealing {
  /** The first temperature, as a share of what a random move changes. */
  readonly heat: number;
  /** The share of the budget that is left which it may use. */
  readonly share: number;
  /** What a layout's step costs of the budget. */
  readonly stepCost: number;
  /** By node: the few that are nearest. */
  readonly nearby: readonly (readonly number[])[];
}

/** Returns the cheapest placement that it has seen at the end of a stage. */
export function anneal(layout: Layout, annealing: Annealing, random: Random, budget: Budget): number[] {
  const { partners, nodeOf, taskAt, tally } = layout;
  const talkers = [...partners.keys()].filter((task) => partners[task].length > 0);
  const pick = <Item>(items: readonly Item[]): Item => items[random.below(items.length)];
  let { cost } = tally;

  /** Most moves take a task next to one of its partners. Returns what the move would add. */
  const tryMove = (tolerance: number): number => {
    const task = pick(talkers);
    const home = nodeOf[task];
    const isNearby = random.fraction() < NEARBY_SHARE;
    const node = isNearby ? pick(annealing.nearby[nodeOf[pick(partners[task]).task]]) : random.below(taskAt.length);
    if (node === home) return 0;
    let steps = layout.swap(task, node);
    const rise = tally.cost - cost;
    if (rise <= tolerance) cost += rise;
    else steps += layout.swap(task, home);
    budget.spend(steps * annealing.stepCost);
    return rise;
  };

  const stageSteps = (annealing.share * budget.stepsLeft) / STAGES;
  const stageMoves = (MOVES_PER_PAIR * talkers.length * taskAt.length) / STAGES;
  let typicalRise = 0;
  for (let move = 0; move < TRIAL_MOVES; move++)
    typicalRise += Math.abs(tryMove(Number.NEGATIVE_INFINITY)) / TRIAL_MOVES;
  let best = { cost, placement: [...nodeOf] };
  for (let stage = 1; stage <= STAGES; stage++) {
    const cooled = annealing.heat * (COLDEST / annealing.heat) ** (stage / STAGES);
    const temperature = stage === STAGES ? 0 : typicalRise * cooled;
    const stopAt = Math.max(0, budget.stepsLeft - stageSteps);
    for (let move = 0; move < stageMoves && budget.stepsLeft > stopAt; move++) {
      tryMove(-temperature * Math.log(1 - random.fraction()));
    }
    if (cost < best.cost) best = { cost, placement: [...nodeOf] };
  }
  return best.placement;
}
