// The exact checks of Matsutani, Koibuchi and Amano, "A Virtual-Channel Free Mapping for On-Chip Torus Networks". The
// expected figures were computed from the paper's description by a separate program.
import { describe, expect, test } from 'vitest';
import { indices } from '../../src/base/numbers.ts';
import { Random } from '../../src/base/random.ts';
import { StateRegistry } from '../../src/base/state.ts';
import { btShape } from '../../src/experiments/studies/shared/nas-shapes.ts';
import { Rig } from '../../src/noc/conformance/rig.ts';
import { Control, EVERY } from '../../src/noc/controls.ts';
import { TorusRings } from '../../src/noc/routing/torus-rings.ts';
import { RingTally } from '../../src/planning/placement/ring-tally.ts';
import { configureRings } from '../../src/planning/placement.ts';
import { routeFollower, surveyRoutes } from '../../src/planning/route-survey.ts';
import { packet, plan, play, traffic } from '../noc/support.ts';
import { allToAll, ONE_VC, randomFlows } from './support.ts';

const ringsOf = (side, ties = 'no-wrap') => new TorusRings([side, side], ties);
const torus = (side, more = {}) => plan({ ...ONE_VC, 'routing.name': 'vc-free', size: `${side}x${side}`, ...more });
const UNGUARDED = { 'routing.relay': false, allowDeadlock: true };

test('a route marks only the nodes that it passes straight through', () => {
  const network = torus(4);
  expect(routeFollower(network)(4, 14).map((link) => network.topology.links[link].to)).toEqual([5, 6, 10, 14]);
  const rings = ringsOf(4);
  const tally = new RingTally(rings);
  tally.add(4, 14, 1);
  const marks = rings.all.flatMap(({ name, nodes }, ring) =>
    nodes.filter((node) => !tally.unmarkedNodes(ring).includes(node)).map((node) => `${name}:${node}`),
  );
  expect(marks).toEqual(['x+1:5', 'y+2:10']);
});

test.each([
  [3, 'no-wrap', 0, 108],
  [4, 'no-wrap', 0, 512],
  [5, 'no-wrap', 20, 2000],
  [6, 'no-wrap', 24, 5040],
  [8, 'no-wrap', 32, 21_504],
  [4, 'plus', 8, 576],
])('all-to-all on side %i with ties %s switches %i rings off and costs %i', (side, ties, off, total) => {
  const flows = allToAll(side * side);
  const { settings, cost } = configureRings(ringsOf(side, ties), flows);
  expect([settings['routing.wrapsOff'].length, cost]).toEqual([off, total]);
  expect(surveyRoutes(torus(side, { ...settings, 'routing.ties': ties }), flows).cost).toBe(total);
});

test('five packets lock a ring, and a switch, a break node or a second VC each frees it', () => {
  const flows = indices(5).map((source) => ({ source, destination: (source + 2) % 5, volume: 1 }));
  const script = flows.map(({ source, destination }) => packet(source, destination, 16));
  expect(() => torus(5, { 'routing.relay': false })).toThrow(/can deadlock/);
  expect(new Rig(torus(5, UNGUARDED), script).run(500).network.findDeadlock()).toMatch(/5 channels in a circle/);

  const { settings, cost } = configureRings(ringsOf(5), flows);
  expect([settings['routing.wrapsOff'], surveyRoutes(torus(5), flows).cost, cost]).toEqual([['x+0'], 10, 12]);
  const cures = [
    torus(5, { ...UNGUARDED, ...settings }),
    torus(5),
    plan({ ...ONE_VC, 'topology.name': 'torus', size: '5x5', 'router.vcs': 2 }),
  ];
  expect(cures.map((network) => play(network, script).network.totals().packets)).toEqual([5, 5, 5]);
});

/** Whether links wait for one another in a circle: what is left after peeling off those that wait for none. */
function hasCircle(routes) {
  let waits = routes.flatMap((links) => links.slice(1).map((link, hop) => [links[hop], link]));
  for (let before = -1; waits.length !== before; ) {
    before = waits.length;
    const waiting = new Set(waits.map(([held]) => held));
    waits = waits.filter(([, wanted]) => waiting.has(wanted));
  }
  return waits.length > 0;
}

test('the cycle test agrees with a search of the dependencies, and switches off no ring that could stay on', () => {
  const random = new Random(1, new StateRegistry('flows'));
  const verdicts = indices(90).map((trial) => {
    const [side, ties] = [4 + (trial % 3), trial % 2 ? 'plus' : 'no-wrap'];
    const flows = randomFlows(random, side * side, 20 + random.below(200));
    const isCyclic = (wrapsOff) => {
      const follow = routeFollower(torus(side, { ...UNGUARDED, 'routing.ties': ties, 'routing.wrapsOff': wrapsOff }));
      return hasCircle(flows.map(({ source, destination }) => follow(source, destination)));
    };
    const off = configureRings(ringsOf(side, ties), flows).settings['routing.wrapsOff'];
    expect([isCyclic([]), isCyclic(off)]).toEqual([off.length > 0, false]);
    if (off.length > 0) expect(isCyclic(off.toSpliced(random.below(off.length), 1))).toBe(true);
    return off.length > 0;
  });
  expect(new Set(verdicts)).toEqual(new Set([true, false]));
});

