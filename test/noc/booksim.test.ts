import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { plan, replay } from './support.ts';

const inputFirst = { 'router.vcAllocator': 'input-first', 'router.switchAllocator': 'input-first' };
const v4b4 = { 'router.vcs': 4, 'router.bufferFlits': 4, 'router.waitForTailCredit': false, ...inputFirst };

/** Each log holds every packet of one run of BookSim 2, with the cycle in which its tail arrived. */
const LOGS = {
  'mesh8-uniform-v4b4-p5-4stage-sif-wt0': v4b4,
  'mesh8-bitcomp-v4b4-p5-spec-sif-wt0': { ...v4b4, 'router.speculative': true },
  'mesh8-transpose-v2b8-p8-lookahead-islip-wt1': { 'router.vcs': 2, 'router.bufferFlits': 8, 'router.routeCycles': 0 },
};

test.each(Object.keys(LOGS))('every packet of %s arrives in the same cycle as in BookSim', (name) => {
  const text = readFileSync(new URL(`fixtures/${name}.packets.csv`, import.meta.url), 'utf8');
  const rows = text
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));
  const { arrivals } = replay(plan({ size: '8x8', 'router.name': 'ibr5', ...LOGS[name] }), rows);
  expect(arrivals).toEqual(rows.map((row) => row[4]));
});
