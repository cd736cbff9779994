// What Chen's thesis synthesises in TSMC's 0.18 um process at 100 MHz: routers of 5 ports, with 2 VCs of 4 flits of 34
// bits in each unit.

export interface UnitCost {
  readonly areaUm2: number;
  /** Dynamic. */
  readonly powerMw: number;
}

/** A router with 1 unit, with 2, and so on. */
const ROUTERS: readonly UnitCost[] = [
  { areaUm2: 55_836.95, powerMw: 3.9385 },
  { areaUm2: 95_291.38, powerMw: 6.7721 },
  { areaUm2: 136_894.67, powerMw: 9.8725 },
  { areaUm2: 175_055.13, powerMw: 12.5345 },
  { areaUm2: 222_226.81, powerMw: 15.7131 },
];

/** What the thesis's mesh of 16 has beyond its routers, for each of them. */
const REST: UnitCost = { areaUm2: 522_411.08 / 16, powerMw: 22.2389 / 16 };

/** Undefined past 5 units. */
export function routerCost(units: number): UnitCost | undefined {
  return ROUTERS[units - 1];
}

/** Of a network whose routers have so many units each, if the thesis gives all of them. */
export function networkCost(units: readonly number[]): UnitCost | undefined {
  if (units.some((count) => routerCost(count) === undefined)) return undefined;
  const total = (figure: keyof UnitCost): number =>
    Number(units.reduce((sum, count) => sum + ROUTERS[count - 1][figure] + REST[figure], 0).toFixed(4));
  return { areaUm2: total('areaUm2'), powerMw: total('powerMw') };
}
