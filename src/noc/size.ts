import * as z from 'zod';
import { InputError } from '../base/errors.ts';
import { product } from '../base/numbers.ts';
import { custom, type Setting } from '../base/setting-types.ts';
import type { SettingsReader } from '../base/settings.ts';
import type { TopologyDesign } from './topology/topology.ts';

export const MOST_NODES = 16_000;
/** Two ports for each, and one for the node, must fit in a router. */
const MOST_DIMENSIONS = 15;

const sizeSetting: Setting<string> = custom(
  z.coerce.string().regex(new RegExp(`^[1-9]\\d{0,8}(x[1-9]\\d{0,8}){0,${MOST_DIMENSIONS - 1}}$`)),
  '4x4',
  {
    help: `Nodes along each dimension, up to ${MOST_NODES} in all. Ranks alone pick the smallest near-square chip.`,
    accepts: `up to ${MOST_DIMENSIONS} whole numbers joined by x, such as 8x8 or 4x4x4`,
  },
  (text) =>
    text
      .split(/[x×*]/i)
      .map((side) => side.trim())
      .join('x'),
);

/** The smallest chip that is as near square as the limit on nodes allows. */
function nearSquare(nodes: number): number[] {
  let width = Math.ceil(Math.sqrt(nodes));
  while (width * Math.ceil(nodes / width) > MOST_NODES) width++;
  return [width, Math.ceil(nodes / width)];
}

/** Reads `size` for a topology that has so many nodes in any case. */
export function readFixedSize(settings: SettingsReader, nodes: number, minNodes: number = 0): number[] {
  const given = settings.read('size', sizeSetting);
  const text = settings.has('size') ? given : String(nodes);
  const size = text.split('x').map(Number);
  if (nodes > MOST_NODES) throw new InputError(`the graph has ${nodes} nodes: make it at most ${MOST_NODES}.`);
  if (product(size) !== nodes)
    throw new InputError(`size ${text} does not fit the graph's ${nodes} nodes: leave it out.`);
  if (nodes < minNodes) throw new InputError(`the graph has ${nodes} nodes, too few for ${minNodes} ranks: use fewer.`);
  settings.resolve('size', text);
  return size;
}

/** Reads `size`, or picks one that holds `minNodes`. */
export function readSize(settings: SettingsReader, topology: TopologyDesign, minNodes: number | undefined): number[] {
  const sizeFor = topology.sizeFor ?? nearSquare;
  let size = settings.read('size', sizeSetting).split('x').map(Number);
  if (minNodes !== undefined && minNodes > MOST_NODES) {
    throw new InputError(`${minNodes} ranks are too many: a chip has at most ${MOST_NODES} nodes.`);
  }
  if (!settings.has('size')) size = sizeFor(minNodes ?? product(size));
  const [text, nodes] = [size.join('x'), product(size)];
  if (nodes > MOST_NODES && !settings.has('size')) {
    const cause = `${minNodes} ranks need a ${text} ${topology.name}, and a chip has at most ${MOST_NODES} nodes`;
    throw new InputError(`${cause}. Use fewer ranks.`);
  }
  if (nodes > MOST_NODES) throw new InputError(`size ${text} has ${nodes} nodes: make it at most ${MOST_NODES}.`);
  if (minNodes !== undefined && nodes < minNodes) {
    const remedy = `make it ${sizeFor(minNodes).join('x')} or larger, or leave it out`;
    throw new InputError(`size ${text} has ${nodes} nodes, too few for ${minNodes} ranks: ${remedy}.`);
  }
  settings.resolve('size', text);
  return size;
}
