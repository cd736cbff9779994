import { describe, expect, test } from 'vitest';
import { Rig } from '../../../src/noc/conformance/rig.ts';
import { queueBits, transistorsOf } from '../../../src/noc/pools/transistors.ts';
import { conformanceFailures, packet, plan, play, traffic } from '../support.ts';
import { watchedRig } from './watched.ts';

const VARIANTS = ['none', 'channel-flit', 'channel-block', 'link-flit', 'link-block', 'two-link'];
/** The thesis's router with a total of 32 flits: 8 blocks of 4. */
const THESIS = { 'router.name': 'link-sharing', 'router.vcs': 2, 'router.bufferFlits': 4, 'router.pooledFlits': 4 };
const on = (sharing, more = {}) => ({ ...THESIS, 'router.sharing': sharing, ...more });

describe('the count of transistors', () => {
  const memory = (links, blocks, blockFlits, flitBits) => ({ links, vcs: 2, blocks, blockFlits, flitBits });
  const totals = (copies, links, blocks, blockFlits) =>
    [64, 128].map((bits) => copies * transistorsOf(memory(links, blocks, blockFlits, bits)).total);

  test.each([
    [2, 4, [1716, 3252], [8590, 16_270]],
    [2, 16, [7260, 13_404], [36_310, 67_030]],
    [2, 64, [30_732, 55_308], [154_318, 277_198]],
    [4, 8, [3432, 6504], [32_026, 59_674]],
    [4, 16, [7080, 13_224], [66_038, 121_334]],
    [4, 64, [29_832, 54_408], [281_678, 502_862]],
    [6, 24, [10_620, 19_836], [149_634, 269_442]],
    [6, 48, [21_780, 40_212], [309_390, 549_006]],
    [6, 96, [44_748, 81_612], [639_786, 1_119_018]],
  ])(
    "is the thesis's for %i links and %i flits that are lent one by one",
    (links, flits, conventional, linkSharing) => {
      expect(totals(links, 1, flits / links, 1)).toEqual(conventional);
      expect(totals(1, links, flits, 1)).toEqual(linkSharing);
    },
  );

  test.each([
    [1, 2, 16, 4, 58_146, 107_298],
    [1, 2, 8, 8, 41_710, 78_574],
    [1, 2, 4, 16, 33_494, 64_214],
    [1, 4, 32, 2, 156_034, 278_914],
    [1, 4, 16, 4, 90_798, 164_526],
    [1, 4, 8, 8, 58_322, 107_474],
    [1, 4, 4, 16, 42_118, 78_982],
    [1, 4, 2, 32, 34_002, 64_722],
    [1, 6, 48, 2, 343_302, 601_350],
    [1, 6, 24, 4, 190_494, 337_950],
    [1, 6, 12, 8, 114_594, 206_754],
    [2, 2, 8, 4, 57_564, 106_716],
    [2, 2, 4, 8, 41_668, 78_532],
    [2, 2, 2, 16, 33_684, 64_404],
  ])("is the thesis's for %i pools of %i links, with %i blocks of %i", (pools, links, blocks, flits, ...expected) => {
    expect(totals(pools, links, blocks, flits)).toEqual(expected);
  });

  test('has the parts that the thesis lists', () => {
    expect(transistorsOf(memory(4, 8, 8, 64))).toMatchObject({ buffer: 24_576, control: 2010, logic: 6456 });
    expect([4 * queueBits(memory(1, 8, 1)), queueBits(memory(4, 32, 1)), queueBits(memory(4, 8, 4))]).toEqual([
      288, 1440, 216,
    ]);
  });

  test("is a router's cost, with its private FIFOs added", () => {
    const areaOf = (sharing) =>
      plan(on(sharing, { 'router.bufferFlits': 8, 'router.pooledFlits': 8, 'link.flitBits': 64 })).cost.area.value;
    const privateFifos = 6 * 16 * 64;
    expect(areaOf('none')).toBe(24_576);
    expect(['channel-flit', 'link-block', 'two-link'].map(areaOf)).toEqual(
      [29_832, 58_322, 41_668].map((total) => total + privateFifos),
    );
  });
});

