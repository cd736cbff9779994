import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { sum } from '../../src/base/numbers.ts';
import { groupBy } from '../../src/base/text.ts';
import { State } from '../../src/cpu-mips/core-state.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { racingProgram } from '../machine/racing-programs.ts';
import { ENGINES, finish, start } from '../support/machine.ts';
import { describeWith, manymips, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const FILES = { perfetto: 'json', vcd: 'vcd', 'instruction-trace': 'trace', 'profile-csv': 'csv' };

function traced(name, options, kinds = Object.keys(FILES)) {
  const pathOf = (kind) => join(folder, `${name}.${FILES[kind]}`);
  const { stdout, stderr } = manymips([
    'run',
    '--json',
    '-q',
    ...kinds.flatMap((kind) => [`--${kind}`, pathOf(kind)]),
    ...options,
  ]);
  expect(stderr).toBe('');
  const { host, ...result } = JSON.parse(stdout);
  return {
    result,
    pathOf,
    ...Object.fromEntries(kinds.map((kind) => [FILES[kind], readFileSync(pathOf(kind), 'utf8')])),
  };
}

const rowsOf = (csv) =>
  csv
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));

/** By the dotted name of each signal, its changes as [time, value]. */
function wavesOf(vcd) {
  const [scopes, byId, waves] = [[], new Map(), new Map()];
  let time = 0;
  for (const words of vcd.split('\n').map((line) => line.split(' '))) {
    if (words[0] === '$scope') scopes.push(words[2]);
    else if (words[0] === '$upscope') scopes.pop();
    else if (words[0] === '$var') waves.set([...scopes, words[4]].join('.'), byId.set(words[3], []).get(words[3]));
    else if (words[0][0] === '#') time = Number(words[0].slice(1));
    else if (words[0][0] === 'b') byId.get(words[1]).push([time, Number.parseInt(words[0].slice(1), 2)]);
  }
  return waves;
}

const PROGRAM = ['-n', '4', '--set', 'core.multiplyCycles=3', '--set', 'router.vcs=1', 'cannon', '4'];

it('a profile counts each instruction once, however often DMA rewinds its core', () => {
  const { file, settings } = racingProgram(2);
  const [reference, fast] = [ENGINES[0], ENGINES[2]].map((engine) => {
    const run = start(file, settings, { ...engine, countsInstructions: true });
    for (const core of run.chip.cores) core.write(State.Weight, 1);
    const { instructions } = finish(run);
    const { start: first, end } = run.chip.image.text;
    const counts = Array.from({ length: (end - first) / 4 }, (_, word) =>
      run.chip.processors.countAt(first + 4 * word),
    );
    expect(sum(counts)).toBeGreaterThan(0.9 * instructions);
    return counts;
  });
  expect(fast).toEqual(reference);
});

