import { Box } from 'ink';
import type { ReactElement } from 'react';
import { formatBytes } from '../../base/setting-types.ts';
import { counted, grouped } from '../../base/text.ts';
import type { CallView, CoreView } from '../../debug/core-view.ts';
import { placeText } from '../../debug/source-map.ts';
import type { NicView, TransferView } from '../../nic/inspection.ts';
import type { Frame } from '../protocol.ts';
import type { Canvas, Line } from '../screen/canvas.ts';
import { Picture } from '../screen/stage.tsx';
import { BOLD, Colour, DIM, DOINGS, doingStyle } from '../screen/theme.ts';
import { list, meters, withoutTabs } from '../screen/widgets.ts';
import { bucketMeters, Panel, SHARE, type ViewProps } from './parts.tsx';
import { WhyPanel } from './why.tsx';

const REGISTER_WIDTH = 13;
const REGISTER_ROWS = 12;
const DOUBLE_ROWS = 8;
/** From these on there is room for a third column, and for every panel. */
const [WIDE_COLUMNS, TALL_ROWS] = [140, 30];

type Core = NonNullable<Frame['core']>;

const digits = (value: number): string => value.toString(16).padStart(8, '0');

function callText({ name, peer, tag, bytes }: CallView): string {
  const parts = [peer !== null && `peer ${peer}`, tag !== null && `tag ${tag}`, bytes !== null && formatBytes(bytes)];
  return [name, ...parts.filter(Boolean)].join(', ');
}

function drawSummary(canvas: Canvas, core: CoreView, doing: number): void {
  const { memory, memoryBytes, stackBytes, call } = core;
  canvas.lines([
    [[DOINGS[doing].name, { ...doingStyle(doing), bold: true }], ` in ${placeText(core.place)}`],
    call === null ? [[counted(core.instructions, 'instruction'), DIM]] : [callText(call)],
  ]);
  meters(canvas.part(0, 2), [
    {
      name: 'stack',
      share: memory.stack / memoryBytes,
      text: `${formatBytes(stackBytes)}, peak ${formatBytes(memory.stack)}`,
      colour: Colour.Purple,
    },
    { name: 'heap', share: memory.heap / memoryBytes, text: `peak ${formatBytes(memory.heap)}`, colour: Colour.Blue },
  ]);
}

function drawRegisters(canvas: Canvas, { registers, pc }: CoreView): void {
  for (const [index, [name, value]] of [['pc', pc] as const, ...registers.slice(1)].entries()) {
    const line: Line = [
      [name.padEnd(3), DIM],
      [digits(value), value === 0 ? DIM : {}],
    ];
    canvas.line(REGISTER_WIDTH * Math.floor(index / REGISTER_ROWS), index % REGISTER_ROWS, line);
  }
}

function drawDoubles(canvas: Canvas, { doubles }: CoreView): void {
  for (const [index, value] of doubles.entries()) {
    const line: Line = [
      [`f${2 * index}`.padEnd(4), DIM],
      [String(Number(value.toPrecision(7))), value === 0 ? DIM : {}],
    ];
    canvas.line(Math.ceil(canvas.width / 2) * Math.floor(index / DOUBLE_ROWS), index % DOUBLE_ROWS, line);
  }
}

function drawCode(canvas: Canvas, { code, pc }: CoreView): void {
  const current = code.findIndex(({ address }) => address === pc);
  list(
    canvas,
    code.map(({ address, text }, index) => [[`${index === current ? '▶' : ' '}${digits(address)} `, DIM], text]),
    current,
  );
  if (code.length === 0) canvas.text(0, 0, 'The PC is outside memory.', DIM);
}

function drawSource(canvas: Canvas, { source, place }: Core): void {
  if (source === undefined) {
    canvas.text(0, 0, 'The source file is not at hand.', DIM);
    return;
  }
  const { firstLine, lines } = source;
  const current = (place.line ?? 0) - firstLine;
  const numbered = (text: string, index: number): Line => [
    [`${index === current ? '▶' : ' '}${String(firstLine + index).padStart(3)} `, DIM],
    withoutTabs(text),
  ];
  list(canvas, lines.map(numbered), current);
}

function transferLine(verb: string, { peer, bytes, packedBytes }: TransferView): Line {
  const progress = packedBytes === 0 ? '' : `, ${grouped(packedBytes)} B sent`;
  return [
    [verb.padEnd(6), { fg: Colour.Orange }],
    `${formatBytes(bytes)}, ${peer === null ? 'off-chip' : `rank ${peer}`}`,
    [progress, DIM],
  ];
}

function drawDma(canvas: Canvas, { commands, replies, outstanding, sending, receiving, unreadEvents }: NicView): void {
  const count = (name: string, value: number): Line => [
    [`${name} `, DIM],
    [`${value}  `, value > 0 ? BOLD : DIM],
  ];
  canvas.lines([
    [...count('commands', commands.length), ...count('replies', replies.length), ...count('awaited', outstanding)],
    [...count('packets out', sending), ...count('in', receiving), ...count('events', unreadEvents)],
    ...commands.map((command) => transferLine(command.kind, command)),
    ...replies.map((reply) => transferLine('reply', reply)),
  ]);
}

export function CorePage(view: ViewProps): ReactElement {
  const { state, sight, columns, rows } = view;
  const { core, doing, total } = sight.frame;
  state.needs.core = state.rank;
  if (core === undefined) return <Picture {...SHARE} paint={(): void => {}} />;
  const [isWide, isTall] = [columns >= WIDE_COLUMNS, rows >= TALL_ROWS];
  const source = (
    <Panel
      {...SHARE}
      isFull
      title="Source"
      subtitle={core.place.file ?? undefined}
      paint={(canvas): void => drawSource(canvas, core)}
    />
  );
  const dma = (
    <Panel
      {...(isTall ? SHARE : { height: 5 })}
      title="DMA queues"
      paint={(canvas): void => drawDma(canvas, core.dma)}
    />
  );
  const calls = core.backtrace.map((place): Line => [[placeText(place), place.inRuntime ? DIM : {}]]);
  const shares = bucketMeters({ ...total, buckets: core.cycles });
  return (
    <Box {...SHARE}>
      <Box {...SHARE} flexDirection="column">
        <Panel
          height={6}
          title={`Rank ${core.rank}`}
          subtitle={`node ${core.node}, ${formatBytes(core.memoryBytes)}`}
          paint={(canvas): void => drawSummary(canvas, core, doing[core.rank])}
        />
        <WhyPanel {...SHARE} flexGrow={isWide ? 1 : 2} view={view} />
        {isWide && isTall && (
          <Panel height={8} title="Where its cycles went" paint={(canvas): void => meters(canvas, shares)} />
        )}
        {isTall && !isWide ? source : dma}
      </Box>
      {isWide && (
        <Box {...SHARE} flexDirection="column">
          {source}
          <Panel height={10} title="Calls" paint={(canvas): void => canvas.lines(calls)} />
        </Box>
      )}
      <Box width={3 * REGISTER_WIDTH + 2} flexDirection="column">
        <Panel height={REGISTER_ROWS + 2} title="Registers" paint={(canvas): void => drawRegisters(canvas, core)} />
        {rows >= 40 && (
          <Panel
            height={DOUBLE_ROWS + 2}
            title="Floating point"
            subtitle="as doubles"
            paint={(canvas): void => drawDoubles(canvas, core)}
          />
        )}
        <Panel {...SHARE} isFull title="Disassembly" paint={(canvas): void => drawCode(canvas, core)} />
        {isTall && !isWide && dma}
      </Box>
    </Box>
  );
}
