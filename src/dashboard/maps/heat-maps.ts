// The maps for a chip that is too large for cards: one of its nodes, and one of its links.
import type { Frame } from '../protocol.ts';
import type { Canvas } from '../screen/canvas.ts';
import { Raster } from '../screen/raster.ts';
import { Colour, CURSOR, FLIT, HEAT, heatOfLoad, type Mark } from '../screen/theme.ts';
import { type Cell, distance, type Floor, type FloorPlan, type Wire } from './floor.ts';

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

function drawCursor(area: Canvas, { x, y }: Cell, pitch: number): void {
  area.put(Math.floor(x * pitch), Math.floor((y * pitch) / 2), CURSOR.glyph, { bold: true, inverse: true });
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
  const shade = isCursor ? Colour.White : colour;
  const style = { fg: Colour.Ink, bg: shade };
  body.fill(' ', style);
  body.put(Math.floor((body.width - 1) / 2), Math.floor(body.height / 2), /[a-z!]/.test(glyph) ? glyph : '·', style);
  if (tile.look.unicode) tile.part(0, body.height, body.width).fill('▀', { fg: shade });
}

/** What a map shows of the nodes. */
export interface NodeMarks {
  readonly palette: readonly Mark[];
  /** A place in the palette, or undefined for a node that is not in use. */
  markOf(node: number): number | undefined;
}

export function drawNodeMap(canvas: Canvas, floor: Floor, { palette, markOf }: NodeMarks, cursor: number): void {
  const pitch = Math.min(LARGEST_TILE, pitchFor(canvas, floor.columns, floor.rows));
  if (pitch >= 2) {
    const height = Math.floor(pitch / 2);
    const area = canvas.centred(2 * height * floor.columns, height * floor.rows);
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

/** The pixel that lies some steps along a wire, which runs across and then up or down. */
function pointOn({ from, to }: Wire, steps: number, pitch: number): Cell {
  const across = Math.min(steps, Math.abs(to.x - from.x) * pitch);
  return {
    x: from.x * pitch + Math.sign(to.x - from.x) * across,
    y: from.y * pitch + Math.sign(to.y - from.y) * (steps - across),
  };
}

/** With too little room for lines, each router shows the busiest link that leaves it. */
export function drawLinkMap(canvas: Canvas, plan: FloorPlan, frame: Frame, cursor: number): void {
  const { columns, rows, cells } = plan.routers;
  const room = Math.min(WIDEST_PITCH, pitchFor(canvas, columns, rows));
  // A character is two pixels high, so lines of characters need twice the room, and an even pitch.
  const grain = canvas.look.colour && canvas.look.unicode ? 1 : 2;
  const pitch = room < grain ? room : room - (room % grain);
  const hasLines = pitch >= 2 * grain;
  const extent = (count: number): number => (hasLines && !plan.hasStubs ? (count - 1) * pitch + 1 : count * pitch);
  const [raster, area] = centredRaster(canvas, extent(columns), extent(rows));
  const lengthOf = ({ from, to }: Wire): number => (hasLines ? pitch * distance(from, to) : 0);
  const plot = (wire: Wire, steps: number, mark: number): void => {
    const { x, y } = pointOn(wire, steps, pitch);
    raster.plot(x, y, mark);
  };
  for (const { x, y } of cells) raster.plot(x * pitch, y * pitch, 0);
  for (const [link, wire] of plan.wires.entries()) {
    const heat = heatOfLoad(frame.linkLoads[link]);
    for (let steps = lengthOf(wire); steps >= 0; steps--) plot(wire, steps, heat);
  }
  for (const { link, progress } of frame.flits) {
    plot(plan.wires[link], Math.round(progress * lengthOf(plan.wires[link])), LINK_PALETTE.indexOf(FLIT));
  }
  raster.drawOn(area, LINK_PALETTE);
  drawCursor(area, cells[cursor], pitch);
}
