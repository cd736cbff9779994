import { describe, expect, test } from 'vitest';
import { Rig } from '../../../src/noc/conformance/rig.ts';
import { Wiring } from '../../../src/noc/kernel/wiring.ts';
import { xy } from '../../../src/noc/routing/dimension-order.ts';
import { networkCost, routerCost } from '../../../src/noc/units/unit-costs.ts';
import { UnitGraph } from '../../../src/noc/units/unit-graph.ts';
import { usualMerges } from '../../../src/noc/units/usual-merges.ts';
import { allPairs, conformanceFailures, packet, plan, play, traffic } from '../support.ts';
import { watchedRig } from './watched.ts';

const on = (units, more = {}) => ({ 'router.name': 'merged-buffer', 'router.units': units, ...more });
/** The most that XY routing lets every router merge for all pairs. */
const THREE_UNITS = 'all:4+1+3';

test("the cost of units is the thesis's", () => {
  expect([5, 4, 3, 2, 1].map((units) => Object.values(routerCost(units)))).toEqual([
    [222_226.81, 15.7131],
    [175_055.13, 12.5345],
    [136_894.67, 9.8725],
    [95_291.38, 6.7721],
    [55_836.95, 3.9385],
  ]);
  const { network } = play(plan(on('none')), [packet(0, 1)]);
  expect(network.details(0).bufferUnits).toEqual({ units: 80, areaUm2: 4_078_040.04, powerMw: 273.6485 });
  expect(networkCost([5, 6])).toBeUndefined();
  expect(plan(on(THREE_UNITS, { 'router.bufferFlits': 4 }))).toMatchObject({
    storageBits: 16 * 3 * 4 * 4 * 32,
    cost: { area: { value: 136_895 } },
  });
});

test('a lone packet is as fast with one unit in each router as with five', () => {
  const script = allPairs(16).map((lone) => ({ ...lone, flits: 8 }));
  const [merged, apart] = ['all:0+1+2+3+4', 'none'].map((units) =>
    play(plan(on(units, { 'router.bufferFlits': 8, allowDeadlock: true })), script),
  );
  expect(merged.latencies).toEqual(apart.latencies);
  expect(merged.latencies).toEqual(merged.hops.map((hops) => 2 + 5 * hops + 7));
});

test('an input that shares its unit only with idle ones is not slowed', () => {
  const script = traffic({ nodes: 1, load: 1, cycles: 400, destinationOf: () => 15 });
  const [merged, apart] = ['all:0+1+2+3+4', 'none'].map(
    (units) =>
      play(plan(on(units, { 'router.vcs': 2, 'router.bufferFlits': 4, allowDeadlock: true })), script).arrivals,
  );
  expect(merged).toEqual(apart);
});

test.each([
  on(THREE_UNITS),
  on(THREE_UNITS, { 'topology.linkCycles': 0 }),
  on(THREE_UNITS, { 'topology.linkCycles': 5, 'router.vcs': 2 }),
  on('all:4+5+6+7+1', { 'topology.name': 'cmesh' }),
])('no unit of %j takes in or sends out two flits in a cycle, or has two packets in a VC', (given) => {
  const clashes = [];
  const rig = watchedRig(
    given,
    traffic({ nodes: 16, load: 1, cycles: 200 }),
    ({ events, admission, wiring, buffers }) => {
      const unitOf = (channel) => admission.units.unitOf[channel >> wiring.vcShift];
      for (const name of ['arrived', 'left']) {
        const lastAt = new Map();
        events.on(name, (channel) => {
          if (lastAt.get(unitOf(channel)) === events.cycle) clashes.push(`${name} in ${events.cycle}`);
          lastAt.set(unitOf(channel), events.cycle);
        });
      }
      events.on('arrived', (channel) => {
        const [, ...others] = admission.units.portsOf(channel >> wiring.vcShift);
        const twins = others.map((port) => (port << wiring.vcShift) | (channel & wiring.vcBits));
        if (twins.some((twin) => buffers.count[twin] > 0)) clashes.push(`two holders in ${events.cycle}`);
      });
    },
  ).run(20_000);
  expect([rig.finished, clashes]).toEqual([true, []]);
  expect(rig.network.counters().writeConflicts).toBeGreaterThan(100);
});

