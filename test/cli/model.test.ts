import { expect, test } from 'vitest';
import { throughputIn } from '../../src/experiments/mode-throughput.ts';
import { RECORDED, replaying } from '../../src/experiments/studies/shared/recorded-programs.ts';
import { manymips } from '../support/tools.ts';

const model = (line) => JSON.parse(manymips(['model', ...line.split(' '), '--json']).stdout);

test('model hit-rates counts the paths of a pattern, and knows all that the routing allows', () => {
  const { hops, predictors } = model('hit-rates --size 8x8 --pattern bit-complement --set topology.linkCycles=0');
  const byName = Object.fromEntries(predictors.map(({ name, ...figures }) => [name, figures]));
  expect([hops, byName.ss]).toEqual([9, { hitRate: expect.closeTo(7 / 9, 9), zeroLoadCycles: expect.closeTo(17, 9) }]);
  expect(byName.random.hitRate).toBeLessThan(0.5);
});

test("model power picks mode 1 from the paper's gaps, until only mode 3 is fast enough", () => {
  const { choices } = model('power --throughputs 0.36,0.29,0.25 --target 108,150,160');
  expect(choices.map(({ cheapest }) => cheapest?.mode)).toEqual([1, 3, undefined]);
  expect(choices[0].cheapest).toMatchObject({ mhz: expect.closeTo(300, 9), millivolts: 906 });
});

test.each([1, 400])('the throughput of a trace with %d cycles between packets is what its one link carries', (gap) => {
  const packets = Array.from({ length: 500 }, (_, index) => ({
    cycle: gap * index,
    source: 0,
    destination: 1,
    flits: 7,
  }));
  expect(4 * throughputIn(3, { size: '2x2', ...RECORDED }, replaying(packets))).toBeCloseTo(1, 1);
});
