// Latency against load, drawn in characters.
import type { TrafficPoint } from '../../machine/traffic/result.ts';

const ROWS_PER_TICK = 3;
const LABEL_WIDTH = 7;
/** The top of the plot, in lowest latencies. Beyond it a curve is a wall, and would flatten the part that matters. */
const LATENCY_SPAN = 4;
/** Likewise its right edge, in lowest saturated loads. */
const LOAD_SPAN = 1.5;

const ASCII = {
  point: 'o',
  line: '.',
  above: '^',
  saturated: 'x',
  side: '|',
  tick: '+',
  corner: '+',
  floor: '-',
  mark: '+',
};
const UNICODE = {
  point: '●',
  line: '·',
  above: '▲',
  saturated: '×',
  side: '│',
  tick: '┤',
  corner: '└',
  floor: '─',
  mark: '┬',
};

interface Axis {
  readonly step: number;
  readonly ticks: number;
}

/** Four to six steps of 1, 2, 2.5 or 5 times a power of ten, from 0 to at least `max`. */
function axisUpTo(max: number): Axis {
  const power = 10 ** Math.floor(Math.log10(max / 6));
  const step = power * ([1, 2, 2.5, 5].find((factor) => 6 * factor * power >= max) ?? 10);
  return { step, ticks: Math.ceil(max / step - 1e-9) };
}

function label({ step }: Axis, tick: number): string {
  return String(Number((step * tick).toPrecision(3)));
}

/** The lines of the plot, at most `width` wide. There are none unless there are two points, one with a latency. */
export function latencyCurve(all: readonly TrafficPoint[], width: number, unicode: boolean): string[] {
  const firstSaturated = all.find(({ saturated }) => saturated)?.offered ?? Number.POSITIVE_INFINITY;
  const points = all.filter(({ offered, status }) => status === 'ok' && offered <= LOAD_SPAN * firstSaturated);
  const curve = points.flatMap(({ offered, packetLatency, saturated }) =>
    packetLatency === null || saturated ? [] : [{ offered, latency: packetLatency }],
  );
  if (curve.length === 0 || points.length < 2) return [];
  const glyphs = unicode ? UNICODE : ASCII;
  const latencies = curve.map(({ latency }) => latency);
  const loadAxis = axisUpTo(Math.max(...points.map(({ offered }) => offered)));
  const latencyAxis = axisUpTo(Math.min(1.2 * Math.max(...latencies), LATENCY_SPAN * Math.min(...latencies)));
  const columnsPerTick = Math.max(5, Math.floor((width - LABEL_WIDTH - 8) / loadAxis.ticks));
  const top = latencyAxis.ticks * ROWS_PER_TICK;
  const columnOf = (load: number): number => Math.max(1, Math.round((load / loadAxis.step) * columnsPerTick));
  const rowOf = (latency: number): number => Math.max(1, Math.round((latency / latencyAxis.step) * ROWS_PER_TICK));

  const cells = Array.from({ length: top + 1 }, () => Array<string>(loadAxis.ticks * columnsPerTick + 1).fill(' '));
  for (const [index, to] of curve.slice(1).entries()) {
    const from = curve[index];
    const steps = 2 * Math.max(top, columnOf(to.offered) - columnOf(from.offered));
    for (let step = 0; step < steps; step++) {
      const row = rowOf(from.latency + ((to.latency - from.latency) * step) / steps);
      if (row <= top) cells[row][columnOf(from.offered + ((to.offered - from.offered) * step) / steps)] = glyphs.line;
    }
  }
  for (const { offered } of points.filter(({ saturated }) => saturated))
    cells[top][columnOf(offered)] = glyphs.saturated;
  for (const { offered, latency } of curve) {
    cells[Math.min(top, rowOf(latency))][columnOf(offered)] = rowOf(latency) > top ? glyphs.above : glyphs.point;
  }

  const rows = cells.map((row, height) => {
    const isTick = height % ROWS_PER_TICK === 0;
    const name = (isTick ? label(latencyAxis, height / ROWS_PER_TICK) : '').padStart(LABEL_WIDTH);
    if (height === 0)
      return `${name} ${glyphs.corner}${(glyphs.floor.repeat(columnsPerTick - 1) + glyphs.mark).repeat(loadAxis.ticks)}`;
    return `${name} ${isTick ? glyphs.tick : glyphs.side}${row.slice(1).join('')}`.trimEnd();
  });
  const loads = Array.from({ length: loadAxis.ticks }, (_, tick) => label(loadAxis, tick + 1).padStart(columnsPerTick));
  const legend = (['saturated', 'above'] as const).filter((kind) => cells[top].includes(glyphs[kind]));
  const key = legend.map((kind) => `   ${glyphs[kind]} ${kind === 'above' ? 'off the scale' : kind}`).join('');
  const indent = ' '.repeat(LABEL_WIDTH + 1);
  return [
    `Packet latency (cycles)${key}`,
    ...rows.reverse(),
    `${indent}0 ${loads.join('')}`,
    `${indent}Offered load (flits per node per cycle)`,
  ];
}
