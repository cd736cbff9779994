import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/random.ts';
import { StateRegistry } from '../../../src/base/state.ts';
import { Agenda } from '../../../src/noc/traffic/agenda.ts';
import { injectionProcesses } from '../../../src/noc/traffic/injection.ts';

/** Packets per cycle, and the chance of a packet in the cycle right after one. */
function observe(name, rate, settings) {
  const state = new StateRegistry();
  const next = injectionProcesses.get(name).create(rate, settings)(new Random(1, state), state);
  const packets = 100_000;
  let [cycle, backToBack] = [-1, 0];
  for (let packet = 0; packet < packets; packet++) {
    const following = next(cycle);
    if (following === cycle + 1) backToBack++;
    cycle = following;
  }
  return { rate: packets / (cycle + 1), follows: backToBack / packets };
}

describe('injection processes', () => {
  it.each([0.01, 0.3, 1])('Bernoulli injection has the chance %f in every cycle', (rate) => {
    const seen = observe('bernoulli', rate, {});
    expect(seen.rate / rate).toBeCloseTo(1, 1.7);
    expect(seen.follows).toBeCloseTo(rate, 2);
  });

  // A quarter of the time is in bursts. After a packet the burst lasts with chance 0.9, and then has one with 0.4.
  it.each([
    { onCycles: 10, offCycles: 30, onRate: 0 },
    { onCycles: 10, offCycles: 0, onRate: 0.4 },
    { onCycles: 0, offCycles: 30, onRate: 0.4 },
  ])('bursty injection with %j keeps its mean rate, in clumps', (settings) => {
    const seen = observe('bursty', 0.1, settings);
    expect(seen.rate / 0.1).toBeCloseTo(1, 1.4);
    expect(seen.follows).toBeCloseTo(0.36, 2);
  });
});

describe('the agenda', () => {
  it('always names a terminal that is due first', () => {
    const changes = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(9), fc.constant(Infinity))), {
      maxLength: 60,
      size: 'max',
    });
    const findsLeast = fc.property(fc.integer({ min: 1, max: 13 }), changes, (terminals, steps) => {
      const agenda = new Agenda(terminals, new StateRegistry());
      const dueAt = Array(terminals).fill(Infinity);
      return steps.every(([pick, cycle]) => {
        dueAt[pick % terminals] = cycle;
        agenda.set(pick % terminals, cycle);
        return agenda.firstDueAt === Math.min(...dueAt) && dueAt[agenda.first] === agenda.firstDueAt;
      });
    });
    fc.assert(findsLeast, { seed: 1 });
  });
});
