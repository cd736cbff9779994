import { describe, expect, test } from 'vitest';
import { Rig } from '../../../src/noc/conformance/rig.ts';
import { LinkDelays, ordinaryPeriod } from '../../../src/noc/rnoc/delays.ts';
import { LaneClock } from '../../../src/noc/rnoc/lane-clock.ts';
import { conformanceFailures, packet, plan, play, traffic } from '../support.ts';

const on = (more = {}) => ({ 'router.name': 'rnoc', ...more });
const link = (mm) => ({ mm, fo4PerMm2: 4.08 });
/** Periods of 40, 60, 80 and 100 FO4. */
const CLOCKS = [1000, 667, 500, 400];
/** Every packet waits for a circuit of its own. */
const ONLY_CIRCUITS = { 'router.circuitFlits': 1, 'router.holdCycles': 0, 'router.fallback': false };
const within = (tolerance) => (value) => expect.closeTo(value, -Math.log10(2 * tolerance));

describe('the delay model', () => {
  test.each([
    [1, 30.5, 30.5, [0, 1, 0]],
    [2, 30.5, 30.92, [0.23, 1.54, 0.23]],
    [3, 33.44, 33.69, [0.63, 1.75, 0.63]],
    [4, 42.96, 38.29, [0.98, 2.05, 0.98]],
    [5, 55.2, 44.44, [1.31, 2.39, 1.31]],
    [10, 157.2, 96.72, [2.85, 4.3, 2.85]],
  ])('gives a link of %i mm its periods and places', (mm, ordinary, spread, segments) => {
    const delays = new LinkDelays(link(mm));
    expect([ordinaryPeriod(link(mm)), delays.period]).toEqual([ordinary, spread].map(within(0.05)));
    expect(delays.segments).toEqual(segments.map(within(0.02)));
  });

  test('finds places that no others on a fine grid beat', () => {
    const periodOf = (...mm) => {
      const [t0, t1, t2] = mm.map((length) => 4.08 * length ** 2);
      return Math.max(t1 + 21.2, 29.2 + 2 * t2, 30.5 + t0 + t2);
    };
    for (const mm of [1.6, 2.5, 7]) {
      let best = Number.POSITIVE_INFINITY;
      for (let l0 = 0; l0 < mm; l0 += mm / 200) {
        for (let l2 = 0; l0 + l2 < mm; l2 += mm / 200) best = Math.min(best, periodOf(l0, mm - l0 - l2, l2));
      }
      expect(new LinkDelays(link(mm)).period).toBeLessThanOrEqual(best);
    }
  });

  test('gives the reach of circuits and of the bypass at 3 mm', () => {
    const delays = new LinkDelays(link(3));
    expect([1, 2, 3, 4, 5].map((n) => delays.spanDelay(n))).toEqual([34.2, 55.9, 68.4, 90, 102.5].map(within(0.1)));
    expect([21, 22, 40, 60, 80, 100].map((period) => delays.unitsSkipped(period))).toEqual([-1, 0, 1, 2, 3, 4]);
    expect(delays.bypassPeriod).toBeCloseTo(67.4, 1);
  });
});

test.each([
  [1000, 1000],
  [333, 1000],
  [1180, 400],
])('a clock of %i MHz ticks evenly against one of %i', (mhz, terminalMHz) => {
  const clock = new LaneClock(mhz, terminalMHz);
  for (const tick of [0, 1, 2, 999, 2 ** 40 + 7]) {
    const cycle = Number((BigInt(tick) * BigInt(terminalMHz)) / BigInt(mhz));
    expect(clock.cycleOf(tick)).toBe(cycle);
    expect([clock.firstTickFrom(cycle) <= tick, clock.firstTickFrom(cycle + 1) > tick]).toEqual([true, true]);
  }
});

