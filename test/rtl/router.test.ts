import { describe, expect, it } from 'vitest';
import { MeshDriver } from '../../src/experiments/rtl/mesh-driver.ts';
import { rtlNetworkOf, syntheticPlan } from '../../src/experiments/rtl/network-match.ts';
import { checkRouter } from '../../src/experiments/rtl/router-check.ts';
import { loadedMesh } from '../../src/rtl/designs/router/loaded-mesh.ts';
import { THESIS_ROUTER } from '../../src/rtl/designs/router/parameters.ts';
import { Simulator } from '../../src/rtl/index.ts';

const OVERLOAD = { size: '4x3', 'traffic.load': 0.7, 'traffic.packetFlits': '1,2,7' };

function check(settings, changes = {}) {
  const plan = syntheticPlan({ ...OVERLOAD, ...settings });
  const { layout, parameters } = rtlNetworkOf(plan);
  return checkRouter(new MeshDriver({ layout, parameters: { ...parameters, ...changes } }), plan, 400);
}

describe("the RTL mesh and the emulator's network", () => {
  it.each([
    {},
    { 'router.vcs': 1, 'router.bufferFlits': 1 },
    { 'router.vcs': 3, 'router.bufferFlits': 5, 'router.waitForTailCredit': false, 'link.flitBits': 72 },
    { 'router.name': 'ibr5' },
    { 'router.name': 'ibr4', 'router.vcs': 7, 'router.waitForTailCredit': false, 'pattern.name': 'tornado' },
    { 'router.name': 'ibr3' },
    { 'router.name': 'ibr3', 'router.bufferFlits': 2, 'router.waitForTailCredit': false, 'topology.memory': 'mesh' },
    { 'router.name': 'ibr3', 'router.routeCycles': 1, 'router.traversalCycles': 0, 'routing.name': 'xy-fixed-vc' },
  ])('deliver every flit alike under overload, with %o', (settings) => {
    const { mismatch, flits } = check(settings);
    expect(mismatch).toBeNull();
    expect(flits).toBeGreaterThan(0.9 * 0.7 * 12 * 400);
  });

  it.each([{ bufferFlits: 5 }, { keepsVc: false }, { waitForTailCredit: false }, { linkStage: true }])(
    'are found to differ if the RTL alone has %o',
    (changes) =>
      expect(check({}, changes).mismatch).toMatch(
        /^in cycle \d+, terminal \d+ gets .* from the RTL, and .* from the emulator/,
      ),
  );

  it('are found to differ if the RTL spoils one bit of a flit', () => {
    const plan = syntheticPlan(OVERLOAD);
    const driver = new MeshDriver(rtlNetworkOf(plan));
    const flits = driver.simulator.memory('router[5].input[1].buffers.flits');
    const spoil = () =>
      driver.simulator.cycle === 200 &&
      Array.from({ length: flits.words }, (_, at) => flits.set(at, flits.get(at) ^ (1n << 31n)));
    driver.simulator.watchers.add({ everyCycle: true, sample: spoil });
    const [, ours, theirs] = /gets .* with (\w+) .* with (\w+) /.exec(checkRouter(driver, plan, 400).mismatch);
    expect(BigInt(ours) ^ BigInt(theirs)).toBe(1n << 31n);
  });

  it.each([
    [{ 'router.name': 'dsb' }, /router.name="dsb". Choose from: ibr5, ibr4, ibr3/],
    [{ 'topology.name': 'torus' }, /topology.name="torus"/],
    [{ 'router.switchAllocator': 'wavefront' }, /router.switchAllocator="wavefront". Leave/],
    [{ 'topology.linkCycles': 2 }, /topology.linkCycles="2"/],
    [{ size: '2x2x2' }, /two sides/],
    [{ 'traffic.loop': 'closed' }, /closed loop/],
  ])('are not compared with %o', (settings, message) => expect(() => check(settings)).toThrow(message));
});

it('the mesh that makes its own traffic delivers the load that it is given, evenly', () => {
  const simulator = new Simulator(loadedMesh(3, 2, 0.2, THESIS_ROUTER));
  simulator.step(20_000);
  for (const { flits } of simulator.ports.totals) expect(Math.abs(flits.get() / 20_000 - 0.2)).toBeLessThan(0.02);
});
