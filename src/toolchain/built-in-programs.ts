// The example programs that ship compiled. Their sources are programs/NAME.c; docs/programs.md describes them.
import { Catalog, type Named } from '../base/design.ts';
import { packagePath } from './package-files.ts';

export interface BuiltInProgram extends Named {
  /** The name and the arguments, each with its default. */
  readonly usage: string;
  readonly elfPath: string;
  /** Where only some powers of four, from 4 up, suit its default arguments and the default memory. */
  readonly usualRanks?: { readonly least: number; readonly most: number };
  /** Why the program cannot run on this many ranks, with the remedy; undefined if it can. */
  rankProblem(ranks: number): string | undefined;
}

/** Says what a rank count lacks, in words that follow the program's name. */
type RankRule = (ranks: number) => string | undefined;

const anyCount: RankRule = () => undefined;

const square: RankRule = (ranks) => {
  const side = Math.floor(Math.sqrt(ranks));
  if (side * side === ranks) return undefined;
  return `needs a square number of ranks, not ${ranks}: use -n ${side ** 2} or -n ${(side + 1) ** 2}`;
};

const twoOrMore: RankRule = (ranks) => (ranks >= 2 ? undefined : 'needs two ranks or more: use -n 2');

const sixteen: RankRule = (ranks) => (ranks === 16 ? undefined : `needs 16 ranks, not ${ranks}: use -n 16`);

const powerOfTwo: RankRule = (ranks) => {
  const lower = 2 ** Math.floor(Math.log2(ranks));
  if (lower === ranks) return undefined;
  return `needs a power of two of ranks, not ${ranks}: use -n ${lower} or -n ${2 * lower}`;
};

function program(usage: string, summary: string, rule: RankRule = anyCount): BuiltInProgram {
  const name = usage.replace(/ .*/, '');
  const rankProblem = (ranks: number): string | undefined => {
    const problem = rule(ranks);
    return problem && `${name} ${problem}`;
  };
  return { name, summary, usage, elfPath: packagePath('programs', 'elf', `${name}.elf`), rankProblem };
}

function suiting(least: number, most: number, entry: BuiltInProgram): BuiltInProgram {
  return { ...entry, usualRanks: { least, most } };
}

export const builtInPrograms: Catalog<BuiltInProgram> = new Catalog('program', [
  program('hello', 'Every rank prints its number'),
  program('bitonic [KEYS=131072]', 'Bitonic sort of Xorshift integers'),
  program('cannon [N=256]', "Cannon's product of two N x N integer matrices", square),
  program('stencil [N=256] [ITERATIONS=32]', 'Five-point mean over an N x N grid of integers'),
  program('nqueens [N=13]', 'Counts the ways to place N queens'),
  program('one-to-one [BYTES=1024]', 'One message from the first rank to the last', twoOrMore),
  program('one-to-all [BYTES=1024] [WIDTH]', 'A broadcast along the top row and down the columns'),
  program('all-to-one [BYTES=1024] [WIDTH]', 'A sum up the columns and along the top row'),
  suiting(4, 256, program('all-to-all [BYTES=1024] [WIDTH]', 'Every rank sends to every other')),
  suiting(16, 4096, program('fft [N=256]', 'Two-dimensional FFT with an all-to-all transpose')),
  program('stream-stencil [N=512] [ITERATIONS=2]', 'The stencil, streamed from off-chip memory by DMA'),
  suiting(16, 4096, program('is [KEYS=131072]', 'Bucket sort with an irregular all-to-all, in the manner of NAS IS')),
  program('cg [N=2048]', 'Conjugate gradients on a sparse matrix, in the manner of NAS CG'),
  program('mg [N=32]', 'Multigrid on an N x N x N cube, in the manner of NAS MG', powerOfTwo),
  suiting(4, 1024, program('lu [N=32] [SYSTEMS=2]', 'Wavefronts through an N x N x N cube, in the manner of NAS LU')),
  program('bt [N=32] [SYSTEMS=2]', 'Line solves with cyclic shifts, in the manner of NAS BT and SP', square),
  program('phases [ROUNDS=4] [HINTS=1]', "Picks the routers' predictor, mode, clock and supply for each of its phases"),
  suiting(
    16,
    16,
    program(
      'streams [GRAPH=fork-join] [BLOCKS=16]',
      'Blocks through a graph of tasks: fork-join, services or chains',
      sixteen,
    ),
  ),
]);