describe('a wormhole network', () => {
  const script = [packet(0, 15, 8), packet(3, 3, 1, 100), packet(9, 2, 20, 200)];
  const latencies = (given) => play(plan(given), script).latencies;
  const ordinary = latencies({ 'router.name': 'ibr3' });
  const bypassing = [7, 1, 4].map((routers, line) => ordinary[line] - routers);

  test('takes the cycles of the ordinary router, and one less a hop when its clock lets it bypass', () => {
    expect(CLOCKS.map((mhz) => latencies(on({ 'clock.nocMHz': mhz })))).toEqual([
      ordinary,
      ordinary,
      bypassing,
      bypassing,
    ]);
    expect(latencies(on({ 'clock.nocMHz': 400, 'router.bypass': false }))).toEqual(ordinary);
    expect(latencies(on({ 'clock.nocMHz': 400, 'router.errorCycles': 1 }))).toEqual(ordinary);
  });

  test('keeps its own time', () => {
    const { latencies: both } = play(plan(on({ 'router.wormholeMHz': '1000+250' })), [
      packet(0, 15),
      packet(0, 15, 1, 100),
    ]);
    expect(both).toEqual([2 + 3 * 7, 4 * (2 + 2 * 7)]);
    const fast = plan(on({ 'clock.nocMHz': 250, 'router.wormholeMHz': 1000 }));
    expect(play(fast, [packet(0, 15)]).latencies).toEqual([Math.floor((2 + 3 * 7) / 4)]);
  });

  test.each([
    ['turns', [0, 1, 0, 1]],
    ['first', [0, 0, 0, 0]],
    ['class', [1, 1, 0, 0]],
  ])('is picked by steering=%s', (steering, slow) => {
    const classes = [1, 3, 2, 0].map((messageClass, line) => ({ ...packet(0, 1, 1, 100 * line), messageClass }));
    const given = on({ 'router.wormholeMHz': [1000, 250], 'router.steering': steering });
    expect(play(plan(given), classes).latencies.map((latency) => Number(latency > 8))).toEqual(slow);
  });
});

describe('a circuit', () => {
  test.each([
    [1000, 1],
    [667, 2],
    [500, 3],
    [400, 4],
  ])('at %i MHz skips %i units, between any two nodes, and carries a flit a cycle', (mhz, skipped) => {
    const script = Array.from({ length: 99 }, (_, line) =>
      packet(line < 50 ? 0 : 99, line < 50 ? 2 * line + 1 : 2 * (line - 50), 8, 400 * line),
    );
    const planned = plan(on({ size: '10x10', 'clock.nocMHz': mhz, ...ONLY_CIRCUITS }));
    const { hops, network } = play(planned, script);
    const cycles = hops.map((routers) => Math.ceil((2 * routers) / (skipped + 1)));
    const total = cycles.reduce((sum, each) => sum + each);
    expect(network.totals().networkCycles).toBe(total + 99 * (2 + 7));
    expect(network.counters()).toMatchObject({ circuitLatches: 8 * total, circuitsOpened: 99, circuitsRefused: 0 });
  });

  test('that is static needs no set-up, and latches in every unit at a fast clock', () => {
    const given = on({ 'router.circuits': '0>15', 'clock.nocMHz': 1500, 'router.wormholeMHz': 1000 });
    expect(play(plan(given), [packet(0, 15, 500)]).latencies).toEqual([2 + 2 * 7 + 499]);
  });

  test('at a slower clock carries a flit in each of its own cycles', () => {
    const given = on({ 'router.circuits': '0>15', 'router.circuitMHz': 500 });
    expect(play(plan(given), [packet(0, 15, 100)]).latencies).toEqual([2 * (2 + 4 + 99)]);
  });

  test('is set up by a request and an answer, and its last flit frees it', () => {
    const { latencies, network } = play(plan(on(ONLY_CIRCUITS)), [packet(0, 3, 8), packet(1, 3, 8, 50)]);
    const setUp = (routers) => 2 * (2 + 3 * routers + 1);
    expect(latencies).toEqual([4, 3].map((routers) => setUp(routers) + 2 + routers + 7));
    expect(network.counters()).toMatchObject({ circuitsOpened: 2, circuitsRefused: 0 });
  });

  test('is asked for beside a row of short packets, which go by wormhole meanwhile', () => {
    const row = Array.from({ length: 40 }, (_, line) => packet(0, 3, 8, 10 * line));
    const { latencies, network } = play(plan(on()), row);
    expect([latencies[0], latencies[39]]).toEqual([2 + 3 * 4 + 7, 2 + 4 + 7]);
    expect(network.counters().circuitsOpened).toBe(1);
    expect(play(plan(on({ 'router.holdCycles': 1 })), row).network.counters().circuitFlits).toBe(0);
  });

  test('that is refused is tried again, and then the packet falls back', () => {
    const script = [packet(1, 3, 1000), packet(0, 2, 100, 50)];
    const outcome = (more) => {
      const { arrivals, network } = play(plan(on(more)), script);
      return { ...network.counters(), overtakes: arrivals[1] < arrivals[0] };
    };
    expect(outcome()).toMatchObject({ circuitsRefused: 3, circuitFallbacks: 1, circuitFlits: 1000, overtakes: true });
    expect(outcome({ 'router.fallback': false })).toMatchObject({
      circuitFallbacks: 0,
      circuitFlits: 1100,
      overtakes: false,
    });
    expect(outcome({ 'router.circuitNetworks': 2 })).toMatchObject({ circuitFlits: 1100, overtakes: true });
  });

  test('is charged by the latch and the millimetre', () => {
    const { network } = play(plan(on({ 'router.circuits': '0>15', 'clock.nocMHz': 400, 'link.flitBits': 64 })), [
      packet(0, 15, 8),
    ]);
    const { routers, wires } = network.energy.report(100).components;
    expect([routers.dynamicPj, wires.dynamicPj]).toEqual([8 * 64 * 3 * 0.12, 8 * 64 * 6 * 3 * 0.15].map(within(1e-6)));
  });
});

