import fc from 'fast-check';
import { expect, test } from 'vitest';
import { StateRegistry } from '../../../src/base/state.ts';
import { Wheel } from '../../../src/noc/kernel/wheel.ts';

const LONGEST = 7;
const delaysByCycle = fc.array(fc.array(fc.integer({ min: 1, max: LONGEST }), { maxLength: 12 }), { maxLength: 30 });

test('each event falls due once, after its delay, however often the wheel has to grow', () => {
  const property = fc.property(delaysByCycle, (cycles) => {
    const wheel = new Wheel(new StateRegistry(), LONGEST, 1);
    let waiting = 0;
    for (let cycle = 0; cycle < cycles.length + LONGEST; cycle++) {
      wheel.turn();
      for (let at = wheel.start; at < wheel.end; at += 2, waiting--) {
        expect(wheel.events[at] + wheel.events[at + 1]).toBe(cycle);
      }
      for (const delay of cycles[cycle] ?? []) wheel.add(delay, cycle, delay);
      waiting += cycles[cycle]?.length ?? 0;
      expect([wheel.pending, [...wheel.upcoming()].length]).toEqual([waiting > 0, waiting]);
    }
    expect(waiting).toBe(0);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
