import { describe, expect, it } from 'vitest';
import { manymips } from '../support/tools.ts';

function run(words) {
  const { host, ...result } = JSON.parse(manymips(['run', '--json', ...words.split(' ')]).stdout);
  return result;
}

const JITTERED = '-n 4 --set core.startJitterCycles=5000';

describe('start jitter', () => {
  it('delays each rank by its own time within the limit, alike on both engines', () => {
    const [plain, fast, reference] = ['-n 4', JITTERED, `${JITTERED} --engine reference`].map((options) =>
      run(`${options} all-to-all 64`),
    );
    const delays = fast.cores.map(({ cycles }, rank) => cycles.io - plain.cores[rank].cycles.io);
    expect(new Set(delays).size).toBe(4);
    expect(delays.every((delay) => delay >= 0 && delay <= 5000)).toBe(true);
    expect(fast.output).toBe(plain.output);
    expect(fast).toEqual(reference);
  });
});

describe("the region's buckets", () => {
  it('leave out what happens before and after the region, and sum to its cycles', () => {
    const { region, cores } = run('-n 4 all-to-all 64');
    expect(Object.values(region.buckets).reduce((sum, cycles) => sum + cycles)).toBeCloseTo(region.cycles, 6);
    expect(region.buckets.compute).toBeLessThan(Math.min(...cores.map(({ cycles }) => cycles.compute)));
    expect(region.buckets.done).toBeGreaterThan(0);
  });

  it('count only the rank that marks the region, if only one does', () => {
    const { region } = run('-n 4 one-to-one 64');
    expect(region.buckets.done).toBe(0);
    expect(region.buckets.waiting).toBeGreaterThan(0);
  });
});
