import * as z from 'zod';
import { isAbove, onlyIf } from '../../base/conditions.ts';
import { list, wholeNumbers } from '../../base/lists.ts';
import {
  choice,
  custom,
  flag,
  integer,
  numberFromText,
  real,
  type Setting,
  type SettingsOf,
} from '../../base/setting-types.ts';
import { type Automatic, automatic, FAIR_FLITS, vcs } from '../router/router.ts';
import type { CircuitRules } from './circuit-control.ts';
import { FITTED_FO4_PER_MM2 } from './delays.ts';

/** At 65 nm. */
export const PAPER_PJ_PER_BIT = { latch: 0.12, mm: 0.15 } as const;

export interface RnocValues extends CircuitRules {
  wormholeNetworks: number;
  circuitNetworks: Automatic;
  wormholeMHz: number[];
  circuitMHz: number[];
  vcs: number;
  unitFlits: Automatic;
  shareBuffers: boolean;
  bypass: boolean;
  errorCycles: number;
  steering: 'turns' | 'first' | 'class';
  circuits: number[][];
  linkMm: number;
  wireFo4PerMm2: number;
  fo4Ps: number;
  latchPjPerBit: number;
  wirePjPerBitMm: number;
}

function clocks(kind: string): Setting<number[]> {
  const each = z.preprocess((given) => [given].flat(), z.array(z.int().min(1).max(100_000)));
  const help = `The clock of each ${kind} network, or one for all. Without it, clock.nocMHz.`;
  const accepts = 'whole MHz from 1 to 100000, such as 500 or 1000+500';
  return custom(each, [], { help, accepts }, (text) =>
    /^(none)?$/i.test(text) ? [] : text.split(/[;,+]/).map(numberFromText),
  );
}

const cycles = (fallback: number, min: number, help: string): Setting<number> =>
  integer(fallback, { min, max: 1e6, unit: 'cycles' }, help);

const HAS_CIRCUITS = isAbove('router.circuitNetworks', 0);

export const rnocSettings: SettingsOf<RnocValues> = {
  wormholeNetworks: integer(2, { min: 1, max: 8 }, 'Wormhole networks side by side.'),
  circuitNetworks: automatic(0, 8, 'networks', 'Circuit-switched ones. With auto, 1 unless the routing relays.'),
  wormholeMHz: clocks('wormhole'),
  circuitMHz: onlyIf(HAS_CIRCUITS, clocks('circuit-switched')),
  vcs,
  unitFlits: automatic(1, 512, 'flits', `Slots in each of a link's two units. With auto, ${FAIR_FLITS} for a router.`),
  shareBuffers: flag(true, "The networks share a unit's slots, beyond one for each VC. Otherwise all are divided up."),
  bypass: flag(true, "Units are bypassed as far as each clock allows. Otherwise the cycles are an ordinary router's."),
  errorCycles: integer(
    0,
    { min: 0, max: 16, unit: 'cycles' },
    'What a unit that detects or corrects errors adds to a hop.',
  ),
  steering: onlyIf(
    isAbove('router.wormholeNetworks', 1),
    choice(
      'turns',
      ['turns', 'first', 'class'],
      "Which wormhole network carries a packet: the next or the first with the emptiest interface, or its class's.",
    ),
  ),
  circuits: list(wholeNumbers(2, 2), {
    help: 'Circuits that are always open.',
    accepts: 'pairs of nodes, such as 0>15',
  }),
  circuitFlits: onlyIf(
    HAS_CIRCUITS,
    integer(
      64,
      { min: 1, max: 1e6, unit: 'flits' },
      'A node asks for a circuit when it has so many flits in a row for another. Only a packet this long waits for it.',
    ),
  ),
  holdCycles: onlyIf(
    HAS_CIRCUITS,
    cycles(32, 0, 'The pause that ends such a row, and releases a circuit. At 0 the last flit does.'),
  ),
  retries: onlyIf(
    HAS_CIRCUITS,
    integer(2, { min: 0, max: 1000 }, 'How often a circuit is asked for again if a link was taken.'),
  ),
  backoffCycles: onlyIf(
    HAS_CIRCUITS,
    cycles(16, 1, 'The longest wait before the first retry. It doubles with each of the next six.'),
  ),
  fallback: onlyIf(
    HAS_CIRCUITS,
    flag(true, 'After the retries, a packet that waits goes by wormhole. Otherwise it keeps trying.'),
  ),
  linkMm: real(3, { min: 0.01, max: 100, unit: 'mm' }, 'The length of a link between neighbouring nodes.'),
  wireFo4PerMm2: real(
    FITTED_FO4_PER_MM2,
    { min: 0.001, max: 1000 },
    'Delay of 1 mm of wire without repeaters, in FO4.',
  ),
  fo4Ps: real(25, { min: 0.1, max: 1000, unit: 'ps' }, 'The delay of one FO4, which turns periods into clocks.'),
  latchPjPerBit: real(PAPER_PJ_PER_BIT.latch, { min: 0, max: 1000, unit: 'pJ' }, 'Energy of latching a bit in a unit.'),
  wirePjPerBitMm: real(PAPER_PJ_PER_BIT.mm, { min: 0, max: 1000, unit: 'pJ' }, 'Energy of a bit on 1 mm of wire.'),
};
