import { Box } from 'ink';
import type { ReactElement } from 'react';
import { formatBytes } from '../../base/setting-types.ts';
import { grouped, percent } from '../../base/text.ts';
import { BUCKET_NAMES } from '../../machine/bucket-names.ts';
import type { CycleBuckets } from '../../machine/result.ts';
import type { Canvas, Line } from '../screen/canvas.ts';
import { fixed } from '../screen/numbers.ts';
import { Colour, DIM } from '../screen/theme.ts';
import { type Column, prose, table } from '../screen/widgets.ts';
import type { Sight } from '../state.ts';
import { LinksPanel } from './chip-maps.tsx';
import { Panel, SHARE, type ViewProps } from './parts.tsx';

/** From these on, the two runs' link maps stand beside the table, or below it. */
const [WIDE_COLUMNS, TALL_ROWS] = [100, 44];

interface Figure {
  readonly name: string;
  /** Whether it is better for this figure to fall. */
  readonly isCost?: boolean;
  of(sight: Sight): number | null;
  format(value: number): string;
}

const tenths = (value: number): string => fixed(value, 1);

const bucketFigure = (bucket: keyof CycleBuckets): Figure => ({
  name: `  ${BUCKET_NAMES[bucket]}`,
  isCost: bucket !== 'done',
  of: ({ frame, scene }) => frame.total.buckets[bucket] / scene.nodeOfRank.length,
  format: grouped,
});

const CORE_FIGURES: readonly Figure[] = [
  ...(Object.keys(BUCKET_NAMES) as (keyof CycleBuckets)[]).map(bucketFigure),
  {
    name: 'network energy',
    isCost: true,
    of: ({ frame }) => frame.energyPj ?? null,
    format: (pj) => `${grouped(pj / 1000)} nJ`,
  },
  { name: 'instructions', of: ({ frame }) => frame.total.instructions, format: grouped },
];

const NETWORK_FIGURES: readonly Figure[] = [
  { name: 'packet latency', isCost: true, of: ({ frame }) => frame.total.packetLatency, format: tenths },
  { name: '  in the network', isCost: true, of: ({ frame }) => frame.total.networkLatency, format: tenths },
  { name: 'packets', of: ({ frame }) => frame.total.packets, format: grouped },
  { name: 'flits', of: ({ frame }) => frame.total.flits, format: grouped },
  { name: 'hops', of: ({ frame }) => frame.total.hops, format: tenths },
  { name: 'busiest link', of: ({ frame }) => frame.total.peakLinkLoad, format: percent },
  { name: 'buffers', isCost: true, of: ({ scene }) => scene.storageBits / 8, format: formatBytes },
];

const SLEEP_FIGURE: Figure = { name: 'routers asleep', of: ({ frame }) => frame.total.asleep, format: percent };

/** The measured latency at each load of the first run. */
function loadFigures({ frame }: Sight): Figure[] {
  return (frame.traffic?.points ?? []).map(({ offered }) => ({
    name: `latency at ${Number(offered.toPrecision(3))}`,
    isCost: true,
    of: (sight) => sight.frame.traffic?.points.find((point) => point.offered === offered)?.packetLatency ?? null,
    format: (value) => fixed(value, 2),
  }));
}

function change(figure: Figure, first: Sight, rival: Sight): Line {
  const [before, after] = [figure.of(first), figure.of(rival)];
  if (before === null || after === null || before === 0) return [];
  if (before === after) return [['same', DIM]];
  const style = figure.isCost ? { fg: after < before ? Colour.Green : Colour.Red } : {};
  const size = percent(Math.abs(after / before - 1));
  return [size.startsWith('<') ? [size, DIM] : [`${after < before ? '-' : '+'}${size}`, style]];
}

function drawFigures(canvas: Canvas, figures: readonly Figure[], first: Sight, rival: Sight): void {
  // Figures from different moments of two runs say nothing about the routers.
  const areLevel =
    first.frame.cycle === rival.frame.cycle || [first, rival].every(({ frame }) => frame.verdict !== undefined);
  const runColumn = (sight: Sight): Column<Figure> => ({
    title: sight.scene.router,
    width: 14,
    alignsRight: true,
    cell: ({ of, format }): string => {
      const value = of(sight);
      return value === null ? '-' : format(value);
    },
  });
  const columns: Column<Figure>[] = [
    { title: '', width: 17, cell: ({ name }) => name },
    runColumn(first),
    runColumn(rival),
    { title: 'change', width: 8, alignsRight: true, cell: (figure) => (areLevel ? change(figure, first, rival) : '') },
  ];
  table(canvas, columns, figures);
}

export function CompareView({ state, sight, columns, rows }: ViewProps): ReactElement {
  const [first, rival] = state.session.runs.map((run) => state.sightOf(run));
  if (first === undefined || rival === undefined) {
    const invitation = `Press c to run the same on another router, and see its figures beside those of ${sight.scene.router}.`;
    const text = state.session.rival === undefined ? invitation : 'Building the chip…';
    return <Panel {...SHARE} title="Compare" paint={(canvas): void => prose(canvas, [[text, DIM]])} />;
  }
  state.needs.energy = true;
  const cycles: Figure = { name: 'cycles', isCost: state.hasCores, of: ({ frame }) => frame.cycle, format: grouped };
  const sleep = first.frame.asleep === undefined ? [] : [SLEEP_FIGURE];
  const figures = [
    cycles,
    ...(state.hasCores ? CORE_FIGURES : []),
    ...NETWORK_FIGURES,
    ...sleep,
    ...loadFigures(first),
  ];
  const progress = [first, rival].map(
    ({ scene, frame, run }) =>
      `${scene.router} ${frame.verdict?.status.replace('ok', 'finished') ?? (run.paused ? 'paused' : 'running')}`,
  );
  const notes = (): Line[] => [[`${state.hasCores ? 'kinds of cycles are means per rank; ' : ''}x swaps the runs`]];
  const isTall = rows >= TALL_ROWS;
  return (
    <Box {...SHARE} flexDirection={isTall && columns < 2 * WIDE_COLUMNS ? 'column' : 'row'}>
      <Panel
        minWidth={60}
        minHeight={Math.min(figures.length + 3, rows - 3)}
        flexGrow={columns < WIDE_COLUMNS ? 1 : 0}
        title="Compare"
        subtitle={progress.join(', ')}
        notes={notes}
        paint={(canvas): void => drawFigures(canvas, figures, first, rival)}
      />
      {columns >= WIDE_COLUMNS && (
        <Box {...SHARE} flexDirection={isTall ? 'row' : 'column'}>
          <LinksPanel {...SHARE} title={first.scene.router} sight={first} state={state} />
          <LinksPanel {...SHARE} title={rival.scene.router} sight={rival} state={state} />
        </Box>
      )}
    </Box>
  );
}
