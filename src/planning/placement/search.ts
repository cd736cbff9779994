// Looks for the cheapest placement: by annealing first, and then, where the tasks are few, exhaustively.
import { indices, sum } from '../../base/numbers.ts';
import { Random } from '../../base/random.ts';
import { StateRegistry } from '../../base/state.ts';
import type { Flow } from '../../noc/traffic/task-graph.ts';
import type { Budget } from '../budget.ts';
import { anneal } from './anneal.ts';
import { exhaust } from './exhaust.ts';
import { DistanceTally, Layout, type Partner, partnersOf, type Tally } from './layout.ts';

const NEARBY_NODES = 8;
/** With more tasks that talk, an exhaustive search would never end. */
const MOST_EXHAUSTED = 24;
/** Costs that are within this share of each other count as equal, since sums of fractions are not exact. */
const PRECISION = 1e-12;
const [HOT, WARM] = [0.5, 0.05];

export interface PlacementProblem {
  readonly nodes: number;
  /** Between different tasks. There is at least one. */
  readonly flows: readonly Flow[];
  /** The placement to beat. */
  readonly start: readonly number[];
  /** Tables of distances, by `from * nodes + to`, to anneal on. No true distance is below that of the first. */
  readonly sketches: readonly Uint16Array[];
  /** The true cost. */
  newTally(): Tally;
  /** What a step of that tally costs of the budget. */
  readonly stepCost: number;
  readonly seed: number;
}

export interface PlacementFound {
  readonly placement: readonly number[];
  readonly lowerBound: number;
  readonly optimal: boolean;
}

/** By node: the others, nearest first, each with the shorter of the distances there and back. */
function rankedOthers(distances: Uint16Array, nodes: number): { node: number; distance: number }[][] {
  const all = indices(nodes);
  return all.map((own) =>
    all
      .filter((node) => node !== own)
      .map((node) => ({ node, distance: Math.min(distances[own * nodes + node], distances[node * nodes + own]) }))
      .sort((a, b) => a.distance - b.distance),
  );
}

/** At best, each task has its heaviest partner as near as any two nodes are, its next as near as any second, and so on. */
function lowerBoundOf(partners: readonly Partner[][], leastDistances: readonly number[]): number {
  const costs = partners.flatMap((own) =>
    own
      .map(({ sent, received }) => sent + received)
      .sort((a, b) => b - a)
      .map((volume, rank) => volume * leastDistances[rank]),
  );
  return sum(costs) / 2;
}

export function searchPlacement(problem: PlacementProblem, budget: Budget): PlacementFound {
  const { nodes, start, sketches, newTally, stepCost } = problem;
  const partners = partnersOf(problem.flows, start.length);
  const others = rankedOthers(sketches[0], nodes);
  const nearby = others.map((ranked) => ranked.slice(0, NEARBY_NODES).map(({ node }) => node));
  const leastDistances = others[0].map((_, rank) => Math.min(...others.map((ranked) => ranked[rank].distance)));
  const lowerBound = lowerBoundOf(partners, leastDistances);
  const random = new Random(problem.seed, new StateRegistry('annealing'));
  const costOf = (placement: readonly number[]): number =>
    new Layout(partners, nodes, newTally(), placement).tally.cost;

  let best = { placement: start, cost: costOf(start) };
  const consider = (placement: readonly number[]): void => {
    const cost = costOf(placement);
    if (cost < best.cost * (1 - PRECISION)) best = { placement, cost };
  };
  const meetsBound = (): boolean => best.cost <= lowerBound * (1 + PRECISION);
  const isFew = partners.filter(({ length }) => length > 0).length <= MOST_EXHAUSTED;
  const improve = (tally: Tally, annealing: { heat: number; share: number; stepCost: number }): void => {
    if (meetsBound()) return;
    const share = isFew ? annealing.share / 3 : annealing.share;
    consider(
      anneal(new Layout(partners, nodes, tally, best.placement), { ...annealing, share, nearby }, random, budget),
    );
  };

  // Programs are often written for ranks in order, which annealing would be slow to find again.
  consider([...start.keys()]);
  for (const distances of sketches) {
    improve(new DistanceTally(distances, nodes), { heat: HOT, share: 0.75 / sketches.length, stepCost: 1 });
  }
  improve(newTally(), { heat: WARM, share: 1, stepCost });
  if (meetsBound() || !isFew) return { placement: best.placement, lowerBound, optimal: meetsBound() };
  const exhaustion = { below: best.cost * (1 - PRECISION), leastDistance: leastDistances[0], stepCost };
  const { placement = best.placement, isComplete } = exhaust(
    new Layout(partners, nodes, newTally()),
    exhaustion,
    budget,
  );
  return { placement, lowerBound, optimal: isComplete };
}
