// The network in as much detail as there is room for.
import { greatest, sum } from '../../base/numbers.ts';
import { counted } from '../../base/text.ts';
import { HOLDS } from '../../noc/inspection.ts';
import { holdsOf } from '../holds.ts';
import { routerLabel } from '../names.ts';
import type { Frame } from '../protocol.ts';
import type { Canvas, Line } from '../screen/canvas.ts';
import { roughPercent } from '../screen/numbers.ts';
import { Colour, DIM, HEAT, HOLD_LOOKS, heatOfLoad, levelOfSleep, SLEEP } from '../screen/theme.ts';
import { type Card, cardSizeFor, drawCards } from './cards.ts';
import { drawDiagram } from './diagram.ts';
import type { FloorPlan } from './floor-plan.ts';
import { drawLattice, drawNodeMap } from './heat-maps.ts';

/** From this many cells between routers on, a diagram has room for its marks and lines. */
const DIAGRAM_PITCH = 4;
/** A narrower card names only the commonest cause of stalls. */
const WIDTH_FOR_SHARES = 10;
/** Colder colours are too dark to write on. */
const LEAST_HEAT = 3;

function sleepLine(share: number, width: number): Line {
  return [[width < WIDTH_FOR_SHARES + 1 ? 'z ' : 'asleep ', { fg: Colour.Blue }], roughPercent(share)];
}

/** Its colour is that of its sleep, or else of the busiest link that leaves it. */
function routerCard({ topology }: FloorPlan, frame: Frame, router: number, asleep?: Float64Array): Card {
  const heat = heatOfLoad(
    greatest(topology.links.map(({ from }, link) => (from === router ? frame.linkLoads[link] : 0))),
  );
  const holds = holdsOf(frame, router);
  const flits = frame.buffered[router];
  const causeLine = (hold: number, width: number): Line => {
    const { name, short, colour } = HOLD_LOOKS[HOLDS[hold]];
    const share = roughPercent(holds[hold] / sum(holds));
    const both = [name, short].find(({ length }) => length + share.length < width);
    return [[both ?? short, { fg: colour }], both === undefined ? '' : share.padStart(width - both.length)];
  };
  const causes = [...holds.keys()].filter((hold) => holds[hold] > 0).sort((one, other) => holds[other] - holds[one]);
  return {
    name: routerLabel(topology, router),
    states: frame.asleep?.now[router] === 1 ? ['asleep', 'zz', 'z'] : ['', '', ''],
    colour:
      asleep === undefined
        ? heat < LEAST_HEAT
          ? Colour.Slate
          : HEAT[heat].colour
        : SLEEP[levelOfSleep(asleep[router])].colour,
    lines: (width) => [
      ...(frame.asleep === undefined ? [] : [sleepLine(frame.asleep.window[router], width)]),
      flits === 0 ? [['empty', DIM]] : [width > 8 ? counted(flits, 'flit') : `${flits} fl`],
      ...causes.slice(0, width < WIDTH_FOR_SHARES ? 1 : undefined).map((hold) => causeLine(hold, width)),
    ],
  };
}

/** Given each router's share of time `asleep`, it shows that in place of loads. */
export function drawLinkMap(
  canvas: Canvas,
  plan: FloorPlan,
  frame: Frame,
  cursor: number,
  asleep?: Float64Array,
): void {
  const table = { floor: plan.routers, wires: plan.wires, hasStubs: plan.hasStubs };
  const cardSize = plan.isLattice && !plan.topology.stack ? cardSizeFor(table, canvas.width, canvas.height) : undefined;
  const isRoomy =
    Math.min(canvas.width / plan.routers.columns, (2 * canvas.height) / plan.routers.rows) >= DIAGRAM_PITCH;
  if (cardSize !== undefined)
    drawCards(canvas, table, cardSize, frame, (router) => routerCard(plan, frame, router, asleep), { card: cursor });
  else if (!plan.isLattice || (plan.topology.grid === undefined && isRoomy))
    drawDiagram(canvas, plan, frame, cursor, asleep);
  else if (asleep === undefined) drawLattice(canvas, plan, frame, cursor);
  else drawNodeMap(canvas, plan.routers, { palette: SLEEP, markOf: (router) => levelOfSleep(asleep[router]) }, cursor);
}
