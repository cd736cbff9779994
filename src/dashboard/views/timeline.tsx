import { Box, type BoxProps } from 'ink';
import type { ReactElement } from 'react';
import { greatest } from '../../base/numbers.ts';
import { formatBytes } from '../../base/setting-types.ts';
import { counted, grouped } from '../../base/text.ts';
import type { Figures, Frame, HistoryView } from '../protocol.ts';
import type { Canvas, Line } from '../screen/canvas.ts';
import type { Look } from '../screen/cells.ts';
import { compact } from '../screen/numbers.ts';
import { Raster } from '../screen/raster.ts';
import { Colour, CURSOR_STYLE, DIM, DOINGS, PARTLY } from '../screen/theme.ts';
import { chart } from '../screen/widgets.ts';
import type { DashboardState } from '../state.ts';
import { doingLegends, Panel, SHARE, type ViewProps } from './parts.tsx';

const AXIS_WIDTH = 6;
const TICK_COLUMNS = 18;
const LANE_PALETTE = DOINGS.flatMap((mark, doing) => [PARTLY[doing], mark]);

export interface Series {
  readonly key: 'instructions' | 'flits' | 'latency';
  readonly title: string;
  readonly short: string;
  readonly colour: Colour;
  over(figures: Figures): number | null;
}

const SERIES: readonly Series[] = [
  {
    key: 'instructions',
    title: 'Instructions per cycle',
    short: 'instr/cyc',
    colour: Colour.Green,
    over: ({ instructions, cycles }) => instructions / cycles || 0,
  },
  {
    key: 'flits',
    title: 'Flits delivered per cycle',
    short: 'flits/cyc',
    colour: Colour.Blue,
    over: ({ flits, cycles }) => flits / cycles || 0,
  },
  {
    key: 'latency',
    title: 'Packet latency',
    short: 'latency',
    colour: Colour.Orange,
    over: ({ packetLatency }) => packetLatency,
  },
];

export function seriesOf({ hasCores }: DashboardState): readonly Series[] {
  return hasCores ? SERIES : SERIES.slice(1);
}

export function figureText(series: Series, figures: Figures): string {
  const value = series.over(figures);
  return value === null ? '-' : compact(value);
}

/** Several pictures share one history, as fine as the finest of them needs. */
export function needHistory({ needs, span }: DashboardState, columns: number, lanes: number = 0): void {
  needs.history = {
    span,
    columns: Math.max(columns, needs.history?.columns ?? 1),
    lanes: Math.max(lanes, needs.history?.lanes ?? 0),
  };
}

/** The share of the timeline that lies before the present cycle. */
export function pastShare({ history, cycle }: Frame): number {
  return history === undefined || cycle >= history.to ? 1 : (cycle - history.from) / (history.to - history.from);
}

/** Only if the run has gone back. */
function drawPresent(canvas: Canvas, frame: Frame): void {
  const share = pastShare(frame);
  if (share >= 0 && share < 1)
    canvas.part(AXIS_WIDTH + Math.floor(share * (canvas.width - AXIS_WIDTH)), 0, 1).fill('│', CURSOR_STYLE);
}

function spanText(history: HistoryView | undefined): string | undefined {
  return history && `cycles ${grouped(history.from)} to ${grouped(history.to)}`;
}

function laneLegends(look: Look): Line[] {
  const legends = doingLegends(look);
  return look.colour
    ? [[...legends[0], '   darker: mixed with computing'], [...legends[2], '; darker: mixed'], ...legends]
    : legends;
}

function drawTicks(canvas: Canvas, { from, to }: HistoryView): void {
  for (let x = 0; x + TICK_COLUMNS / 2 < canvas.width; x += TICK_COLUMNS) {
    canvas.text(x, 0, `│${grouped(from + ((to - from) * x) / canvas.width)}`, DIM);
  }
}

function drawLanes(
  canvas: Canvas,
  { lanes, marks, flits: { length: columns } }: HistoryView,
  brightShare: number,
): void {
  const area = canvas.part(AXIS_WIDTH, 0);
  if (lanes.length === 0) return;
  const raster = new Raster(area.width, 2 * area.height);
  const laneAt = (y: number): number => Math.floor((y * lanes.length) / raster.height);
  const markAt = (x: number, y: number): number =>
    marks[laneAt(y) * columns + Math.floor((x * columns) / raster.width)];
  // The future has only the darker shades.
  raster
    .shade((x, y) => (x < brightShare * raster.width ? markAt(x, y) : markAt(x, y) & ~1))
    .drawOn(area, LANE_PALETTE);
  for (let y = 0; y < area.height; y++) {
    if (y === 0 || laneAt(2 * y) !== laneAt(2 * y - 2))
      canvas.text(0, y, String(lanes[laneAt(2 * y)]).padStart(AXIS_WIDTH - 1), DIM);
  }
}

export function LanesPanel({
  view: { state, sight },
  hasTicks,
  ...box
}: BoxProps & { readonly view: ViewProps; readonly hasTicks?: boolean }): ReactElement {
  const { history } = sight.frame;
  const paint = (canvas: Canvas): void => {
    const lanes = canvas.part(0, 0, canvas.width, canvas.height - (hasTicks ? 1 : 0));
    needHistory(state, canvas.width - AXIS_WIDTH, 2 * lanes.height);
    if (history === undefined) return;
    drawLanes(lanes, history, pastShare(sight.frame));
    drawPresent(lanes, sight.frame);
    drawTicks(canvas.part(AXIS_WIDTH, lanes.height), history);
  };
  const { snapshots, bytes } = sight.frame.past;
  const held = hasTicks ? `; ${counted(snapshots, 'snapshot')} in ${formatBytes(bytes)}` : '';
  const subtitle = history && `${spanText(history)}${held}`;
  return <Panel {...box} isFull title="Ranks over time" subtitle={subtitle} notes={laneLegends} paint={paint} />;
}

export function ChartPanel({
  view: { state, sight },
  series,
  ...box
}: BoxProps & { readonly view: ViewProps; readonly series: Series }): ReactElement {
  const { history, window } = sight.frame;
  const paint = (canvas: Canvas): void => {
    needHistory(state, canvas.width - AXIS_WIDTH);
    if (history === undefined) return;
    chart(canvas.part(AXIS_WIDTH, 0), history[series.key], series.colour, pastShare(sight.frame));
    drawPresent(canvas, sight.frame);
    canvas.text(0, canvas.height - 1, '0'.padStart(AXIS_WIDTH - 1), DIM);
    canvas.text(0, 0, compact(greatest(history[series.key])).padStart(AXIS_WIDTH - 1), DIM);
  };
  const span = state.hasCores ? undefined : spanText(history);
  return (
    <Panel
      {...box}
      isFull
      title={series.title}
      subtitle={figureText(series, window)}
      notes={(): Line[] => (span === undefined ? [] : [[span]])}
      paint={paint}
    />
  );
}

export function TimelineView(view: ViewProps): ReactElement {
  const { state, rows } = view;
  const size: BoxProps = state.hasCores ? { height: Math.max(3, Math.floor(rows / 7)) } : SHARE;
  return (
    <Box {...SHARE} flexDirection="column">
      {state.hasCores && <LanesPanel {...SHARE} view={view} hasTicks />}
      {seriesOf(state).map((series) => (
        <ChartPanel key={series.key} {...size} view={view} series={series} />
      ))}
    </Box>
  );
}
