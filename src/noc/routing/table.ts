// Table routing: each router looks up where a packet may go next.
import * as z from 'zod';
import { InputError } from '../../base/errors.ts';
import { ItemError, list } from '../../base/lists.ts';
import { greatest } from '../../base/numbers.ts';
import { groupBy } from '../../base/text.ts';
import { bitRange } from '../kernel/bits.ts';
import { Id } from '../kernel/flit.ts';
import type { Topology } from '../topology/topology.ts';
import { endRouters, linkFinder } from './paths/link-finder.ts';
import { type Hop, linksInto } from './paths/path-routing.ts';
import { needsForwarding, type Routing, type RoutingDesign } from './routing.ts';
import { SELECTIONS, type SelectionValues, selectionSettings } from './selection.ts';

const KEY = 'routing.entries';
const MOST_WAYS = 32;

const number = z.int().min(0);
/** All but `vc` are routers. `source` and `previous` narrow an entry to the packets that began at one, or came from one. */
const entrySchema = z.strictObject({
  router: number,
  destination: number,
  next: number,
  vc: number.optional(),
  source: number.optional(),
  previous: number.optional(),
});
type Entry = z.infer<typeof entrySchema>;

interface Row extends Entry, Hop {
  readonly index: number;
}

function specificity({ source, previous }: Entry): number {
  return (source === undefined ? 0 : 2) + (previous === undefined ? 0 : 1);
}

function rowsOf(entries: readonly Entry[], topology: Topology, vcs: number): Row[] {
  const linksBetween = linkFinder(topology);
  const last = topology.routers.length - 1;
  return entries.map((entry, index) => {
    const { router, destination, next, vc, source = 0, previous = 0 } = entry;
    const refusal = (reason: string): ItemError =>
      new ItemError(KEY, index, `the entry of router ${router} for destination ${destination} ${reason}.`);
    const highest = Math.max(router, destination, next, source, previous);
    if (highest > last) throw refusal(`names the unknown router ${highest}. Use routers 0 to ${last}`);
    const [link] = linksBetween(router, next);
    if (link === undefined)
      throw refusal(`leads to ${next}, which is not its neighbour. Name a router that it has a link to`);
    if (vc !== undefined && vc >= vcs) throw refusal(`names VC ${vc}. Use VCs below ${vcs}, or raise router.vcs`);
    return { ...entry, index, link, vcs: vc === undefined ? bitRange(0, vcs) : 1 << vc };
  });
}

class Table {
  readonly knowsSources: boolean;
  private readonly rows: Map<number, Row[]>;

  constructor(
    private readonly topology: Topology,
    rows: readonly Row[],
  ) {
    this.knowsSources = rows.some(({ source }) => source !== undefined);
    this.rows = groupBy(rows, ({ router, destination }) => this.keyOf(router, destination));
  }

  /** The most specific rows that fit a packet which came by the link `input`, or by `Id.None` from a terminal. */
  lookUp(router: number, input: number, source: number, destination: number): Row[] {
    const previous = input === Id.None ? Id.None : this.topology.links[input].from;
    const fitting = (this.rows.get(this.keyOf(router, destination)) ?? []).filter(
      (row) => (row.source ?? source) === source && (row.previous ?? previous) === previous,
    );
    const most = greatest(fitting.map(specificity));
    return fitting.filter((row) => specificity(row) === most);
  }

  /** Follows every way between every pair, and refuses a gap or a loop. */
  verify(): void {
    const ends = endRouters(this.topology);
    for (const destination of ends) {
      const arriving = new Set<number>();
      for (const source of ends) {
        if (this.knowsSources) arriving.clear();
        this.follow(source, destination, arriving);
      }
    }
  }

  /** A depth-first search. `arriving` holds the links from which every way is known to arrive. */
  private follow(source: number, destination: number, arriving: Set<number>): void {
    const path: Row[] = [];
    const untried = [this.waysOn(undefined, source, destination)];
    while (untried.length > 0) {
      const row = untried[untried.length - 1].pop();
      if (row === undefined) {
        untried.pop();
        arriving.add(path.pop()?.link ?? Id.None);
      } else if (!arriving.has(row.link)) {
        this.requireNoLoop(path, row);
        path.push(row);
        untried.push(this.waysOn(row, source, destination));
      }
    }
  }

  private waysOn(last: Row | undefined, source: number, destination: number): Row[] {
    const router = last?.next ?? source;
    if (router === destination) return [];
    const ways = this.lookUp(router, last?.link ?? Id.None, source, destination);
    if (ways.length === 0) {
      const gap = `router ${router} has no entry for a packet from router ${source} to destination ${destination}`;
      throw new ItemError(KEY, last?.index, `the table has a gap: ${gap}. Add one.`);
    }
    if (ways.length > MOST_WAYS) {
      const reason = `router ${router} has over ${MOST_WAYS} entries for one packet. Remove some.`;
      throw new ItemError(KEY, ways[MOST_WAYS].index, reason);
    }
    return ways;
  }

  private requireNoLoop(path: readonly Row[], row: Row): void {
    const start = path.findIndex(({ link }) => link === row.link);
    if (start < 0) return;
    const circle = [...path.slice(start), row].map(({ router }) => router).join(' -> ');
    const reason = `the table has a loop: a packet for destination ${row.destination} goes ${circle}. Change one of these entries.`;
    throw new ItemError(KEY, path[path.length - 1].index, reason);
  }

  private keyOf(router: number, destination: number): number {
    return router * this.topology.routers.length + destination;
  }
}

export const table: RoutingDesign<SelectionValues & { entries: Entry[] }> = {
  name: 'table',
  summary: 'A table in each router, from routing.file, by destination and perhaps by source and input',
  settings: {
    entries: list(entrySchema, {
      help: 'Where a packet may go next; several entries give it a choice. routing.file reads them from a file.',
      accepts: '{router, destination, next}, each perhaps with vc, source and previous',
    }),
    ...selectionSettings,
  },
  unmetNeed: needsForwarding,
  build(topology, vcs, { entries, selection }): Routing {
    if (entries.length === 0) throw new InputError('table routing needs its table. Use --set routing.file=FILE.');
    const { terminals, links } = topology;
    const tables = new Table(topology, rowsOf(entries, topology, vcs));
    tables.verify();
    const into = linksInto(topology);
    const allVcs = bitRange(0, vcs);
    // The route state is the source's router, where the table asks for it.
    return {
      startStates: 1,
      start: (source): number => (tables.knowsSources ? terminals[source].router : 0),
      selection: SELECTIONS[selection],
      route(router, input, _vc, destination, state, choices): void {
        const exit = terminals[destination];
        if (router === exit.router) choices.add(exit.port, allVcs, state);
        else {
          const rows = tables.lookUp(router, into[router][input], state, exit.router);
          for (const row of rows) choices.add(links[row.link].fromPort, row.vcs, state);
        }
      },
    };
  },
};
