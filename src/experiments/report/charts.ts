// Bar and line charts in Vega-Lite. Users' text enters only as data, never as a field or an expression.
import { printable } from '../../base/errors.ts';
import { grouped } from '../../base/text.ts';
import type { Plot } from './blocks.ts';

/** Okabe and Ito's colours, which colour-blind readers can tell apart, and then some more. */
export const COLOURS = [
  '#0072b2',
  '#e69f00',
  '#009e73',
  '#d55e00',
  '#cc79a7',
  '#999999',
  '#56b4e9',
  '#000000',
  '#8c6d31',
  '#7b4173',
];
export const PANEL_WIDTH = 250;
const SINGLE_WIDTH = 480;
const PANELS_ACROSS = 3;
const MOST_PANELS = 36;

const CONFIG = {
  font: 'Helvetica, Arial, sans-serif',
  aria: false,
  view: { stroke: null },
  axis: { labelFontSize: 11, titleFontSize: 11, titleFontWeight: 'normal', labelLimit: 300, gridColor: '#e8e8e8' },
  legend: { orient: 'bottom', labelFontSize: 11, titleFontWeight: 'normal', labelLimit: 300, columns: 6 },
  header: { labelFontSize: 12, labelFontWeight: 'bold', labelLimit: 360, title: null },
  range: { category: COLOURS },
};

export interface Titles {
  readonly name: string;
  readonly caption: string;
}

export interface InPanel {
  /** Empty if there is only one. */
  readonly panel: string;
}

function distinct(values: readonly string[]): string[] {
  return [...new Set(values.map(printable))];
}

function printableValues(datum: object): object {
  return Object.fromEntries(
    Object.entries(datum).map(([key, value]) => [key, typeof value === 'string' ? printable(value) : value]),
  );
}

/** One small chart for each panel, in the order of the data. `independent` are the scales that they do not share. */
export function panelled(titles: Titles, data: readonly InPanel[], unit: object, independent: readonly string[]): Plot {
  const panels = [...new Set(data.map(({ panel }) => panel))];
  const values = data
    .map((datum) => ({ ...printableValues(datum), panelOrder: panels.indexOf(datum.panel) }))
    .filter(({ panelOrder }) => panelOrder < MOST_PANELS);
  const cut = panels.length > MOST_PANELS ? ` The first ${MOST_PANELS} of ${panels.length} cases are drawn.` : '';
  const facets = {
    facet: { field: 'panel', type: 'nominal', sort: { field: 'panelOrder', op: 'min' } },
    columns: panels.length === 4 ? 2 : PANELS_ACROSS,
    spec: { width: PANEL_WIDTH, ...unit },
    resolve: { scale: Object.fromEntries(independent.map((channel) => [channel, 'independent'])) },
  };
  const layout = panels.length > 1 ? facets : { width: SINGLE_WIDTH, ...unit };
  return {
    kind: 'plot',
    name: titles.name,
    caption: titles.caption + cut,
    spec: { config: CONFIG, data: { values }, ...layout },
  };
}

export interface Bar extends InPanel {
  readonly label: string;
  readonly value: number;
  /** Bars with the same label are stacked, and coloured by this. */
  readonly part?: string;
  /** Half the width of an error bar. */
  readonly error?: number;
}

export function barChart(titles: Titles & { axis: string; sharedScale?: boolean }, bars: readonly Bar[]): Plot {
  const drawn = bars.filter(({ value }) => Number.isFinite(value));
  const parts = distinct(drawn.flatMap(({ part }) => part ?? []));
  const data = drawn.map(({ value, error = Number.NaN, ...bar }) => ({
    ...bar,
    value,
    figure: Math.abs(value) >= 100 ? grouped(value) : value.toFixed(Math.abs(value) >= 10 ? 1 : 3),
    end: Math.max(0, value + (error || 0)),
    partOrder: parts.indexOf(bar.part ?? ''),
    ...(Number.isFinite(error) && { low: value - error, high: value + error }),
  }));
  const y = {
    field: 'label',
    type: 'nominal',
    title: null,
    scale: { domain: distinct(drawn.map(({ label }) => label)) },
  };
  const x = { type: 'quantitative', title: titles.axis, axis: { tickCount: 4 } };
  const stacked = {
    color: { field: 'part', type: 'nominal', title: null, scale: { domain: parts } },
    order: { field: 'partOrder', type: 'quantitative' },
  };
  const body = {
    mark: { type: 'bar', color: COLOURS[0] },
    encoding: { y, x: { ...x, field: 'value' }, ...(parts.length > 0 && stacked) },
  };
  const errors = {
    mark: { type: 'rule', strokeWidth: 2 },
    encoding: { y, x: { ...x, field: 'low' }, x2: { field: 'high' } },
  };
  const figures = {
    mark: { type: 'text', align: 'left', dx: 4, fontSize: 10 },
    encoding: { y, x: { ...x, field: 'end' }, text: { field: 'figure', type: 'nominal' } },
  };
  const layer = [body, ...(data.some((bar) => 'low' in bar) ? [errors] : []), ...(parts.length === 0 ? [figures] : [])];
  return panelled(titles, data, { height: { step: 20 }, layer }, titles.sharedScale ? [] : ['x']);
}

export interface LinePoint extends InPanel {
  readonly series: string;
  readonly x: number;
  readonly y: number;
}

export interface LineAxes {
  readonly xAxis: string;
  readonly yAxis: string;
  /** Both axes, to the base 2. */
  readonly logarithmic?: boolean;
  /** Lines run off the top here. */
  readonly yLimit?: number;
}

export function lineChart(titles: Titles & LineAxes, points: readonly LinePoint[]): Plot {
  const data = points.filter(({ x, y }) => Number.isFinite(x + y));
  const series = {
    field: 'series',
    type: 'nominal',
    title: null,
    scale: { domain: distinct(data.map((point) => point.series)) },
  };
  const { logarithmic, yLimit = Number.POSITIVE_INFINITY } = titles;
  const scale = logarithmic ? { type: 'log', base: 2, nice: false, padding: 8 } : { zero: true };
  const clip = data.some(({ y }) => y > yLimit);
  const top = clip ? { domain: [0, yLimit] } : {};
  const ticks = logarithmic ? { values: [...new Set(data.map(({ x }) => x))] } : { tickCount: 5 };
  const encoding = {
    x: { field: 'x', type: 'quantitative', title: titles.xAxis, scale, axis: ticks },
    y: { field: 'y', type: 'quantitative', title: titles.yAxis, scale: { ...scale, ...top } },
    color: series,
  };
  const layer = [
    { mark: { type: 'line', clip, strokeWidth: 1.5 }, encoding },
    {
      mark: { type: 'point', clip, filled: true, size: 45, opacity: 1 },
      encoding: { ...encoding, shape: series },
    },
  ];
  return panelled(titles, data, { height: 220, layer }, []);
}

export const OFFERED_LOAD_AXIS = 'offered load (flits per node per cycle)';

/** Mean packet latency against offered load. */
export function latencyLoadChart(caption: string, yLimit: number, points: readonly LinePoint[]): Plot {
  const axes = { xAxis: OFFERED_LOAD_AXIS, yAxis: 'packet latency (cycles)', yLimit };
  return lineChart({ name: 'latency-load', caption, ...axes }, points);
}
