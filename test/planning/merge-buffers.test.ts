import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { OPTIMISED_PLACEMENT, VOPD } from '../../src/experiments/studies/buffer-sizing/vopd.ts';
import { profileOf, surveyOf, taskSettings } from '../../src/experiments/studies/shared/planned-runs.ts';
import { presets } from '../../src/machine/presets.ts';
import { Rig } from '../../src/noc/conformance/rig.ts';
import { unitsByRouter } from '../../src/noc/units/unit-map.ts';
import { mergesIn } from '../../src/noc/units/unit-settings.ts';
import { Budget } from '../../src/planning/budget.ts';
import { groupInputs, inputLoads, mergePlanner } from '../../src/planning/merge-buffers.ts';
import { packet, plan } from '../noc/support.ts';
import { manymips, scratchFolder } from '../support/tools.ts';

const THESIS = presets.get('buffer-sizing').settings;
const DECODER = { ...THESIS, ...taskSettings(VOPD) };

function planned(settings, options, seconds = 10) {
  const profile = profileOf(settings);
  const proposal = mergePlanner(profile.network, options)(profile, new Budget(seconds));
  const [, , area] = proposal.hardware;
  return { ...proposal, topology: profile.network.topology, areaSaved: 100 * (1 - area.after / area.before) };
}

test.each([
  [[0, 0, 0, 0, 0], 'LNSEW'],
  [[70, 0, 362, 16, 49], 'LNEW'],
  [[100, 150, 200, 200, 300], 'LN SE'],
  [[0, 500, 500, 500, 500], 'LN'],
  [[0, 0, 0, 500, 450], 'LNSW'],
  [[10, 400, 400, 400, 400], ''],
  [[200, 200, 200, 200, 200], 'LN SE'],
  [[201, 201, 201, 201, 201], ''],
])('the loads %j are grouped as "%s"', (loads, expected) => {
  const names = groupInputs(loads, 400).map((group) =>
    group
      .sort()
      .map((input) => 'LNSEW'[input])
      .join(''),
  );
  expect(names.join(' ')).toBe(expected);
});

describe('the decoder', () => {
  test('with its tasks in order loads the inputs as worked out apart', () => {
    const loads = inputLoads(profileOf(DECODER).network, VOPD);
    expect(surveyOf(DECODER).cost).toBe(7090);
    expect(loads.flat().reduce((sum, load) => sum + load)).toBe(10_821);
    expect([4, 3, 2, 0, 1].map((port) => loads[5][port])).toEqual([353, 0, 16, 813, 357]);
  });

  test('with its tasks in order needs 33 units that can deadlock, or 38 that cannot', () => {
    const [paper, safe] = ['paper', 'safe'].map((mode) => planned(DECODER, { mode }));
    expect(unitsByRouter(paper.topology, mergesIn(paper.settings['router.units'], paper.topology)).join('')).toBe(
      '2332333233111111',
    );
    expect(paper.notes.join(' ')).toMatch(/Warning: \d inputs would have to carry more.*Warning: it can deadlock/);
    expect(() => plan({ ...THESIS, ...paper.settings, allowDeadlock: false })).toThrow(/can deadlock/);
    expect([paper.cost, safe.cost, safe.settings.allowDeadlock]).toEqual([33, 38, undefined]);
    expect(plan({ ...THESIS, ...safe.settings }).storageBits).toBe(38 * 2 * 4 * 32);
  });

  test('needs 26 or 29 units when it is well placed', () => {
    const placed = { ...DECODER, placement: OPTIMISED_PLACEMENT };
    expect(surveyOf(placed).cost).toBe(4135);
    const figures = ['paper', 'safe'].map((mode) => planned(placed, { mode }));
    expect(figures.map(({ cost, areaSaved }) => [cost, areaSaved.toFixed(1)])).toEqual([
      [26, '55.6'],
      [29, '52.7'],
    ]);
  });

  test('merges less for any traffic, and nothing without a budget', () => {
    const { cost, settings } = planned(DECODER, { anyTraffic: true });
    expect(cost).toBeGreaterThan(38);
    expect(plan({ ...THESIS, ...settings }).config.router.flows).toEqual([]);
    expect(planned(DECODER, {}, 0)).toMatchObject({
      cost: 80,
      notes: expect.arrayContaining([expect.stringMatching(/ran out/)]),
    });
  });
});

test.each([
  ['paper', 10, 2, false],
  ['safe', 10, 3, true],
  ['safe', 0, 3, true],
])('in %s mode, neighbours of which one answers with %i MB/s get %i units', (mode, volume, units, drains) => {
  const chip = { ...THESIS, size: '2x1', 'router.vcs': 1 };
  const { cost, settings } = planned({ ...chip, 'tasks.flows': `0>1:10,1>0:${volume}` }, { mode });
  const rig = new Rig(plan({ ...chip, ...settings }), [packet(0, 1, 8), packet(1, 0, 8)]).run(200);
  expect([cost, rig.finished, rig.network.findDeadlock() === undefined]).toEqual([units, drains, drains]);
});

describe('plan buffers', () => {
  const folder = scratchFolder();

  test('shrinks the routers for a program, and another program is warned', () => {
    const file = `${folder}/buffers.yaml`;
    const { stdout } = manymips(['plan', 'buffers', '-n', '4', '--out', file, 'one-to-one']);
    expect(stdout).toMatch(/buffer units +20 +\d +-/);
    expect(readFileSync(file, 'utf8')).toMatch(/router.name: "merged-buffer"/);
    const { warnings } = JSON.parse(manymips(['run', '--json', '--config', file, 'all-to-all']).stdout);
    expect(warnings).toEqual([expect.stringMatching(/router.flows does not list/)]);
  });

  test('writes nothing if the plan of the paper deadlocks', () => {
    writeFileSync(`${folder}/pair.csv`, 'source,destination,volume\n0,1,10\n1,0,10\n');
    const { status, stderr } = manymips([
      'plan',
      'buffers',
      '--mode',
      'paper',
      '--set',
      'router.vcs=1',
      '--tasks',
      `${folder}/pair.csv`,
      '--out',
      `${folder}/x.yaml`,
    ]);
    expect([status, stderr]).toEqual([125, expect.stringMatching(/no plan was written.*circle/)]);
  });
});
