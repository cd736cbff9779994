// The worker's side of going back, with orders as the screen would send them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { sum } from '../../src/base/numbers.ts';
import { Driver } from '../../src/dashboard/worker/driver.ts';
import { ProgramSubject } from '../../src/dashboard/worker/program-subject.ts';
import { TrafficSubject } from '../../src/dashboard/worker/traffic-subject.ts';
import { findProgram } from '../../src/experiments/program-source.ts';
import { scratchFolder } from '../support/tools.ts';

const NEVER = Number.POSITIVE_INFINITY;
const folder = scratchFolder();
const HISTORY = { span: { cycles: NEVER, end: NEVER }, columns: 16, lanes: 4 };

async function program(packetLog) {
  const { program, command } = await findProgram({ name: 'hello' }, 4);
  return new ProgramSubject({
    settings: { ranks: 4, 'power.gating': 'look-ahead' },
    launch: { program, args: [command], environment: [] },
    engine: 'fast',
    translation: 'never',
    inputs: new Map(),
    sourceFolders: [],
    timeoutSeconds: NEVER,
    packetLog,
  });
}

function sweep(packetLog) {
  const settings = { size: '2x2', 'traffic.load': '0.1,0.3', 'measure.warmupCycles': 200, 'measure.cycles': 600 };
  return new TrafficSubject({ settings: packetLog ? { ...settings, 'traffic.load': '0.3' } : settings, packetLog });
}

function drive(subject, rewindBytes = 2 ** 26) {
  const reports = [];
  const driver = new Driver(subject, { speed: NEVER, pauseAt: 0, rewindBytes }, new Int32Array(1), (report) =>
    reports.push(report),
  );
  const query = { wholeRun: true, cores: true, core: 1, router: 0, matrix: { side: 4 }, history: HISTORY };
  let output = [];
  return {
    /** Returns the frame at a cycle, with all the output that the screen would hold. */
    async goTo(cycle, isStep = false) {
      driver.obey({ type: 'go-to', cycle, isStep });
      while (subject.cycle !== cycle && subject.verdict === undefined) await new Promise(setImmediate);
      driver.obey({ type: 'look', query });
      const { frame } = reports.at(-1);
      output = [...(frame.output?.replaces ? [] : output), ...(frame.output?.lines ?? [])];
      return { ...frame, output };
    },
    leave() {
      driver.obey({ type: 'stop' });
      const [outcome, ...others] = reports.filter(({ type }) => type === 'outcome').map((report) => report.outcome);
      expect(others).toEqual([]);
      return { ...outcome.result, host: undefined, wasStopped: outcome.wasStopped };
    },
  };
}

/** All of a frame that does not depend on when the host took samples. */
function exactPart({
  cycle,
  verdict,
  total,
  linkLoads,
  buffered,
  sent,
  matrix,
  router,
  cores,
  core,
  output,
  traffic,
  asleep,
}) {
  return { cycle, verdict, total, linkLoads, buffered, sent, matrix, router, cores, core, output, traffic, asleep };
}

describe.each([
  ['a program', program],
  ['a sweep of loads', sweep],
])('%s that goes back', (_, subjectOf) => {
  it.each([2 ** 26, 0])('shows what a run that went straight there does, with %i bytes of snapshots', async (bytes) => {
    const straight = drive(await subjectOf());
    const roaming = drive(await subjectOf(), bytes);
    const end = (await roaming.goTo(1e9)).cycle;
    const cycles = [0, 0.3, 0.6, 0.9, 0.97].map((share) => Math.floor(share * end)).concat(end - 1, 1e9);
    const expected = [];
    for (const cycle of cycles) expected.push(exactPart(await straight.goTo(cycle)));
    for (const index of [5, 3, 1, 4, 0, 2, 6, 1]) {
      const frame = await roaming.goTo(cycles[index], index % 2 === 1);
      expect(exactPart(frame)).toEqual(expected[index]);
      expect(frame.past.furthest).toBe(end);
      // The timeline keeps the future, and its rates still add up to the whole run's flits.
      expect(frame.history.to).toBe(end);
      expect((sum(frame.history.flits) * end) / HISTORY.columns / expected[6].total.flits).toBeCloseTo(1, 9);
      if (bytes === 0) expect(frame.past.snapshots).toBe(1);
    }
    expect(roaming.leave()).toEqual({ ...straight.leave(), wasStopped: false });
  });

  it.each([1e9, 750])('logs each packet once, and ends as far on as it has been: %i', async (furthest) => {
    const ends = [];
    for (const [name, cycles] of Object.entries({ straight: [furthest], roaming: [650, 100, furthest, 300] })) {
      const run = drive(await subjectOf(join(folder, name)));
      for (const cycle of cycles) await run.goTo(cycle);
      ends.push([run.leave(), readFileSync(join(folder, name), 'utf8')]);
    }
    expect(ends[1]).toEqual(ends[0]);
    expect(ends[0][1].split('\n').length).toBeGreaterThan(furthest === 1e9 ? 5 : 1);
  });
});

it('takes back the lines that a program has not printed yet', async () => {
  const run = drive(await program());
  const { output } = await run.goTo(1e9);
  expect(output).toHaveLength(4);
  expect((await run.goTo(output[0].cycle)).output).toEqual([]);
  expect((await run.goTo(output[0].cycle + 1, true)).output).toEqual(
    output.filter(({ cycle }) => cycle === output[0].cycle),
  );
});

it('tells the screen at once when a run reaches its goal, and not before', async () => {
  const subject = sweep();
  const seen = [];
  new Driver(subject, { speed: NEVER, pauseAt: 700, rewindBytes: 0 }, new Int32Array(1), ({ type }) =>
    seen.push([type, subject.cycle]),
  );
  while (subject.cycle < 700) await new Promise(setImmediate);
  expect(seen).toEqual([
    ['scene', 0],
    ['rest', 700],
  ]);
});
