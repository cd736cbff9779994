import { describe, expect, test } from 'vitest';
import { flattenSettings } from '../../src/base/settings.ts';
import { axisOf } from '../../src/experiments/sweep/experiment.ts';
import { planSweep } from '../../src/experiments/sweep/plan.ts';
import { presets } from '../../src/machine/presets.ts';
import { planMachine } from '../../src/machine/settings.ts';
import { builtInNetworkDesigns } from '../../src/noc/designs.ts';
import { planOf, pointOf } from '../machine/traffic/support.ts';
import { manymips } from '../support/tools.ts';

const BUSY = { 'traffic.load': 0.5, 'traffic.packetFlits': '2,9', 'measure.warmupCycles': 0, 'measure.cycles': 60 };

const settingsIn = (text) => Object.fromEntries(text.split(' ').flatMap((word) => (word ? [word.split('=')] : [])));
const idleKeys = (given) => planOf(given).setup.network.idle.map(({ key }) => key);

// The designs; the setting that they then do not use; and what makes them use it.
test.each([
  ['', 'router.pipelinedStages=false', 'router.traversalCycles=2'],
  ['router.name=ibr5', 'router.ordinaryFirst=false', 'router.speculative=true'],
  ['router.vcAllocator=wavefront', 'router.vcIterations=3', 'router.vcAllocator=islip'],
  ['router.switchAllocator=wavefront', 'router.switchIterations=3', 'router.switchAllocator=islip'],
  ['router.name=prediction', 'router.customPorts=5-1-0', 'router.predictor=custom'],
  ['router.name=prediction', 'router.fcmOrder=1 router.fcmBits=1 router.fcmShift=3', 'router.predictor=fcm'],
  ['router.name=prediction', 'router.spmHistory=3 router.spmSuffix=1', 'router.predictor=spm'],
  ['router.name=prediction', 'router.candidates=lp+ss router.roundPackets=2', 'router.predictor=adaptive'],
  ['router.name=variable-pipeline router.mode=4', 'router.retryGap=3', 'router.mode=3'],
  ['router.name=link-sharing router.sharing=link-flit', 'router.blocks=3', 'router.sharing=two-link'],
  [
    'router.name=link-sharing router.sharing=none',
    'router.privateFlits=1 router.pooledFlits=3',
    'router.sharing=two-link',
  ],
  [
    'router.name=link-sharing router.sharing=channel-block router.guard=one-block',
    'router.privateFlits=1',
    'router.guard=private',
  ],
  ['router.name=rnoc router.wormholeNetworks=1', 'router.steering=first', 'router.wormholeNetworks=2'],
  [
    'router.name=rnoc router.circuitNetworks=0',
    'router.circuitMHz=500 router.circuitFlits=2 router.holdCycles=0 router.retries=0 router.backoffCycles=2 router.fallback=false',
    'router.circuitNetworks=auto',
  ],
  ['topology.name=fat-tree', 'topology.bypassShape=chain', 'topology.bypass=buffered'],
  ['routing.name=activation', 'routing.bypassWhen=asleep routing.bypassLooksAhead=false', 'topology.bypass=buffered'],
  ['routing.name=activation topology.bypass=buffered', 'routing.bypassShared=true', 'topology.bypass=bufferless'],
  ['routing.name=up-down', 'routing.seed=2', 'routing.paths=random'],
  ['routing.name=tree routing.paths=first', 'routing.selection=random', 'routing.paths=adaptive'],
  ['routing.name=tor router.vcs=1 routing.tooFewVcs=avoid', 'routing.relayCycles=3', 'routing.tooFewVcs=relay'],
  ['routing.name=tiers size=2x2x4 routing.tier=packet', 'routing.seed=2', 'routing.tier=pair'],
  ['routing.name=vc-free routing.relay=false', 'routing.breaks=x+0:2 routing.relayCycles=3', 'routing.relay=true'],
  ['routing.name=source routing.rule=west-first', 'routing.root=5', 'routing.rule=up-down'],
  [
    'routing.name=odd-even power.gating=look-ahead power.timing=formula',
    'power.commitment=inflexible',
    'power.timing=signals',
  ],
])('with "%s", %s changes nothing and is reported, but not with %s', (...texts) => {
  const [designs, idle, remedy] = texts.map(settingsIn);
  const given = { ...BUSY, ...designs, ...idle };
  expect(pointOf(given)).toEqual(pointOf({ ...BUSY, ...designs }));
  expect(idleKeys(given)).toEqual(Object.keys(idle));
  expect(idleKeys({ ...given, ...remedy })).toEqual([]);
});

describe('there is no warning', () => {
  test.each(presets.names)('for the preset %s, or for the settings in its result', (name) => {
    const { network, config } = planMachine(presets.get(name).settings, builtInNetworkDesigns);
    const again = planMachine(flattenSettings(config), builtInNetworkDesigns);
    expect([...network.idle, ...again.network.idle]).toEqual([]);
  });

  test('if some routers use the setting', () => {
    const overrides = [{ where: { router: 5 }, set: { 'router.predictor': 'custom' } }];
    expect(idleKeys({ 'router.name': 'prediction', 'router.customPorts': '5-1-0', overrides })).toEqual([]);
  });
});

test("a tier's setting is named with what it needs on that tier", () => {
  const given = settingsIn('topology.name=xnots tier.topology.name=fat-tree tier.routing.seed=2');
  expect(planOf(given).notes).toContain(
    'tier.routing.seed has no effect unless tier.routing.paths is random or balanced.',
  );
});

test('a sweep notes a setting only if no point uses it', async () => {
  const notesWith = async (...bypasses) => {
    const dimensions = [[axisOf('topology.bypass', bypasses)], [axisOf('topology.bypassShape', ['ring', 'chain'])]];
    return (await planSweep({ dimensions, settings: { 'topology.name': 'fat-tree' } })).notes;
  };
  expect(await notesWith('none')).toEqual([expect.stringMatching(/^topology.bypassShape has no effect/)]);
  expect(await notesWith('none', 'buffered')).toEqual([]);
});

test('a program runs in spite of the warning', () => {
  const { status, stderr } = manymips(
    'run -q -n 4 --topology fat-tree --set topology.bypassShape=chain hello'.split(' '),
  );
  expect([status, stderr]).toEqual([
    0,
    'manymips: warning: topology.bypassShape has no effect unless topology.bypass is buffered or bufferless.\n',
  ]);
});
