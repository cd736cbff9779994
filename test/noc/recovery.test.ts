import { expect, test } from 'vitest';
import { Rig } from '../../src/noc/conformance/rig.ts';
import { checkConformance } from '../../src/noc/conformance/suite.ts';
import { packet, plan, play, traffic } from './support.ts';

const RING = { 'topology.name': 'ring', size: '5', 'router.vcs': 1, 'router.bufferFlits': 4 };
/** Each node sends a long packet two hops on, so each holds the link that the one before it needs. */
const CIRCLE = [0, 1, 2, 3, 4].map((node) => packet(node, (node + 2) % 5, 16));

test('a circle that deadlocks without it is broken by dropping, and every packet arrives', () => {
  expect(new Rig(plan({ ...RING, allowDeadlock: true }), CIRCLE).run(500).network.findDeadlock()).toMatch(/5 channels/);
  const { latencies, network } = play(plan({ ...RING, 'recovery.dropCycles': 50 }), CIRCLE);
  const { droppedPackets, droppedFlits } = network.counters();
  expect(droppedPackets).toBeGreaterThan(0);
  expect(droppedFlits).toBe(16 * droppedPackets);
  expect(Math.min(...latencies)).toBeGreaterThan(50);
  expect(network.totals()).toMatchObject({ packets: 5, flits: 80 });
});

test('changes nothing while no head waits that long', () => {
  const script = traffic({ nodes: 16, load: 0.3, cycles: 300 });
  const [plain, recovering] = [0, 500].map((cycles) => play(plan({ 'recovery.dropCycles': cycles }), script));
  expect(recovering.arrivals).toEqual(plain.arrivals);
  expect(recovering.network.counters().droppedPackets).toBe(0);
});

test.each([
  { 'topology.name': 'torus', 'router.vcs': 1, 'router.bufferFlits': 2, 'routing.name': 'adaptive' },
  { 'topology.name': 'fat-h-tree', 'routing.name': 'tor', 'router.vcs': 1, 'router.name': 'ibr5' },
  { 'topology.name': 'ring', 'router.vcs': 1, 'router.name': 'dsb', size: '8' },
  { 'topology.name': 'ring', 'router.vcs': 1, 'router.vcAllocCycles': 3, size: '8' },
])('%j passes the conformance suite, but for the check of its routes', (given) => {
  const planned = plan({ ...given, 'recovery.dropCycles': 20 }, { controllers: 2 });
  expect(
    play(planned, traffic({ nodes: planned.nodes, load: 0.9, cycles: 200, flits: 16 })).network.counters()
      .droppedPackets,
  ).toBeGreaterThan(0);
  const failed = checkConformance(planned).filter(
    ({ check, failure }) => failure && !check.includes('none can deadlock'),
  );
  expect(failed).toEqual([]);
});

test.each([
  [{ 'router.name': 'wormhole' }, /one packet at a time/],
  [{ 'router.name': 'ideal' }, /a router with buffers/],
  [{ 'router.switchAllocCycles': 2 }, /allocated in one cycle/],
  [{ 'routing.name': 'mixed' }, /does not promise order/],
  [{ 'power.gating': 'naive' }, /Leave out power.gating/],
])('is refused with %j', (given, message) => {
  expect(() => plan({ ...given, 'recovery.dropCycles': 20 })).toThrow(message);
});
