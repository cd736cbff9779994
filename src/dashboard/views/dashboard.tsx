// The whole screen: the header, the page, the foot, and what may lie over them.
import type { ReactElement } from 'react';
import { greatest } from '../../base/numbers.ts';
import { counted, grouped, wrap } from '../../base/text.ts';
import { type Canvas, type Line, type Piece, textOf } from '../screen/canvas.ts';
import { compact } from '../screen/numbers.ts';
import { Picture } from '../screen/stage.tsx';
import { ACCENT, ALARM, BOLD, Colour, DIM } from '../screen/theme.ts';
import { prose } from '../screen/widgets.ts';
import type { DashboardState, Page, Sight } from '../state.ts';
import { ChipView } from './chip.tsx';
import { CompareView } from './compare.tsx';
import { CorePage } from './core.tsx';
import { drawFoot } from './foot.ts';
import { CoresView, LoadsView, OutputView } from './lists.tsx';
import { MatrixTab } from './matrix.tsx';
import { NetworkView } from './network.tsx';
import { ChoiceList, Help } from './overlays.tsx';
import { SHARE, type ViewProps } from './parts.tsx';
import { RouterPage } from './router.tsx';
import { TimelineView } from './timeline.tsx';

const LEAST = { columns: 80, rows: 24 };

const PAGES: Record<Page, (props: ViewProps) => ReactElement> = {
  Chip: ChipView,
  Cores: CoresView,
  Loads: LoadsView,
  Network: NetworkView,
  Timeline: TimelineView,
  Matrix: MatrixTab,
  Output: OutputView,
  Compare: CompareView,
  core: CorePage,
  router: RouterPage,
};

function badge({ run, frame: { verdict, cycle, past } }: Sight): Piece {
  const moving: [string, Colour] = cycle < past.furthest ? ['replaying', Colour.Purple] : ['running', Colour.Green];
  const [text, fg] = verdict
    ? [verdict.status.replace('ok', 'finished'), verdict.status === 'ok' ? Colour.Blue : Colour.Red]
    : run.paused
      ? ['paused', Colour.Yellow]
      : moving;
  return [` ${text.toUpperCase()} `, { fg, bold: true, inverse: true }];
}

function speedText({ session: { speed } }: DashboardState, { run, frame }: Sight): string {
  if (Number.isFinite(speed)) return `slow: ${compact(speed)} cyc/s`;
  return run.isRunning ? `${compact(Math.round(frame.speed))} cyc/s` : '';
}

function drawHeader(canvas: Canvas, state: DashboardState, sight: Sight): void {
  const { scene, frame, run } = sight;
  const end = canvas.lineAtRight(0, [['cycle ', DIM], [`${grouped(frame.cycle)} `, BOLD], badge(sight)]);
  const ranks = state.hasCores ? `${counted(scene.nodeOfRank.length, 'rank')}, ` : '';
  const left = canvas.part(0, 0, end - 1);
  const x = left.line(0, 0, [
    [' manymips ', ACCENT],
    [`${scene.title}  `, BOLD],
  ]);
  // The router is the last thing to go, since two runs that are compared differ in nothing else.
  const [shape] = scene.description.split(',');
  const machines = [`${ranks}${scene.description}`, scene.description, `${shape}, ${scene.router}`, scene.router];
  left.text(x, 0, machines.find(({ length }) => x + length <= left.width) ?? '', DIM);
  const tabs = state.tabs.flatMap((tab, index): Line => {
    const unread = tab === 'Output' && run.output.length > 0 ? '*' : ' ';
    return tab === state.tab
      ? [[` ${index + 1} ${tab}${unread}`, { ...ACCENT, inverse: true }]]
      : [[` ${index + 1}`, ACCENT], ` ${tab}${unread}`];
  });
  const speed = `${speedText(state, sight)} `;
  const tight = textOf(tabs).length + speed.length > canvas.width;
  canvas.line(0, 1, tight ? tabs.map((piece) => (typeof piece === 'string' ? piece.trim() : piece)) : tabs);
  canvas.lineAtRight(1, [[speed, Number.isFinite(state.session.speed) ? { fg: Colour.Yellow } : DIM]]);
}

/** A notice takes the lines that it needs, since a refusal ends with its remedy. */
function Notice({ text, columns }: { readonly text: string; readonly columns: number }): ReactElement {
  const paint = (canvas: Canvas): void => {
    const height = wrap(text, columns - 2).length;
    const strip = canvas.part(0, canvas.height - height);
    strip.fill(' ');
    prose(strip.part(1, 0, columns - 2), [[text, ALARM]]);
  };
  return <Picture position="absolute" width="100%" height="100%" paint={paint} />;
}

function Message({ lines }: { readonly lines: readonly string[] }): ReactElement {
  const paint = (canvas: Canvas): void =>
    canvas.centred(greatest(lines.map(({ length }) => length)), lines.length).lines(lines.map((line) => [line]));
  return <Picture {...SHARE} paint={paint} />;
}

export function Dashboard({ state, columns, rows }: Omit<ViewProps, 'sight'>): ReactElement {
  const { sight, pickedRouter, notice } = state;
  if (sight === undefined) return <Message lines={['Building the chip…']} />;
  if (columns < LEAST.columns || rows < LEAST.rows) {
    const size = `It needs ${LEAST.columns}x${LEAST.rows}, not ${columns}x${rows}.`;
    return (
      <Message
        lines={[
          'The terminal is too small.',
          size,
          `${textOf([badge(sight)]).trim()} at cycle ${grouped(sight.frame.cycle)}`,
          'q quits.',
        ]}
      />
    );
  }
  const Shown = PAGES[state.page];
  return (
    <>
      <Picture height={2} paint={(canvas): void => drawHeader(canvas, state, sight)} />
      <Shown state={state} sight={sight} columns={columns} rows={rows} />
      <Picture height={1} paint={(canvas): void => drawFoot(canvas, state, sight)} />
      {notice !== undefined && <Notice text={notice} columns={columns} />}
      {state.showsHelp && <Help />}
      {pickedRouter !== undefined && (
        <ChoiceList
          title={[`Compare ${state.session.first.scene?.router ?? ''} with`]}
          note="Enter runs it, Esc goes back"
          choices={state.routers}
          selected={pickedRouter}
        />
      )}
    </>
  );
}
