// The tabs that are one long list.
import type { ReactElement } from 'react';
import { greatest } from '../../base/numbers.ts';
import { counted, grouped } from '../../base/text.ts';
import type { TrafficPoint } from '../../machine/traffic/result.ts';
import { CORE_COLUMNS, coreRows } from '../core-table.ts';
import { filterOf } from '../filter.ts';
import { MOST_OUTPUT_LINES } from '../limits.ts';
import type { OutputLine } from '../protocol.ts';
import type { Canvas, Line } from '../screen/canvas.ts';
import { clamp, compact, fixed } from '../screen/numbers.ts';
import { Colour, DIM } from '../screen/theme.ts';
import { bar, type Column, table, withoutTabs } from '../screen/widgets.ts';
import { Panel, SHARE, type ViewProps, windowText } from './parts.tsx';

const RANK_COLOURS = [Colour.Teal, Colour.Green, Colour.Blue, Colour.Purple, Colour.Orange];
const LATENCY_BAR = 20;

function filtered(count: string, filter: string): string {
  return filter === '' ? count : `${count} matching "${filter}"`;
}

export function CoresView({ state, sight: { scene, frame } }: ViewProps): ReactElement {
  const { cores } = state;
  const rows = coreRows(scene, frame, cores);
  const paint = (canvas: Canvas): void => {
    state.needs.cores = true;
    table(canvas, CORE_COLUMNS, rows, { selected: Math.min(cores.row, rows.length - 1), sorted: cores });
  };
  const notes = (): Line[] => [[`busy: the share spent computing, ${windowText(frame)}`]];
  return (
    <Panel
      {...SHARE}
      isFull
      title="Cores"
      subtitle={filtered(counted(rows.length, 'rank'), cores.filter)}
      notes={notes}
      paint={paint}
    />
  );
}

function outputLine({ rank, cycle, isError, text }: OutputLine, cycleWidth: number, rankWidth: number): Line {
  return [
    [`${grouped(cycle).padStart(cycleWidth)} `, DIM],
    [`${String(rank ?? '').padStart(rankWidth)} `, { fg: RANK_COLOURS[(rank ?? 0) % RANK_COLOURS.length], bold: true }],
    [isError ? '! ' : '│ ', { fg: isError ? Colour.Red : Colour.Border }],
    withoutTabs(text),
  ];
}

export function OutputView({ state, sight: { run, scene, frame } }: ViewProps): ReactElement {
  const { output } = state;
  const matches = filterOf(output.filter);
  const lines = run.output.filter(({ rank, text }) => matches(rank, () => text));
  if (output.byRank) lines.sort((one, other) => (one.rank ?? -1) - (other.rank ?? -1));
  const paint = (canvas: Canvas): void => {
    // Only here is it known how far back there is to go.
    output.back = clamp(output.back, 0, lines.length - canvas.height);
    const end = lines.length - output.back;
    const widths = [grouped(frame.cycle).length, String(scene.nodeOfRank.length - 1).length] as const;
    canvas.lines(lines.slice(Math.max(0, end - canvas.height), end).map((line) => outputLine(line, ...widths)));
    if (run.output.length === 0) canvas.text(0, 0, 'Nothing has been printed.', DIM);
  };
  const count = `${run.output.length === MOST_OUTPUT_LINES ? 'the last ' : ''}${counted(lines.length, 'line')}`;
  const subtitle = `${filtered(count, output.filter)}, by ${output.byRank ? 'rank' : 'cycle'}`;
  return (
    <Panel
      {...SHARE}
      title="Output"
      subtitle={subtitle}
      notes={(): Line[] => [['cycle, rank, text; ! marks stderr']]}
      paint={paint}
    />
  );
}

export function LoadsView({ sight: { frame } }: ViewProps): ReactElement {
  const points = (frame.traffic?.points ?? []).toSorted((one, other) => one.offered - other.offered);
  const longest = greatest(points.map(({ packetLatency }) => packetLatency ?? 0));
  const figure = (title: string, cell: (point: TrafficPoint) => string): Column<TrafficPoint> => ({
    title,
    width: 8,
    alignsRight: true,
    cell,
  });
  const verdict = ({ status, saturated, packetLatency }: TrafficPoint): Line =>
    status !== 'ok' || saturated
      ? [[saturated ? 'saturated' : status, { fg: Colour.Red }]]
      : bar((packetLatency ?? 0) / longest || 0, LATENCY_BAR, Colour.Orange);
  const columns: Column<TrafficPoint>[] = [
    figure('offered', ({ offered }) => fixed(offered, 4)),
    figure('accepted', ({ accepted }) => fixed(accepted, 4)),
    figure('latency', ({ packetLatency }) => fixed(packetLatency, 2)),
    { title: '', width: LATENCY_BAR, cell: verdict },
    figure('p50', ({ percentiles }) => fixed(percentiles?.p50, 0)),
    figure('p99', ({ percentiles }) => fixed(percentiles?.p99, 0)),
    figure('network', ({ networkLatency }) => fixed(networkLatency, 2)),
    figure('hops', ({ hops }) => fixed(hops, 2)),
  ];
  const subtitle =
    frame.verdict === undefined ? `now at ${compact(frame.traffic?.offered ?? 0)} flits per node per cycle` : undefined;
  const paint = (canvas: Canvas): void => table(canvas, columns, points.slice(1 - canvas.height));
  return <Panel {...SHARE} title="Measured loads" subtitle={subtitle} paint={paint} />;
}
