import { describe, expect, test } from 'vitest';
import { flattenSettings } from '../../src/base/settings.ts';
import { Rig } from '../../src/noc/conformance/rig.ts';
import { failedChecks, packet, plan, play, traffic } from './support.ts';

const at = (where, set) => ({ where, set });
const STACK = { 'topology.name': 'xnots', size: '2x2x2', 'router.name': 'ibr5' };
const latency = (given, source, destination, flits = 1) =>
  play(plan(given), [packet(source, destination, flits)]).latencies[0];

describe('routers with settings of their own', () => {
  test('add their own stages to a route, and to no other', () => {
    const given = {
      'router.name': 'ibr5',
      overrides: [
        at({ router: 1 }, { 'router.routeCycles': 4 }),
        at({ router: [1, 2] }, { router: { traversalCycles: 0 } }),
      ],
    };
    expect(latency(given, 0, 3)).toBe(2 + 5 + 7 + 4 + 5);
    expect(latency(given, 4, 7)).toBe(2 + 4 * 5);
  });

  test('are picked by tier, which leaves the pillars out, or as pillars', () => {
    const slow = { 'router.routeCycles': 11 };
    const over = (tier, where) => latency({ ...STACK, 'routing.tier': tier, overrides: [at(where, slow)] }, 0, 1);
    const usual = 2 + 4 * 5;
    expect([over(0, { tier: 0 }), over(1, { tier: 0 }), over(1, { tier: 1 })]).toEqual([usual + 20, usual, usual + 20]);
    expect(over(0, { pillar: true })).toBe(usual + 20);
    expect(latency({ size: '2x2x2', overrides: [at({ tier: 1 }, slow)] }, 0, 4)).toBe(2 + 2 * 3 + 11);
  });

  test('throttle a stream by their own depth, and count in the storage', () => {
    const given = { overrides: [at({ router: 1 }, { 'router.bufferFlits': 1 })] };
    // One slot takes a flit in each round trip of a credit, which is 5 cycles.
    expect(latency(given, 0, 2, 11) - latency(given, 0, 2, 10)).toBe(5);
    expect(latency(given, 4, 6, 11) - latency(given, 4, 6, 10)).toBe(1);
    expect(plan({}).storageBits - plan(given).storageBits).toBe(5 * 4 * 7 * 32);
  });

  test('use only the VCs that they have', () => {
    const planned = plan({
      overrides: [at({ router: 5 }, { 'router.vcs': 1 }), at({ router: 6 }, { 'router.vcs': 6 })],
    });
    const rig = new Rig(planned, traffic({ nodes: 16, load: 0.9, cycles: 200 }));
    const used = [5, 6, 9].map(() => new Set());
    while (!rig.run(1).finished) {
      for (const [place, router] of [5, 6, 9].entries()) {
        for (const { vcs } of rig.network.inspect().router(router).ports) {
          for (const [vc, { flits }] of vcs.entries()) if (flits > 0) used[place].add(vc);
        }
      }
    }
    expect(used.map(({ size }) => size)).toEqual([1, 6, 4]);
  });

  test.each([
    {
      overrides: [at({ router: [0, 5] }, { 'router.vcs': 1, 'router.traversalCycles': 3 })],
      'routing.name': 'odd-even',
    },
    { overrides: [at({ router: 3 }, { 'router.vcs': 2, 'router.bufferFlits': 2 })], 'topology.name': 'torus' },
    { ...STACK, overrides: [at({ tier: 1 }, { 'router.vcs': 2 }), at({ pillar: true }, { 'router.routeCycles': 0 })] },
  ])('conform with %j, and rerun from their resolved settings', (given) => {
    const planned = plan(given, { controllers: 2 });
    expect(failedChecks(planned)).toEqual([]);
    expect(plan(flattenSettings(planned.config), { controllers: 2 }).storageBits).toBe(planned.storageBits);
  });

  test.each([
    [
      { 'topology.name': 'ring', overrides: [at({ router: [...Array(16).keys()] }, { 'router.vcs': 1 })] },
      /can deadlock.*have fewer/,
    ],
    [{ overrides: [at({ router: 16 }, { 'router.vcs': 2 })] }, /router 16: make it from 0 to 15/],
    [{ overrides: [at({ tier: 1 }, { 'router.vcs': 2 })] }, /tier 1: make it from 0 to 0/],
    [{ overrides: [at({ pillar: true }, { 'router.vcs': 2 })] }, /names no router/],
    [{ overrides: [at({ router: 1 }, { 'router.vcs': 0 })] }, /router.vcs cannot be "0"/],
    [{ overrides: [at({ router: 1 }, { 'router.name': 'dsb' })] }, /Choose from: router.vcs, router.bufferFlits/],
    [{ overrides: [at({ router: 1 }, { 'memory.bytes': 4 })] }, /cannot set "memory.bytes" here/],
    [{ 'router.name': 'dsb', overrides: [at({ router: 1 }, { 'router.vcs': 2 })] }, /the same everywhere/],
    [{ overrides: [at({}, { 'router.vcs': 2 })] }, /overrides cannot hold/],
  ])('are refused with %j', (given, message) => {
    expect(() => plan(given)).toThrow(message);
  });
});
