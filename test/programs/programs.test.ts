import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { forkJoin, sharedServices, twoChains } from '../../src/experiments/studies/flee-routing/stream-shapes.ts';
import { builtInPrograms } from '../../src/toolchain/built-in-programs.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { CROSS_COMPILER, compile, compileForMpich, MPICH, outputOf, run, runUnderMpich } from '../support/mpi.ts';
import { describeWith, scratchFolder } from '../support/tools.ts';

const scratch = scratchFolder();
const sourceOf = (name) => packagePath('programs', `${name}.c`);

/** What each command prints under MPICH, on any number of ranks that it accepts. */
const ANSWERS = {
  'bitonic 8192': 'bitonic: 8192 keys sorted, checksum 64e3bdeb',
  'bitonic 500': 'bitonic: 500 keys sorted, checksum a4b57fc5',
  'cannon 80': 'cannon: 80 x 80 product, checksum ed0ae2d7',
  'cannon 15': 'cannon: 15 x 15 product, checksum 782787d2',
  'stencil 96 2': 'stencil: 96 x 96 after 2 iterations, checksum cfb9201f',
  'stencil 33 1': 'stencil: 33 x 33 after 1 iterations, checksum 631e1285',
  nqueens: 'nqueens: 13 queens have 73712 solutions',
  'nqueens 11': 'nqueens: 11 queens have 2680 solutions',
  'nqueens 8': 'nqueens: 8 queens have 92 solutions',
  'fft 16': 'fft: 16 x 16 transform, sum of magnitudes 8.627786e+02',
  'is 3000': 'is: 3000 keys sorted, checksum ffa0866c',
  'cg 100': 'cg: 100 unknowns, norm of the solution 15.32237',
  'lu 7 2': 'lu: 2 systems of 7 x 7 x 7, checksum c2bac6bd',
  'bt 7 2': 'bt: 2 systems of 7 x 7 x 7, checksum c2bac6bd',
  'mg 8': 'mg: 8 x 8 x 8 after 4 V-cycles, greatest error 4.893e-04',
};

function runChecked(options, command) {
  const result = run(options, ...command.split(' '));
  expect(outputOf(result)).toBe(`${ANSWERS[command]} (checked)\n`);
  return result;
}

describeWith(MPICH, 'the answers that these tests expect', () => {
  const names = [...new Set(Object.keys(ANSWERS).map((command) => command.split(' ')[0]))];
  it.each(names)('are what %s prints under MPICH', (name) => {
    const executable = compileForMpich([sourceOf(name)], join(scratch, name));
    for (const [command, answer] of Object.entries(ANSWERS)) {
      const [program, ...args] = command.split(' ');
      if (program === name) expect(runUnderMpich(1, executable, ...args)).toBe(`${answer} (checked)\n`);
    }
  });
});

describe.each([
  { name: 'bitonic', size: 8192, tiny: 500 },
  { name: 'cannon', size: 80, tiny: 15 },
  { name: 'stencil', size: '96 2', tiny: '33 1' },
  { name: 'nqueens', size: 11, tiny: 8 },
])('$name', ({ name, size, tiny }) => {
  const meshes = [4 * 4, 8 * 8, 16 * 16];

  it('is right on ibr3, and takes fewer cycles as the mesh grows', () => {
    const [small, medium, large] = meshes.map((mesh) =>
      runChecked(`ranks=${mesh} router.name=ibr3`, `${name} ${size}`),
    );
    for (const cyclesOf of [(result) => result.cycles, (result) => result.region.cycles]) {
      expect(cyclesOf(medium)).toBeLessThan(cyclesOf(small));
      expect(cyclesOf(large)).toBeLessThan(cyclesOf(medium));
    }
  });

  it.each(['router.name=ibr5', 'router.name=ibr4 placement=shuffled'])('is right on each mesh with %s', (options) => {
    for (const mesh of meshes) runChecked(`ranks=${mesh} ${options}`, `${name} ${tiny}`);
  });
});

