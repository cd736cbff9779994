import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { layerSettings } from '../../../src/machine/presets.ts';
import { Rig } from '../../../src/noc/conformance/rig.ts';
import { builtInNetworkDesigns } from '../../../src/noc/designs.ts';
import { pricesOf } from '../../../src/noc/power/sleeps.ts';
import { finish, start } from '../../support/machine.ts';
import { failedChecks, packet, plan, play, traffic } from '../support.ts';
import { gated, THREE_STAGES, watched } from './support.ts';

const SCHEMES = builtInNetworkDesigns.gating.names.filter((name) => name !== 'none');
const PAPER_ROUTER = { ...THREE_STAGES, 'link.flitBits': 128 };
const VCS = { 'power.domain': 'vc' };
const busy = traffic({ nodes: 16, load: 0.1, cycles: 400, flits: 5 }).map((each, line) => ({
  ...each,
  messageClass: line % 3,
}));

const failuresOf = (given) => failedChecks(watched({ size: '3x3', ...given }, { controllers: 1 }));

describe('gating conforms, and no flit reaches a domain that is not ready,', () => {
  test.each(builtInNetworkDesigns.routers.names.map((name, index) => [name, SCHEMES[index % SCHEMES.length]]))(
    'on %s with %s, unless that is refused',
    (router, scheme) => {
      const given = { size: '3x1', 'router.name': router, ...gated(scheme, 7) };
      try {
        plan(given);
      } catch (error) {
        expect(error.message).toMatch(/could be switched off. Use/);
        return;
      }
      expect(failuresOf(given)).toEqual([]);
    },
  );

  test.each([
    gated('naive', 5, { 'routing.name': 'odd-even', 'routing.selection': 'random', 'router.name': 'wormhole' }),
    gated('naive', 3, { 'topology.name': 'fat-h-tree', size: '4x4', 'power.idleCycles': 2 }),
    gated('look-ahead', 4, { 'routing.name': 'opt-y', 'router.vcs': 2, 'power.selection': 'stateful' }),
    gated('look-ahead', 9, { 'routing.name': 'adaptive', 'router.vcAllocCycles': 2, ...VCS }),
    gated('look-ahead', 6, {
      'routing.name': 'west-first',
      'router.name': 'mcrouter',
      'power.commitment': 'inflexible',
    }),
    gated('look-ahead', 6, { 'power.timing': 'formula', 'topology.linkCycles': 0 }),
    gated('wakeup-packet', 6, { 'routing.name': 'valiant', 'topology.linkCycles': 2 }),
    gated('wakeup-packet', 6, { 'topology.name': 'torus', size: '4x3', 'power.headStartCycles': 1, ...VCS }),
    gated('buffer-window', 5, { 'router.name': 'single-cycle', 'power.windowFlits': 1 }),
    gated('look-ahead', 4, {
      overrides: [
        { where: { router: 4 }, set: { 'power.gating': 'buffer-window', 'router.bufferFlits': 1 } },
        { where: { router: [1, 2] }, set: { 'power.gating': 'wakeup-packet' } },
      ],
    }),
  ])('with %j', (given) => {
    expect(failuresOf(given)).toEqual([]);
  });
});

test.each([
  gated('naive', 4, { 'routing.name': 'adaptive' }),
  gated('look-ahead', 4, { 'routing.name': 'opt-y', 'router.vcs': 2 }),
  gated('wakeup-packet', 4, VCS),
])('after an overload with %j, nothing is claimed and all domains sleep', (given) => {
  const planned = watched(given);
  play(planned, traffic({ nodes: 16, load: 1, cycles: 200, flits: 5 }));
  const { claims, isAsleep } = planned.seen.domains;
  expect([new Set(claims), new Set(isAsleep)]).toEqual([new Set([0]), new Set([1])]);
});

