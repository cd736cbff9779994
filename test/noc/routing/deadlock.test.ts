import { describe, expect, test } from 'vitest';
import { Catalog } from '../../../src/base/design.ts';
import { InputError } from '../../../src/base/errors.ts';
import { Rig } from '../../../src/noc/conformance/rig.ts';
import { builtInNetworkDesigns } from '../../../src/noc/designs.ts';
import { xy } from '../../../src/noc/routing/dimension-order.ts';
import { GridMap } from '../../../src/noc/routing/grid-map.ts';
import { packet, plan, traffic } from '../support.ts';

const CHIPS = [
  ['mesh', '5x4', {}],
  ['mesh', '3x2x3', {}],
  ['mesh', '3x3', { 'topology.memory': 'mesh' }],
  ['torus', '5x4', {}],
  ['torus', '3x3', {}],
  ['torus', '2x4x2', {}],
  ['ring', '9', {}],
  ['cmesh', '5x6', {}],
  ['fat-tree', '4x2', { 'topology.nodePorts': 2 }],
  ['fat-h-tree', '4x4', {}],
  ['xnots', '4x1x3', { 'tier.topology.name': 'torus' }],
];

describe('the check before a run', () => {
  test.each(builtInNetworkDesigns.routing.entries.filter(({ safeVcs }) => safeVcs))(
    'confirms the VCs that $name claims to be enough',
    (routing) => {
      for (const [name, size, more] of CHIPS) {
        const chip = { 'topology.name': name, size, ...more };
        const { topology } = plan(chip);
        if (routing.unmetNeed(topology) !== undefined) continue;
        for (const vcs of [routing.safeVcs(topology), routing.safeVcs(topology) + 1]) {
          const planned = plan({ ...chip, 'routing.name': routing.name, 'router.vcs': vcs }, { controllers: 3 });
          expect(planned.dependencies(), `${planned.description}, ${vcs} VCs`).toEqual({ verdict: 'acyclic' });
        }
      }
    },
  );

  test.each([
    [
      { 'topology.name': 'torus', 'router.vcs': 1 },
      /needs 2 VCs and ibr3 has 1\. Use router\.vcs=2, or --routing up-down, or --allow-deadlock/,
    ],
    [
      { 'topology.name': 'ring', 'router.name': 'wormhole' },
      /Use --router ibr3.* 16 channels in a circle.*\(\d+\) -> \(\d+\) VC 0/,
    ],
    [{ 'routing.name': 'o1turn', 'router.name': 'single-cycle' }, /or --routing xy/],
    [{ 'routing.name': 'valiant', 'topology.name': 'torus', 'router.vcs': 3 }, /needs 4 VCs/],
    [{ 'routing.name': 'adaptive', 'router.vcs': 1 }, /needs 2 VCs/],
    [{ 'routing.name': 'adaptive', 'router.waitForTailCredit': false }, /Use router\.waitForTailCredit=true/],
    [{ 'topology.name': 'torus', size: '100x100', 'router.vcs': 1 }, /can deadlock, because it needs 2 VCs/],
  ])('refuses %j with the cause and what would work', (given, message) => {
    expect(() => plan(given)).toThrow(InputError);
    expect(() => plan(given)).toThrow(message);
    expect(plan({ ...given, allowDeadlock: true }).config.allowDeadlock).toBe(true);
  });

  test('accepts fewer VCs than a routing claims where it can prove them enough', () => {
    expect(plan({ size: '6x1', 'routing.name': 'o1turn', 'router.name': 'wormhole' }).vcs).toBe(1);
  });

  describe('of a routing that claims nothing', () => {
    const planWith = (design) =>
      plan(
        {},
        {},
        { ...builtInNetworkDesigns, routing: new Catalog('routing', [{ ...xy, safeVcs: undefined, ...design }]) },
      );
    const routedBy = (addChoices) => ({
      build(topology, vcs) {
        const map = new GridMap(topology, vcs);
        const route = (router, _input, _vc, destination, state, choices) =>
          router === destination
            ? map.addExit(destination, state, choices)
            : addChoices(map.portsCloser(router, destination), choices);
        return { startStates: 1, route };
      },
    });
    const closer = (ports) => [0, 1, 2, 3].filter((port) => ports & (1 << port));

    test('passes a safe one', () => {
      expect(planWith({}).nodes).toBe(16);
    });

    test('finds the circle in one that allows every turn', () => {
      const anyTurn = routedBy((ports, choices) => closer(ports).map((port) => choices.add(port, 1, 0)));
      expect(() => planWith(anyTurn)).toThrow(/can deadlock.*channels in a circle/);
    });

    test('does not trust escapes that can deadlock among themselves', () => {
      const badEscapes = routedBy((ports, choices) => {
        for (const port of closer(ports)) choices.add(port, 2, 0);
        for (const port of closer(ports)) choices.addEscape(port, 1, 0);
      });
      expect(() => planWith({ ...badEscapes, usesEscapes: true })).toThrow(/can deadlock/);
    });

    test('names a route that leads off the chip', () => {
      expect(() => planWith(routedBy((_ports, choices) => choices.add(0, 1, 0)))).toThrow(
        /port 0, which does not lead there/,
      );
    });
  });
});

describe('the watchdog', () => {
  const roundTheRow = [0, 1, 2, 3, 4].map((x) => packet(x, (x + 2) % 5, 200));
  const oneVc = (router) => ({ 'router.name': router, ...(/wormhole|single/.test(router) ? {} : { 'router.vcs': 1 }) });
  const torus = (router) => plan({ 'topology.name': 'torus', size: '5x5', allowDeadlock: true, ...oneVc(router) });

  test.each(['wormhole', 'single-cycle', 'ibr3', 'mcrouter', 'dsb-bypass2'])(
    'names the circle that jams %s',
    (router) => {
      const { network } = new Rig(torus(router), roundTheRow).run(300);
      expect(network.findDeadlock()).toBe(
        '5 channels in a circle, each waiting for the next: (4,0) -> (0,0) VC 0, (0,0) -> (1,0) VC 0, ' +
          '(1,0) -> (2,0) VC 0, (2,0) -> (3,0) VC 0, (3,0) -> (4,0) VC 0',
      );
    },
  );

  test('finds a deadlock while the rest of the chip still moves', () => {
    const rig = new Rig(torus('wormhole'), [...roundTheRow, packet(10, 11, 400)]).run(300);
    expect(rig.network.findDeadlock()).toMatch(/^5 channels/);
    expect(rig.run(300).network.totals().packets).toBe(1);
  });

  test.each([
    ['wormhole', { 'router.bufferFlits': 2 }],
    ['single-cycle', { 'router.bufferFlits': 4 }],
    ['ibr5', { 'router.vcs': 1, 'router.bufferFlits': 3 }],
    ['ibr4', { 'router.vcs': 1, 'router.bufferFlits': 3, 'router.waitForTailCredit': false }],
  ])('on %s, which can deadlock, barks in the runs that never end and in no cycle of those that do', (router, more) => {
    const ring = plan({ 'topology.name': 'ring', size: '8', 'router.name': router, allowDeadlock: true, ...more });
    const endings = new Set();
    for (let cycles = 4; cycles <= 200; cycles += 14) {
      const rig = new Rig(ring, traffic({ nodes: 8, load: 0.9, cycles, flits: 3 }));
      let barked = false;
      for (let cycle = 0; cycle < 1500 && !rig.finished; cycle++) {
        rig.run(1);
        barked ||= rig.network.findDeadlock() !== undefined;
      }
      expect(barked).toBe(!rig.finished);
      endings.add(barked);
    }
    expect(endings.size).toBe(2);
  });
});
