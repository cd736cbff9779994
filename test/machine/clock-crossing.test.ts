import fc from 'fast-check';
import { expect, test } from 'vitest';
import { StateRegistry } from '../../src/base/state.ts';
import { ClockCrossing } from '../../src/machine/clock-crossing.ts';
import { NetworkClock } from '../../src/noc/clock.ts';

const stretches = fc.array(
  fc.record({ mhz: fc.integer({ min: 40, max: 3000 }), cycles: fc.integer({ min: 1, max: 9 }) }),
  {
    minLength: 1,
    maxLength: 6,
  },
);

/** Calls `retune` with each later rate and its first cycle. */
function retuneThrough(rates, retune) {
  let cycle = 0;
  for (const [index, { mhz, cycles }] of rates.entries()) {
    if (index > 0) retune(mhz, cycle);
    cycle += cycles;
  }
}

test('the crossing counts the edges of a clock whose rates each start on an edge of the cores, in the past too', () => {
  const agrees = (coreMHz, rates) => {
    const crossing = new ClockCrossing(coreMHz, rates[0].mhz, new StateRegistry());
    retuneThrough(rates, (mhz, cycle) => crossing.retune(mhz, cycle));
    const edges = [];
    let start = 0;
    for (const { mhz, cycles } of rates) {
      for (let cycle = 0; cycle < cycles; cycle++) edges.push(start + (cycle * coreMHz) / mhz);
      start += Math.ceil((cycles * coreMHz) / mhz);
    }
    const coreCycles = Array.from({ length: Math.floor(edges.at(-1)) + 2 }, (_, cycle) => cycle);
    expect(coreCycles.map((cycle) => crossing.networkCyclesBefore(cycle))).toEqual(
      coreCycles.map((cycle) => edges.filter((edge) => edge <= cycle - 1).length),
    );
  };
  fc.assert(fc.property(fc.constantFrom(500, 614, 1000), stretches, agrees), { seed: 1 });
});

test('the clock gives the time between any two cycles as the sum of their periods', () => {
  const agrees = (rates, fromSeed) => {
    const clock = new NetworkClock(rates[0].mhz, new StateRegistry());
    retuneThrough(rates, (mhz, cycle) => clock.retune(mhz, cycle - 1));
    const periods = rates.flatMap(({ mhz, cycles }) => Array(cycles).fill(1000 / mhz));
    const from = fromSeed % periods.length;
    const nanoseconds = periods.slice(from).reduce((sum, period) => sum + period);
    expect(1e9 * clock.secondsBetween(from, periods.length)).toBeCloseTo(nanoseconds, 9);
  };
  fc.assert(fc.property(stretches, fc.nat(), agrees), { seed: 1 });
});
