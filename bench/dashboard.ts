// What watching a run costs, how soon a key shows, and whether memory stays flat, in tmux at 200 x 50.
import { execFileSync, spawnSync } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { median, printRatio, scaled } from './ratios.ts';
import { manymipsCommand, Tmux } from './tmux.ts';

const [COLUMNS, ROWS] = [200, 50];
const MOST_SLOWDOWN = 1.25;
/** A shared computer changes its speed within a minute, so the two commands take turns. */
const TIMED_ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);
const MOST_KEY_MILLISECONDS = 100;
const LOST_KEY_MILLISECONDS = 10_000;
const KEY_ROUNDS = 30;
const SOAK_SECONDS = 600;
/** The heaps take about this long to reach their working size. */
const WARM_UP_SHARE = 0.2;
const MOST_GROWTH = 1.1;

/** Each takes `run` 10 s or more. */
const WORKLOADS = [
  { ranks: 16, iterations: 900 },
  { ranks: 256, iterations: 100 },
  { ranks: 1024, iterations: 18 },
].filter(({ ranks }) => ranks === Number(process.env.BENCH_RANKS ?? ranks));

/** Each key, and something that only the page which it opens shows. */
const KEYS: readonly [key: string, sign: RegExp][] = [
  ['2', /MPI call/],
  ['3', /Busiest links/],
  ['4', /Ranks over time/],
  ['5', /Traffic matrix/],
  ['1', /Where the cycles go/],
];
/** One in each second: every page, and a cursor that moves on. */
const SOAK_KEYS = ['Right', 'Enter', 'o', '2', 'Down', '3', '4', '5', '6', '7', '1', 'Down', 'm'];

function stencil(ranks: number, iterations: number): string[] {
  return ['-n', `${ranks}`, 'stencil', '256', `${iterations}`];
}

async function inTmux<Result>(command: string, use: (tmux: Tmux) => Promise<Result>): Promise<Result> {
  const tmux = new Tmux(command, COLUMNS, ROWS);
  try {
    return await use(tmux);
  } finally {
    tmux.close();
  }
}

/** From the start of the process until the screen shows `end`. */
async function secondsUntil(end: RegExp, args: string[]): Promise<number> {
  const startedAt = performance.now();
  await inTmux(manymipsCommand(...args), (tmux) => tmux.waitFor(end, 100));
  return (performance.now() - startedAt) / 1000;
}

async function benchTime(): Promise<void> {
  console.log(`Time of dashboard against run, whole process: the median of ${TIMED_ROUNDS} pairs`);
  for (const { ranks, iterations } of WORKLOADS) {
    const args = stencil(ranks, scaled(iterations));
    const pairs: { plain: number; watched: number }[] = [];
    for (let round = 0; round < TIMED_ROUNDS; round++) {
      const plain = await secondsUntil(/emulated/, ['run', ...args]);
      pairs.push({ plain, watched: await secondsUntil(/FINISHED/, ['dashboard', ...args]) });
    }
    const ratio = median(pairs.map(({ plain, watched }) => watched / plain));
    const detail = pairs.map(({ plain, watched }) => `${watched.toFixed(1)}/${plain.toFixed(1)} s`).join(', ');
    printRatio(`stencil on ${ranks} ranks`, ratio, 'at most', MOST_SLOWDOWN, detail);
  }
}

/** From sending a key to tmux until its screen has the page. */
async function keyMilliseconds(tmux: Tmux): Promise<number[]> {
  const times: number[] = [];
  const ask = tmux.connect();
  await tmux.waitFor(/RUNNING/);
  for (let round = 0; round < scaled(KEY_ROUNDS); round++) {
    for (const [key, sign] of KEYS) {
      await setTimeout(90);
      const startedAt = performance.now();
      await ask(`send-keys ${key}`);
      while (!sign.test(await ask('capture-pane -p')) && performance.now() < startedAt + LOST_KEY_MILLISECONDS)
        await setTimeout(2);
      times.push(performance.now() - startedAt);
    }
  }
  return times;
}

async function benchKeys(): Promise<void> {
  console.log('Milliseconds from a key to its page, at full speed: the slowest');
  for (const { ranks } of WORKLOADS) {
    const times = await inTmux(manymipsCommand('dashboard', ...stencil(ranks, 1e6)), keyMilliseconds);
    const detail = `median ${median(times).toFixed(0)} of ${times.length}`;
    printRatio(`${ranks} ranks`, Math.max(...times), 'at most', MOST_KEY_MILLISECONDS, detail);
  }
}

/** The resident size of the process, which holds both threads, once in a second. */
async function residentMegabytes(tmux: Tmux): Promise<number[]> {
  await tmux.waitFor(/RUNNING/);
  const pid = tmux.command('display', '-p', '#{pane_pid}').trim();
  const sizes: number[] = [];
  for (let second = 0; second < scaled(SOAK_SECONDS); second++) {
    tmux.press(SOAK_KEYS[second % SOAK_KEYS.length]);
    await setTimeout(1000);
    sizes.push(Number(execFileSync('ps', ['-o', 'rss=', '-p', pid], { encoding: 'utf8' })) / 1024);
  }
  await tmux.waitFor(/RUNNING/);
  return sizes;
}

/** A slowed run makes more frames and samples than one at full speed. */
async function benchMemory(): Promise<void> {
  console.log(`Resident memory over ${scaled(SOAK_SECONDS)} s: the last quarter's median against the first's`);
  const command = `exec ${manymipsCommand('dashboard', '--speed', '1000', ...stencil(256, 1e6))}`;
  const all = await inTmux(command, residentMegabytes);
  const sizes = all.slice(Math.floor(WARM_UP_SHARE * all.length));
  const quarters = [0, 1, 2, 3].map((quarter) =>
    median(sizes.slice((quarter * sizes.length) / 4, ((quarter + 1) * sizes.length) / 4)),
  );
  const detail = `${quarters.map(Math.round).join(', ')} MB; at most ${Math.round(Math.max(...all))}`;
  printRatio('256 ranks, after warming up', quarters[3] / quarters[0], 'at most', MOST_GROWTH, detail);
}

function needingTmux(bench: () => Promise<void>): () => Promise<void> {
  const lack = async (): Promise<void> => console.log('The dashboard: left out. Install tmux.');
  return () => (spawnSync('tmux', ['-V']).error === undefined ? bench() : lack());
}

export const DASHBOARD_PARTS: Record<string, () => Promise<void>> = {
  dashboard: needingTmux(benchTime),
  'dashboard-keys': needingTmux(benchKeys),
  'dashboard-memory': needingTmux(benchMemory),
};