test('a wormhole flit is latched twice a hop, or once if the Post units are bypassed and switched off', () => {
  const [latching, bypassing] = [false, true].map((bypass) => {
    const { network } = play(plan(on({ 'clock.nocMHz': 400, 'router.bypass': bypass })), [packet(0, 15, 8)]);
    return network.energy.report(100).components;
  });
  expect([latching.routers.dynamicPj, bypassing.routers.dynamicPj]).toEqual(
    [2, 1].map((n) => within(1e-6)(n * 8 * 7 * 32 * 0.12)),
  );
  expect(bypassing.buffers.leakagePj / latching.buffers.leakagePj).toBeCloseTo(17 / 32, 6);
});

describe('sharing', () => {
  test('never overfills a unit, and no two circuits hold one link', () => {
    const given = on({
      'router.unitFlits': 8,
      'router.vcs': 2,
      'router.wormholeMHz': '1000+500',
      'router.circuitFlits': 16,
    });
    const mixed = traffic({ nodes: 16, load: 1, cycles: 150 }).map((each, line) => ({
      ...each,
      flits: line % 8 ? 7 : 16,
    }));
    const rig = new Rig(plan(given), mixed);
    const { wormholes, circuits } = rig.network;
    const [latching, bypassing] = wormholes.map(({ admission }) => admission);
    const fullest = { pre: 0, post: 0, holders: 0 };
    while (!rig.run(1).finished && rig.cycle < 5000) {
      for (let port = 0; port < 80; port++) {
        const flitsIn = (...shares) => shares.reduce((sum, { held }) => sum + held[2 * port] + held[2 * port + 1], 0);
        fullest.pre = Math.max(fullest.pre, flitsIn(latching.pre, bypassing.pre));
        fullest.post = Math.max(fullest.post, flitsIn(latching.post));
      }
      const [{ lastPort, previous }] = circuits;
      const holders = new Uint8Array(previous.length);
      for (const last of lastPort) for (let port = last; port >= 0; port = previous[port]) holders[port]++;
      fullest.holders = Math.max(fullest.holders, ...holders);
    }
    // The eighth slot is the circuit's latch.
    expect([rig.finished, Math.max(fullest.pre, fullest.post), fullest.holders]).toEqual([true, 7, 1]);
    expect(rig.network.counters().circuitsRefused).toBeGreaterThan(10);
  });

  test('lets one network deliver while the other is deadlocked, and leaves a circuit its timing', () => {
    const given = on({
      'topology.name': 'ring',
      size: '8',
      'router.vcs': 1,
      'router.linkMm': 1,
      'router.steering': 'class',
      'router.circuitFlits': 1000,
      'router.circuits': '0>2',
      allowDeadlock: true,
    });
    // Each packet has wholly left its source by the time that all are stuck.
    const circle = Array.from({ length: 8 }, (_, source) => packet(source, (source + 3) % 8, 40));
    const later = [{ ...packet(1, 4, 30, 200), messageClass: 1 }, packet(0, 2, 30, 200)];
    const rig = new Rig(plan(given), [...circle, ...later]).run(600);
    expect(rig.network.findDeadlock()).toMatch(/8 channels in a circle.*in wormhole network 0/);
    expect([rig.done, rig.arrivals[9]]).toEqual([2, 200 + 2 + 3 + 29]);
  });
});

