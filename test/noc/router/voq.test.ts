import { describe, expect, test } from 'vitest';
import { Rig } from '../../../src/noc/conformance/rig.ts';
import { SYNTHESES } from '../../../src/noc/queues/fpga-cost.ts';
import { conformanceFailures, packet, plan, play, traffic } from '../support.ts';
import { watchedRig } from './watched.ts';

/** A router as the paper names it, by the slots of one input. */
function sized(router, slots, more = {}) {
  const depth = router === 'dynamic-voq' ? 'router.poolFlits' : 'router.bufferFlits';
  const pools = { 'dynamic-voq': 1, 'multi-voq': 8 }[router] ?? 4;
  return { 'router.name': router, [depth]: slots / pools, 'link.flitBits': 64, ...more };
}
const UNGUARDED = { 'router.holdBack': false, allowDeadlock: true };
const TAIL = 2;

test.each([
  ['dynamic-voq', 8, 6],
  ['voq', 8, 6],
  ['multi-voq', 16, 6],
  ['multi-voq', 8, 10],
])("%s with %i slots takes five flits over H links in H + %i cycles, and the terminals' one", (router, slots, rest) => {
  const { latencies } = play(plan(sized(router, slots)), [packet(0, 1, 5), packet(0, 15, 5, 100)]);
  expect(latencies).toEqual([1 + rest + 1, 6 + rest + 1]);
});

test('a head pays 4 cycles for each router of 4vc', () => {
  const { latencies } = play(plan(sized('4vc', 8)), [packet(0, 1), packet(0, 15, 1, 100)]);
  expect(latencies).toEqual([2 + 2 * 4, 2 + 7 * 4]);
});

test.each(['mesh', 'torus'])('in a %s, all packets in a queue leave by one output', (topology) => {
  const outputs = new Map();
  const script = traffic({ nodes: 16, load: 0.6, cycles: 200 });
  watchedRig({ 'router.name': 'multi-voq', 'topology.name': topology }, script, ({ events, routes }) =>
    events.on('routed', (channel) => outputs.set(channel, new Set(outputs.get(channel)).add(routes.output[channel]))),
  ).run(200);
  expect(outputs.size).toBeGreaterThan(200);
  expect([...outputs.values()].filter(({ size }) => size > 1)).toEqual([]);
});

describe('the access matrix', () => {
  test('lets only the input of a head send to its queue, until the tail has passed', () => {
    const rows = [];
    watchedRig(sized('voq', 8, { size: '3x1' }), [packet(0, 2, 5, 1)], ({ events, wiring, admission, buffers }) => {
      const [first, west, east] = [wiring.firstPort[1], wiring.firstPort[1] + 1, wiring.firstPort[1]];
      const others = [west, first + 2, first + 3, first + 4];
      // Of the queues of node 2's router, the last is for its terminal.
      const queue = (wiring.receiver[east] << wiring.vcShift) | 3;
      const holds = (port) =>
        buffers.target.subarray(port << wiring.vcShift, (port + 1) << wiring.vcShift).includes(queue);
      events.on('cycleEnds', () => rows.push(others.map((port) => +(admission.isFree(queue) || holds(port))).join('')));
    }).run(9);
    expect(rows).toEqual(['1111', '1111', '1111', '1000', '1000', '1000', '1000', '1111', '1111']);
  });

  test.each(['multi-voq', 'dynamic-voq'])(
    'of %s stops a third head for an output, and passes one for another',
    (router) => {
      // Four packets leave router 2 eastwards. Three go on to node 4, and the last ends at node 3.
      const planned = plan(sized(router, 32, { size: '5x1' }));
      const long = [packet(0, 4, 60), packet(1, 4, 60)];
      const [third, other] = [4, 3].map((destination) => play(planned, [...long, packet(2, destination, 1, 20)]));
      expect(third.arrivals[2]).toBeGreaterThan(Math.min(third.arrivals[0], third.arrivals[1]) - 5);
      expect(other.latencies[2]).toBeLessThanOrEqual(2 + 2 + 1);
    },
  );
});

