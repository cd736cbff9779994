// Dijkstra's search among legal routes, backwards from the goal. A cost belongs to a position, by its link, so the first
// way that is found to a position is its best, and nothing in the queue ever has to be moved up.
import type { LegalRoutes, Route } from '../noc/routing/paths/legal-routes.ts';
import type { Budget } from './budget.ts';

export class CheapestRoutes {
  /** By position, from it to the goal with its own link: the cost, and the links, which are 0 until it is found. */
  private readonly cost: Float64Array;
  private readonly hops: Int32Array;
  private readonly linkOf: Int32Array;
  /** A binary heap of positions. */
  private readonly queue: Int32Array;
  private queued: number = 0;

  /** The caller changes `linkCosts` between searches. */
  constructor(
    private readonly legal: LegalRoutes,
    private readonly linkCosts: Float64Array,
  ) {
    const positions = legal.successors.length;
    this.cost = new Float64Array(positions);
    this.hops = new Int32Array(positions);
    this.queue = new Int32Array(positions);
    this.linkOf = Int32Array.from(legal.successors.keys(), (position) => legal.linkOf(position));
  }

  /** Of equally cheap routes between two different routers, it gives the shortest, and then the one by the lowest routers. */
  between(from: number, to: number, budget: Budget): Route {
    const { legal, hops } = this;
    budget.spend(this.searchBack(legal.startAt(from), to));
    const route: number[] = [];
    for (let position = legal.startAt(from); legal.routerOf(position) !== to; route.push(position)) {
      const found = legal.successors[position].filter((next) => hops[next] > 0);
      position = found.reduce((best, next) => (this.isCheaper(next, best) ? next : best));
    }
    return route;
  }

  /** Returns the steps that it took. */
  private searchBack(start: number, goal: number): number {
    const { legal, cost, hops } = this;
    hops.fill(0);
    this.queued = 0;
    for (const position of legal.positionsAt[goal]) this.find(position, 0, 0);
    let steps = 0;
    while (hops[start] === 0) {
      const position = this.takeCheapest();
      for (const before of legal.predecessors[position]) {
        if (hops[before] === 0) this.find(before, cost[position], hops[position]);
        steps++;
      }
    }
    return steps;
  }

  private isCheaper(a: number, b: number): boolean {
    const { cost, hops } = this;
    return cost[a] < cost[b] || (cost[a] === cost[b] && hops[a] < hops[b]);
  }

  private find(position: number, costBeyond: number, hopsBeyond: number): void {
    const { queue } = this;
    const link = this.linkOf[position];
    this.hops[position] = hopsBeyond + 1;
    if (link < 0) return;
    this.cost[position] = costBeyond + this.linkCosts[link];
    let at = this.queued++;
    for (; at > 0 && this.isCheaper(position, queue[(at - 1) >> 1]); at = (at - 1) >> 1)
      queue[at] = queue[(at - 1) >> 1];
    queue[at] = position;
  }

  private takeCheapest(): number {
    const { queue } = this;
    if (this.queued === 0) throw new Error('the rule leaves a pair of routers without a route');
    const cheapest = queue[0];
    const last = queue[--this.queued];
    let at = 0;
    for (let child = 1; child < this.queued; child = 2 * at + 1) {
      if (child + 1 < this.queued && this.isCheaper(queue[child + 1], queue[child])) child++;
      if (!this.isCheaper(queue[child], last)) break;
      queue[at] = queue[child];
      at = child;
    }
    queue[at] = last;
    return cheapest;
  }
}
