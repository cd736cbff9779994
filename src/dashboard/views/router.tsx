import { Box } from 'ink';
import type { ReactElement } from 'react';
import { sum } from '../../base/numbers.ts';
import { grouped, percent } from '../../base/text.ts';
import type { PortView, VcView } from '../../noc/inspection.ts';
import { holdsOf } from '../holds.ts';
import { routerLabel, terminalName } from '../names.ts';
import type { Frame, Scene } from '../protocol.ts';
import type { Canvas, Line } from '../screen/canvas.ts';
import { compact } from '../screen/numbers.ts';
import { Picture } from '../screen/stage.tsx';
import { DIM, HOLD_LOOKS } from '../screen/theme.ts';
import { type Column, meters, table } from '../screen/widgets.ts';
import { LinksPanel } from './chip-maps.tsx';
import { holdMeters, Panel, SHARE, type ViewProps, windowText } from './parts.tsx';
import { buffersText, portTable, queueName } from './ports.ts';

/** From this width on, the map of links takes a share of it. */
const WIDE_COLUMNS = 140;
const MAP_SHARE = 0.38;
/** The header and the foot, and the borders of two panels. */
const OTHER_ROWS = 7;
const LEAST_WAITER_ROWS = 4;

type Router = NonNullable<Frame['router']>;

/** A queue that holds a flit. */
interface Waiter extends NonNullable<VcView['front']> {
  readonly port: PortView;
  readonly vc: number;
}

function drawWaiters(canvas: Canvas, scene: Scene, { ports, networkCycle }: Router): void {
  const waiters = ports
    .flatMap((port) => port.vcs.flatMap(({ front }, vc): Waiter[] => (front === null ? [] : [{ ...front, port, vc }])))
    .sort((one, other) => one.packet.createdAt - other.packet.createdAt);
  const figure = (title: string, width: number, of: (waiter: Waiter) => number): Column<Waiter> => ({
    title,
    width,
    alignsRight: true,
    cell: (waiter) => grouped(of(waiter)),
  });
  const isNamed = ports[0]?.vcs[0]?.name !== undefined;
  const columns: Column<Waiter>[] = [
    { title: 'port', width: 4, cell: ({ port }) => `${port.port}` },
    { title: isNamed ? 'queue' : 'VC', width: isNamed ? 8 : 3, cell: ({ port, vc }) => queueName(port, vc) },
    { title: 'out', width: 3, cell: ({ output }) => `${output ?? ''}` },
    { title: 'held by', width: 15, cell: ({ hold }) => [[HOLD_LOOKS[hold].name, { fg: HOLD_LOOKS[hold].colour }]] },
    {
      title: 'packet',
      width: 21,
      cell: ({ packet }) => `${terminalName(scene, packet.source)} → ${terminalName(scene, packet.destination)}`,
    },
    ...(waiters.some(({ packet }) => packet.priority > 0) ? [figure('prio', 4, ({ packet }) => packet.priority)] : []),
    figure('age', 7, ({ packet }) => networkCycle - packet.createdAt),
    figure('flits', 5, ({ packet }) => packet.flits),
  ];
  table(canvas, columns, waiters);
  if (waiters.length === 0) canvas.text(0, 1, 'No flit is in its buffers.', DIM);
}

export function RouterPage({ state, sight, columns, rows }: ViewProps): ReactElement {
  const { scene, frame } = sight;
  const { router, asleep } = frame;
  state.needs.router = state.router;
  if (router === undefined) return <Picture {...SHARE} paint={(): void => {}} />;
  const holds = holdsOf(frame, router.router);
  const causes = holdMeters(frame, router.router);
  const width = columns < WIDE_COLUMNS ? columns : Math.floor((1 - MAP_SHARE) * columns);
  const room = rows - OTHER_ROWS - causes.length;
  const ports = portTable(scene, router, router.networkCycle, width - 4, room);
  const hasWaiters = room - ports.rows >= LEAST_WAITER_ROWS;
  const sleep = asleep === undefined ? '' : `; asleep ${percent(asleep.window[router.router])}, ${windowText(frame)}`;
  return (
    <Box {...SHARE}>
      <Box width={width} flexDirection="column">
        <Panel
          {...(hasWaiters ? { height: ports.rows + 2 } : SHARE)}
          title={`Router ${routerLabel(scene.topology, router.router)}`}
          subtitle={`${scene.router}, ${buffersText(router)}${sleep}`}
          notes={(): readonly Line[] => ports.notes}
          paint={ports.draw}
        />
        <Panel
          height={causes.length + 2}
          title="Stalls by cause"
          subtitle={`${windowText(frame)}; sampled, ${compact(sum(holds))} queues in use on average`}
          paint={(canvas): void => meters(canvas, causes)}
        />
        {hasWaiters && (
          <Panel
            {...SHARE}
            title="At the front of each queue"
            subtitle="oldest first"
            paint={(canvas): void => drawWaiters(canvas, scene, router)}
          />
        )}
      </Box>
      {width < columns && <LinksPanel {...SHARE} state={state} sight={sight} />}
    </Box>
  );
}