test('an observer sees each packet once, on a circuit too', () => {
  const script = [packet(0, 15, 30), packet(4, 7, 30)];
  const rig = new Rig(plan(on({ 'router.circuits': '0>15' })), script);
  const inspector = rig.network.inspect();
  const crossed = new Set();
  while (rig.run(1).done < 2) {
    expect(inspector.findPackets(() => true)).toHaveLength(2 - rig.done);
    for (const { link, packet: own } of inspector.flitsOnLinks()) if (own.source === 0) crossed.add(link);
  }
  expect(crossed.size).toBe(6);
});

test('the longest link sets the clock', () => {
  expect(plan(on({ 'topology.name': 'torus' })).clockMHz).toBe(Math.floor(1e6 / 25 / new LinkDelays(link(6)).period));
});

test.each([
  [
    { 'clock.nocMHz': 1200 },
    /clock.nocMHz cannot be 1200, because a stage of rnoc takes 33.7 FO4.* Make it 1187 or less/,
  ],
  [{ 'router.circuitMHz': 2000 }, /router.circuitMHz cannot be 2000.* 21.7 FO4/],
  [{ 'router.wormholeMHz': '500+500+500' }, /3 clocks for 2 networks/],
  [{ 'router.unitFlits': 8 }, /make it 9 or more/],
  [{ 'router.vcs': 16 }, /33 VCs/],
  [{ 'router.circuits': '0>3,1>7' }, /1>7: an earlier one holds the link \(1,0\) -> \(2,0\)/],
  [{ 'router.circuits': '0>16' }, /from 0 to 15/],
  [{ 'router.circuits': '0>3', 'router.fallback': false }, /wait for ever/],
  [{ 'router.circuitNetworks': 1, 'routing.name': 'vc-free' }, /cannot pass a node that relays/],
])('%j is refused', (given, reason) => {
  expect(() => plan(on(given))).toThrow(reason);
});

test.each([
  { ...ONLY_CIRCUITS, 'clock.nocMHz': 400 },
  {
    'router.circuitFlits': 8,
    'router.circuitNetworks': 2,
    'router.circuitMHz': '1500+250',
    'routing.name': 'adaptive',
  },
  {
    'router.circuitFlits': 4,
    'router.wormholeMHz': '500+1000',
    'router.circuits': '0>5,3>0',
    'topology.linkCycles': 3,
  },
  {
    'router.wormholeNetworks': 3,
    'router.vcs': 1,
    'router.unitFlits': 4,
    'router.circuitFlits': 5,
    'router.errorCycles': 1,
  },
  { 'router.shareBuffers': false, 'clock.nocMHz': 250, 'router.wormholeMHz': 1000, 'router.circuitFlits': 8 },
])('%j conforms', (given) => {
  expect(conformanceFailures(on(given))).toEqual([]);
});
