// Tables 3 and 4 of Matsumura, Nakano and Miyauchi, "A virtual output queuing on-chip router with dynamical control
// schemes for buffers": five ports and 64-bit flits on a Cyclone IV GX, by Quartus II 11.0.
import type { RouterCost } from '../router/router.ts';

export const VOQ_PAPER =
  'Matsumura, Nakano and Miyauchi, "A virtual output queuing on-chip router with dynamical control schemes for buffers"';

export interface Synthesis {
  /** Of each input port. */
  readonly slots: number;
  readonly logicElements: number;
  readonly combinational: number;
  readonly registers: number;
  readonly mhz: number;
}

function rows(...table: (readonly number[])[]): Synthesis[] {
  return table.map(([slots, logicElements, combinational, registers, mhz]) => ({
    slots,
    logicElements,
    combinational,
    registers,
    mhz,
  }));
}

export type SynthesisedRouter = 'dynamic-voq' | '4vc' | 'voq' | 'multi-voq';

export const SYNTHESES: Readonly<Record<SynthesisedRouter, readonly Synthesis[]>> = {
  'dynamic-voq': rows([8, 9539, 7888, 3860, 36.66], [16, 13_980, 11_051, 6825, 36.29]),
  '4vc': rows([8, 7172, 5830, 3065, 76.66], [16, 10_368, 7630, 5585, 74.62]),
  voq: rows([8, 4690, 3346, 2800, 59.3], [16, 8002, 5188, 5400, 62.46]),
  'multi-voq': rows(
    [8, 6501, 5228, 3096, 48.2],
    [16, 9207, 7099, 5656, 42.84],
    [24, 12_254, 9183, 8176, 37.78],
    [32, 15_787, 10_590, 10_616, 45.74],
  ),
};

/**
 * For a size that the paper lacks, the area lies on the line through the two nearest that it has. The clock follows no
 * line, and is the nearest one's. `isAlike` says that ports, queues and flits are the paper's.
 */
export function fpgaCost(router: SynthesisedRouter, slots: number, isAlike: boolean): RouterCost {
  const distance = (row: Synthesis): number => Math.abs(row.slots - slots);
  const [nearest, next] = SYNTHESES[router].toSorted((one, other) => distance(one) - distance(other));
  const perSlot = (next.logicElements - nearest.logicElements) / (next.slots - nearest.slots);
  const caveats = [
    ...(isAlike ? [] : [`${router} is costed with the paper's 5 ports, queues and 64-bit flits.`]),
    ...(nearest.slots === slots
      ? []
      : [`${router} with ${slots} slots a port is estimated from ${nearest.slots} and ${next.slots}.`]),
  ];
  return {
    source: VOQ_PAPER,
    process: 'Cyclone IV FPGA',
    area: { value: Math.round(nearest.logicElements + perSlot * (slots - nearest.slots)), unit: 'logic elements' },
    clock: { value: nearest.mhz, unit: 'MHz' },
    ...(caveats.length > 0 && { caveat: caveats.join(' ') }),
  };
}
