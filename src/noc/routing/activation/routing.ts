// Matsutani, Koibuchi, Wang and Amano, "An Adaptive Activation Scheme for On-chip Tree-based Networks": up and then
// down, by as thin a tree as the load allows, and sideways to a brother where the way on is asleep or taken.
import { isOneOf, onlyIf } from '../../../base/conditions.ts';
import { choice, flag } from '../../../base/setting-types.ts';
import { bitRange, lowestBit } from '../../kernel/bits.ts';
import { Id } from '../../kernel/flit.ts';
import { type Brothers, bypassFrom } from '../../topology/brothers.ts';
import type { Topology } from '../../topology/topology.ts';
import { Choices, type Routing, type RoutingDesign, vcClass } from '../routing.ts';
import { tree } from '../trees.ts';
import { STEERING_COUNTERS, type SteeringValues, steer } from './steering.ts';

interface ActivationValues extends SteeringValues {
  vcByDestination: boolean;
}

/** Adds the ways round to the outputs that are among the `choices`. `moves` have been made at this rank. */
type Bypass = (router: number, moves: number, choices: Choices) => void;

/**
 * The paper's proof that a bypass cannot deadlock overlooks that its buffers form a ring, and that rising and falling
 * packets share them. So those keep to VCs of their own there, and only a first move may close the ring.
 */
function throughBuffers({ routers, links, ranks = [] }: Topology, brothers: Brothers, vcs: number): Bypass {
  const isUp = routers.map(({ ports }) => new Uint8Array(ports));
  for (const { from, fromPort, to } of links) isUp[from][fromPort] = ranks[to] > ranks[from] ? 1 : 0;
  const [rising, falling] = [0, 1].map((index) => vcClass(vcs, 2, index));
  return (router, moves, choices) => {
    if (bypassFrom(brothers, router, moves) === Id.None) return;
    choices.addEscape(routers[router].ports - 1, isUp[router][choices.port[0]] ? rising : falling, moves + 1);
  };
}

/** Brothers have the same ports, and their numbers follow one another. */
function byBorrowing({ routers }: Topology, brothers: Brothers): Bypass {
  return (router, _moves, choices) => {
    const brother = bypassFrom(brothers, router, 0);
    if (brother === Id.None) return;
    const offset = (brother - router) * routers[router].ports;
    for (let own = 0, { count } = choices; own < count; own++) {
      choices.addEscape(choices.port[own] + offset, choices.vcs[own], 0);
    }
  };
}

/** A waiting head is routed in every cycle, so its set of outputs is remembered. It is the same from every input. */
function outputsBy(
  upThenDown: Routing,
  { routers, terminals }: Topology,
): (router: number, input: number, destination: number) => number {
  const known = terminals.map((): Int32Array | undefined => undefined);
  const found = new Choices();
  return (router, input, destination) => {
    known[destination] ??= new Int32Array(routers.length);
    const outputs = known[destination];
    if (outputs[router] === 0) {
      found.count = 0;
      upThenDown.route(router, input, 0, destination, 0, found);
      for (let choice = 0; choice < found.count; choice++) outputs[router] |= 1 << found.port[choice];
    }
    return outputs[router];
  };
}

export const activation: RoutingDesign<ActivationValues> = {
  name: 'activation',
  summary: 'For a gated fat tree: up and down by the channels that are awake, or sideways by topology.bypass',
  topology: 'fat-tree',
  settings: {
    wakeup: choice(
      'conservative',
      ['conservative', 'aggressive'],
      "A head takes the lowest free way up; or any, while a full buffer wakes the same input of its router's brother.",
    ),
    bypassWhen: onlyIf(
      isOneOf('topology.bypass', 'buffered', 'bufferless'),
      choice(
        'blocked',
        ['blocked', 'asleep'],
        'A head goes sideways if none of its outputs is both awake and free, or only if one of them also sleeps.',
      ),
    ),
    bypassLooksAhead: onlyIf(
      isOneOf('topology.bypass', 'buffered'),
      flag(true, 'A head enters a buffered bypass only if a brother within reach could send it on.'),
    ),
    bypassShared: onlyIf(
      isOneOf('topology.bypass', 'bufferless'),
      flag(false, 'A head may take a bufferless bypass that another packet is using, flit by flit.'),
    ),
    vcByDestination: flag(
      true,
      "A packet keeps to the VC that its destination's number gives, and otherwise takes any.",
    ),
  },
  unmetNeed: ({ brothers }) => (brothers === undefined ? 'an h-tree or a fat-tree' : undefined),
  safeVcs: ({ brothers }) => (brothers?.bypass === 'buffered' ? 2 : 1),
  build(topology, vcs, values, designs): Routing {
    const brothers = topology.brothers as Brothers;
    const upright = { ...topology, links: topology.links.filter(({ alwaysOn }) => !alwaysOn) };
    const upThenDown = tree.build(upright, vcs, { paths: 'adaptive', seed: 0, selection: 'random' }, designs);
    const outputsOf = outputsBy(upThenDown, topology);
    const allVcs = bitRange(0, vcs);
    const bypass =
      brothers.bypass === 'buffered' ? throughBuffers(topology, brothers, vcs) : byBorrowing(topology, brothers);
    return {
      startStates: 1,
      borrowsOutputs: brothers.bypass === 'bufferless',
      counters: STEERING_COUNTERS,
      attach: (fabric) => steer(fabric, brothers, values),
      route(router, input, _vc, destination, moves, choices): void {
        const allowed = values.vcByDestination ? 1 << (destination % vcs) : allVcs;
        for (let rest = outputsOf(router, input, destination); rest !== 0; rest &= rest - 1) {
          choices.add(lowestBit(rest), allowed, 0);
        }
        bypass(router, moves, choices);
      },
    };
  },
};