describe('leakage', () => {
  const microwatts = (given, script, cycles) =>
    play(plan({ ...PAPER_ROUTER, ...given }), script).network.energy.report(cycles).leakagePj / (cycles / 1000) / 16;

  test('of an idle router is 920 uW, 368 with its VCs asleep, and 692 with a window of 2', () => {
    const idle = [{}, gated('look-ahead', 4, VCS), gated('naive', 4), gated('buffer-window', 4)];
    expect(idle.map((given) => microwatts(given, [], 1000))).toEqual(
      [920, 368, 368, 692].map((uw) => expect.closeTo(uw, 9)),
    );
    expect(microwatts(gated('wakeup-packet', 4, VCS), [], 1000)).toBeCloseTo(368 + 24.8, 9);
  });

  test('falls by 0.6 of the share of time that VCs sleep', () => {
    const given = gated('look-ahead', 4, VCS);
    const { active } = play(plan({ ...PAPER_ROUTER, ...given }), busy).network.details(600).power;
    expect(active).toBeGreaterThan(0.02);
    expect(1 - microwatts(given, busy, 600) / 920).toBeCloseTo(0.6 * (1 - active), 9);
  });

  test('has an overhead for each wake-up: the break-even time, and what the table adds', () => {
    const given = { ...PAPER_ROUTER, 'topology.name': 'torus', ...gated('naive', 4), 'energy.wakeupPj': 2 };
    const { network } = play(plan(given), [packet(0, 1, 1, 50)]);
    expect(network.counters().wakeups).toBe(2);
    expect(network.energy.report(100).overheadPj).toBeCloseTo(2 * (2 + (9 * 4 * 27.6) / 1000), 9);
  });

  test.each([
    [9, [1, 9, 12, 500], [4.49, 9, 9.27, 9.27]],
    [5, [5, 7, 500], [5, 5.15, 5.15]],
  ])('that fades, with a break-even time of %i, makes sleeps of %j cost %j', (breakEvenCycles, lengths, costs) => {
    const { overhead, residue } = pricesOf({ breakEvenCycles, sleepModel: 'gradual' });
    for (const [index, length] of lengths.entries()) {
      expect(Math.abs(overhead + residue(length) - costs[index])).toBeLessThan(0.01);
    }
  });
});

test('VCs sleep more than ports, and a VC that no class uses never wakes', () => {
  const [ports, vcs] = ['port', 'vc'].map((domain) => {
    const planned = watched(gated('naive', 4, { 'power.domain': domain, 'classes.pinned': true }));
    return { ...play(planned, busy).network.details(600).power, ...planned.seen };
  });
  expect(vcs.active).toBeLessThan(ports.active / 2);
  const { layout } = vcs.domains;
  const slept = (vc) => [...layout.channelOf.keys()].filter((each) => layout.channelOf[each] % 4 === vc);
  const isAlwaysAsleep = (domain) => vcs.domains.sleepOf(domain, 600).asleep === 600;
  expect([0, 1, 2, 3].map((vc) => slept(vc).every(isAlwaysAsleep))).toEqual([false, false, false, true]);
});

test.each(SCHEMES)(
  'the sleeps that %s counts on transitions, skipping idle cycles, are those seen in every cycle',
  (scheme) => {
    const given = gated(scheme, 3, {
      'power.idleCycles': 2,
      'power.sleepModel': 'gradual',
      'router.vcs': 1,
      'router.bufferFlits': 3,
    });
    const script = [...busy.slice(0, 40), packet(0, 15, 5, 900)];
    const [cycles, planned] = [1000, watched(given)];
    const rig = new Rig(planned, script);
    const { isAsleep } = planned.seen.domains;
    const history = Array.from(isAsleep, () => '');
    for (let cycle = 0; cycle < cycles; cycle++) {
      rig.run(1);
      for (const [domain, state] of isAsleep.entries()) history[domain] += state;
    }
    const lengths = (pattern) => history.flatMap((states) => states.match(pattern) ?? []).map(({ length }) => length);
    const share = (values) => values.reduce((sum, value) => sum + value, 0) / cycles / history.length;
    const [all, ended] = [lengths(/1+/g), lengths(/1+(?=0)/g)];
    const { overhead, residue } = pricesOf({ breakEvenCycles: 9, sleepModel: 'gradual' });
    const figures = play(plan(given), script).network.details(cycles).power;
    expect(figures.compensated).toBeCloseTo(share(all.filter((length) => length >= 9)), 12);
    expect(figures.uncompensated).toBeCloseTo(share(all.filter((length) => length < 9)), 12);
    expect(figures.leakage).toBeCloseTo(1 - share(all) + share(ended.map((length) => overhead + residue(length))), 3);
    expect(figures.sleeps.find(({ from }) => from === 8).count).toBe(
      ended.filter((length) => length >> 3 === 1).length,
    );
  },
);

