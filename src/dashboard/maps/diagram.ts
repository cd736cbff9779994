// The map of links that is no lattice: a mark for each router, and a line for each link.
import { greatest } from '../../base/numbers.ts';
import { routerLabel } from '../names.ts';
import type { Frame } from '../protocol.ts';
import type { Canvas } from '../screen/canvas.ts';
import { Strokes } from '../screen/strokes.ts';
import {
  BOLD,
  Colour,
  CURSOR,
  CURSOR_STYLE,
  DIM,
  heatOfLoad,
  LINE_HEAT,
  levelOfSleep,
  SLEEP,
} from '../screen/theme.ts';
import type { Cell } from './floor.ts';
import type { FloorPlan, Wire } from './floor-plan.ts';

/** From one router to the next, in cells. */
const WIDEST = { x: 20, y: 8 };
const LONGEST_LABEL = 4;
/** How far a bowed wire swings out, in pitches, and the straight pieces that it is made of. */
const BOW = 0.36;
const BOW_PIECES = 12;

/** From a floor's cells to a canvas's. */
class Scale {
  readonly x: number;
  readonly y: number;
  private readonly left: number;
  private readonly top: number;

  constructor({ width, height }: Canvas, { routers: { columns, rows, form, captions }, wires }: FloorPlan) {
    const swing = wires.some(({ bows }) => bows) ? 2 * BOW : 0;
    const heading = captions.length > 0 ? 1 : 0;
    // Whole pitches keep a regular network regular.
    const pitch = (room: number, count: number, most: number, isWhole: boolean): number => {
      const exact = Math.min(most, room / Math.max(1, count - 1 + swing));
      return exact >= 1 && isWhole ? Math.floor(exact) : exact;
    };
    this.x = pitch(width - LONGEST_LABEL, columns, WIDEST.x, form !== 'rows');
    this.y = pitch(
      height - 1 - heading,
      rows,
      form === 'rows' ? WIDEST.y : Math.min(WIDEST.y, Math.ceil(this.x / 2)),
      true,
    );
    this.left = Math.floor((width - 1 - this.x * (columns - 1)) / 2);
    this.top = heading + Math.floor((height - 1 - heading - this.y * (rows - 1)) / 2);
  }

  of({ x, y }: Cell): Cell {
    return { x: this.left + x * this.x, y: this.top + y * this.y };
  }

  cellOf(cell: Cell): Cell {
    const { x, y } = this.of(cell);
    return { x: Math.round(x), y: Math.round(y) };
  }
}

/** The point at some share of the way. Both directions of a link bow alike, away from the middle of the floor. */
function along({ from, to, bows }: Wire, share: number, middle: Cell): Cell {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const straight = { x: from.x + share * dx, y: from.y + share * dy };
  if (!bows) return straight;
  const outwards = (from.y - middle.y) * dx - (from.x - middle.x) * dy || dx || dy;
  const swing = (Math.sign(outwards) * BOW * Math.sqrt(4 * share * (1 - share))) / Math.hypot(dx, dy);
  return { x: straight.x - swing * dy, y: straight.y + swing * dx };
}

/** Each label, if they all fit beside one another. */
function labelsFor(names: readonly string[], room: number): readonly string[] | undefined {
  const longest = greatest(names.map(({ length }) => length));
  return longest <= LONGEST_LABEL && longest < room ? names : undefined;
}

function routerLabels({ topology }: FloorPlan, scale: Scale): readonly string[] | undefined {
  const names = topology.routers.map((_, router) => routerLabel(topology, router));
  return labelsFor(names, scale.x - 1);
}

function drawRouters(canvas: Canvas, plan: FloorPlan, frame: Frame, scale: Scale): void {
  const { links } = plan.topology;
  const { cells, form } = plan.routers;
  const labels = routerLabels(plan, scale);
  const vertical = new Int8Array(cells.length).fill(-1);
  for (const [link, { from, to }] of plan.wires.entries()) {
    if (from === to)
      vertical[links[link].from] = Math.max(vertical[links[link].from], heatOfLoad(frame.linkLoads[link]));
  }
  const inRow = new Map<number, number>();
  for (const { y } of cells) inRow.set(y, (inRow.get(y) ?? 0) + 1);
  for (const [router, cell] of cells.entries()) {
    const { x, y } = scale.cellOf(cell);
    // Marks that touch would hide the lines.
    const isRoomy = form === 'rows' ? 2 * (inRow.get(cell.y) as number) <= canvas.width : scale.x >= 2;
    const heat = LINE_HEAT[vertical[router]];
    if (heat !== undefined && isRoomy) canvas.put(x, y, canvas.look.colour ? '◆' : heat.glyph, { fg: heat.colour });
    else if (labels !== undefined) canvas.text(x - (labels[router].length >> 1), y, labels[router], BOLD);
    else if (isRoomy) canvas.put(x, y, '□', BOLD);
  }
}

/** The most wakeful are drawn last. */
function drawSleepers(canvas: Canvas, { routers }: FloorPlan, asleep: Float64Array, scale: Scale): void {
  for (const router of [...asleep.keys()].sort((one, other) => asleep[other] - asleep[one])) {
    const { x, y } = scale.cellOf(routers.cells[router]);
    const { glyph, colour } = SLEEP[levelOfSleep(asleep[router])];
    canvas.put(x, y, glyph, { fg: Colour.Ink, bg: colour, inverse: !canvas.look.colour });
  }
}

export function drawDiagram(
  canvas: Canvas,
  plan: FloorPlan,
  frame: Frame,
  cursor: number,
  asleep?: Float64Array,
): void {
  const { wires, twigs, routers } = plan;
  const scale = new Scale(canvas, plan);
  const middle = { x: (routers.columns - 1) / 2, y: (routers.rows - 1) / 2 };
  const strokes = new Strokes(canvas);
  const stroke = (wire: Wire, load: number): void => {
    const pieces = wire.bows ? BOW_PIECES : 1;
    let from = scale.of(wire.from);
    for (let piece = 1; piece <= pieces; piece++) {
      const to = scale.of(along(wire, piece / pieces, middle));
      strokes.line(from.x, from.y, to.x, to.y, asleep === undefined ? heatOfLoad(load) : 0);
      from = to;
    }
  };
  for (const [link, wire] of wires.entries()) stroke(wire, frame.linkLoads[link]);
  for (const [node, twig] of twigs.entries()) stroke(twig, Math.max(frame.sent[node], frame.received[node]));
  strokes.draw(LINE_HEAT);
  for (const [node, label] of labelsFor([...twigs.keys()].map(String), Math.floor(scale.x))?.entries() ?? []) {
    const { x, y } = scale.cellOf(twigs[node].to);
    canvas.text(x - (label.length >> 1), y, label, DIM);
  }
  for (const caption of routers.captions) {
    const { x, y } = scale.cellOf(caption);
    if (scale.y >= 1) canvas.text(x, y - 1, caption.text, DIM);
  }
  for (const { link, progress, isHead } of frame.flits) {
    const { x, y } = scale.cellOf(along(wires[link], progress, middle));
    canvas.put(x, y, isHead ? '●' : '•', BOLD);
  }
  if (asleep === undefined) drawRouters(canvas, plan, frame, scale);
  else drawSleepers(canvas, plan, asleep, scale);
  const { x, y } = scale.cellOf(routers.cells[cursor]);
  const label = routerLabels(plan, scale)?.[cursor] ?? CURSOR.glyph;
  canvas.text(x - (label.length >> 1), y, label, CURSOR_STYLE);
}
