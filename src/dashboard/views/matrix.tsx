import { Box } from 'ink';
import type { ReactElement } from 'react';
import { greatest } from '../../base/numbers.ts';
import { counted, grouped, percent } from '../../base/text.ts';
import type { MatrixView } from '../protocol.ts';
import type { Canvas } from '../screen/canvas.ts';
import { clamp } from '../screen/numbers.ts';
import { Raster } from '../screen/raster.ts';
import { DIM, HEAT, heatOfShare } from '../screen/theme.ts';
import { type Column, table } from '../screen/widgets.ts';
import { Panel, SHARE, scaleLegends, type ViewProps } from './parts.tsx';

const AXIS_WIDTH = 5;
const LARGEST_CELL = 8;
const LABEL_COLUMNS = 4;

function drawMatrix(canvas: Canvas, side: number, { firsts, flits }: MatrixView, most: number): void {
  const cell = Math.max(1, Math.min(LARGEST_CELL, Math.floor(side / firsts.length)));
  const pixels = cell * firsts.length;
  const area = canvas.centred(AXIS_WIDTH + pixels, 1 + Math.ceil(pixels / 2));
  // The square root keeps light flows apart from none, and from one another.
  const heatAt = (x: number, y: number): number =>
    heatOfShare(Math.sqrt(flits[Math.floor(y / cell)][Math.floor(x / cell)] / most) || 0);
  new Raster(pixels, pixels).shade(heatAt).drawOn(area.part(AXIS_WIDTH, 1), HEAT);
  const labelWidth = Math.max(LABEL_COLUMNS, String(firsts.at(-1)).length + 2);
  for (const [index, first] of firsts.entries()) {
    if (index % Math.ceil(2 / cell) === 0)
      area.text(0, 1 + Math.floor((index * cell) / 2), String(first).padStart(AXIS_WIDTH - 1), DIM);
    const fits = index * cell + String(first).length <= pixels;
    if (index % Math.ceil(labelWidth / cell) === 0 && fits) area.text(AXIS_WIDTH + index * cell, 0, String(first), DIM);
  }
}

export function MatrixTab({ state, sight: { frame }, columns: width }: ViewProps): ReactElement {
  const { matrix, total } = frame;
  const most = greatest(matrix?.flits.map(greatest) ?? []);
  const paint = (canvas: Canvas): void => {
    const side = Math.min(canvas.width - AXIS_WIDTH, 2 * (canvas.height - 1));
    state.needs.matrix = { side };
    if (matrix !== undefined) drawMatrix(canvas, side, matrix, most);
  };
  const columns: Column<MatrixView['flows'][number]>[] = [
    { title: 'from → to', width: 11, grows: true, cell: ({ from, to }) => `${from} → ${to}` },
    { title: 'flits', width: 10, alignsRight: true, cell: ({ flits }) => grouped(flits) },
    { title: 'share', width: 6, alignsRight: true, cell: ({ flits }) => percent(flits / total.flits) },
  ];
  return (
    <Box {...SHARE}>
      <Panel
        {...SHARE}
        isFull
        title="Traffic matrix"
        subtitle={width < 100 ? 'from ↓ to →' : 'senders down, receivers across'}
        notes={scaleLegends('0', counted(most, 'flit'))}
        paint={paint}
      />
      <Panel
        width={clamp(Math.floor(width / 4), 33, 44)}
        title="Heaviest flows"
        subtitle="whole run"
        paint={(canvas): void => table(canvas, columns, matrix?.flows ?? [])}
      />
    </Box>
  );
}