test.each(VARIANTS)('with sharing=%s a lone packet takes 3 cycles a router, and no block', (sharing) => {
  const { latencies, network } = play(plan(on(sharing)), [packet(0, 15, 64)]);
  expect(latencies).toEqual([2 + 3 * 7 + 63]);
  expect(network.counters()).toMatchObject({ blocksLent: 0, pooledFlits: 0, linkPackets: 6 });
});

test('every variant holds 160 flits by default', () => {
  const stored = VARIANTS.map((sharing) => plan({ 'router.name': 'link-sharing', 'router.sharing': sharing }));
  expect(stored.map(({ storageBits }) => storageBits)).toEqual(VARIANTS.map(() => 16 * 160 * 32));
});

/** Sends `flits` from node 0 to node 1, whose way out is shut until cycle 100. */
function stalled(given, flits) {
  const seen = { left: [] };
  const rig = watchedRig(given, [packet(0, 1, flits)], ({ events, admission, wiring }) => {
    const exit = wiring.terminalPort(1) << wiring.vcShift;
    const entry = wiring.receiver[0] << wiring.vcShift;
    const shut = (change) => [0, 1].map((vc) => (admission.room[exit + vc] += change));
    shut(-1000);
    events.on('cycleBegins', (cycle) => {
      seen.blocks = admission.blocks.owned.list(entry).length;
      if (cycle !== 100) return;
      seen.stalledBlocks = seen.blocks;
      shut(1000);
    });
    events.on('left', (channel) => channel === entry && seen.left.push(events.cycle));
  });
  const counters = rig.run(300).network.counters();
  return { ...seen, counters };
}

test.each([1, 2, 3, 6, 7, 19, 34])('a stalled VC with %i flits in its buffers owns just enough blocks', (held) => {
  const inPipeline = 2;
  const { stalledBlocks, left, blocks, counters } = stalled(on('link-block'), held + inPipeline);
  expect(stalledBlocks).toBe(Math.ceil(Math.max(0, held - 2) / 4));
  expect(left).toEqual(Array.from({ length: held + inPipeline }, (_, flit) => 100 + flit));
  expect(blocks).toBe(0);
  expect(counters).toMatchObject({ pooledFlits: Math.max(0, held - 2), pooledPackets: held > 2 ? 1 : 0 });
});

test('a flit that goes through the pool takes two cycles more, which two private slots hide', () => {
  const departures = (privateFlits) => {
    const left = [];
    const given = on('link-flit', { 'router.privateFlits': privateFlits, 'router.pipelineFlits': 0 });
    watchedRig(given, [packet(0, 1, privateFlits + 1)], ({ events, admission, wiring }) => {
      const exit = wiring.terminalPort(1) << wiring.vcShift;
      // The head arrives in cycle 5, and waits until the last flit has come.
      const shut = (change) => [0, 1].map((vc) => (admission.room[exit + vc] += change));
      shut(-1000);
      events.on('cycleBegins', (cycle) => cycle === 5 + privateFlits && shut(1000));
      events.on('sent', (channel) => channel === exit && left.push(events.cycle));
    }).run(100);
    return left;
  };
  expect(departures(1)).toEqual([6, 8]);
  expect(departures(2)).toEqual([7, 8, 9]);
});

test.each([
  on('link-block', { 'routing.name': 'dateline' }),
  on('two-link', { 'router.blocks': 2 }),
  on('channel-flit', { 'router.guard': 'one-block' }),
])('under overload, every block of %j has one place, no flit overtakes, and all drains', (given) => {
  const wrong = [];
  let lent = -1;
  const script = traffic({ nodes: 16, load: 1, cycles: 300, flits: 16 });
  const rig = watchedRig(given, script, ({ events, admission, buffers, wiring }) => {
    const { blocks, standIn, ready, pooled } = admission;
    const before = [...blocks.freeBlocks];
    events.on('cycleEnds', (cycle) => {
      const places = before.map((_, pool) => blocks.free.list(pool));
      for (let channel = 0; channel < wiring.routerChannels; channel++) {
        const own = [...blocks.owned.list(channel), ...(standIn[channel] < 0 ? [] : [standIn[channel]])];
        places[admission.poolOf[channel >> wiring.vcShift]]?.push(...own);
        if (ready[channel] + pooled[channel] !== buffers.count[channel]) wrong.push(`lost a flit in ${cycle}`);
      }
      lent = blocks.lent;
      const all = places.flat();
      if (new Set(all).size < all.length || places.some(({ length }, pool) => length !== before[pool]))
        wrong.push(cycle);
    });
    const pooledBefore = new Int32Array(ready.length);
    const readyBefore = new Int32Array(ready.length);
    events.on('cycleBegins', () => [pooledBefore.set(pooled), readyBefore.set(ready)]);
    events.on('arrived', (channel) => {
      if (pooledBefore[channel] > 0 && ready[channel] > readyBefore[channel]) wrong.push('overtook');
    });
  }).run(5000);
  expect(wrong).toEqual([]);
  expect([rig.finished, lent]).toEqual([true, 0]);
  expect(rig.network.counters().pooledFlits).toBeGreaterThan(1000);
});

