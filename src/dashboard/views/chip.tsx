import { Box } from 'ink';
import type { ReactElement } from 'react';
import { grouped, percent } from '../../base/text.ts';
import type { Canvas, Line } from '../screen/canvas.ts';
import { clamp, compact, fixed } from '../screen/numbers.ts';
import { DIM } from '../screen/theme.ts';
import { chart, meters } from '../screen/widgets.ts';
import { ChipMaps } from './chip-maps.tsx';
import { bucketMeters, holdMeters, Panel, SHARE, type ViewProps, windowText } from './parts.tsx';
import { ChartPanel, figureText, LanesPanel, needHistory, pastShare, seriesOf } from './timeline.tsx';
import { WhyPanel } from './why.tsx';

/** The header and the foot. */
const MARGIN_ROWS = 3;
const SPARK_LABEL_WIDTH = 16;
/** From this height of the maps on, each rate has a chart of its own beside them. */
const TALL_ROWS = 28;

function SharesPanel({ state, sight: { frame } }: ViewProps): ReactElement {
  const rows = state.hasCores ? bucketMeters(frame.window) : holdMeters(frame);
  const title = state.hasCores ? 'Where the cycles go' : 'Why flits wait';
  return (
    <Panel
      height={rows.length + 2}
      title={title}
      notes={(): Line[] => [[windowText(frame)]]}
      paint={(canvas): void => meters(canvas, rows)}
    />
  );
}

function RatesPanel({ state, sight: { frame } }: ViewProps): ReactElement {
  const all = seriesOf(state);
  const paint = (canvas: Canvas): void => {
    needHistory(state, canvas.width - SPARK_LABEL_WIDTH);
    for (const [y, series] of all.entries()) {
      canvas.text(0, y, series.short.padEnd(10) + figureText(series, frame.window).padStart(5));
      if (frame.history !== undefined)
        chart(
          canvas.part(SPARK_LABEL_WIDTH, y, canvas.width, 1),
          frame.history[series.key],
          series.colour,
          pastShare(frame),
        );
    }
  };
  return <Panel height={all.length + 2} title="Rates" paint={paint} />;
}

function totalRows({ state, sight: { frame } }: ViewProps): [name: string, value: string][] {
  const { total, traffic } = frame;
  return [
    state.hasCores ? ['instructions', grouped(total.instructions)] : ['offered load', compact(traffic?.offered ?? 0)],
    ...(total.asleep === null ? [] : [['routers asleep', percent(total.asleep)] as [string, string]]),
    ['packets', grouped(total.packets)],
    ['latency', fixed(total.packetLatency, 1)],
    ['busiest link', percent(total.peakLinkLoad)],
    ['flits', grouped(total.flits)],
    ['hops', fixed(total.hops, 1)],
  ];
}

function TotalsPanel(view: ViewProps): ReactElement {
  const paint = (canvas: Canvas): void => {
    const rows = totalRows(view);
    canvas.lines(rows.map(([name]): Line => [[name, DIM]]));
    for (const [y, [, value]] of rows.entries()) canvas.lineAtRight(y, [value]);
  };
  return <Panel {...SHARE} title="So far" paint={paint} />;
}

export function ChipView(view: ViewProps): ReactElement {
  const { state, sight, columns, rows } = view;
  const sideWidth = clamp(Math.floor(0.3 * columns), 30, 50);
  const bottomRows = rows < 30 ? 0 : clamp(Math.floor(rows / 4), 8, 14);
  const mapRows = rows - MARGIN_ROWS - bottomRows;
  const hasWhy = state.hasCores || Boolean(sight.frame.verdict?.message);
  const whyWidth = Math.floor(0.42 * columns);
  return (
    <Box {...SHARE} flexDirection="column">
      <Box height={mapRows}>
        <ChipMaps view={view} width={columns - sideWidth} height={mapRows} />
        <Box width={sideWidth} flexDirection="column">
          <SharesPanel {...view} />
          {mapRows < TALL_ROWS || !state.hasCores ? (
            <RatesPanel {...view} />
          ) : (
            seriesOf(state).map((series) => (
              <ChartPanel key={series.key} height={Math.floor(mapRows / 5.5)} view={view} series={series} />
            ))
          )}
          {hasWhy && bottomRows === 0 ? <WhyPanel {...SHARE} view={view} /> : <TotalsPanel {...view} />}
        </Box>
      </Box>
      {bottomRows > 0 && (
        <Box height={bottomRows}>
          {state.hasCores ? (
            <LanesPanel {...SHARE} view={view} />
          ) : (
            seriesOf(state).map((series) => <ChartPanel key={series.key} {...SHARE} view={view} series={series} />)
          )}
          {hasWhy && <WhyPanel width={whyWidth} view={view} />}
        </Box>
      )}
    </Box>
  );
}