describe('the built-in programs', () => {
  it.each([
    [16, 'nqueens'],
    [7, 'bitonic 500'],
    [7, 'stencil 33 1'],
    [6, 'fft 16'],
    [20, 'fft 16'],
    [5, 'is 3000'],
    [6, 'cg 100'],
    [8, 'mg 8'],
    [6, 'lu 7 2'],
    [9, 'bt 7 2'],
  ])('are right on %d ranks: %s', (ranks, command) => void runChecked(`ranks=${ranks}`, command));

  it('stream the stencil from off-chip memory to the same answer', () => {
    expect(outputOf(run('ranks=6', 'stream-stencil', 33, 1))).toBe(`stream-${ANSWERS['stencil 33 1']} (checked)\n`);
  });

  it.each([
    ['one-to-one', 1],
    ['one-to-all', 11],
    ['all-to-one', 11],
    ['all-to-all', 12 * 11],
  ])('move just the kilobytes that they should in %s', (name, messages) => {
    const result = run('ranks=12', name);
    expect(outputOf(result)).toMatch(/\(checked\)\n$/);
    const packetsOfData = 52 * messages;
    expect(result.region.network.packets).toBeGreaterThanOrEqual(packetsOfData);
    expect(result.region.network.packets).toBeLessThan(1.2 * packetsOfData);
  });

  // The checksums are those that it prints on 16 ranks under MPICH.
  it.each([
    ['fork-join', forkJoin, '1c0f4a74'],
    ['services', sharedServices, '1812e098'],
    ['chains', twoChains, 'bd650dc2'],
  ])('stream through %s the volumes of its task graph', (graph, flows, checksum) => {
    const result = run('ranks=16 router.name=ideal nic.packetFlits=259', 'streams', graph, 3);
    expect(outputOf(result)).toBe(`streams: 3 blocks through ${graph}, checksum ${checksum} (checked)\n`);
    const words = 3 * 8 * flows.reduce((sum, { volume }) => sum + volume, 0);
    expect(result.region.network.flits / words).toBeCloseTo(1.03, 1);
  });

  it('say hello from every rank', () => {
    const lines = outputOf(run('ranks=3', 'hello')).trim().split('\n');
    expect(lines.sort()).toEqual([0, 1, 2].map((rank) => `Hello from rank ${rank} of 3`));
  });

  it('know which rank counts they cannot use', () => {
    const problem = (name, ranks) => builtInPrograms.get(name).rankProblem(ranks);
    expect(problem('cannon', 12)).toBe('cannon needs a square number of ranks, not 12: use -n 9 or -n 16');
    expect(problem('mg', 12)).toBe('mg needs a power of two of ranks, not 12: use -n 8 or -n 16');
    expect([problem('cannon', 9), problem('mg', 8), problem('bitonic', 12)]).toEqual([undefined, undefined, undefined]);
  });

  it.each([
    ['cannon', 'cannon: needs a square number of ranks, not 3: use -n 1 or -n 4'],
    ['nqueens 8x', 'nqueens: N must be a whole number from 1 to 18; the usage is: nqueens [N]'],
    ['nqueens 8 8', 'nqueens: too many arguments; the usage is: nqueens [N]'],
  ])('refuse "%s" on three ranks in one line', (command, line) => {
    expect(run('ranks=3', ...command.split(' '))).toMatchObject({ exitCode: 2, output: '', errorOutput: `${line}\n` });
  });

  it.each(builtInPrograms.entries.filter(({ usualRanks }) => usualRanks))(
    'get under way on the fewest ranks that suit them, and not on fewer or too many: $name',
    ({ name, usualRanks: { least, most } }) => {
      const isRefused = (ranks) => run(`ranks=${ranks} maxCycles=60000`, name).errorOutput.startsWith(`${name}: `);
      expect(isRefused(least)).toBe(false);
      if (least > 4) expect(isRefused(least / 4)).toBe(true);
      if (most < 4096) expect([isRefused(most), isRefused(4 * most)]).toEqual([false, true]);
    },
  );

  it('warn once of requests for memory that differ only in their sizes', () => {
    expect(run('ranks=4', 'fft').warnings).toHaveLength(1);
  });

  it('say how much memory would do, and it does', () => {
    const { exitCode, errorOutput } = run('ranks=1', 'stencil', 256, 0);
    expect(exitCode).toBe(2);
    const [setting] = /memory\.bytes=\S+/.exec(errorOutput);
    outputOf(run(`ranks=1 ${setting}`, 'stencil', 256, 0));
  });
});

describeWith([CROSS_COMPILER], 'one wrong bit in a message', () => {
  it.each(['bitonic 500', 'cannon 15', 'stencil 8 1', 'nqueens 8'])('fails the check of %s', (command) => {
    const [name, ...args] = command.split(' ');
    const corrupt = join(import.meta.dirname, 'fixtures', 'corrupt.h');
    const elf = compile(['-include', corrupt, sourceOf(name)], join(scratch, `${name}.elf`));
    expect(run('ranks=4', elf, ...args)).toMatchObject({ exitCode: 1, errorOutput: `${name}: the answer is WRONG\n` });
  });
});
