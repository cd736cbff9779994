// Colours that read on dark and light terminals. Every mark also has a character, for a terminal without colour.
import type { Doing } from '../../debug/doing.ts';
import type { CycleBuckets } from '../../machine/result.ts';
import type { Hold } from '../../noc/inspection.ts';
import type { Style } from './cells.ts';

export const enum Colour {
  Ink = 16,
  Night = 26,
  Blue = 39,
  Teal = 37,
  Green = 71,
  Purple = 170,
  Red = 203,
  Orange = 214,
  Yellow = 220,
  White = 231,
  Card = 236,
  Border = 240,
  Slate = 243,
  Grey = 245,
  Pale = 252,
}

export const DIM: Style = { fg: Colour.Grey };
export const BOLD: Style = { bold: true };
export const ACCENT: Style = { fg: Colour.Teal, bold: true };
export const ALARM: Style = { fg: Colour.Red, bold: true };
export const CURSOR_STYLE: Style = { bold: true, inverse: true };
export const SELECTED: Style = { inverse: true };

export interface Mark {
  readonly colour: number;
  readonly glyph: string;
}

/** By `Doing`. */
export const DOINGS: readonly (Mark & { readonly name: string; readonly short: string })[] = [
  { name: 'done', short: 'done', glyph: '.', colour: Colour.Slate },
  { name: 'computing', short: 'run', glyph: '#', colour: Colour.Green },
  { name: 'sending', short: 'send', glyph: 's', colour: Colour.Orange },
  { name: 'receiving', short: 'recv', glyph: 'r', colour: Colour.Blue },
  { name: 'collective', short: 'coll', glyph: 'c', colour: Colour.Purple },
  { name: 'stalled', short: 'stall', glyph: '!', colour: Colour.Red },
];

/** By `Doing`: darker, for what took only part of a stretch of time. */
export const PARTLY: readonly Mark[] = [238, 65, 136, 31, 97, 131].map((colour, doing) => ({
  ...DOINGS[doing],
  colour,
}));

export function doingStyle(doing: Doing): Style {
  return { fg: DOINGS[doing].colour };
}

/** From cold to hot. */
export const HEAT: readonly Mark[] = [237, 60, 61, 33, 38, 43, 78, 149, 226, 214, 202, 196].map((colour, level) => ({
  colour,
  glyph: '.,:;-~=+*%#@'[level],
}));

/** For thin lines, on which the coldest colours would not show. */
export const LINE_HEAT: readonly Mark[] = HEAT.map((mark, level) =>
  level === 0 ? { ...mark, colour: Colour.Border } : mark,
);

/** The least load of each level of heat. Real programs leave links nearly idle, so the low end is spread out. */
export const LEAST_LOADS: readonly number[] = [
  0,
  Number.MIN_VALUE,
  0.001,
  0.003,
  0.01,
  0.03,
  0.1,
  0.2,
  0.3,
  0.45,
  0.6,
  0.8,
];

export function heatOfLoad(load: number): number {
  let heat = 0;
  while (heat + 1 < LEAST_LOADS.length && load >= LEAST_LOADS[heat + 1]) heat++;
  return heat;
}

/** Evenly from 0 to 1. Only 0 itself is coldest. */
export function heatOfShare(share: number): number {
  return Math.min(HEAT.length - 1, Math.ceil(share * (HEAT.length - 1)));
}

/** From fast asleep to wide awake, so that a router which burns power shows among many that do not. */
export const SLEEP: readonly Mark[] = [62, 32, 74, 152, 222, 214].map((colour, level) => ({
  colour,
  glyph: 'Zz-=*#'[level],
}));

/** The least share of time asleep for each level. */
export const LEAST_SLEEPS: readonly number[] = [0.99, 0.9, 0.7, 0.4, 0.1, 0];

export function levelOfSleep(share: number): number {
  return LEAST_SLEEPS.findIndex((least) => share >= least || least === 0);
}

export const FLIT: Mark = { colour: Colour.White, glyph: 'o' };
export const CURSOR: Mark = { colour: Colour.White, glyph: 'X' };

export const BUCKET_COLOURS: Record<keyof CycleBuckets, Colour> = {
  compute: Colour.Green,
  mpi: Colour.Orange,
  waiting: Colour.Blue,
  memoryStall: Colour.Red,
  io: Colour.Purple,
  done: Colour.Grey,
};

export const HOLD_LOOKS: Record<Hold, { readonly name: string; readonly short: string; readonly colour: Colour }> = {
  pipeline: { name: 'in the pipeline', short: 'stages', colour: Colour.Green },
  vc: { name: 'no free VC', short: 'no VC', colour: Colour.Purple },
  credit: { name: 'no credit', short: 'credit', colour: Colour.Red },
  switch: { name: 'switch conflict', short: 'switch', colour: Colour.Orange },
  power: { name: 'wake-up', short: 'wake', colour: Colour.Blue },
};
