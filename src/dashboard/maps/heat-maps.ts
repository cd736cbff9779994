// The maps for a chip that is too large for cards: one of its nodes, and one of its links if they form a lattice.
import type { Frame } from '../protocol.ts';
import type { Canvas } from '../screen/canvas.ts';
import { Raster } from '../screen/raster.ts';
import { Colour, CURSOR, CURSOR_STYLE, DIM, FLIT, HEAT, heatOfLoad, type Mark } from '../screen/theme.ts';
import { type Cell, distance, type Floor } from './floor.ts';
import type { FloorPlan, Wire } from './floor-plan.ts';

const LARGEST_TILE = 8;
const WIDEST_PITCH = 12;
const LINK_PALETTE = [...HEAT, FLIT];
const UNUSED: Mark = { colour: Colour.Card, glyph: ' ' };

/** The pixels from one cell to the next: a whole number, or the inverse of one if cells must share pixels. */
function pitchFor(canvas: Canvas, columns: number, rows: number): number {
  const room = Math.min(canvas.width / columns, (2 * canvas.height) / rows);
  return room >= 1 ? Math.floor(room) : 1 / Math.ceil(1 / room);
}

function centredRaster(canvas: Canvas, width: number, height: number): [Raster, Canvas] {
  const raster = new Raster(Math.ceil(width), Math.ceil(height));
  return [raster, canvas.centred(raster.width, Math.ceil(raster.height / 2))];
}

/** Leaves a row for the captions of the first tiers, if there are any. */
function belowCaptions(canvas: Canvas, { captions }: Floor): Canvas {
  return canvas.part(0, captions.length > 0 ? 1 : 0);
}

/** For a map of this size in cells, which is centred below the captions. A pitch is in pixels. */
function drawCaptions(canvas: Canvas, { captions }: Floor, { width, height }: Canvas, pitch: number): void {
  const area = canvas.part(Math.floor((canvas.width - width) / 2), Math.floor((canvas.height - 1 - height) / 2));
  const room = (captions[1]?.x ?? 0) * pitch - 1;
  for (const { x, y, text } of pitch < 2 ? [] : captions)
    area.part(Math.floor(x * pitch), Math.floor((y * pitch) / 2), room).text(0, 0, text, DIM);
}

function drawCursor(area: Canvas, { x, y }: Cell, pitch: number): void {
  area.put(Math.floor(x * pitch), Math.floor((y * pitch) / 2), CURSOR.glyph, CURSOR_STYLE);
}

/** A tile is twice as wide as high, so it looks square. From 4 x 2 on it leaves a gap. */
function drawTile(tile: Canvas, { colour, glyph }: Mark, isCursor: boolean): void {
  const gap = tile.height > 1 ? 1 : 0;
  const body = tile.part(0, 0, tile.width - gap, tile.height - gap);
  if (!tile.look.colour) {
    body.part(0, 0, tile.width - 1).fill(glyph, { inverse: isCursor });
    if (isCursor) tile.put(tile.width - 1, 0, '←');
    return;
  }
  // The cursor takes the terminal's own colours, which stand out on a dark ground and on a light one.
  const style = isCursor ? CURSOR_STYLE : { fg: Colour.Ink, bg: colour };
  body.fill(' ', style);
  body.put(Math.floor((body.width - 1) / 2), Math.floor(body.height / 2), /[a-z!]/i.test(glyph) ? glyph : '·', style);
  if (tile.look.unicode) tile.part(0, body.height, body.width).fill('▀', isCursor ? {} : { fg: colour });
}

/** What a map shows of the nodes. */
export interface NodeMarks {
  readonly palette: readonly Mark[];
  /** A place in the palette, or undefined for a node that is not in use. */
  markOf(node: number): number | undefined;
}

export function drawNodeMap(canvas: Canvas, floor: Floor, { palette, markOf }: NodeMarks, cursor: number): void {
  const room = belowCaptions(canvas, floor);
  const pitch = Math.min(LARGEST_TILE, pitchFor(room, floor.columns, floor.rows));
  if (pitch >= 2) {
    const height = Math.floor(pitch / 2);
    const area = room.centred(2 * height * floor.columns, height * floor.rows);
    drawCaptions(canvas, floor, area, 2 * height);
    for (const [node, { x, y }] of floor.cells.entries()) {
      const mark = markOf(node);
      drawTile(
        area.part(2 * height * x, height * y, 2 * height, height),
        mark === undefined ? UNUSED : palette[mark],
        node === cursor,
      );
    }
    return;
  }
  const [raster, area] = centredRaster(canvas, pitch * floor.columns, pitch * floor.rows);
  for (const [node, { x, y }] of floor.cells.entries()) raster.plot(x * pitch, y * pitch, 1 + (markOf(node) ?? -1));
  raster.drawOn(area, [UNUSED, ...palette]);
  drawCursor(area, floor.cells[cursor], pitch);
}

/** With too little room for lines, each router shows the busiest link that leaves it. */
export function drawLattice(canvas: Canvas, plan: FloorPlan, frame: Frame, cursor: number): void {
  const { columns, rows, cells } = plan.routers;
  const below = belowCaptions(canvas, plan.routers);
  const room = Math.min(WIDEST_PITCH, pitchFor(below, columns, rows));
  // A character is two pixels high, so lines of characters need twice the room, and an even pitch.
  const grain = canvas.look.colour && canvas.look.unicode ? 1 : 2;
  const pitch = room < grain ? room : room - (room % grain);
  const hasLines = pitch >= 2 * grain;
  const extent = (count: number): number => (hasLines && !plan.hasStubs ? (count - 1) * pitch + 1 : count * pitch);
  const [raster, area] = centredRaster(below, extent(columns), extent(rows));
  const lengthOf = ({ from, to }: Wire): number => (hasLines ? pitch * distance(from, to) : 0);
  const plot = ({ from, to }: Wire, steps: number, mark: number): void =>
    raster.plot(from.x * pitch + (to.x - from.x) * steps, from.y * pitch + (to.y - from.y) * steps, mark);
  for (const { x, y } of cells) raster.plot(x * pitch, y * pitch, 0);
  for (let link = 0; link < plan.wires.length; link++) {
    const heat = heatOfLoad(frame.linkLoads[link]);
    for (let steps = lengthOf(plan.wires[link]); steps >= 0; steps--) plot(plan.wires[link], steps, heat);
  }
  for (const { link, progress } of frame.flits) {
    plot(plan.wires[link], Math.round(progress * lengthOf(plan.wires[link])), LINK_PALETTE.indexOf(FLIT));
  }
  drawCaptions(canvas, plan.routers, area, pitch);
  raster.drawOn(area, LINK_PALETTE);
  drawCursor(area, cells[cursor], pitch);
}
