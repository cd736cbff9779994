// The routing of Matsutani, Koibuchi and Amano, "Crossbar-Connected Multi-Layer Topologies for 3-D Network-on-Chips".
// No tier's own routing has a circle, and a packet that leaves a tier only ever goes on by a lower one.
import * as z from 'zod';
import { isOneOf, onlyIf } from '../../base/conditions.ts';
import type { Catalog } from '../../base/design.ts';
import { InputError } from '../../base/errors.ts';
import { custom, integer, numberFromText } from '../../base/setting-types.ts';
import { StateRegistry } from '../../base/state.ts';
import { bitRange } from '../kernel/bits.ts';
import { Chance } from '../kernel/chance.ts';
import { Id } from '../kernel/flit.ts';
import type { Topology } from '../topology/topology.ts';
import type { StackedNetwork } from '../topology/xnots.ts';
import type { Choices, Routing, RoutingDesign } from './routing.ts';
import { SELECTIONS, type SelectionValues, selectionSettings } from './selection.ts';
import { StackMap } from './stack-map.ts';
import { tierSearch } from './tier-search.ts';

/** Where tiers differ, a route state holds the pillar at which the packet leaves its tier, below the tier's own state. */
const EXIT_BITS = 8;

type TierChoice = 'pair' | 'packet' | 'adaptive' | number;

interface TiersValues extends SelectionValues {
  tier: TierChoice;
  seed: number;
}

function planarRouting(
  { routing, topology, tier }: StackedNetwork,
  vcs: number,
  designs: Catalog<RoutingDesign>,
): Routing {
  const design = designs.get(routing.name);
  if (design.usesEscapes) throw new InputError(`a tier cannot have ${routing.name} routing. Use --routing mixed.`);
  const built = design.build(topology, vcs, routing.values, designs);
  if (built.relayCycles === undefined) return built;
  throw new InputError(
    `${routing.name} routing on tier ${tier} would relay packets, which pillars cannot. Give it more VCs.`,
  );
}

/** A packet sets out in a state that is one draw, which picks its tier and its first state in that tier's routing. */
class TierRouting {
  readonly draws: number;
  private readonly map: StackMap;
  private readonly planar: readonly Routing[];
  private readonly waysTo: ReturnType<typeof tierSearch> | undefined;
  private readonly exitBits: number;
  private readonly allVcs: number;
  private readonly shortlist: number[] = [];

  constructor(
    private readonly topology: Topology,
    vcs: number,
    private readonly choice: TierChoice,
    designs: Catalog<RoutingDesign>,
  ) {
    this.map = new StackMap(topology);
    const { networks, tiers, pillars, isUniform } = this.map.stack;
    if (typeof choice === 'number' && choice >= tiers) {
      throw new InputError(`routing.tier cannot be ${choice}: make it a tier from 0 to ${tiers - 1}.`);
    }
    if (!isUniform && pillars > 2 ** EXIT_BITS) {
      throw new InputError(`a stack whose tiers differ has at most ${2 ** EXIT_BITS} pillars. Use a smaller size.`);
    }
    const first = planarRouting(networks[0], vcs, designs);
    this.planar = networks.map((network, index) =>
      isUniform || index === 0 ? first : planarRouting(network, vcs, designs),
    );
    this.waysTo = isUniform ? undefined : tierSearch(this.map, this.planar);
    this.exitBits = isUniform ? 0 : EXIT_BITS;
    this.allVcs = bitRange(0, vcs);
    this.draws = tiers * Math.max(...this.planar.map(({ startStates }) => startStates));
  }