test('with every wrap-around off it is the mesh, cycle for cycle, and a hop takes 3 cycles', () => {
  const script = traffic({ nodes: 25, load: 0.3, cycles: 400, flits: 16 });
  const allOff = torus(5, { 'routing.wrapsOff': 'all' });
  expect(play(allOff, script).arrivals).toEqual(play(plan({ ...ONE_VC, size: '5x5' }), script).arrivals);
  const { latencies } = play(
    allOff,
    indices(4).map((hop) => packet(0, hop + 1, 16, 200 * hop)),
  );
  expect(latencies.map((latency) => latency - latencies[0])).toEqual([0, 3, 6, 9]);
});

test('break nodes relay unplanned packets and never planned ones, and an overload drains', () => {
  const flows = randomFlows(new Random(2, new StateRegistry('flows')), 36, 60);
  const network = torus(6, configureRings(ringsOf(6), flows).settings);
  const planned = indices(3).flatMap(() => flows.map(({ source, destination }) => packet(source, destination, 16)));
  const unplanned = traffic({ nodes: 36, load: 1, cycles: 40, flits: 16 });
  const relayed = (script) => play(network, script).network.counters().relayedPackets;
  expect(network.dependencies()).toEqual({ verdict: 'acyclic' });
  expect(relayed(planned)).toBe(0);
  expect(relayed(unplanned)).toBeGreaterThan(0);
  expect(relayed([...planned, ...unplanned])).toBe(relayed(unplanned));
});

test('a relay adds at least the length of the packet, and then routing.relayCycles', () => {
  const latency = (more) => play(torus(5, more), [packet(0, 2, 16)]).latencies[0];
  const relayed = latency({ 'routing.breaks': 'x+0:1' });
  expect(relayed - latency({})).toBeGreaterThanOrEqual(16);
  expect(latency({ 'routing.breaks': 'x+0:1', 'routing.relayCycles': 7 })).toBe(relayed + 7);
});

test.each([
  [{ 'routing.wrapsOff': 'x+5' }, /unknown ring "x\+5"/],
  [{ 'routing.breaks': 'y-1:2' }, /Choose one of its nodes: 1, 6, 11, 16, 21/],
])('%j is refused', (given, message) => {
  expect(() => torus(5, given)).toThrow(message);
});

test.each([
  [3, 16 / 9],
  [4, 2],
  [6, 20 / 9],
  [8, 7 / 3],
])('BT in order on side %i needs no ring off and 4/3 hops, where the mesh needs %f', (side, meshHops) => {
  const flows = btShape(side * side);
  const { settings, cost } = configureRings(ringsOf(side), flows);
  expect([settings['routing.wrapsOff'], cost / flows.length]).toEqual([[], 4 / 3]);
  expect(surveyRoutes(plan({ size: `${side}x${side}` }), flows).meanLinks).toBeCloseTo(meshHops, 12);
});

describe("a program's writes to the rings", () => {
  const TWO_HOPS_ROUND = [4, 1, 16];
  const rigFor = (script, more) => {
    const rig = new Rig(torus(5, more), script);
    const [wraps, breaks] = [Control.WrapAround, Control.BreakNode].map((each) => rig.network.controls.find(each));
    return { rig, wraps, breaks };
  };

  test('change a whole ring, once the network is empty, and are saved', () => {
    const script = [0, 5, 200].map((cycle) => packet(...TWO_HOPS_ROUND, cycle));
    const { rig, wraps } = rigFor(script, { 'routing.breaks': 'x+0:2' });
    rig.run(3);
    expect(wraps.write(3, 0, 0, 3)).toBeUndefined();
    expect(wraps.read(3, 0)).toBe(1);
    const restored = rigFor(script, { 'routing.breaks': 'x+0:2' }).rig;
    restored.state.restore(rig.state.save());
    expect([rig, restored].map((each) => [...each.run(1000).hops])).toEqual(Array(2).fill([3, 3, 4]));
    expect([wraps.read(0, 0), wraps.read(0, 1), wraps.read(5, 0), wraps.read(0, 4)]).toEqual([0, 1, 1, -1]);
  });

  test('move a break node, and never leave a ring that could close without one', () => {
    const { rig, wraps, breaks } = rigFor([packet(...TWO_HOPS_ROUND)], { 'routing.wrapsOff': 'all' });
    const flags = () => indices(5).map((router) => breaks.read(router, 0));
    expect(flags()).toEqual([0, 0, 0, 0, 0]);
    wraps.write(EVERY, EVERY, 1, 0);
    breaks.write(2, 0, 1, 0);
    expect(flags()).toEqual([0, 0, 1, 0, 0]);
    expect(rig.run(1000).network.counters().relayedPackets).toBe(0);
    breaks.write(2, 0, 0, 0);
    expect(flags()).toEqual([1, 0, 0, 0, 0]);
  });

  test('are faults if they name no ring or no flag', () => {
    const { wraps, breaks } = rigFor([]);
    expect([wraps.write(0, 4, 1, 0), wraps.write(0, 0, 2, 0), breaks.write(EVERY, 0, 1, 0)]).toEqual(
      [/no ring leaves by port 4/, /0 or 1, not 2/, /one break node/].map((words) => expect.stringMatching(words)),
    );
  });
});
