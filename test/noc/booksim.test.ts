import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packet, plan, play } from './support.ts';

/** BookSim's defaults, but for the mesh and the four VCs of four flits. */
const BOOKSIM = {
  name: 'ibr5',
  vcs: 4,
  bufferFlits: 4,
  waitForTailCredit: false,
  ordinaryFirst: false,
  pipelinedStages: false,
};
const inputFirst = { vcAllocator: 'input-first', switchAllocator: 'input-first', ordinaryFirst: true };
const eightByEight = { size: '8x8' };
const reference = (name) => `../machine/traffic/fixtures/${name}`;

/** Each log holds every packet of one run of BookSim 2, with the cycle in which its tail arrived. */
const LOGS = [
  [reference('mesh8-uniform-v4b4-p5-4stage-sif-wt0'), inputFirst, eightByEight],
  [reference('mesh8-bitcomp-v4b4-p5-spec-sif-wt0'), { ...inputFirst, speculative: true }, eightByEight],
  [
    reference('mesh8-transpose-v2b8-p8-lookahead-islip-wt1'),
    { vcs: 2, bufferFlits: 8, routeCycles: 0, waitForTailCredit: true },
    eightByEight,
  ],
  ['fixtures/lookahead-shared-vcs', { routeCycles: 0, vcs: 2, bufferFlits: 8 }, {}],
  ['fixtures/lookahead-speculative', { routeCycles: 0, speculative: true, waitForTailCredit: true }, {}],
  [
    'fixtures/speedup-credit-delay',
    { ...inputFirst, switchAllocator: 'output-first', vcs: 5, inputSpeedup: 2, creditCycles: 2, speculative: true },
    {},
  ],
  ['fixtures/many-vcs-iterated', { vcs: 32, bufferFlits: 2, vcIterations: 2, switchIterations: 3 }, {}],
  [
    'fixtures/wavefront',
    {
      vcs: 3,
      vcAllocator: 'wavefront',
      switchAllocator: 'wavefront',
      inputSpeedup: 2,
      speculative: true,
      ordinaryFirst: true,
    },
    {},
  ],
  ['fixtures/long-stages', { routeCycles: 3, traversalCycles: 3 }, {}],
  ['fixtures/slow-allocators', { vcAllocCycles: 2, switchAllocCycles: 3 }, {}],
  ['fixtures/torus', {}, { size: '5x5', 'topology.name': 'torus', 'topology.linkCycles': 2 }],
  ['fixtures/cube', {}, { size: '3x3x3' }],
];

test.each(LOGS)('every packet of %s arrives in the same cycle as in BookSim', (log, router, chip) => {
  const [, ...lines] = readFileSync(new URL(`${log}.packets.csv`, import.meta.url), 'utf8')
    .trim()
    .split('\n');
  const rows = lines.map((line) => line.split(',').map(Number));
  const script = rows.map(([cycle, source, destination, flits]) => packet(source, destination, flits, cycle));
  const settings = Object.entries({ ...BOOKSIM, ...router }).map(([name, value]) => [`router.${name}`, value]);
  expect(rows.length).toBeGreaterThan(10);
  expect(play(plan({ ...chip, ...Object.fromEntries(settings) }), script).arrivals).toEqual(rows.map((row) => row[4]));
});
