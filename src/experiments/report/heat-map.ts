import { greatest } from '../../base/numbers.ts';
import type { LinkUse } from '../explain/network-watch.ts';
import type { Plot } from './blocks.ts';
import { type InPanel, PANEL_WIDTH, panelled, type Titles } from './charts.ts';

/** The two directions of a link are drawn this far to each side of its middle, and a long link further out. */
const LANE = 0.09;
const LONG_LANE = 0.27;
const LONGEST_SHORT_LINK = 1.5;
/** Links stop this far short of a router. */
const ROUTER_GAP = 0.16;

interface Lane {
  readonly x: number;
  readonly y: number;
  readonly x2: number;
  readonly y2: number;
  readonly busy: number;
}

/** Puts a position in the plane, with the tiers of any further dimensions side by side. */
function flattener(links: readonly LinkUse[]): (position: readonly number[]) => [number, number] {
  const tierOf = (position: readonly number[]): string => position.slice(2).join();
  const tiers = [...new Set(links.flatMap(({ from, to }) => [tierOf(from), tierOf(to)]))];
  const pitch = 2 + greatest(links.map(({ from }) => from[0]));
  return (position) => [position[0] + pitch * tiers.indexOf(tierOf(position)), position[1] ?? 0];
}

function lanes(links: readonly LinkUse[]): Lane[] {
  const place = flattener(links);
  return links.map(({ from, to, utilisation }) => {
    const [[x, y], [x2, y2]] = [place(from), place(to)];
    const length = Math.hypot(x2 - x, y2 - y) || 1;
    const [dx, dy] = [(x2 - x) / length, (y2 - y) / length];
    const side = length > LONGEST_SHORT_LINK ? LONG_LANE : LANE;
    return {
      x: x - dy * side + dx * ROUTER_GAP,
      y: y + dx * side + dy * ROUTER_GAP,
      x2: x2 - dy * side - dx * ROUTER_GAP,
      y2: y2 + dx * side - dy * ROUTER_GAP,
      busy: utilisation,
    };
  });
}

/** The links of some runs where they lie on the chip, on one scale of colour. */
export function heatMap(titles: Titles, runs: readonly (InPanel & { links: readonly LinkUse[] })[]): Plot {
  const data = runs.flatMap(({ panel, links }) => lanes(links).map((lane) => ({ panel, ...lane })));
  const span = data.reduce((most, { x, y }) => Math.max(most, x, y), 1);
  const hidden = { type: 'quantitative', axis: null, scale: { domain: [-0.4, span + 0.3], nice: false } };
  const encoding = {
    x: { ...hidden, field: 'x' },
    y: { ...hidden, field: 'y', scale: { ...hidden.scale, reverse: true } },
    x2: { field: 'x2' },
    y2: { field: 'y2' },
    color: {
      field: 'busy',
      type: 'quantitative',
      title: 'share of cycles busy',
      scale: { range: ['#e3e3e3', '#f5b841', '#d7301f', '#4d0013'], zero: true, interpolate: 'rgb' },
      legend: { format: '.2~p', gradientLength: 200, tickCount: 4 },
    },
  };
  const mark = { type: 'rule', strokeWidth: Math.max(1, Math.min(8, (1.5 * LANE * PANEL_WIDTH) / (span + 1))) };
  return panelled(titles, data, { width: PANEL_WIDTH, height: PANEL_WIDTH, mark, encoding }, []);
}
