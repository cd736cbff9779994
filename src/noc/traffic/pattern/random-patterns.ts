import * as z from 'zod';
import { InputError } from '../../../base/errors.ts';
import { Random } from '../../../base/random.ts';
import { custom, integer, real } from '../../../base/setting-types.ts';
import { StateRegistry } from '../../../base/state.ts';
import { Mix, type MixSetting, mix } from '../mix.ts';
import { moveEachCoordinate } from './grid-permutations.ts';
import { type Destinations, fixedDestinations, type PatternDesign } from './pattern.ts';

export const uniform: PatternDesign = {
  name: 'uniform',
  aliases: ['uniform-random', 'random'],
  summary: 'Any node, drawn afresh for each packet',
  settings: {},
  create:
    ({ nodes }) =>
    (_source, random) =>
      random.below(nodes),
};

export const randomPermutation: PatternDesign<{ seed: number }> = {
  name: 'random-permutation',
  aliases: ['randperm', 'permutation'],
  summary: 'One fixed partner for each node, drawn before the run',
  settings: {
    seed: integer(
      0,
      { min: 0, max: Number.MAX_SAFE_INTEGER },
      "Picks the permutation, which the run's seed leaves alone",
    ),
  },
  create(grid, { seed }): Destinations {
    const partners = new Random(seed, new StateRegistry('permutation')).permutation(grid.nodes);
    return fixedDestinations(grid, (source) => partners[source]);
  },
};

const CENTRE = 'centre';
const nodeMix = mix(0, { min: 0, max: Number.MAX_SAFE_INTEGER }, '');

export const hotSpot: PatternDesign<{ nodes: MixSetting; share: number }> = {
  name: 'hot-spot',
  aliases: ['hotspot'],
  summary: 'A share of all packets goes to a few nodes, and the rest is uniform',
  settings: {
    nodes: custom(
      z.union([z.literal(CENTRE), nodeMix]),
      CENTRE,
      {
        help: 'The hot spots',
        accepts: 'centre, node numbers such as "0,63", or ones with weights such as "0:1,63:3"',
      },
      (text) => (/^cent(re|er)$/i.test(text) ? CENTRE : text),
    ),
    share: real(0.2, { min: 0, max: 1 }, 'The share of packets that is aimed at the hot spots'),
  },
  create(grid, { nodes, share }): Destinations {
    const spots = new Mix(nodes === CENTRE ? moveEachCoordinate(grid, 0, (_, side) => side >> 1) : nodes);
    const outside = spots.values.find((node) => node >= grid.nodes);
    if (outside !== undefined) {
      const remedy = `Choose nodes from 0 to ${grid.nodes - 1}, or a larger size`;
      throw new InputError(`the hot spot ${outside} is outside the chip, which has ${grid.nodes} nodes. ${remedy}.`);
    }
    return (_source, random) => (random.fraction() < share ? spots.draw(random) : random.below(grid.nodes));
  },
};

export const diagonal: PatternDesign = {
  name: 'diagonal',
  summary: 'A third of the packets go to the next node, and the rest stay at home',
  settings: {},
  create:
    ({ nodes }) =>
    (source, random) =>
      random.below(3) === 0 ? (source + 1) % nodes : source,
};

export const asymmetric: PatternDesign = {
  name: 'asymmetric',
  summary: 'The same place in either half of the nodes',
  settings: {},
  create({ nodes }): Destinations {
    const half = nodes >> 1;
    return (source, random) => (half === 0 ? source : (source % half) + half * random.below(2));
  },
};
