// What a flit-hop costs with cores and NICs, beside what it costs BookSim with neither.
import { runBookSim, runProgram, withBookSim } from './processes.ts';
import { printRatio, scaled } from './ratios.ts';

const BOOKSIM_SECONDS = 15;
const MOST_SHARE = 0.25;

/** BookSim pays for idle routers too, so its flit-hop is cheapest at a load like these, just short of saturation. */
const CHIPS = [
  { side: 8, load: 0.3, programs: ['all-to-all 4096', 'fft 512', 'fft 256'] },
  { side: 16, load: 0.15, programs: ['all-to-all 256', 'fft 1024'] },
];

export async function benchChip(): Promise<void> {
  withBookSim((binary) => {
    console.log("A flit-hop of the whole chip against one of BookSim's network, whole process");
    for (const { side, load, programs } of CHIPS) {
      const bookSim = runBookSim(binary, side, load, scaled(BOOKSIM_SECONDS));
      const theirs = (1e9 * bookSim.cpuSeconds) / bookSim.flitHops;
      for (const program of programs) {
        const { result, cpuSeconds } = runProgram(side ** 2, program);
        const ours = (1e9 * cpuSeconds) / result.network.flitHops;
        const detail = `${ours.toFixed(0)} ns against ${theirs.toFixed(0)} ns, in ${cpuSeconds.toFixed(1)} s`;
        printRatio(`${side}x${side} ${program}`, ours / theirs, 'at most', MOST_SHARE, detail);
      }
    }
  });
}
