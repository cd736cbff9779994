import { describe, expect, test } from 'vitest';
import { checkConformance, conformancePlans } from '../../../src/noc/conformance/suite.ts';
import { builtInNetworkDesigns } from '../../../src/noc/designs.ts';
import { plan } from '../support.ts';

const failuresOf = (planned) =>
  checkConformance(planned).flatMap(({ check, failure }) =>
    failure ? [`${planned.description}: ${check}: ${failure}`] : [],
  );

test.each(builtInNetworkDesigns.routers.names)('%s conforms on every topology and routing that it accepts', (name) => {
  const plans = conformancePlans(builtInNetworkDesigns, { 'router.name': name });
  expect(plans.length).toBeGreaterThanOrEqual(10);
  // up-down runs on every topology, which would double the time, so two routers stand for the rest.
  const isTried = ({ description }) => ['ibr3', 'wormhole'].includes(name) || !description.includes('up-down');
  expect(plans.filter(isTried).flatMap(failuresOf)).toEqual([]);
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
  expect(failuresOf(plan(given, { controllers: 2 }))).toEqual([]);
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
    expect(failuresOf(astray).join()).toMatch(/arrived at/);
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
    expect(failuresOf(greedy).join()).toMatch(/buffer overflowed/);
  });

  test('that keeps state outside the registry, or counts idle cycles', () => {
    const forgetful = altered((context, build) => {
      let steps = 0;
      return withStep(build(context), (step, cycle) => ++steps % 7 > 0 && step(cycle));
    });
    expect(failuresOf(forgetful).join()).toMatch(/restored run ended differently.*skipping changed the result/);
  });

  test('that depends on the order of stepping', () => {
    const orderly = altered((context, build) => build({ ...context, seed: context.reorder ? 2 : 1 }));
    expect(failuresOf(orderly).join()).toMatch(/another order/);
  });

  test('that can deadlock', () => {
    const ring = plan({
      'topology.name': 'ring',
      'router.name': 'wormhole',
      'router.bufferFlits': 2,
      allowDeadlock: true,
    });
    expect(failuresOf(ring).join()).toMatch(/there can be 16 channels.*the watchdog found/);
  });
});
