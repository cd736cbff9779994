// Finds the knee of the latency curve. The search keeps no state: each step follows from the points so far.
import type { SaturationFigures, TrafficPoint } from './result.ts';

const KNEE_LATENCY_FACTOR = 3;
const LIGHT_LOAD = 0.005;
/** The search ends when the knee is known to this share of itself. */
const PRECISION = 0.015;

function tidy(load: number): number {
  return Number(load.toPrecision(3));
}

function isBelowKnee({ saturated, packetLatency }: TrafficPoint, mostLatency: number): boolean {
  return !saturated && packetLatency !== null && packetLatency <= mostLatency;
}

/** `points` are in the order in which they ran: the heaviest load, then the lightest. A `kneeLatency` of 0 is the usual one. */
export function saturationFigures(points: readonly TrafficPoint[], kneeLatency: number = 0): SaturationFigures | null {
  const [heaviest, lightest] = points;
  const zeroLoadLatency = lightest?.packetLatency ?? null;
  if (zeroLoadLatency === null) return null;
  const mostLatency = kneeLatency || KNEE_LATENCY_FACTOR * zeroLoadLatency;
  if (!isBelowKnee(lightest, mostLatency)) return null;
  const load = Math.max(...points.filter((point) => isBelowKnee(point, mostLatency)).map(({ offered }) => offered));
  return { load, throughput: heaviest.accepted, zeroLoadLatency };
}

/** The next load to try, or undefined when the search is over. */
export function nextSearchLoad(
  points: readonly TrafficPoint[],
  maxLoad: number,
  kneeLatency: number,
): number | undefined {
  if (points.length === 0) return maxLoad;
  if (points.length === 1) return tidy(Math.min(LIGHT_LOAD, (points[0].accepted || maxLoad) / 20));
  const below = saturationFigures(points, kneeLatency)?.load;
  if (below === undefined || below === maxLoad) return undefined;
  const above = Math.min(...points.map(({ offered }) => offered).filter((load) => load > below));
  if (above - below <= PRECISION * above) return undefined;
  // The knee is seldom far from the saturation throughput, so that makes a better first guess than the middle.
  const guess = tidy(0.9 * points[0].accepted);
  return guess > below && guess < above ? guess : tidy(Math.min((below + above) / 2, 1.25 * Math.max(below, guess)));
}
