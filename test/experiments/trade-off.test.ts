import { beforeAll, expect, test } from 'vitest';
import { Comparison } from '../../src/experiments/compare/comparison.ts';
import { comparisonDocument } from '../../src/experiments/compare/json.ts';
import { measuresOf } from '../../src/experiments/compare/measures.ts';
import { overviewPlots } from '../../src/experiments/compare/plots.ts';
import { axisOf } from '../../src/experiments/sweep/experiment.ts';
import { jobsOf, planSweep } from '../../src/experiments/sweep/plan.ts';
import { runJob } from '../../src/experiments/sweep/run-job.ts';

let comparison: Comparison;
let regions = [];
beforeAll(async () => {
  const sweep = await planSweep({
    program: 'one-to-one',
    withIdeal: true,
    settings: { size: '3x3', 'power.wakeupCycles': 4 },
    dimensions: [[axisOf('power.gating', ['none', 'naive', 'look-ahead', 'buffer-window'])]],
  });
  const records = new Map(jobsOf([sweep]).map((job) => [job.key, runJob(job, 60)]));
  regions = sweep.points.map(({ job }) => records.get(job.key).region);
  comparison = new Comparison(sweep, new Map([...records].map(([key, record]) => [key, measuresOf(record)])));
});

test("says what each scheme saves of the region's energy, and costs in its time", () => {
  const [none, , lookAhead] = regions;
  const saved = (100 * (1 - lookAhead.network.energy.totalPj / none.network.energy.totalPj)).toFixed(1);
  const [, longer] = new RegExp(`look-ahead saves ${saved}% of [^;]*with ([\\d.]+)% more time`).exec(
    comparisonDocument(comparison).rankings[0].findings.join(' '),
  );
  expect(Number(longer)).toBeCloseTo(100 * (lookAhead.cycles / none.cycles - 1), 1);
});

test('marks the points that nothing beats on both, in the rows and in the plot', () => {
  const { rows, notes } = comparisonDocument(comparison);
  expect(rows.map(({ unbeaten }) => unbeaten)).toEqual([true, false, true, false]);
  expect(notes.join(' ')).toContain('mixes two processes');
  const { values } = overviewPlots(comparison).find(({ name }) => name === 'energy-time').spec.data;
  expect(values.filter(({ isBest }) => isBest).map(({ label }) => label)).toEqual(['look-ahead', 'no gating']);
});

test('sets a gated run against an ideal one without gating, and tells wake-ups from the pipeline', () => {
  const [none, naive] = comparisonDocument(comparison).rows;
  expect(naive.fromIdeal).toBeGreaterThan(none.fromIdeal);
  expect(naive.figures.pipeline_cycles).toBe(none.figures.pipeline_cycles);
  expect([none.figures.wakeup_cycles, naive.figures.wakeup_cycles > 0]).toEqual([0, true]);
});
