// The map of a small chip: a card for each node or router, with an arrow for each link between them.
import type { Frame } from '../protocol.ts';
import type { Canvas, Line } from '../screen/canvas.ts';
import { clamp, roughPercent } from '../screen/numbers.ts';
import { Colour, CURSOR_STYLE, DIM, HEAT, heatOfLoad } from '../screen/theme.ts';
import type { Cell, Floor } from './floor.ts';
import type { Wire } from './floor-plan.ts';

const MOST_CARDS = 64;
/** From one card to the next. */
const SMALLEST = { width: 8, height: 3 };
const LARGEST = { width: 34, height: 8 };
const GAP_SHARE = 0.29;
const WIDEST_GAP = 7;
const LEAST_FIGURE = 0.005;
/** A card of this width has margins, and figures beside the arrows below it. */
const ROOMY_WIDTH = 10;

/** The least width for each form of a card's state. */
const STATE_WIDTHS = [14, 8, 0];

/** In cells. The gap below a card is one row. */
export interface CardSize {
  readonly width: number;
  readonly height: number;
  readonly gap: number;
}

export interface Card {
  readonly name: string;
  /** What stands beside the name: in full, in short and as one character. */
  readonly states: readonly [string, string, string];
  readonly colour: number;
  /** As many of these are shown as there is room for. */
  lines(width: number): readonly Line[];
}

/** Where cards lie, and the wires between neighbours. */
export interface Table {
  readonly floor: Floor;
  /** By link, or none. */
  readonly wires: readonly Wire[];
  readonly hasStubs: boolean;
}

/** The rows that a table needs beyond its cards and their gaps: one for captions, and none below the last card. */
function extraRows({ floor, hasStubs }: Table): number {
  return (floor.captions.length > 0 ? 1 : 0) - (hasStubs ? 0 : 1);
}

/** Undefined if cards do not fit in this room. */
export function cardSizeFor(table: Table, width: number, height: number): CardSize | undefined {
  const { columns, rows, cells } = table.floor;
  const leastGap = table.wires.length > 0 ? 2 : 1;
  const pitchX = Math.min(LARGEST.width, Math.floor((width + (table.hasStubs ? 0 : leastGap)) / columns));
  const pitchY = Math.min(LARGEST.height, Math.floor((height - extraRows(table)) / rows));
  if (cells.length > MOST_CARDS || pitchX < SMALLEST.width || pitchY < SMALLEST.height) return undefined;
  const gap = table.wires.length > 0 ? clamp(Math.floor(pitchX * GAP_SHARE), leastGap, WIDEST_GAP) : leastGap;
  return { width: pitchX - gap, height: pitchY - 1, gap };
}

function drawCard(canvas: Canvas, { name, states, colour, lines }: Card, isCursor: boolean): void {
  const coloured = canvas.look.colour ? { fg: Colour.Ink, bg: colour } : { inverse: true };
  const heading = isCursor ? CURSOR_STYLE : coloured;
  const body = { fg: Colour.Pale, bg: Colour.Card };
  canvas.fill(' ', body);
  canvas.part(0, 0, canvas.width, 1).fill(' ', heading);
  const inside = canvas.width <= ROOMY_WIDTH ? canvas : canvas.part(1, 0, canvas.width - 2);
  const end = inside.text(0, 0, isCursor ? `▶${name}` : name, heading);
  const fitting = states.slice(STATE_WIDTHS.findIndex((least) => inside.width >= least));
  const state = fitting.find(({ length }) => end + length < inside.width) ?? '';
  inside.text(inside.width - state.length, 0, state, heading);
  for (const [index, line] of lines(inside.width).entries()) inside.line(0, 1 + index, line, body);
}

/** The cells of a wire, in the direction in which flits go. */
function trackOf({ from, to }: Wire, { width, height, gap }: CardSize): Cell[] {
  const left = Math.min(from.x, to.x) * (width + gap);
  const top = Math.min(from.y, to.y) * (height + 1);
  if (from.x === to.x) {
    const x = from.y === to.y ? width : Math.floor((to.y > from.y ? 0.15 : 0.6) * width);
    return [{ x: left + x, y: top + height }];
  }
  const y = top + Math.floor((height - 1) / 2) + (to.x < from.x ? 1 : 0);
  const track = Array.from({ length: gap }, (_, step) => ({ x: left + width + step, y }));
  return to.x > from.x ? track : track.reverse();
}

function arrowOf({ from, to }: Wire): string {
  if (from.x !== to.x) return to.x > from.x ? '→' : '←';
  if (from.y !== to.y) return to.y > from.y ? '↓' : '↑';
  return '↕';
}

function drawWire(canvas: Canvas, wire: Wire, load: number, size: CardSize): void {
  const track = trackOf(wire, size);
  const heat = heatOfLoad(load);
  const style = { fg: heat === 0 ? Colour.Border : HEAT[heat].colour, bold: heat > 0 };
  const shaft = canvas.look.colour ? (heat === 0 ? '─' : '━') : HEAT[heat].glyph;
  const tip = track[track.length - 1];
  for (const { x, y } of track) canvas.put(x, y, shaft, style);
  canvas.put(tip.x, tip.y, arrowOf(wire), style);
  // A figure on every idle link would bury those that matter.
  const figure = load < LEAST_FIGURE ? '' : roughPercent(load);
  if (figure !== '' && track.length > figure.length + 1) {
    canvas.text(Math.min(tip.x, track[0].x) + Math.floor((track.length - figure.length) / 2), tip.y, figure, style);
  } else if (figure !== '' && track.length === 1 && wire.from !== wire.to && size.width >= ROOMY_WIDTH) {
    canvas.text(tip.x + 1, tip.y, figure, style);
  } else if (load > 0 && track.length === 1 && !canvas.look.colour) {
    canvas.put(tip.x + 1, tip.y, shaft);
  }
}

/** Flits from or to one terminal stand out from the rest. */
export function drawCards(
  canvas: Canvas,
  table: Table,
  size: CardSize,
  frame: Frame,
  cardOf: (index: number) => Card,
  cursor: { readonly card: number; readonly terminal?: number },
): void {
  const { floor, wires, hasStubs } = table;
  const [pitchX, pitchY] = [size.width + size.gap, size.height + 1];
  const margin = (room: number, used: number): number => Math.floor((room - used) / 2);
  const whole = canvas.part(
    margin(canvas.width, floor.columns * pitchX - (hasStubs ? 0 : size.gap)),
    margin(canvas.height, floor.rows * pitchY + extraRows(table)),
  );
  for (const { x, y, text } of floor.captions) whole.text(x * pitchX, y * pitchY, text, DIM);
  const area = whole.part(0, floor.captions.length > 0 ? 1 : 0);
  for (const [card, { x, y }] of floor.cells.entries())
    drawCard(area.part(x * pitchX, y * pitchY, size.width, size.height), cardOf(card), card === cursor.card);
  // Where two wires share their cells, the busier is drawn last.
  const links = [...wires.keys()].sort((one, other) => frame.linkLoads[one] - frame.linkLoads[other]);
  for (const link of links) drawWire(area, wires[link], frame.linkLoads[link], size);
  for (const { link, progress, isHead, packet } of wires.length > 0 ? frame.flits : []) {
    const track = trackOf(wires[link], size);
    const { x, y } = track[Math.floor(progress * track.length)];
    const isOwn = packet.source === cursor.terminal || packet.destination === cursor.terminal;
    area.put(x, y, isHead ? '●' : '•', { bold: true, inverse: isOwn });
  }
}