describe('on/off signals', () => {
  /** Plays random traffic beside plain lists of flits, from which each cycle's signals follow. */
  function compareWithLists(given, isOn) {
    const found = { wrongFlits: 0, wrongSignals: 0, offSignals: 0, flitCycles: 0, fullest: 0 };
    const script = traffic({ nodes: 4, load: 0.9, cycles: 300, flits: 5 });
    const rig = watchedRig({ ...given, size: '4x1' }, script, ({ events, wiring, admission }) => {
      const queues = Array.from({ length: wiring.channels }, () => ({ flits: [], isMidPacket: false }));
      events.on('sent', (channel, flit) => {
        queues[channel].flits.push(flit);
        queues[channel].isMidPacket = (flit & TAIL) === 0;
      });
      events.on('left', (channel, flit) => {
        if (queues[channel].flits.shift() !== flit) found.wrongFlits++;
      });
      events.on('cycleBegins', () => {
        for (let first = 0; first < wiring.routerChannels; first += 8) {
          const port = queues.slice(first, first + 8);
          const stored = port.reduce((sum, { flits }) => sum + flits.length, 0);
          found.flitCycles += stored;
          found.fullest = Math.max(found.fullest, stored);
          port.forEach((queue, index) => {
            if (admission.room[first + index] !== +isOn(queue, port, stored)) found.wrongSignals++;
            if (admission.room[first + index] === 0) found.offSignals++;
          });
        }
      });
    }).run(2000);
    expect(rig.finished).toBe(true);
    expect(found).toMatchObject({ wrongFlits: 0, wrongSignals: 0 });
    expect(found.offSignals).toBeGreaterThan(100);
    return { ...found, rig };
  }

  test('of a fixed queue say whether it has room as the cycle begins', () => {
    compareWithLists(sized('multi-voq', 16), ({ flits }) => flits.length < 2);
  });

  test('of a pool say whether a slot is free that is not held back for another queue', () => {
    const { fullest, flitCycles, rig } = compareWithLists(sized('dynamic-voq', 8), (own, port, stored) => {
      const heldBack = port.filter((queue) => queue !== own && queue.isMidPacket && queue.flits.length === 0);
      return stored + heldBack.length < 8;
    });
    expect(fullest).toBe(8);
    expect(rig.network.details(rig.cycle).bufferUtilisation).toBe(flitCycles / (4 * 5 * 8 * rig.cycle));
  });
});

describe('a pool', () => {
  test('lets one queue grow to all its slots', () => {
    // Two packets hold both lanes into node 2, so a third piles up before them.
    const script = [packet(3, 2, 99), packet(4, 2, 99), packet(1, 2, 20, 10)];
    const { network } = new Rig(plan(sized('dynamic-voq', 8, { size: '5x1' })), script).run(60);
    const { vcs } = network
      .inspect()
      .router(2)
      .ports.find(({ neighbour }) => neighbour === '(1,0)');
    expect(vcs.map(({ flits }) => flits).sort()).toEqual([0, 0, 0, 0, 0, 0, 0, 8]);
    expect(vcs.find(({ flits }) => flits > 0)).toMatchObject({ credits: 0, front: { hold: 'vc' } });
  });

  // On each side of node 2, one packet gets a lane into it, and the other fills the pool that both go through.
  const converging = [0, 1, 3, 4].map((source) => packet(source, 2, 40));

  test('deadlocks without the held-back slot, and the watchdog says so', () => {
    const rig = new Rig(plan(sized('dynamic-voq', 8, { size: '5x1', ...UNGUARDED })), converging).run(1000);
    expect(rig.done).toBe(0);
    expect(rig.network.findDeadlock()).toMatch(/channels in a circle.*-> \(2,0\)/);
    expect(play(plan(sized('dynamic-voq', 8, { size: '5x1' })), converging).network.totals().packets).toBe(4);
  });

  test('without it, is reported as deadlocked in the runs that never end, and in no cycle of those that do', () => {
    const planned = plan(sized('dynamic-voq', 4, { size: '3x3', ...UNGUARDED }));
    const endings = [3, 4, 5, 6, 8, 10, 12, 16].map((flits) => {
      const rig = new Rig(planned, traffic({ nodes: 9, load: 0.8, cycles: 40, flits, destinationOf: () => 4 }));
      let barked = false;
      while (rig.cycle < 400 && !rig.finished && !barked) barked = rig.run(1).network.findDeadlock() !== undefined;
      expect(barked).toBe(!rig.run(1000).finished);
      return barked;
    });
    expect(new Set(endings)).toEqual(new Set([true, false]));
  });

  test('with it, drains after an overload', () => {
    const script = traffic({ nodes: 64, load: 1, cycles: 100, flits: 5 });
    expect(play(plan(sized('dynamic-voq', 8, { size: '8x8' })), script).network.totals().packets).toBe(script.length);
  });
});

