// The flits that wait at one input, and the route of the packet at the front of each VC.
import { times } from '../../graph/order.ts';
import {
  array,
  assign,
  choose,
  concat,
  constant,
  indexBits,
  type Module,
  module,
  mux,
  oneHot,
  unpack,
  type Value,
  widthOf,
} from '../../index.ts';
import {
  type FlitShape,
  type GoalShape,
  type LinkShape,
  onlyIf,
  type PlaceShape,
  PORTS,
  type RouterParameters,
  shapesOf,
  transposed,
  Way,
} from './parameters.ts';

/** XY routing. The result is a set of one port. */
function routeUnit(parameters: RouterParameters): Module<{ here: PlaceShape; goal: GoalShape; route: number }> {
  const { place, goal } = shapesOf(parameters);
  return module('route_unit', { inputs: { here: place, goal }, outputs: { route: PORTS } }, ({ here, goal, route }) => {
    const ways: [Value, number][] = [
      [goal.x.gt(here.x), 1 << Way.East],
      [goal.x.lt(here.x), 1 << Way.West],
      [goal.y.gt(here.y), 1 << Way.North],
      [goal.y.lt(here.y), 1 << Way.South],
    ];
    route.assign(choose(ways, oneHot(goal.exit, PORTS)));
  });
}

export type BuffersPorts = {
  here: PlaceShape;
  link: LinkShape;
  read: { valid: number; vc: number };
  flit: FlitShape;
  occupied: number;
  routes: number[];
};

/**
 * All VCs share one memory, with one port to write and one to read. `flit` is at the front of the VC `read.vc`, and
 * `read.valid` takes it out. `routes` has, for each output, the set of VCs that would go there if a head were in front.
 */
export function buffers(parameters: RouterParameters): Module<BuffersPorts> {
  const { vcs, bufferFlits, routesAhead } = parameters;
  const shapes = shapesOf(parameters);
  const [vcBits, slotBits] = [indexBits(vcs), indexBits(bufferFlits)];
  const words = 2 ** (vcBits + slotBits);
  const ports = {
    inputs: { here: shapes.place, link: shapes.link, read: { valid: 1, vc: vcBits } },
    outputs: { flit: shapes.flit, occupied: vcs, routes: array(PORTS, vcs) },
  };
  const unit = routeUnit(parameters);
  const goalOf = (data: Value): Value => data.slice(widthOf(shapes.goal) - 1, 0);
  const after = (slot: Value): Value =>
    bufferFlits === 2 ** slotBits ? slot.add(1) : mux(slot.eq(bufferFlits - 1), 0, slot.add(1));

  return module('buffers', ports, ({ here, link, read, ...io }, m) => {
    const routeOf = (name: string, goal: Value): Value => {
      const router = m.instance(name, unit);
      assign(router.here, here);
      assign(router.goal, unpack(shapes.goal, goal));
      return router.route;
    };
    const flits = m.memory('flits', { words, width: widthOf(shapes.flit) });
    // Every VC must see where its head is going, so that is kept apart, as a goal or already as a route.
    const heads = m.memory('heads', { words, width: routesAhead ? PORTS : widthOf(shapes.goal) });
    const fronts = m.memory('fronts', { words: vcs, width: slotBits });
    const backs = m.memory('backs', { words: vcs, width: slotBits });
    const occupied = m.register('filled', vcs);

    const [front, back] = [m.name('front', fronts.read(read.vc)), m.name('back', backs.read(link.vc))];
    const arriving = routesAhead ? routeOf('route', goalOf(link.flit.data)) : goalOf(link.flit.data);
    m.when(link.valid, () => {
      flits.write(concat(link.vc, back), concat(link.flit.head, link.flit.tail, link.flit.data));
      m.when(link.flit.head, () => heads.write(concat(link.vc, back), arriving));
      backs.write(link.vc, after(back));
    });
    m.when(read.valid, () => fronts.write(read.vc, after(front)));
    const emptied = mux(read.valid, onlyIf(after(front).eq(backs.read(read.vc)), oneHot(read.vc, vcs)), 0);
    occupied.set(occupied.and(m.name('emptied', emptied).not()).or(onlyIf(link.valid, oneHot(link.vc, vcs))));

    const { head, tail, data } = shapes.flit;
    assign(io.flit, unpack({ data, tail, head }, m.name('word', flits.read(concat(read.vc, front)))));
    io.occupied.assign(occupied);
    const waiting = m.name(
      'head',
      times(vcs, (vc) => heads.read(concat(constant(vc, vcBits), fronts.read(vc)))),
    );
    assign(io.routes, transposed(routesAhead ? waiting : waiting.map((goal, vc) => routeOf(`route_${vc}`, goal))));
  });
}
