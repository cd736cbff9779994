import { Box } from 'ink';
import type { ReactElement } from 'react';
import { counted, grouped, percent } from '../../base/text.ts';
import type { PortView, VcView } from '../../noc/inspection.ts';
import { holdsOf } from '../holds.ts';
import { routerLabel, terminalName } from '../names.ts';
import type { Frame, Scene } from '../protocol.ts';
import type { Canvas, Line } from '../screen/canvas.ts';
import { clamp, compact, greatest, sum } from '../screen/numbers.ts';
import { Picture } from '../screen/stage.tsx';
import { Colour, DIM, HOLD_LOOKS } from '../screen/theme.ts';
import { bar, type Column, meters, table } from '../screen/widgets.ts';
import { LinksPanel } from './chip-maps.tsx';
import { holdMeters, Panel, SHARE, type ViewProps, windowText } from './parts.tsx';

const PORT_WIDTH = 14;
const FIGURES_WIDTH = 6;

type Router = NonNullable<Frame['router']>;

/** A VC that holds a flit. */
interface Waiter extends NonNullable<VcView['front']> {
  readonly port: PortView;
  readonly vc: number;
}

function depthOf(ports: readonly PortView[]): number {
  return greatest(ports.flatMap(({ vcs }) => vcs.map(({ flits, credits }) => flits + credits)));
}

function neighbourName(scene: Scene, { neighbour }: PortView): string {
  return neighbour.replace(/^terminal (\d+)$/, (_, terminal) => terminalName(scene, Number(terminal)));
}

function drawPorts(canvas: Canvas, scene: Scene, { ports, networkCycle }: Router): void {
  const bufferFlits = depthOf(ports);
  const vcs = greatest(ports.map((port) => port.vcs.length));
  const barWidth = clamp(
    Math.floor((canvas.width - PORT_WIDTH - 14) / vcs) - FIGURES_WIDTH - 1,
    0,
    Math.max(8, bufferFlits),
  );
  const vcCell = ({ flits, credits, front }: VcView): Line => [
    ...bar(flits / bufferFlits, barWidth, front === null ? Colour.Grey : HOLD_LOOKS[front.hold].colour),
    [String(flits).padStart(2), flits === 0 ? DIM : {}],
    [`/${credits}`, credits <= 0 ? { fg: Colour.Red } : DIM],
  ];
  const load = (title: string, flitsOf: (port: PortView) => number): Column<PortView> => ({
    title,
    width: 6,
    alignsRight: true,
    cell: (port) => percent(flitsOf(port) / networkCycle || 0),
  });
  const vcColumn = (vc: number): Column<PortView> => ({
    title: `VC ${vc}`,
    width: barWidth + FIGURES_WIDTH,
    cell: (port) => vcCell(port.vcs[vc]),
  });
  const columns = [
    {
      title: 'port',
      width: PORT_WIDTH,
      cell: (port: PortView): Line => [[`${port.port} `, DIM], neighbourName(scene, port)],
    },
    load('in', ({ received }) => received),
    load('out', ({ sent }) => sent),
    ...Array.from({ length: vcs }, (_, vc) => vcColumn(vc)),
  ];
  table(canvas, columns, ports);
}

function drawWaiters(canvas: Canvas, scene: Scene, { ports, networkCycle }: Router): void {
  const waiters = ports
    .flatMap((port) => port.vcs.flatMap(({ front }, vc): Waiter[] => (front === null ? [] : [{ ...front, port, vc }])))
    .sort((one, other) => one.packet.createdAt - other.packet.createdAt);
  const columns: Column<Waiter>[] = [
    { title: 'port', width: 4, cell: ({ port }) => `${port.port}` },
    { title: 'VC', width: 3, cell: ({ vc }) => `${vc}` },
    { title: 'out', width: 3, cell: ({ output }) => `${output ?? ''}` },
    { title: 'held by', width: 16, cell: ({ hold }) => [[HOLD_LOOKS[hold].name, { fg: HOLD_LOOKS[hold].colour }]] },
    {
      title: 'packet',
      width: 22,
      cell: ({ packet }) => `${terminalName(scene, packet.source)} → ${terminalName(scene, packet.destination)}`,
    },
    { title: 'flits', width: 5, alignsRight: true, cell: ({ packet }) => `${packet.flits}` },
    { title: 'age', width: 7, alignsRight: true, cell: ({ packet }) => grouped(networkCycle - packet.createdAt) },
  ];
  table(canvas, columns, waiters);
  if (waiters.length === 0) canvas.text(0, 1, 'No flit is in its buffers.', DIM);
}

export function RouterPage({ state, sight, columns, rows }: ViewProps): ReactElement {
  const { scene, frame } = sight;
  const { router } = frame;
  state.needs.router = state.router;
  if (router === undefined) return <Picture {...SHARE} paint={(): void => {}} />;
  const holds = holdsOf(frame, router.router);
  const size =
    depthOf(router.ports) === 0
      ? 'no buffers'
      : `${counted(router.ports[0].vcs.length, 'VC')} of ${counted(depthOf(router.ports), 'flit')}`;
  return (
    <Box {...SHARE}>
      <Box flexGrow={3} flexBasis={0} flexDirection="column">
        <Panel
          height={Math.min(router.ports.length + 3, Math.floor(rows / 2))}
          title={`Router ${routerLabel(scene.topology, router.router)}`}
          subtitle={`${scene.router}, ${size}`}
          notes={(): Line[] => [["in, out: load over the whole run. VC: flits held/the sender's credits"]]}
          paint={(canvas): void => drawPorts(canvas, scene, router)}
        />
        <Panel
          height={6}
          title="Stalls by cause"
          subtitle={`${windowText(frame)}; sampled, ${compact(sum(holds))} VCs occupied on average`}
          paint={(canvas): void => meters(canvas, holdMeters(holds))}
        />
        <Panel
          {...SHARE}
          title="At the front of each VC"
          subtitle="oldest first"
          paint={(canvas): void => drawWaiters(canvas, scene, router)}
        />
      </Box>
      {columns >= 140 && <LinksPanel flexGrow={2} flexBasis={0} sight={sight} cursor={state.router} />}
    </Box>
  );
}