test('links that want the last block in the same cycle get it in turn', () => {
  const script = [0, 100, 200].flatMap((cycle) => [packet(4, 6, 1, cycle), packet(1, 9, 1, cycle)]);
  const given = on('link-block', { 'router.blocks': 1, 'router.guard': 'none', allowDeadlock: true });
  const { latencies, network } = play(plan(given), script);
  expect(latencies.map((latency) => latency === 2 + 3 * 3)).toEqual([true, false, false, true, true, false]);
  expect(network.counters().blockConflicts).toBe(3);
});

describe('without a guard', () => {
  const opposed = [packet(0, 3, 200), packet(3, 0, 200)];
  const line = (guard) =>
    on('link-block', { size: '4x1', 'router.blocks': 1, 'router.guard': guard, allowDeadlock: true });

  test('opposing packets that fill two pools deadlock, and the watchdog says so', () => {
    const { network, finished } = new Rig(plan(line('none')), opposed).run(2000);
    expect(finished).toBe(false);
    expect(network.findDeadlock()).toMatch(/channels in a circle/);
    expect(new Rig(plan(line('private')), opposed).run(2000).finished).toBe(true);
  });

  test('the watchdog barks if and only if the network never drains', () => {
    const outcomes = [0.1, 0.3, 0.35, 0.4, 0.5, 0.7, 1].map((load) => {
      const given = on('link-block', { 'router.blocks': 4, 'router.guard': 'none', allowDeadlock: true });
      const rig = new Rig(plan(given), traffic({ nodes: 16, load, cycles: 600, flits: 32 }));
      let barked = false;
      while (!rig.finished && rig.cycle < 3000) barked = rig.run(25).network.findDeadlock() !== undefined || barked;
      expect(barked).toBe(!rig.finished);
      return barked;
    });
    expect(new Set(outcomes)).toEqual(new Set([false, true]));
  });

  test.each([
    [{ 'router.guard': 'none' }, /one packet can take a whole pool.*--allow-deadlock/],
    [{ 'router.guard': 'one-block' }, /one link can take the pool/],
    [
      { 'router.guard': 'one-block', 'router.sharing': 'channel-flit', 'topology.name': 'torus' },
      /xy routing needs VCs/,
    ],
    [{ 'router.guard': 'one-block', 'router.sharing': 'none' }, /needs a pool/],
    [{ 'router.pooledFlits': 1024 }, /8192 flits, and 4096 is the most/],
  ])('%j is refused', (given, reason) => {
    expect(() => plan({ ...THESIS, ...given })).toThrow(reason);
  });
});

test.each([
  on('none'),
  on('link-block', { 'recovery.dropCycles': 30, 'router.waitForTailCredit': true }),
  on('channel-block', { 'routing.name': 'dateline', 'router.pooledFlits': 'auto' }),
  on('link-flit', { 'router.privateFlits': 1, 'router.pipelineFlits': 0, 'topology.linkCycles': 3 }),
  on('two-link', { 'router.blocks': 1, 'router.waitForTailCredit': 'true', size: '2x2x2' }),
  on('channel-flit', { 'router.guard': 'one-block', 'router.pooledFlits': 1 }),
  on('channel-block', { 'router.guard': 'one-block', 'routing.name': 'west-first', 'router.blocks': 1 }),
])('%j conforms', (given) => {
  expect(conformanceFailures(given)).toEqual([]);
});
