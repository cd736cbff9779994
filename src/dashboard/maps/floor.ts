// Positions on a grid of cells, from which every map is drawn.
import { greatest } from '../../base/numbers.ts';

/** A longer line is folded. */
const LONGEST_LINE = 8;
const TIER_GAP_SHARE = 1 / 8;
/** How much more a step sideways counts than one ahead, when the cursor looks for a neighbour. */
const SIDEWAYS_COST = 4;

export interface Cell {
  readonly x: number;
  readonly y: number;
}

/** The name of a tier, which stands above its first cell. */
export interface Caption extends Cell {
  readonly text: string;
}

export interface Floor {
  readonly cells: readonly Cell[];
  readonly columns: number;
  readonly rows: number;
  /** By cell. */
  readonly tiers: readonly number[];
  /** None if there is only one tier. */
  readonly captions: readonly Caption[];
  /** A line that winds to and fro, a plane, or rows that are far apart and whose cells need not be whole numbers. */
  readonly form: 'folded' | 'plane' | 'rows';
}

/** A place in the plane, and the name of the tier. */
export type Position = readonly [x: number, y: number, tier: string];

export function positionOf([x = 0, y = 0, ...beyond]: readonly number[]): Position {
  return [x, y, `tier ${beyond.join() || 0}`];
}

/** Each value's place among the distinct ones, which keeps their order and closes the gaps. */
function places(values: readonly number[]): number[] {
  const placeOf = new Map([...new Set(values)].sort((a, b) => a - b).map((value, place) => [value, place]));
  return values.map((value) => placeOf.get(value) as number);
}

function folded(xs: readonly number[]): Cell[] {
  const width = Math.ceil(Math.sqrt(greatest(xs) + 1));
  return xs.map((along) => {
    const y = Math.floor(along / width);
    return { x: y % 2 === 0 ? along % width : width - 1 - (along % width), y };
  });
}

function extentOf(cells: readonly Cell[]): { columns: number; rows: number } {
  return { columns: greatest(cells.map(({ x }) => x)) + 1, rows: greatest(cells.map(({ y }) => y)) + 1 };
}

export function distance(one: Cell, other: Cell): number {
  return Math.abs(one.x - other.x) + Math.abs(one.y - other.y);
}

/** Tiers lie side by side. */
export function floorOf(positions: readonly Position[]): Floor {
  const [xs, ys] = [places(positions.map(([x]) => x)), places(positions.map(([, y]) => y))];
  const names = [...new Set(positions.map(([, , tier]) => tier))].sort(
    new Intl.Collator('en', { numeric: true }).compare,
  );
  const numbers = new Map(names.map((name, tier) => [name, tier]));
  const tiers = positions.map(([, , name]) => numbers.get(name) as number);
  const isFolded = greatest(ys) === 0 && greatest(xs) >= LONGEST_LINE;
  const flat = isFolded ? folded(xs) : xs.map((x, index) => ({ x, y: ys[index] }));
  const { columns, rows } = extentOf(flat);
  const across = Math.ceil(Math.sqrt(names.length));
  const gap = Math.ceil(columns * TIER_GAP_SHARE);
  const corners = names.map((text, tier) => ({
    text,
    x: (tier % across) * (columns + gap),
    y: Math.floor(tier / across) * (rows + gap),
  }));
  const cells = flat.map(({ x, y }, index) => ({ x: x + corners[tiers[index]].x, y: y + corners[tiers[index]].y }));
  const captions = names.length > 1 ? corners : [];
  return { cells, ...extentOf(cells), tiers, captions, form: isFolded ? 'folded' : 'plane' };
}

/** The nearest thing in a direction, or the same if there is none. */
export function neighbour({ cells, columns, form }: Floor, from: number, dx: number, dy: number): number {
  const origin = cells[from];
  const rowPitch = form === 'rows' ? SIDEWAYS_COST * columns : 1;
  let [best, least] = [from, Number.POSITIVE_INFINITY];
  for (const [index, cell] of cells.entries()) {
    const [x, y] = [cell.x - origin.x, (cell.y - origin.y) * rowPitch];
    const ahead = x * dx + y * dy;
    const cost = ahead + SIDEWAYS_COST * Math.abs(x * dy + y * dx);
    if (ahead > 0 && cost < least && (form !== 'rows' || dx * y === 0)) [best, least] = [index, cost];
  }
  return best;
}
