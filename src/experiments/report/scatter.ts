// Named points on two axes, with the best ones filled and joined.
import { groupBy } from '../../base/text.ts';
import type { Plot } from './blocks.ts';
import { COLOURS, type InPanel, panelled, type Titles } from './charts.ts';

export interface Mark extends InPanel {
  readonly label: string;
  readonly x: number;
  readonly y: number;
  readonly isBest: boolean;
}

/** Whether no point is as low on both axes, and lower on one. */
export function isUnbeaten({ x, y }: Pick<Mark, 'x' | 'y'>, all: readonly Pick<Mark, 'x' | 'y'>[]): boolean {
  return !all.some((other) => other.x <= x && other.y <= y && (other.x < x || other.y < y));
}

const HEIGHT = 260;
const PADDING = 24;
const LINE_HEIGHT = 13;
/** The share of the width that a label is taken to cover. */
const LABEL_WIDTH = 0.3;
const MOST_LABELS = 16;

interface Labelled extends Mark {
  /** Where the label stands, on the scale of y. */
  readonly labelY: number;
  readonly side: 'left' | 'right';
}

/** Labels point inwards, and one that would cover another moves up. In a crowd, only the best points have one. */
function labelled(marks: readonly Mark[]): Labelled[] {
  const [left, right] = [Math.min(...marks.map(({ x }) => x)), Math.max(...marks.map(({ x }) => x))];
  const height = Math.max(...marks.map(({ y }) => y)) - Math.min(...marks.map(({ y }) => y));
  const line = ((height || marks[0].y / 100) * LINE_HEIGHT) / (HEIGHT - 2 * PADDING);
  const placed: (Labelled & { middle: number })[] = [];
  for (const mark of marks.toSorted((a, b) => a.y - b.y)) {
    const place = (mark.x - left) / (right - left || 1);
    const side = place > 0.5 ? 'left' : 'right';
    const middle = place + (side === 'left' ? -LABEL_WIDTH : LABEL_WIDTH) / 2;
    const below = placed.filter((other) => other.label !== '' && Math.abs(other.middle - middle) < LABEL_WIDTH);
    const labelY = Math.max(mark.y, ...below.map((other) => other.labelY + line));
    const label = mark.isBest || marks.length <= MOST_LABELS ? mark.label : '';
    placed.push({ ...mark, label, labelY: label === '' ? mark.y : labelY, side, middle });
  }
  return placed;
}

export function scatterChart(titles: Titles & { xAxis: string; yAxis: string }, marks: readonly Mark[]): Plot {
  const data = [...groupBy(marks, ({ panel }) => panel).values()].flatMap(labelled);
  const along = (field: string, title: string): object => ({
    field,
    title,
    type: 'quantitative',
    scale: { zero: false, nice: false, padding: PADDING },
    axis: { tickCount: 4 },
  });
  const encoding = { x: along('x', titles.xAxis), y: along('y', titles.yAxis) };
  const only = (field: string, equal: unknown): object => ({ transform: [{ filter: { field, equal } }] });
  const labels = (['left', 'right'] as const).map((side) => ({
    ...only('side', side),
    mark: { type: 'text', align: side === 'left' ? 'right' : 'left', dx: side === 'left' ? -8 : 8, fontSize: 11 },
    encoding: { ...encoding, y: along('labelY', titles.yAxis), text: { field: 'label', type: 'nominal' } },
  }));
  const layer = [
    { ...only('isBest', true), mark: { type: 'line', color: COLOURS[0], strokeWidth: 1, opacity: 0.35 }, encoding },
    { ...only('isBest', false), mark: { type: 'point', color: '#666666', size: 55, opacity: 1 }, encoding },
    {
      ...only('isBest', true),
      mark: { type: 'point', color: COLOURS[0], filled: true, size: 75, opacity: 1 },
      encoding,
    },
    ...labels,
  ];
  return panelled(titles, data, { height: HEIGHT, layer }, ['x', 'y']);
}
