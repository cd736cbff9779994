// The chip in its own geometry, in as much detail as there is room for.
import { Box, type BoxProps } from 'ink';
import type { ReactElement } from 'react';
import { Doing } from '../../debug/doing.ts';
import { type Card, cardSizeFor, drawCards } from '../maps/cards.ts';
import { drawNodeMap, type NodeMarks } from '../maps/heat-maps.ts';
import { drawLinkMap } from '../maps/link-map.ts';
import type { Canvas, Line } from '../screen/canvas.ts';
import type { Look } from '../screen/cells.ts';
import { compact, roughPercent } from '../screen/numbers.ts';
import { Colour, DIM, DOINGS, HEAT, heatOfLoad, heatOfShare } from '../screen/theme.ts';
import { bar } from '../screen/widgets.ts';
import type { DashboardState, Sight } from '../state.ts';
import {
  doingLegends,
  loadLegends,
  Panel,
  SHARE,
  scaleLegends,
  sleepLegends,
  type ViewProps,
  windowText,
} from './parts.tsx';

/** From this width on, or if the nodes keep their tiles in half the room, the map of links stands beside theirs. */
const TWO_MAPS_WIDTH = 68;

/** A narrower card leaves out its flits per cycle. */
const RATE_WIDTH = 9;

interface NodeLayer extends NodeMarks {
  readonly title: string;
  readonly subtitle: string;
  legends(look: Look): Line[];
  cardOf(node: number): Card;
}

function coreLayer(state: DashboardState, { scene, frame }: Sight): NodeLayer {
  const rankAt = new Map(scene.nodeOfRank.map((node, rank) => [node, rank]));
  // At a good end every core is done, which says nothing.
  const showsMostly = state.wholeRun || frame.verdict?.status === 'ok';
  const showsBusy = state.map === 'busy';
  const doings = showsMostly ? frame.mostly : frame.doing;
  const palette = showsBusy ? HEAT : DOINGS;
  const markOfRank = (rank: number): number => (showsBusy ? heatOfShare(frame.busy[rank]) : doings[rank]);
  const linesOf = (rank: number, node: number, width: number): Line[] => {
    const core = frame.cores?.[rank];
    const peer = core?.call?.peer ?? null;
    const call = core?.call?.name.replace('MPI_', '');
    const busy = [...bar(frame.busy[rank], width - 4, Colour.Green), roughPercent(frame.busy[rank]).padStart(4)];
    const rates = [`out ${compact(frame.sent[node])}`, `in ${compact(frame.received[node])}`];
    const traffic = (rates.join(' ').length <= width ? [rates.join(' ')] : rates)
      .filter(() => width >= RATE_WIDTH)
      .map((text): Line => [[text, DIM]]);
    if (core === undefined) return [busy];
    if (frame.doing[rank] === Doing.Done) return [busy, [`${compact(core.instructions)} instr`], [], ...traffic];
    return [
      busy,
      [call === undefined ? core.function.replace('MPI_', '') : `${call}${peer === null ? '' : ` ${peer}`}`],
      [[core.where.length > width ? core.where.replace(/.*:/, 'line ') : core.where, DIM]],
      ...traffic,
    ];
  };
  return {
    title: 'Cores',
    subtitle: showsBusy ? `computing, ${windowText(frame)}` : showsMostly ? 'mostly, whole run' : 'now',
    legends: showsBusy ? scaleLegends('0%', '100%') : doingLegends,
    palette,
    markOf: (node) => (rankAt.has(node) ? markOfRank(rankAt.get(node) as number) : undefined),
    cardOf(node): Card {
      const rank = rankAt.get(node);
      if (rank === undefined) return { name: '', states: ['free', 'free', ''], colour: Colour.Border, lines: () => [] };
      const { name, short, glyph } = DOINGS[doings[rank]];
      return {
        name: `${rank}`,
        states: [name, short, glyph],
        colour: palette[markOfRank(rank)].colour,
        lines: (width) => linesOf(rank, node, width),
      };
    },
  };
}

function trafficLayer({ map }: DashboardState, { scene, frame }: Sight): NodeLayer {
  const rates = map === 'busy' ? frame.sent : frame.received;
  const markOf = (node: number): number => heatOfLoad(rates[node]);
  return {
    title: 'Nodes',
    subtitle: map === 'busy' ? 'flits sent' : 'flits received',
    legends: loadLegends,
    palette: HEAT,
    markOf,
    cardOf: (node) => ({
      name: `${node}`,
      states: [`${roughPercent(rates[node])} load`, roughPercent(rates[node]), HEAT[markOf(node)].glyph],
      colour: markOf(node) === 0 ? Colour.Slate : HEAT[markOf(node)].colour,
      lines: () => [
        [`${frame.buffered[scene.topology.terminals[node].router]}`, [' held', DIM]],
        [['out ', DIM], compact(frame.sent[node])],
        [['in  ', DIM], compact(frame.received[node])],
      ],
    }),
  };
}

/** The loads of the links or, if that map is chosen, how much the routers sleep. */
export function LinksPanel({
  state,
  sight: { plan, frame },
  title,
  ...box
}: BoxProps & Pick<ViewProps, 'state' | 'sight'> & { readonly title?: string }): ReactElement {
  const asleep = state.map === 'sleep' ? frame.asleep?.window : undefined;
  const paint = (canvas: Canvas): void => drawLinkMap(canvas, plan, frame, state.router, asleep);
  return (
    <Panel
      {...box}
      isFull
      title={title ?? (asleep === undefined ? 'Links' : 'Sleep')}
      subtitle={windowText(frame)}
      notes={asleep === undefined ? loadLegends : sleepLegends}
      paint={paint}
    />
  );
}

export function ChipMaps({
  view,
  width,
  height,
}: {
  readonly view: ViewProps;
  readonly width: number;
  readonly height: number;
}): ReactElement {
  const { state, sight } = view;
  const { plan, frame } = sight;
  const layer = state.hasCores ? coreLayer(state, sight) : trafficLayer(state, sight);
  const links = <LinksPanel {...SHARE} state={state} sight={sight} />;
  if (state.map === 'links' || state.map === 'sleep') return links;
  const table = { floor: plan.nodes, wires: plan.isTiled ? plan.wires : [], hasStubs: plan.isTiled && plan.hasStubs };
  const isOneMap = plan.isTiled && cardSizeFor(table, width - 2, height - 2) !== undefined;
  const hasLinks = !isOneMap && (width >= TWO_MAPS_WIDTH || 2 * plan.nodes.columns <= width / 2 - 2);
  const paint = (canvas: Canvas): void => {
    const cardSize = cardSizeFor(table, canvas.width, canvas.height);
    state.needs.cores ||= cardSize !== undefined;
    if (cardSize === undefined) drawNodeMap(canvas, plan.nodes, layer, state.node);
    else drawCards(canvas, table, cardSize, frame, layer.cardOf, { card: state.node, terminal: state.node });
  };
  const bothLegends = (look: Look): Line[] =>
    layer.legends(look).map((legend) => [...legend, '   ', ...loadLegends(look)[0]]);
  const notes = (look: Look): Line[] => [
    ...(isOneMap && state.hasCores ? bothLegends(look) : []),
    ...layer.legends(look),
  ];
  const subtitle = isOneMap ? `${layer.subtitle}; links, ${windowText(frame)}` : layer.subtitle;
  return (
    <Box {...SHARE}>
      <Panel {...SHARE} isFull title={layer.title} subtitle={subtitle} notes={notes} paint={paint} />
      {hasLinks && links}
    </Box>
  );
}
