// The table of a router's inputs, with every queue of each.
import { greatest, sum } from '../../base/numbers.ts';
import { counted, percent } from '../../base/text.ts';
import type { PortView, RouterView, VcView } from '../../noc/inspection.ts';
import { terminalName } from '../names.ts';
import type { Scene } from '../protocol.ts';
import { type Canvas, type Line, type Piece, textOf } from '../screen/canvas.ts';
import { clamp } from '../screen/numbers.ts';
import { Colour, DIM, HOLD_LOOKS } from '../screen/theme.ts';
import { bar, type Column, table } from '../screen/widgets.ts';

const LOAD_WIDTH = 6;
const BAR_WIDTH = { least: 4, most: 13 };
/** Bars are not worth the last rows of the page. */
const SPARED_ROWS = 5;
const QUEUE_GAP = ' ';
const POWER_MARKS = { on: ' ', waking: '↑', asleep: 'z' };

/** A port takes as many rows as its queues need. */
interface Row {
  readonly port: PortView;
  readonly first: number;
}

export interface PortTable {
  readonly rows: number;
  readonly notes: readonly Line[];
  draw(canvas: Canvas): void;
}

export function queueName({ vcs }: PortView, vc: number): string {
  return vcs[vc].name ?? `${vc}`;
}

/** As in "4 VCs of 8 flits". */
export function buffersText({ ports }: RouterView): string {
  const queues = ports.flatMap(({ vcs }) => vcs);
  if (queues.length === 0) return 'no buffers';
  const count = counted(ports[0].vcs.length, queues[0].name === undefined ? 'VC' : 'queue');
  const borrows = ports.some(({ store }) => store?.kind === 'pool');
  return `${count} of ${borrows ? 'up to ' : ''}${counted(greatest(queues.map(({ slots }) => slots)), 'flit')}`;
}

/** The longest first. */
function notesOn({ ports, flowControl }: RouterView, isThinned: boolean): Line[] {
  const [queue] = ports.flatMap(({ vcs }) => vcs);
  const kind = storeKind(ports);
  const notes = [
    'in, out: load over the whole run',
    kind && `${kind}: slots taken/all`,
    queue && `flits held/${flowControl === 'credits' ? "the sender's credits" : 'on or off to the sender'}`,
    queue?.power && 'z asleep, ↑ waking',
    isThinned && 'some empty queues are left out',
  ].filter(Boolean);
  return notes.map((_, first) => [notes.slice(first).join('; ')]);
}

function storeKind(ports: readonly PortView[]): string | undefined {
  return ports.find(({ store }) => store !== undefined)?.store?.kind;
}

function neighbourName(scene: Scene, { neighbour }: PortView): string {
  return neighbour.replace(/^terminal (\d+)$/, (_, terminal) => terminalName(scene, Number(terminal)));
}

function storeCell({ port, store }: PortView): Line {
  if (store === undefined) return [];
  if (store.ports[0] !== port) return [[`with ${store.ports[0]}`, DIM]];
  return [
    [`${store.taken}`, store.taken === store.slots ? { fg: Colour.Red } : {}],
    [`/${store.slots}`, DIM],
  ];
}

/** Its flits from the left, and the slots that are switched off from the right. */
function queueBar({ flits, slots, front, power }: VcView, width: number): Line {
  const filled = Math.ceil((flits / slots) * width);
  const asleep = Math.min(width - filled, Math.round(((power?.asleepFlits ?? 0) / slots) * width));
  const colour = front === null ? Colour.Grey : HOLD_LOOKS[front.hold].colour;
  return [...bar(filled / (width - asleep) || 0, width - asleep, colour), ['z'.repeat(asleep), { fg: Colour.Night }]];
}