test.each([
  ['the write port', 4, 200, 1],
  ['one VC', 1, 4, 50],
  ['two VCs and the write port', 2, 20, 30],
])('a node and two links share %s evenly', (_, vcs, flits, packets) => {
  const flows = [packet(5, 5, flits), packet(4, 6, flits), packet(1, 9, flits)];
  const script = Array.from({ length: packets }, () => flows).flat();
  const { arrivals } = play(plan(on('5:4+1+3', { 'router.vcs': vcs })), script);
  const ends = arrivals.slice(-3);
  expect(Math.min(...ends) / Math.max(...ends)).toBeGreaterThan(0.93);
  // With VCs enough, the port is never idle.
  if (vcs > 1) expect(Math.max(...ends) / (3 * flits * packets)).toBeLessThan(1.02);
});

describe('the default', () => {
  test.each([{}, { size: '3x3x3' }, { 'topology.name': 'cmesh' }, { 'topology.memory': 'mesh' }])(
    'merges in every router of the mesh %j, and the check agrees that it is safe',
    (given) => {
      const { topology, routing } = plan(on('usual', given), { controllers: 4 });
      const merges = usualMerges(topology, 4, xy, routing);
      expect(merges).toHaveLength(topology.routers.length);
      expect(UnitGraph.of(new Wiring(topology, 4), routing, undefined, 1e6).circleUnder(merges)).toBeUndefined();
    },
  );

  test.each([{ 'topology.name': 'torus' }, { 'routing.name': 'adaptive' }, { 'topology.name': 'spidergon' }])(
    'finds something to merge with %j',
    (given) => {
      const unitsOf = (units) => play(plan(on(units, given)), []).network.details(0).bufferUnits.units;
      expect(unitsOf('usual')).toBeLessThan(unitsOf('none'));
    },
  );
});

describe('two neighbours that merge the link between them', () => {
  const pair = on('0:4+0,1:4+1', { size: '2x1', 'router.vcs': 1, 'router.bufferFlits': 4 });

  test('are refused if both send, and deadlock if that is allowed', () => {
    expect(() => plan(pair)).toThrow(/can deadlock when all pairs talk.* \(1,0\) input 1\+4, \(0,0\) input 0\+4/);
    expect(() => plan({ ...pair, 'router.flows': '0>1,1>0' })).toThrow(/can deadlock with router.flows/);
    const { network } = new Rig(plan({ ...pair, allowDeadlock: true }), [packet(0, 1, 8), packet(1, 0, 8)]).run(100);
    expect(network.findDeadlock()).toMatch(/2 channels in a circle/);
  });

  test('are accepted if only one sends, and count the packets of the other', () => {
    const script = [packet(0, 1), packet(1, 1, 1, 50), packet(1, 0, 1, 100), packet(1, 0, 1, 200)];
    expect(play(plan({ ...pair, 'router.flows': [[0, 1]] }), script).network.counters().unlistedPackets).toBe(2);
  });
});

test.each([
  ['16:0+1', /name a router from 0 to 15/],
  ['3:0+5', /ports of router 3 from 0 to 4/],
  ['all:4+1,3:1+2', /port 1 of router 3 only once/],
  ['3:0', /ROUTER:PORT\+PORT/],
])('router.units=%s is refused', (units, reason) => {
  expect(() => plan(on(units))).toThrow(reason);
});

test.each([
  on(THREE_UNITS, { 'router.vcs': 1 }),
  on(THREE_UNITS, { 'router.vcs': 2, 'router.bufferFlits': 2, 'topology.linkCycles': 0 }),
  on('all:4+5+6+7+1+3', { 'topology.name': 'cmesh', 'router.vcs': 3, 'topology.linkCycles': 3 }),
])('%j conforms', (given) => {
  expect(conformanceFailures(given)).toEqual([]);
});
