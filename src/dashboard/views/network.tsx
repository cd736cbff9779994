import { Box } from 'ink';
import type { ReactElement } from 'react';
import { greatest } from '../../base/numbers.ts';
import { percent } from '../../base/text.ts';
import { routerLabel } from '../names.ts';
import type { Canvas } from '../screen/canvas.ts';
import { clamp } from '../screen/numbers.ts';
import { ACCENT, HEAT, heatOfLoad } from '../screen/theme.ts';
import { bar, type Column, meters, table } from '../screen/widgets.ts';
import { LinksPanel } from './chip-maps.tsx';
import { holdMeters, Panel, SHARE, type ViewProps, windowText } from './parts.tsx';

const LOAD_WIDTH = 6;

export function NetworkView({ state, sight, columns }: ViewProps): ReactElement {
  const { scene, frame } = sight;
  const { links } = scene.topology;
  const { linkLoads } = frame;
  const paintLinks = (canvas: Canvas): void => {
    const nameOf = (link: number): string =>
      [links[link].from, links[link].to].map((router) => routerLabel(scene.topology, router)).join('→');
    const busiest = [...linkLoads.keys()]
      .filter((link) => linkLoads[link] > 0)
      .sort((one, other) => linkLoads[other] - linkLoads[one])
      .slice(0, canvas.height);
    const nameWidth = Math.min(canvas.width - LOAD_WIDTH - 2, greatest(busiest.map((link) => nameOf(link).length)));
    const barWidth = canvas.width - nameWidth - LOAD_WIDTH - 2;
    const linkColumns: Column<number>[] = [
      {
        title: 'link',
        width: nameWidth,
        cell: (link) => [[nameOf(link), links[link].from === state.router ? ACCENT : {}]],
      },
      {
        title: '',
        width: barWidth,
        cell: (link) => bar(linkLoads[link], barWidth, HEAT[heatOfLoad(linkLoads[link])].colour),
      },
      { title: 'load', width: LOAD_WIDTH, alignsRight: true, cell: (link) => percent(linkLoads[link]) },
    ];
    table(canvas, linkColumns, busiest);
  };
  const paintHolds =
    (router?: number) =>
    (canvas: Canvas): void =>
      meters(canvas, holdMeters(frame, router));
  const holdRows = holdMeters(frame).length + 2;
  return (
    <Box {...SHARE}>
      <LinksPanel {...SHARE} state={state} sight={sight} />
      <Box width={clamp(Math.floor(0.3 * columns), 36, 56)} flexDirection="column">
        <Panel {...SHARE} title="Busiest links" subtitle={windowText(frame)} paint={paintLinks} />
        <Panel height={holdRows} title="Why flits wait" subtitle="whole chip" paint={paintHolds()} />
        <Panel
          height={holdRows}
          title={`Router ${routerLabel(scene.topology, state.router)}`}
          subtitle={`holds ${frame.buffered[state.router]} flits`}
          paint={paintHolds(state.router)}
        />
      </Box>
    </Box>
  );
}
