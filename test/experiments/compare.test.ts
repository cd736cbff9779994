import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { confidence } from '../../src/experiments/compare/statistics.ts';
import { manymips, scratchFolder } from '../support/tools.ts';
import { compare } from './support.ts';

const folder = scratchFolder();
const options = { env: { ...process.env, MANYMIPS_CACHE: folder } };
const cached = (words) => compare(words, [], options);
const sum = (figures, names) => names.reduce((total, name) => total + figures[`${name}_cycles`], 0);

describe('a comparison of routers on one message', () => {
  const WORDS = '--size 3x3 --vary router=ibr5,ibr3 one-to-one';
  let answer: ReturnType<typeof compare>;
  beforeAll(() => {
    answer = cached(WORDS);
  });

  it('agrees with run, and ranks by the region of interest', () => {
    const [ibr5, ibr3, ideal] = ['ibr5', 'ibr3', 'ideal'].map(
      (router) =>
        JSON.parse(manymips(['run', '--json', '--size', '3x3', '--router', router, 'one-to-one']).stdout).region.cycles,
    );
    expect(answer.rows).toMatchObject([
      { place: 2, speedUp: 1, fromIdeal: ibr5 / ideal - 1, figures: { region_cycles: ibr5 } },
      { place: 1, speedUp: expect.closeTo(ibr5 / ibr3, 9), figures: { region_cycles: ibr3 } },
    ]);
    expect(answer.rankings[0]).toMatchObject({ winners: ['ibr3'], breakEvenClockRatio: ibr3 / ibr5 });
  });

  it('splits the cycles and the latency into parts that sum to the whole', () => {
    for (const { figures } of answer.rows) {
      expect(sum(figures, ['compute', 'mpi', 'waiting', 'memory_stall', 'io', 'outside'])).toBeCloseTo(
        figures.region_cycles,
      );
      expect(sum(figures, ['source_queue', 'pipeline', 'serialisation', 'contention'])).toBeCloseTo(
        figures.packet_latency_cycles,
      );
    }
  });

  it('finds 5 and 3 cycles for each of the 5 routers from corner to corner, and blames them', () => {
    expect(answer.rows.map(({ figures }) => figures.pipeline_cycles)).toEqual([2 + 5 * 5, 2 + 3 * 5]);
    expect(answer.rankings[0].findings.join(' ')).toMatch(/waiting for messages.*the routers' pipelines \(10\.0\)/);
  });

  it('names the one flow on the busiest link, with the flits of 1 KB', () => {
    const [link] = answer.rows[1].busiestLinks;
    expect(link.flows).toEqual([{ source: 0, destination: 8, flits: link.flits }]);
    expect(link.flits).toBeGreaterThan(256 + 3 * 52);
  });

  it('prints the table and says what it assumes, from the saved runs', () => {
    const { stdout, stderr } = manymips(['compare', ...WORDS.split(' ')], options);
    expect(stdout).toMatch(/1 {2}ibr3 .*\n +2 {2}ibr5 .* baseline/);
    expect(stdout).toContain('equal clocks');
    expect(stderr).toContain('Made 0 runs and reused 3');
  });

  it('lets the slower router win just past the break-even clock, and not just before', () => {
    const breakEven = 1000 * answer.rankings[0].breakEvenClockRatio;
    const winnerAt = (megahertz) => cached(`--clock ibr3=${megahertz} ${WORDS}`).rankings[0].winners;
    expect([winnerAt(Math.ceil(breakEven) - 1), winnerAt(Math.floor(breakEven) + 1)]).toEqual([['ibr5'], ['ibr3']]);
  });

  it('is the same from an experiment file as people save it', () => {
    mkdirSync(join(folder, 'my sweeps'));
    const path = join(folder, 'my sweeps', 'routers.YAML');
    writeFileSync(join(folder, 'my sweeps', 'chip.yaml'), 'size: 3X3');
    writeFileSync(path, '\ufeffProgram: one-to-one\r\nconfig: chip.yaml\r\nvary:\r\n  router: [IBR5, ibr3]\r\n');
    expect(compare('', [path, '--quiet'], options).rows).toEqual(answer.rows);
  });
});

describe('compare', () => {
  it('says when the network hardly matters', () => {
    const { rankings } = cached('-n 2 --vary router=ibr5,ibr3 nqueens 9');
    expect(rankings[0].findings[0]).toMatch(/^The network hardly matters.*computing/);
  });

  it('applies a key where it fits, and flags storage that differs', () => {
    const { rows, notes, warnings } = cached(
      '--no-ideal --size 2x2 --set router.vcs=2 --set router.bufferFlits=4 --vary router=ibr3,wormhole --load 0.1 --measure 200',
    );
    expect(rows.map((row) => [row.storageBits, row.storageDiffers])).toEqual([
      [4 * 5 * 2 * 4 * 32, false],
      [4 * 5 * 1 * 4 * 32, true],
    ]);
    expect(notes).toContain('router.vcs is applied where it fits, and left out for wormhole.');
    expect(warnings.join()).toContain('wormhole');
  });

  it('gives the speed-up and efficiency of strong and weak scaling', () => {
    const strong = cached('--no-ideal --vary n=1:4:x4 stencil 16 2');
    const weak = cached('--no-ideal --vary n=1,4 --with arg1=16,32 stencil 16 2');
    const [[one, four], [, larger]] = [strong, weak].map(({ rows }) => rows.map((row) => row.figures.region_cycles));
    const step = (speedUp) => ({ ranks: 4, speedUp: expect.closeTo(speedUp), efficiency: expect.closeTo(speedUp / 4) });
    expect(larger).toBeGreaterThan(four);
    expect(strong.scaling).toMatchObject({ kind: 'strong', steps: [{ efficiency: 1 }, step(one / four)] });
    expect(weak.scaling).toMatchObject({ kind: 'weak', steps: [{ efficiency: 1 }, step((4 * one) / larger)] });
  });

  it('perturbs repeats, so that a deterministic router gets a confidence interval', () => {
    const [row] = cached('--no-ideal -n 4 --vary router=ibr3 --repeats 4 all-to-all 64').rows;
    expect(new Set(row.runs).size).toBe(4);
    expect(row.confidence).toBeGreaterThan(0);
  });

  it("takes its intervals from Student's t", () => {
    expect(confidence([1, 2, 3, 4, 5])).toBeCloseTo(1.963, 3);
    expect(confidence([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])).toBeCloseTo(2.166, 2);
  });

  it('keeps a key that only the last design has, and only at its last size', () => {
    const words = '--no-ideal --vary router=ibr3,dsb --vary size=1x1,2x2 -n 4 --set router.memories=6 hello';
    const { rows, notes } = cached(words);
    expect(rows.map(({ status }) => status)).toEqual(['refused', 'ok', 'refused', 'ok']);
    expect(notes).toContain('router.memories is applied where it fits, and left out for ibr3.');
  });

  it('takes arguments after the program of an experiment file', () => {
    const file = join(folder, 'with arguments.yaml');
    writeFileSync(file, 'program: fft 16\nvary: { router: [ibr3] }\n');
    const runsOf = ({ rows }) => rows.map(({ runs }) => runs);
    expect(runsOf(cached(`--no-ideal -n 4 "${file}"`))).toEqual(
      runsOf(cached('--no-ideal -n 4 --vary router=ibr3 fft 16')),
    );
  });

  it('ranks saturated traffic by throughput', () => {
    const { rankings } = cached(
      '--no-ideal --vary router.vcs=1,4 --pattern transpose --load 0.05,1 --warmup 200 --measure 600',
    );
    expect(rankings.map(({ figure }) => figure)).toEqual(['packet_latency_cycles', 'accepted_load']);
  });

  it.each([
    ['--vary seed=1:1000:1 --vary nic.commands=1:1000:1 hello', '1,000,000 points (1000 x 1000)'],
    ['--vary seed=1:1000000:1 hello', '1,000,000 points'],
    ['--vary router=ibr3,ibr33 hello', 'Did you mean ibr3?'],
    ['--vary router.vc=2,4 hello', 'Did you mean router.vcs?'],
    // The last points cannot be planned, so this shows that the key is refused before they are reached.
    ['--vary program=hello,missing --vary size=2x2,3x3 --set router.vsc=2', 'Did you mean router.vcs?'],
    ['--vary router=ideal,ibr3 --set router.vsc=2 hello', 'Did you mean router.vcs?'],
    ['--vary n=1,4 --with arg1=8 stencil', 'as many as each other'],
    ['--vary n=2,3 cannon', 'needs a square number'],
    ['--baseline mcrouter hello', 'Choose from: ibr5, ibr3, dsb, dsb-bypass2'],
    ['--shard 0/3 --out x hello', 'I from 1 to N'],
    ['--slurm hello', 'Add --out'],
    ['--pattern uniform hello', 'a program brings its own'],
    ['--size 4x4', 'nothing to run'],
  ])('refuses %s before anything starts', (words, reason) => {
    expect(cached(words)).toMatchObject({ exit: 2, status: 'error', message: expect.stringContaining(reason) });
  });
});
