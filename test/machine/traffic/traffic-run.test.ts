import { describe, expect, it } from 'vitest';
import { planOf, pointOf } from './support.ts';

const SHORT = { size: '3x3', 'measure.warmupCycles': 200, 'measure.cycles': 1500 };
const BOOKSIM = { size: '3x3', 'measure.name': 'booksim', 'measure.periodCycles': 300 };

/** The packets that a run delivers, as "cycle source destination flits", in order of creation. */
function packetsOf(given) {
  const rows = [];
  pointOf(given, undefined, ({ createdAt, source, destination, flits }, packet) => {
    rows.push([createdAt[packet], source[packet], destination[packet], flits[packet]]);
  });
  return rows.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
}

describe('a replay', () => {
  // On ibr5, T = 3 + 4H + (H - 1) + (L - 1) for H routers and L flits.
  const rows = [
    [0, 0, 15, 4],
    [100, 5, 5, 1],
    [2 ** 40, 1, 2, 2],
  ];

  it('gives lone packets their zero-load latency, and skips the idle time between them', () => {
    expect(pointOf({ 'router.name': 'ibr5' }, rows)).toMatchObject({
      packetLatency: (40 + 7 + 13) / 3,
      hops: (7 + 1 + 2) / 3,
      percentiles: { min: 7, p50: 13, max: 40 },
      packets: 3,
      saturated: false,
      cycles: 2 ** 40 + 14,
    });
  });

  it('is saturated if a stretch of it overwhelms the network, though all arrives in the end', () => {
    const point = pointOf({}, [...Array(50).fill([0, 0, 1, 4]), [1000, 0, 1, 4]]);
    expect(point).toMatchObject({ saturated: true, packets: 51, packetLatency: expect.any(Number) });
  });

  it('multiplies the times by its scale', () => {
    const created = [];
    pointOf({ 'trace.timeScale': 0.29 }, rows.slice(0, 2), ({ createdAt }, packet) => created.push(createdAt[packet]));
    expect(created.sort()).toEqual([0, 29]);
  });

  it('counts the wait at the source in packet latency, and not in network latency', () => {
    const point = pointOf({ 'router.name': 'ibr5' }, Array(2).fill([0, 0, 1, 4]));
    expect([point.packetLatency, point.networkLatency]).toEqual([(15 + 19) / 2, 15]);
  });
});

describe('a synthetic run', () => {
  it('measures exactly the packets that were created in its window', () => {
    const given = { ...SHORT, 'traffic.packetFlits': 1, 'traffic.load': 0.05 };
    const inWindow = packetsOf(given).filter(([cycle]) => cycle >= 200 && cycle < 1700);
    expect(pointOf(given)).toMatchObject({ packets: inWindow.length, measuredCycles: 1500, saturated: false });
  });

  it('offers the same packets to every router for one seed, and others for another', () => {
    const early = (given) => packetsOf({ ...SHORT, 'traffic.load': 0.3, ...given }).filter(([cycle]) => cycle < 1700);
    const first = early({ 'router.name': 'ibr5' });
    expect(early({ 'router.name': 'ideal' })).toEqual(first);
    expect(early({ 'router.name': 'ibr5', seed: 2 })).not.toEqual(first);
  });

  it('mixes packet sizes by their weights, at the load that was asked for', () => {
    const rows = packetsOf({ ...SHORT, 'traffic.packetFlits': '1:3,5:1', 'traffic.load': 0.4, 'router.name': 'ideal' });
    const flits = rows.filter(([cycle]) => cycle < 1700).map((row) => row[3]);
    expect(flits.filter((length) => length === 5).length / flits.length).toBeCloseTo(0.25, 1.5);
    expect(flits.reduce((sum, length) => sum + length) / 9 / 1700).toBeCloseTo(0.4, 1.4);
  });

  it('gives loads for each sending node where some are silent', () => {
    const given = { ...SHORT, 'pattern.name': 'swap-xy', 'traffic.sendToSelf': false, 'traffic.load': 0.2 };
    expect(pointOf(given).accepted).toBeCloseTo(0.2, 1.3);
    expect(planOf(given).notes.join(' ')).toMatch(/do not send to themselves.*leaves 3 silent/);
  });

  it('ends with its window once a hot spot saturates, at the one flit a cycle that a node can take', () => {
    const point = pointOf({ ...SHORT, 'pattern.name': 'hot-spot', 'pattern.share': 1, 'traffic.load': 0.2 });
    expect(point).toMatchObject({
      saturated: true,
      status: 'ok',
      packetLatency: null,
      percentiles: null,
      cycles: 1700,
    });
    expect(point.acceptedByNode.max).toBeLessThanOrEqual(1);
    expect(point.accepted).toBeCloseTo(point.acceptedByNode.max / 9, 10);
  });

  it.each([
    ['long packets', { 'traffic.packetFlits': 600, 'measure.cycles': 4000 }],
    ['a window shorter than a crossing', { 'measure.warmupCycles': 0, 'measure.cycles': 5, 'traffic.load': 0.5 }],
    ['bursts', { 'injection.name': 'bursty', 'traffic.load': 0.2 }],
  ])('does not take %s for saturation', (_, given) => {
    expect(pointOf({ ...SHORT, ...given })).toMatchObject({ saturated: false, packetLatency: expect.any(Number) });
  });
});

