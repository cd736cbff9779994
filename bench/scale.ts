// The largest chip's memory, and whether time grows faster than the work does.
import { type Cost, meshArguments, runProgram, runTraffic } from './processes.ts';
import { printRatio } from './ratios.ts';

const MOST_RANKS = 4096;
const MOST_MEGABYTES = 1000;
/** Work is counted in instructions. On a small chip, a flit-hop takes about as long as this many. */
const FLIT_HOP_WORK = 100;

interface Run extends Cost {
  readonly work: number;
}

/** A tile of `stencil` stays 16 x 16, so that every node does the same. */
function stencil(side: number, iterations: number): Run {
  const { result, ...cost } = runProgram(side ** 2, `stencil ${16 * side} ${iterations}`);
  return { ...cost, work: result.instructions + FLIT_HOP_WORK * result.network.flitHops };
}

/** The load is the same share of what each mesh can carry. */
function traffic(side: number, periodCycles: number): Run {
  const { point, ...cost } = runTraffic(meshArguments(side, 1.6 / side, periodCycles));
  return { ...cost, work: point.cycles * side ** 2 * point.accepted * (point.hops ?? 0) };
}

function printGrowth(what: string, small: Run, large: Run): void {
  const [time, work] = [large.cpuSeconds / small.cpuSeconds, large.work / small.work];
  const memory = `${small.peakMegabytes.toFixed(0)} MB, then ${large.peakMegabytes.toFixed(0)} MB`;
  const detail = `${small.cpuSeconds.toFixed(1)} s, then ${large.cpuSeconds.toFixed(1)} s for ${work.toFixed(1)} times the work; ${memory}`;
  printRatio(what, time / work, 'at most', 1, detail);
}

export async function benchScale(): Promise<void> {
  console.log(`Peak memory in MB on ${MOST_RANKS} cores`);
  for (const program of ['stencil', 'nqueens']) {
    const { peakMegabytes, cpuSeconds } = runProgram(MOST_RANKS, program);
    printRatio(program, peakMegabytes, 'at most', MOST_MEGABYTES, `in ${cpuSeconds.toFixed(1)} s`);
  }
  console.log('Growth of the time over growth of the work, whole process');
  printGrowth('stencil, 10 x the cycles', stencil(8, 100), stencil(8, 1000));
  printGrowth('stencil, 100 to 1,024 nodes', stencil(10, 64), stencil(32, 64));
  printGrowth('stencil, 400 to 4,096 nodes', stencil(20, 16), stencil(64, 16));
  printGrowth('traffic, 10 x the cycles', traffic(8, 30_000), traffic(8, 300_000));
  printGrowth('traffic, 100 to 1,024 nodes', traffic(10, 20_000), traffic(32, 20_000));
  printGrowth('traffic, 400 to 4,096 nodes', traffic(20, 5000), traffic(64, 5000));
}
