// Sancho and Robles, "Improving the Up*/Down* Routing Scheme for Networks of Workstations": of each pair's routes, keep
// the one that evens out the number of routes on the links.
import { Id } from '../../kernel/flit.ts';

/** The numbers of a route's links. */
type Route = readonly number[];

interface Candidate {
  readonly route: Route;
  /** The pair's routes that are left, which include this one until it is removed. */
  readonly rivals: Set<Candidate>;
}

/** The candidates that cross one link. */
class Crossings {
  count: number = 0;
  /** By how many routes their pairs had left when they were last looked at, which is never too few. */
  private readonly byRivals: Candidate[][] = [];

  /** False once it is known that every candidate here is its pair's last. */
  get mayHaveRemovable(): boolean {
    return this.byRivals.length > 2;
  }

  file(candidate: Candidate): void {
    this.byRivals[candidate.rivals.size] ??= [];
    this.byRivals[candidate.rivals.size].push(candidate);
  }

  /** Takes out the candidate whose pair has the most routes left, unless that is one. */
  takeRemovable(): Candidate | undefined {
    while (this.mayHaveRemovable) {
      const most = this.byRivals.length - 1;
      const candidate = this.byRivals[most]?.pop();
      if (candidate === undefined) this.byRivals.pop();
      else if (!candidate.rivals.has(candidate)) continue;
      else if (candidate.rivals.size === most) return candidate;
      else this.file(candidate);
    }
    return undefined;
  }
}

function busiestOpen(links: readonly Crossings[]): number {
  let busiest = Id.None;
  let most = 0;
  for (let link = 0; link < links.length; link++) {
    if (links[link].count <= most || !links[link].mayHaveRemovable) continue;
    busiest = link;
    most = links[link].count;
  }
  return busiest;
}

/** Removes routes from the busiest link that has one to spare, until each pair has one left. Returns the index of each. */
export function balance(linkCount: number, routesOfPairs: readonly (readonly Route[])[]): number[] {
  const links = Array.from({ length: linkCount }, () => new Crossings());
  const linksOf = ({ route }: Candidate): Crossings[] => route.map((link) => links[link]);
  const pairs = routesOfPairs.map((routes) => {
    const rivals = new Set<Candidate>();
    for (const route of routes) rivals.add({ route, rivals });
    for (const candidate of rivals) {
      for (const link of linksOf(candidate)) {
        link.count++;
        link.file(candidate);
      }
    }
    return rivals;
  });
  for (let busiest = busiestOpen(links); busiest !== Id.None; busiest = busiestOpen(links)) {
    const candidate = links[busiest].takeRemovable();
    if (candidate === undefined) continue;
    candidate.rivals.delete(candidate);
    for (const link of linksOf(candidate)) link.count--;
  }
  return pairs.map(([kept], pair) => routesOfPairs[pair].indexOf(kept.route));
}