test.each([
  sized('dynamic-voq', 1),
  sized('dynamic-voq', 2, { 'topology.name': 'torus', 'topology.linkCycles': 3 }),
  sized('dynamic-voq', 3, { 'topology.name': 'torus', 'routing.name': 'valiant' }),
  sized('multi-voq', 8, { 'topology.name': 'fat-tree', 'routing.paths': 'random' }),
  sized('dynamic-voq', 4, { 'power.gating': 'look-ahead' }),
  sized('voq', 8, { 'power.gating': 'buffer-window' }),
  sized('4vc', 4, { 'routing.name': 'adaptive' }),
])('%j conforms', (given) => {
  expect(conformanceFailures(given)).toEqual([]);
});

describe('planning', () => {
  test('gives a torus two classes of queues, in the same storage', () => {
    const { vcs, storageBits, config } = plan({ 'router.name': 'dynamic-voq', 'topology.name': 'torus' });
    expect({ vcs, storageBits }).toEqual({ vcs: 16, storageBits: 16 * 160 * 32 });
    expect(config.router).toMatchObject({ vcClasses: 2, poolFlits: 16 });
  });

  test.each([
    [{ 'routing.name': 'odd-even' }, /one hop ahead, and odd-even routing leaves a choice.*--routing xy/],
    [{ 'topology.name': 'fat-tree' }, /one hop ahead.*routing.paths=random/],
    [{ 'topology.name': 'torus', size: '4x4x4', 'routing.name': 'o1turn' }, /48 queues.*router.queuesPerOutput=1/],
    [{ 'topology.name': 'torus', 'router.vcClasses': 1 }, /can deadlock.*router.vcClasses=2/],
    [{ 'router.holdBack': false }, /can deadlock.*--allow-deadlock/],
  ])('refuses %j', (given, message) => {
    expect(() => plan({ 'router.name': 'dynamic-voq', ...given })).toThrow(message);
  });
});

describe('the FPGA cost', () => {
  test.each([
    ['dynamic-voq', 8, 9539, 7888, 3860, 36.66],
    ['dynamic-voq', 16, 13980, 11051, 6825, 36.29],
    ['4vc', 8, 7172, 5830, 3065, 76.66],
    ['4vc', 16, 10368, 7630, 5585, 74.62],
    ['voq', 8, 4690, 3346, 2800, 59.3],
    ['voq', 16, 8002, 5188, 5400, 62.46],
    ['multi-voq', 8, 6501, 5228, 3096, 48.2],
    ['multi-voq', 16, 9207, 7099, 5656, 42.84],
    ['multi-voq', 24, 12254, 9183, 8176, 37.78],
    ['multi-voq', 32, 15787, 10590, 10616, 45.74],
  ])("of %s with %i slots is the paper's", (router, slots, elements, combinational, registers, mhz) => {
    const { area, clock, caveat } = plan(sized(router, slots)).cost;
    expect([area.value, clock.value, caveat]).toEqual([elements, mhz, undefined]);
    expect(SYNTHESES[router].find((row) => row.slots === slots)).toMatchObject({ combinational, registers });
  });

  test.each([
    [8, 8, { logicElements: 46.7, mhz: -23.9 }],
    [16, 16, { logicElements: 51.8, mhz: -15.3 }],
    [8, 24, { logicElements: -22.2, combinational: -14.1, registers: -52.8 }],
    [16, 32, { logicElements: -11.3, combinational: 4.4, registers: -35.7 }],
  ])('of dynamic-voq with %i slots against multi-voq with %i is as the paper states', (own, theirs, percentages) => {
    const row = (router, slots) => SYNTHESES[router].find((each) => each.slots === slots);
    for (const [name, stated] of Object.entries(percentages)) {
      const change = 100 * (row('dynamic-voq', own)[name] / row('multi-voq', theirs)[name] - 1);
      expect(Math.abs(change - stated)).toBeLessThan(0.2);
    }
  });

  test('of another size is an estimate, and says so', () => {
    expect(plan(sized('dynamic-voq', 12)).cost).toMatchObject({
      area: { value: 11760 },
      caveat: expect.stringMatching(/estimated from 8 and 16/),
    });
  });
});