function queueFigures({ flits, credits, power }: VcView, { flowControl }: RouterView, digits: number): Line {
  const signal = flowControl === 'credits' ? `${credits}`.padEnd(digits) : credits > 0 ? 'on ' : 'off';
  const mark: Piece[] = power === undefined ? [] : [[POWER_MARKS[power.state], { fg: Colour.Blue, bold: true }]];
  return [
    [`${flits}`.padStart(digits), flits === 0 ? DIM : {}],
    [`/${signal}`, credits <= 0 ? { fg: Colour.Red } : DIM],
    ...mark,
  ];
}

function fixedColumns(scene: Scene, { ports }: RouterView, networkCycle: number): Column<Row>[] {
  const column = (title: string, cell: (port: PortView) => Line, alignsRight: boolean = true): Column<Row> => ({
    title,
    width: Math.max(LOAD_WIDTH, greatest(ports.map((port) => textOf(cell(port)).length))),
    alignsRight,
    cell: ({ port, first }) => (first === 0 ? cell(port) : []),
  });
  const kind = storeKind(ports);
  return [
    column('port', (port) => [[`${port.port} `, DIM], neighbourName(scene, port)], false),
    column('in', ({ received }) => [percent(received / networkCycle || 0)]),
    column('out', ({ sent }) => [percent(sent / networkCycle || 0)]),
    ...(kind === undefined ? [] : [column(kind, storeCell)]),
  ];
}

/** To stay within `mostRows` it leaves out the bars, and then the rows of queues that are all empty. */
export function portTable(
  scene: Scene,
  router: RouterView,
  networkCycle: number,
  width: number,
  mostRows: number,
): PortTable {
  const { ports } = router;
  const queues = ports.flatMap(({ vcs }) => vcs);
  const columns = fixedColumns(scene, router, networkCycle);
  const room = width - sum(columns.map((column) => column.width + 1));
  const slots = greatest(queues.map((queue) => queue.slots));
  const digits = `${slots}`.length;
  const count = greatest(ports.map(({ vcs }) => vcs.length));
  const nameWidth = greatest(ports.flatMap((port) => port.vcs.map((_, vc) => queueName(port, vc).length)));
  const figuresWidth = greatest(queues.map((queue) => textOf(queueFigures(queue, router, digits)).length));
  const bare = QUEUE_GAP.length + nameWidth + 1 + figuresWidth;
  const rowsWith = (barWidth: number): number => Math.ceil(count / Math.max(1, Math.floor(room / (bare + barWidth))));
  const hasBars = rowsWith(BAR_WIDTH.least) * ports.length < mostRows - SPARED_ROWS;
  const rowsEach = Math.max(1, rowsWith(hasBars ? BAR_WIDTH.least : 0));
  const perRow = Math.ceil(count / rowsEach);
  const barWidth = hasBars
    ? clamp(Math.floor(room / perRow) - bare, 0, clamp(slots + 1, BAR_WIDTH.least, BAR_WIDTH.most))
    : 0;
  const queuesIn = ({ port, first }: Row): readonly VcView[] => port.vcs.slice(first, first + perRow);
  const all = ports.flatMap((port) => Array.from({ length: rowsEach }, (_, row) => ({ port, first: row * perRow })));
  const rows = all.filter(
    (row) => all.length < mostRows || row.first === 0 || queuesIn(row).some(({ flits }) => flits > 0),
  );
  const cell = (row: Row): Line =>
    queuesIn(row).flatMap(
      (queue, index): Line => [
        [`${QUEUE_GAP}${queueName(row.port, row.first + index).padStart(nameWidth)}:`, { fg: Colour.Teal }],
        ...(hasBars ? [...queueBar(queue, barWidth - 1), ' '] : []),
        ...queueFigures(queue, router, digits),
      ],
    );
  const title = count === 0 ? '' : `${QUEUE_GAP}${queues[0].name === undefined ? 'VCs' : 'queues'}`;
  return {
    rows: 1 + Math.min(all.length, mostRows - 1),
    notes: notesOn(router, rows.length < all.length),
    draw: (canvas) => table(canvas, [...columns, { title, width: Math.max(0, room), cell }], rows),
  };
}
