// Clock and power against supply voltage, from a 65 nm synthesis and the alpha-power law of gate delay.

/** Cycles a hop. */
export const MODES = [1, 2, 3] as const;
export const DEEPEST_MODE = 3;
/** The fixed router that the paper compares with. Its further stage does not raise the clock. */
export const REFERENCE_MODE = 4;

export const [LEAST_MILLIVOLTS, FULL_MILLIVOLTS] = [600, 1200];
const THRESHOLD_MILLIVOLTS = 400;
const DELAY_EXPONENT = 1.3;
/** By mode from 1, at the full supply. */
const FASTEST_MHZ = [411, 511, 614, 614];

function gateSpeed(millivolts: number): number {
  return (millivolts - THRESHOLD_MILLIVOLTS) ** DELAY_EXPONENT / millivolts;
}

export function fastestMHz(mode: number, millivolts: number): number {
  return FASTEST_MHZ[mode - 1] * (gateSpeed(millivolts) / gateSpeed(FULL_MILLIVOLTS));
}

/** The lowest supply, in whole millivolts, at which a mode meets a clock. Undefined if even the full one will not do. */
export function leastMillivolts(mode: number, mhz: number): number | undefined {
  let [tooLow, enough] = [LEAST_MILLIVOLTS - 1, FULL_MILLIVOLTS + 1];
  while (enough - tooLow > 1) {
    const middle = (tooLow + enough) >> 1;
    if (fastestMHz(mode, middle) >= mhz) enough = middle;
    else tooLow = middle;
  }
  return enough > FULL_MILLIVOLTS ? undefined : enough;
}

/** As a share of what mode 3 draws at its fastest. Every mode switches the same capacitance, and leakage is left out. */
export function relativePower(mhz: number, millivolts: number): number {
  return (mhz / fastestMHz(DEEPEST_MODE, FULL_MILLIVOLTS)) * (millivolts / FULL_MILLIVOLTS) ** 2;
}

/** Why a mode cannot run so, with what would do; or undefined if it can. */
export function timingProblem(mode: number, mhz: number, millivolts: number): string | undefined {
  const fastest = Math.floor(fastestMHz(mode, millivolts));
  if (mhz <= fastest) return undefined;
  const needed = leastMillivolts(mode, mhz);
  const deeper = MODES.find((other) => fastestMHz(other, millivolts) >= mhz);
  const remedies = [
    `a clock of ${fastest} MHz`,
    ...(needed === undefined ? [] : [`a supply of ${needed} mV`]),
    ...(deeper === undefined ? [] : [`mode ${deeper}`]),
  ];
  return `mode ${mode} cannot run at ${mhz} MHz on ${millivolts} mV; it takes ${remedies.join(', or ')}`;
}

export interface OperatingPoint {
  readonly mode: number;
  readonly mhz: number;
  readonly millivolts: number;
  /** As `relativePower` gives it. */
  readonly power: number;
}

/**
 * The cheapest way for a mode to carry `target` million flits a second from each node, if it saturates at `throughput`
 * flits a cycle. Undefined if it cannot.
 */
export function pointFor(mode: number, throughput: number, target: number): OperatingPoint | undefined {
  const mhz = target / throughput;
  const millivolts = leastMillivolts(mode, mhz);
  return millivolts === undefined ? undefined : { mode, mhz, millivolts, power: relativePower(mhz, millivolts) };
}

/** The point of least power among all modes, whose `throughputs` are given from mode 1 on. */
export function cheapestPoint(throughputs: readonly number[], target: number): OperatingPoint | undefined {
  const points = MODES.flatMap((mode) => pointFor(mode, throughputs[mode - 1], target) ?? []);
  return points.sort((a, b) => a.power - b.power)[0];
}
