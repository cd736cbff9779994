// What watching a run costs, and how soon a key shows, in tmux at 200 x 50.
import { spawnSync } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { median, printRatio, scaled } from './ratios.ts';
import { manymipsCommand, Tmux } from './tmux.ts';

const [COLUMNS, ROWS] = [200, 50];
const MOST_SLOWDOWN = 1.25;
const MOST_KEY_MILLISECONDS = 100;
const KEY_ROUNDS = 15;

/** Each takes `run` 10 s or more. */
const WORKLOADS = [
  { ranks: 16, iterations: 2000 },
  { ranks: 256, iterations: 160 },
  { ranks: 1024, iterations: 28 },
];

/** Each key, and something that only the page which it opens shows. */
const KEYS: readonly [key: string, sign: RegExp][] = [
  ['2', /MPI call/],
  ['3', /Busiest links/],
  ['4', /Ranks over time/],
  ['5', /Traffic matrix/],
  ['1', /Where the cycles go/],
];

function stencil(ranks: number, iterations: number): string[] {
  return ['-n', `${ranks}`, 'stencil', '256', `${iterations}`];
}

/** From the start of the process until the screen shows `end`. */
async function secondsUntil(end: RegExp, args: string[]): Promise<number> {
  const startedAt = performance.now();
  const tmux = new Tmux(manymipsCommand(...args), COLUMNS, ROWS);
  try {
    await tmux.waitFor(end, 100);
    return (performance.now() - startedAt) / 1000;
  } finally {
    tmux.close();
  }
}

/** These include starting tmux's client twice, to press the key and to read the screen. */
async function keyMilliseconds(ranks: number): Promise<number[]> {
  const tmux = new Tmux(manymipsCommand('dashboard', ...stencil(ranks, 1e6)), COLUMNS, ROWS);
  const times: number[] = [];
  try {
    await tmux.waitFor(/RUNNING/);
    for (let round = 0; round < scaled(KEY_ROUNDS); round++) {
      for (const [key, sign] of KEYS) {
        await setTimeout(90);
        const startedAt = performance.now();
        tmux.press(key);
        await tmux.waitFor(sign, 1);
        times.push(performance.now() - startedAt);
      }
    }
  } finally {
    tmux.close();
  }
  return times;
}

export async function benchDashboard(): Promise<void> {
  if (spawnSync('tmux', ['-V']).error !== undefined) {
    console.log('The dashboard: left out. Install tmux.');
    return;
  }
  console.log('Time of dashboard against run, whole process');
  for (const { ranks, iterations } of WORKLOADS) {
    const args = stencil(ranks, scaled(iterations));
    const plain = await secondsUntil(/emulated/, ['run', ...args]);
    const watched = await secondsUntil(/FINISHED/, ['dashboard', ...args]);
    printRatio(
      `stencil on ${ranks} ranks`,
      watched / plain,
      'at most',
      MOST_SLOWDOWN,
      `${watched.toFixed(1)} s against ${plain.toFixed(1)} s`,
    );
  }
  console.log('Milliseconds from a key to its page, at full speed: the slowest');
  for (const { ranks } of WORKLOADS) {
    const times = await keyMilliseconds(ranks);
    const detail = `median ${median(times).toFixed(0)} of ${times.length}`;
    printRatio(`${ranks} ranks`, Math.max(...times), 'at most', MOST_KEY_MILLISECONDS, detail);
  }
}
