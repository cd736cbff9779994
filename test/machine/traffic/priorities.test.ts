import { describe, expect, it } from 'vitest';
import { mean } from '../../../src/base/numbers.ts';
import { runEach } from '../../../src/experiments/traffic-runs.ts';
import { planOf, pointOf } from './support.ts';

const SHORT = { 'traffic.load': 0.3, 'measure.warmupCycles': 0, 'measure.cycles': 600, 'traffic.packetFlits': '1,4' };

/** A run, and the packets that it measured. */
function observe(given) {
  const seen = [];
  const point = pointOf({ ...SHORT, ...given }, undefined, (packets, packet, arrival) => {
    const columns = ['source', 'destination', 'flits', 'hops', 'createdAt', 'priority', 'messageClass'];
    const row = Object.fromEntries(columns.map((name) => [name, packets[name][packet]]));
    if (row.createdAt < 600) seen.push({ ...row, latency: arrival - row.createdAt });
  });
  return { point, seen };
}

const valuesOf = (seen, name) => [...new Set(seen.map((packet) => packet[name]))].sort((a, b) => a - b);

describe('a mix of priorities and classes', () => {
  it.each([
    ['0:3', [0, 1, 2, 3]],
    ['253-255', [253, 254, 255]],
    ['0:9,7:1', [0, 7]],
    ['1..2,9', [1, 2, 9]],
    [5, [5]],
  ])('written %s gives %j', (mix, values) => {
    const { seen } = observe({ 'traffic.priority': mix, 'traffic.messageClass': mix, 'measure.cycles': 100 });
    expect([valuesOf(seen, 'priority'), valuesOf(seen, 'messageClass')]).toEqual([values, values]);
  });

  it.each(['256', '15:0', '3-1', '0-256', 'high', '-1'])('cannot be %s', (mix) => {
    expect(() => planOf({ 'traffic.priority': mix })).toThrow(/traffic.priority .* from 0 to 255/);
  });

  it('follows its weights, and leaves the packets as they were', () => {
    const plain = observe({});
    const { seen } = observe({ 'traffic.priority': '0:9,7:1' });
    expect(seen.map((packet) => ({ ...packet, priority: 0 }))).toEqual(plain.seen);
    expect(mean(seen.map(({ priority }) => priority / 7))).toBeCloseTo(0.1, 1);
    expect(plain.point.byPriority).toBeNull();
  });
});

describe('latency by priority', () => {
  function expectFigures({ point, seen }, zeroLoadOf) {
    const expected = [2, 1, 0].map((priority) => {
      const own = seen.filter((packet) => packet.priority === priority);
      const delays = own.map((packet) => packet.latency - zeroLoadOf(packet));
      return {
        priority,
        packets: own.length,
        packetLatency: expect.closeTo(mean(own.map(({ latency }) => latency)), 9),
        zeroLoadLatency: expect.closeTo(mean(own.map(zeroLoadOf)), 9),
        longestPacketLatency: Math.max(...own.map(({ latency }) => latency)),
        jitter: expect.closeTo(Math.sqrt(mean(delays.map((delay) => (delay - mean(delays)) ** 2))), 9),
      };
    });
    expect(point.byPriority).toMatchObject(expected);
  }

  it('is what the packets took, against the formula for a lone one', () => {
    const run = observe({ 'traffic.priority': '0:2', 'router.name': 'ibr5' });
    expectFigures(run, ({ hops, flits }) => 2 + 5 * hops + flits - 1);
    expect(run.point.byPriority[0].jitter).toBeGreaterThan(1);
  });

  it('knows that links differ in delay', () => {
    const line = {
      'topology.name': 'graph',
      'topology.links': [
        [0, 1, 9],
        [1, 2, 1],
      ],
    };
    const run = observe({ ...line, 'traffic.priority': '0:2', 'router.name': 'ibr5' });
    const slowLink = ({ source, destination }) => ((source === 0) !== (destination === 0) ? 8 : 0);
    expectFigures(run, (packet) => 2 + 5 * packet.hops + slowLink(packet) + packet.flits - 1);
  });

  it('survives saving and restoring', () => {
    const [first, second] = [0, 1].map(() => planOf({ ...SHORT, 'traffic.priority': '0:15' }).nextRun([]));
    first.runUntil(300);
    second.runUntil(20);
    second.state.restore(first.state.save());
    for (const run of [first, second]) run.runUntil(5000);
    expect(second.result().byPriority).toHaveLength(16);
    expect(second.result()).toEqual(first.result());
  });
});

describe('a search with a latency limit', () => {
  function search(kneeLatency) {
    const given = { 'traffic.saturation': true, 'measure.warmupCycles': 200, 'measure.cycles': 1000, size: '3x3' };
    const plan = planOf({ ...given, 'traffic.kneeLatency': kneeLatency });
    return plan.result(runEach(plan));
  }

  it('ends between a load within the limit and a close one past it', () => {
    const { points, saturation } = search(17);
    const knee = points.findIndex(({ offered }) => offered === saturation.load);
    expect(points[knee].packetLatency).toBeLessThanOrEqual(17);
    expect(points[knee + 1].packetLatency).toBeGreaterThan(17);
    expect(points[knee + 1].offered / saturation.load).toBeLessThan(1.016);
  });

  it('finds no knee below the zero-load latency', () => {
    expect(search(3).saturation).toBeNull();
  });
});