describe('a closed loop', () => {
  const closed = { ...SHORT, 'traffic.loop': 'closed' };

  it('answers after the delay, so that a round trip is two crossings and that', () => {
    const lone = { size: '2x1', 'pattern.name': 'mirror', 'router.name': 'ibr5', 'traffic.load': 0.002 };
    const sizes = { 'traffic.packetFlits': 1, 'reply.flits': 1, 'reply.delay': 10, 'measure.cycles': 20_000 };
    expect(pointOf({ ...closed, ...lone, ...sizes }).roundTrip).toBeCloseTo(12 + 1 + 10 + 12, 0);
  });

  it("obeys Little's law when every node keeps its requests outstanding", () => {
    const limits = { 'reply.outstanding': 2, 'reply.delay': 200, 'measure.cycles': 20_000 };
    const point = pointOf({ ...closed, ...limits, 'traffic.load': 1 });
    expect(point.saturated).toBe(false);
    // An exchange is 8 flits. A node pauses for about 8 cycles before it uses a free place.
    expect((point.accepted / 8) * point.roundTrip).toBeGreaterThan(1.9);
    expect((point.accepted / 8) * point.roundTrip).toBeLessThan(2.02);
  });
});

describe("BookSim's rules", () => {
  it('stop after three steady periods', () => {
    const point = pointOf({ ...BOOKSIM, 'measure.steadyLatencyChange': -1, 'measure.steadyAcceptedChange': -1 });
    expect(point).toMatchObject({ measuredCycles: 900, saturated: false });
  });

  it('stop at the last period if the figures never settle', () => {
    expect(pointOf({ ...BOOKSIM, 'measure.steadyAcceptedChange': 0 }).measuredCycles).toBe(7 * 300);
  });

  it('give up when latency passes its limit', () => {
    const point = pointOf({ ...BOOKSIM, 'traffic.load': 3, 'measure.latencyLimit': 50 });
    expect(point).toMatchObject({ saturated: true, packetLatency: null, cycles: 300 });
    expect(point.message).toContain('latency_thres');
  });
});

describe('the state of a run', () => {
  const variants = [
    ['bursty traffic', { ...SHORT, 'injection.name': 'bursty', 'traffic.packetFlits': '1,5' }],
    ['a closed loop', { ...SHORT, 'traffic.loop': 'closed', 'traffic.load': 0.5 }],
    ['saturation', { ...SHORT, 'traffic.load': 1, 'measure.cycles': 700 }],
    ["BookSim's rules", { ...BOOKSIM, 'measure.periodCycles': 150 }],
    ['a trace', {}, Array.from({ length: 60 }, (_, row) => [13 * row, row % 3, row % 16, 4])],
  ];

  it.each(variants)('with %s does not depend on how it is cut, read, saved or restored', (_, given, rows) => {
    const plan = planOf(given, rows);
    const [whole, cut, restored] = [0, 1, 2].map(() => plan.nextRun([]));
    whole.runUntil(1e6);
    for (let cycle = 7; !cut.finished; cycle += 97) {
      cut.runUntil(cycle);
      cut.result();
      if (cycle === 7 + 5 * 97) restored.state.restore(cut.state.save());
    }
    expect(restored.cycle).toBe(492);
    restored.runUntil(1e6);
    for (const run of [cut, restored]) {
      expect(run.result()).toEqual(whole.result());
      expect(run.state.hash()).toBe(whole.state.hash());
    }
  });

  it('does not grow while the network is saturated', () => {
    const run = planOf({ ...SHORT, 'traffic.load': 1, 'measure.cycles': 1e6 }).nextRun([]);
    const bytesAt = (cycle) => {
      run.runUntil(cycle);
      return [...run.state.save().values()].reduce((sum, value) => sum + (value.byteLength ?? 8), 0);
    };
    expect(bytesAt(500)).toBe(bytesAt(5000));
  });
});