  readonly route: Routing['route'] = (router, input, vc, destination, state, choices) => {
    const { map, exitBits } = this;
    const { router: goal, port } = this.topology.terminals[destination];
    const network = map.networkOf[router];
    if (router === goal) choices.add(port, this.allVcs, state);
    else if (network === Id.None) this.leavePillar(router, input, goal, state, choices);
    else {
      const { firstRouter, tier } = map.stack.networks[network];
      const exitField = state & ((1 << exitBits) - 1);
      const terminal = map.terminalAt[tier][exitBits === 0 ? goal : exitField];
      this.planar[network].route(router - firstRouter, input, vc, terminal, state >>> exitBits, choices);
      for (let way = 0; way < choices.count; way++) choices.state[way] = (choices.state[way] << exitBits) | exitField;
    }
  };

  private leavePillar(pillar: number, input: number, goal: number, state: number, choices: Choices): void {
    const { map, exitBits } = this;
    const ceiling = map.ceilingAfter(input);
    // The draw is spent by the time a packet descends.
    const draw = ceiling === map.stack.tiers ? state : pillar + goal;
    const tiers = this.tiersFor(pillar, goal, ceiling);
    for (const tier of this.choice === 'adaptive' ? tiers : [tiers[draw % tiers.length]]) {
      const exit = this.waysTo?.(goal)[tier].exit[pillar] ?? goal;
      const planar = this.planar[map.networkAt[tier][pillar]];
      const first =
        planar.start?.(map.terminalAt[tier][pillar], map.terminalAt[tier][exit]) ??
        Math.floor(draw / map.stack.tiers) % planar.startStates;
      choices.add(map.portTo(tier), this.allVcs, exitBits === 0 ? first : (first << exitBits) | exit);
    }
  }

  /** The preferred tier if it leads there, or else those with the shortest routes. The next call overwrites them. */
  private tiersFor(pillar: number, goal: number, ceiling: number): readonly number[] {
    const { shortlist } = this;
    const ways = this.waysTo?.(goal);
    let fewest = Number.POSITIVE_INFINITY;
    for (let tier = 0; tier < ceiling; tier++) {
      const routers = ways?.[tier].routers[pillar] ?? 0;
      if (tier === this.choice && Number.isFinite(routers)) return [tier];
      if (routers < fewest) [fewest, shortlist.length] = [routers, 0];
      if (routers === fewest) shortlist.push(tier);
    }
    return shortlist;
  }
}

export const tiers: RoutingDesign<TiersValues> = {
  name: 'tiers',
  summary: "Through an xnots stack: the pillar picks a tier, and that tier's own routing crosses it",
  topology: 'xnots',
  settings: {
    tier: custom<TierChoice>(
      z.union([z.enum(['pair', 'packet', 'adaptive']), z.number().int().min(0)]),
      'pair',
      {
        help: 'Which of the tiers with a shortest route is taken: one drawn for each pair of nodes or for each packet, or any with a free VC. A number prefers that tier.',
        accepts: 'pair, packet, adaptive or the number of a tier',
      },
      (text) => (/^\d/.test(text) ? numberFromText(text) : text.toLowerCase()),
    ),
    seed: onlyIf(
      isOneOf('routing.tier', 'pair'),
      integer(1, { min: 0, max: 2 ** 32 - 1 }, "Seed of the pairs' tiers."),
    ),
    ...selectionSettings,
  },
  unmetNeed: ({ stack }) => (stack === undefined ? 'an xnots stack' : undefined),
  safeVcs({ stack }): number | undefined {
    const needs = stack?.networks.map(({ routing }) => routing.safeVcs) ?? [];
    return needs.every((vcs) => vcs !== undefined) ? Math.max(...needs) : undefined;
  },
  build(topology, vcs, { tier, seed, selection }, designs): Routing {
    const { draws, route } = new TierRouting(topology, vcs, tier, designs);
    const chance = new Chance(seed, new StateRegistry('tiers'));
    const start = (source: number, destination: number): number => chance.below(draws, source, destination);
    return {
      route,
      selection: SELECTIONS[selection],
      ...(tier === 'pair' ? { startStates: 1, start } : { startStates: draws }),
    };
  },
};