test('an observer sees what sleeps, and who waits for it', () => {
  const rig = new Rig(plan(gated('naive', 20)), [packet(0, 1, 4)]).run(30);
  const inspector = rig.network.inspect();
  const vcsOf = (router, neighbour) => inspector.router(router).ports.find((port) => port.neighbour === neighbour).vcs;
  expect(vcsOf(0, 'terminal 0')[0]).toMatchObject({ front: { hold: 'power' }, power: { state: 'on', asleepFlits: 0 } });
  expect(vcsOf(1, '(0,0)')[0]).toMatchObject({ credits: 8, power: { state: 'waking' } });
  expect(vcsOf(1, '(2,0)')[0].power).toEqual({ state: 'asleep', asleepFlits: 8 });
  expect([...inspector.power.asleepNow().subarray(0, 3)]).toEqual([2 / 3, 3 / 4, 1]);
  expect(inspector.power.asleepCycles(30)[0]).toBeCloseTo((2 + 30 + 30) / 3);
});

test.each([4, 8])('xy on a mesh of side %i needs a wake-up wire for each two hops that can follow an input', (k) => {
  const given = { size: `${k}x${k}`, ...gated('look-ahead', 4), 'power.selection': 'stateful' };
  const [straightOn, withTurn] = [4 * k * (k - 3), 8 * (k - 1) * (k - 2)];
  const wires = straightOn + withTurn;
  expect(play(plan(given), []).network.details(0).wakeupWires).toEqual({ wakeup: wires, busy: wires });
});

test.each([
  [
    { 'routing.name': 'opt-y', ...gated('look-ahead', 4), 'power.commitment': 'inflexible' },
    /never reach an escape VC/,
  ],
  [{ 'routing.name': 'west-first', ...gated('wakeup-packet', 4) }, /whole route in advance.*look-ahead/],
  [{ 'router.name': 'ideal', ...gated('naive', 4) }, /ideal, no input has a buffer/],
  [{ ...gated('naive', 4, VCS), 'classes.pinned': false }, /before it is allocated/],
  [{ ...gated('naive', 4), 'recovery.dropCycles': 100 }, /dropped packet/],
  [{ 'power.gating': 'look-ahed' }, /Did you mean look-ahead/],
  [{ ...gated('naive', 4), 'power.windowFlits': 2 }, /another scheme.*one of: buffer-window/],
  [{ overrides: [{ where: { router: 1 }, set: { 'power.wakeupCycles': 2 } }] }, /cannot set "power.wakeupCycles"/],
])('%j is refused', (given, reason) => {
  expect(() => plan(given)).toThrow(reason);
});

test("another scheme keeps those of a preset's settings that it has", () => {
  const under = (name) => layerSettings([gated('look-ahead', 6, VCS), { 'power.gating': name }]);
  expect(['naive', 'buffer-window', 'none'].map(under)).toEqual([
    gated('naive', 6, VCS),
    gated('buffer-window', 6),
    { 'power.gating': 'none' },
  ]);
});

test("a program's packets have classes by their kind, which gating each VC pins", () => {
  const classes = new Set();
  const onPacket = (packets, packet) => classes.add(packets.messageClass[packet]);
  const run = start(
    readFileSync('programs/elf/one-to-one.elf'),
    { ranks: 2, ...gated('look-ahead', 4, VCS) },
    { onPacket, args: ['4096'] },
  );
  expect(finish(run).region.network.energy.overheadPj).toBeGreaterThan(0);
  expect(classes.size).toBeGreaterThan(1);
});
