import { describe, expect, test } from 'vitest';
import { groupBy } from '../../../src/base/text.ts';
import { checkedProgram, runsProgram } from '../../../src/experiments/design-check.ts';
import { conformancePlans } from '../../../src/noc/conformance/suite.ts';
import { builtInNetworkDesigns } from '../../../src/noc/designs.ts';
import { DESIGNS_BUT_ROUTING, failedChecks, plan } from '../support.ts';

/** One plan on each topology, with routings that differ from router to router. MANYMIPS_TEST_ALL=1 tries them all. */
function sampleOf(plans, turn) {
  if (process.env.MANYMIPS_TEST_ALL) return plans;
  const byTopology = groupBy(plans, ({ names }) => names['topology.name']);
  return [...byTopology.values()].map((own) => own[turn % own.length]);
}

test('ibr3 conforms on every topology and routing', () => {
  const plans = conformancePlans(builtInNetworkDesigns, { 'router.name': 'ibr3' });
  const namesOf = (key) => new Set(plans.map(({ names }) => names[key]));
  // These three need a file, and have tests of their own.
  expect(builtInNetworkDesigns.topologies.names.filter((name) => !namesOf('topology.name').has(name))).toEqual([
    'graph',
  ]);
  expect(builtInNetworkDesigns.routing.names.filter((name) => !namesOf('routing.name').has(name))).toEqual([
    'source',
    'table',
  ]);
  expect(plans.flatMap(failedChecks)).toEqual([]);
});

test.each(builtInNetworkDesigns.routers.names.map((name, turn) => [name, turn]))(
  '%s conforms on every topology that it accepts',
  (name, turn) => {
    const plans = conformancePlans(builtInNetworkDesigns, { 'router.name': name });
    expect(sampleOf(plans, turn).flatMap(failedChecks)).toEqual([]);
  },
);

describe('an MPI program gives its right answer on both engines', async () => {
  const launch = await checkedProgram();
  test.each(DESIGNS_BUT_ROUTING.filter(([, name]) => name !== 'graph'))('with no setting but %s=%s', (key, name) => {
    expect(() => runsProgram({ ranks: 8, [key]: name }, builtInNetworkDesigns, launch)).not.toThrow();
  });
});

test.each([
  { 'router.vcs': 32, 'router.bufferFlits': 1, 'router.inputSpeedup': 3, 'router.switchIterations': 2 },
  { 'router.vcs': 3, 'router.vcAllocCycles': 3, 'router.switchAllocCycles': 2, 'routing.name': 'adaptive' },
  {
    'router.vcAllocCycles': 2,
    'router.waitForTailCredit': false,
    'routing.name': 'odd-even',
    'routing.selection': 'random',
  },
  { 'router.routeCycles': 2, 'router.traversalCycles': 3, 'router.pipelinedStages': false, 'router.creditCycles': 2 },
  { 'router.vcAllocator': 'wavefront', 'router.switchAllocator': 'wavefront', 'topology.name': 'torus' },
  { 'router.traversalCycles': 0, 'topology.linkCycles': 0, 'topology.memory': 'mesh' },
  { 'router.name': 'single-cycle', 'router.bufferFlits': 4 },
  { 'router.name': 'single-cycle', 'router.bufferFlits': 8, 'topology.linkCycles': 4 },
  { 'router.name': 'mcrouter', 'router.vcs': 1, 'router.bufferFlits': 1, 'topology.linkCycles': 0 },
  { 'router.name': 'dsb', 'router.memories': 2, 'router.memoryFlits': 2, 'topology.linkCycles': 3 },
  { 'router.name': 'dsb-bypass2', 'router.memoryFlits': 1, 'router.bufferFlits': 1, size: '2x2x2' },
])('the unusual settings %j conform', (given) => {
  expect(failedChecks(plan(given, { controllers: 2 }))).toEqual([]);
});

test('a design that fits no combination is an error, not a pass', () => {
  expect(() => conformancePlans(builtInNetworkDesigns, { 'router.name': 'ibr9' })).toThrow(/unknown router/);
});

describe('the suite catches a network', () => {
  const sound = plan({ 'routing.name': 'valiant' });
  const altered = (alter) => ({ ...sound, build: (context) => alter(context, sound.build) });
  const withStep = (network, step) => {
    const { step: original } = network;
    return Object.assign(network, { step: (cycle) => step(original, cycle) });
  };

  test('that delivers to the wrong terminal', () => {
    const astray = altered((context, build) => {
      const { terminals } = context;
      const deliver = (terminal, ...rest) => terminals.deliver(terminal ^ 1, ...rest);
      return build({ ...context, terminals: { sent: terminals.sent.bind(terminals), deliver } });
    });
    expect(failedChecks(astray).join()).toMatch(/arrived at/);
  });

  test("that ignores the depth of terminals' buffers", () => {
    const greedy = altered((context, build) =>
      build({
        ...context,
        terminals: Object.create(context.terminals, {
          bufferFlits: { value: context.terminals.bufferFlits && 100 },
          deliver: { value: context.terminals.deliver.bind(context.terminals) },
        }),
      }),
    );
    expect(failedChecks(greedy).join()).toMatch(/buffer overflowed/);
  });

  test('that keeps state outside the registry, or counts idle cycles', () => {
    const forgetful = altered((context, build) => {
      let steps = 0;
      return withStep(build(context), (step, cycle) => ++steps % 7 > 0 && step(cycle));
    });
    expect(failedChecks(forgetful).join()).toMatch(/restored run ended differently.*skipping changed the result/);
  });

  test('that depends on the order of stepping', () => {
    const orderly = altered((context, build) => build({ ...context, seed: context.reorder ? 2 : 1 }));
    expect(failedChecks(orderly).join()).toMatch(/another order/);
  });

  test('that can deadlock', () => {
    const ring = plan({
      'topology.name': 'ring',
      'router.name': 'wormhole',
      'router.bufferFlits': 2,
      allowDeadlock: true,
    });
    expect(failedChecks(ring).join()).toMatch(/there can be 16 channels.*the watchdog found/);
  });
});