describe('traces', () => {
  const all = traced('all', ['--profile', ...PROGRAM]);
  const { profile, ...result } = all.result;
  const { traceEvents } = JSON.parse(all.json);
  const spans = traceEvents.filter(({ ph }) => ph === 'X');
  const nanoseconds = (microseconds) => Math.round(1000 * microseconds);

  it('change nothing, and are the same on both engines and without stepping', () => {
    const alone = traced('alone', PROGRAM, ['perfetto', 'profile-csv']);
    const reference = traced('reference', ['--engine', 'reference', ...PROGRAM]);
    expect(alone.csv).toBe(all.csv);
    expect([result, alone.result]).toEqual([traced('none', PROGRAM, []).result, result]);
    expect([
      alone.json === all.json,
      ...Object.values(FILES).map((kind) => reference[kind] === all[kind]),
    ]).not.toContain(false);
  });

  it('have a line for each instruction', () => {
    const byRank = groupBy(rowsOf(all.trace), ([, rank]) => rank);
    expect([...byRank.values()].map(({ length }) => length)).toEqual(
      result.cores.map(({ instructions }) => instructions),
    );
    expect(all.trace).toMatch(/^0,0,0x00010000,0x3c1c000\d,__start,"lui \$gp, 0x\d",,gp=0x000\d0000$/m);
  });

  it('put every cycle down to a line, and waiting to the caller of MPI', () => {
    for (const bucket of ['compute', 'mpi', 'waiting', 'memoryStall', 'io']) {
      const total = sum(result.cores.map(({ cycles }) => cycles[bucket]));
      expect([profile.lines, profile.functions].map((rows) => sum(rows.map((row) => row[bucket])))).toEqual([
        total,
        total,
      ]);
    }
    expect(profile.lines.filter((row) => row.function === null)).toEqual([]);
    for (const { file, line, call } of profile.lines.filter(({ waiting }) => waiting > 0))
      expect(readFileSync(packagePath('programs', file), 'utf8').split('\n')[line - 1]).toContain(call);
  });

  it("keep to Perfetto's rules: spans on a track do not overlap, and each arrow joins two", () => {
    const byTrack = groupBy(spans, ({ tid }) => tid);
    const endOf = ({ ts, dur }) => nanoseconds(ts) + nanoseconds(dur);
    for (const track of byTrack.values()) {
      track.sort((one, other) => one.ts - other.ts);
      expect(track.filter((span, place) => place > 0 && nanoseconds(span.ts) < endOf(track[place - 1]))).toEqual([]);
    }
    const arrows = groupBy(
      traceEvents.filter(({ id }) => id !== undefined),
      ({ id }) => id,
    );
    const isInSpan = ({ tid, ts }) => byTrack.get(tid).some((span) => span.ts <= ts && nanoseconds(ts) < endOf(span));
    const isSound = ([tail, head]) =>
      tail.ph + head.ph + head.bp === 'sfe' && tail.ts < head.ts && [tail, head].every(isInSpan);
    expect([arrows.size > 50, [...arrows.values()].filter((ends) => !isSound(ends))]).toEqual([true, []]);
    const waited = sum(spans.filter(({ cat }) => cat === 'mpi').map(({ args }) => args.waitingCycles));
    expect(waited).toBe(sum(result.cores.map(({ cycles }) => cycles.waiting)));
  });

  it('show every flit that leaves a router', () => {
    const sent = [...wavesOf(all.vcd)].filter(([name]) => name.endsWith('.sent'));
    const areaOf = (changes) =>
      sum(changes.slice(1).map(([time], before) => (time - changes[before][0]) * changes[before][1]));
    expect(sum(sent.map(([, changes]) => areaOf(changes))) / 1000).toBe(result.network.flitHops);
  });

  it('keep to the ranks, cycles and signals that are asked for', () => {
    const [from, to] = [2000, 9000];
    const some = traced('some', [
      '--trace-ranks',
      '1,3',
      '--trace-cycles',
      `${from}:${to}`,
      '--vcd-signals',
      '*.vc0.fl*',
      ...PROGRAM,
    ]);
    const isInside = ([cycle, rank]) => cycle >= from && cycle < to && rank % 2 === 1;
    expect(rowsOf(some.trace).join()).toBe(rowsOf(all.trace).filter(isInside).join());
    expect(sum(rowsOf(some.csv).map((row) => Number(row[4])))).toBe(2 * (to - from));
    const events = JSON.parse(some.json).traceEvents.filter(({ ph }) => ph !== 'M');
    expect([events.length > 10, events.every(({ ts, pid }) => isInside([nanoseconds(ts), pid - 1]))]).toEqual([
      true,
      true,
    ]);
    expect([...wavesOf(some.vcd).keys()].every((name) => /^router[13]\..*vc0\.flits$/.test(name))).toBe(true);
  });

  describeWith(['vcd2fst'], 'in GTKWave', () => {
    it('come back from its own format with the same changes', () => {
      const fst = join(folder, 'all.fst');
      execFileSync('vcd2fst', [all.pathOf('vcd'), fst]);
      const back = wavesOf(execFileSync('fst2vcd', [fst], { encoding: 'utf8', maxBuffer: 2 ** 28 }));
      const settled = (waves) => [...waves].map(([name, changes]) => `${name} ${[...new Map(changes)]}`);
      expect(settled(back)).toEqual(settled(wavesOf(all.vcd)));
    });
  });

  describeWith(['mipsel-linux-gnu-gcc'], 'of a token that goes from rank to rank', () => {
    it('have an arrow from each send to its receive', () => {
      const events = JSON.parse(
        traced('ring', ['-n', '4', packagePath('test/debug/fixtures/ring.c')], ['perfetto']).json,
      ).traceEvents;
      const callAt = ({ tid, ts }) =>
        events.find((span) => span.tid === tid && span.ts <= ts && ts < span.ts + span.dur).name;
      const ends = events
        .filter(({ name }) => name === 'message')
        .map((end) => `${end.pid - 1} ${callAt(end)} ${end.args?.bytes}`);
      expect(ends).toEqual([0, 1, 2].flatMap((rank) => [`${rank} MPI_Send 16`, `${rank + 1} MPI_Recv undefined`]));
    });
  });
});
