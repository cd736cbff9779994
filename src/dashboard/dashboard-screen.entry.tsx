// All that needs Ink, which loads only as an ES module.
import type { ReactNode } from 'react';
import type { BuiltInProgram } from '../toolchain/built-in-programs.ts';
import { movedInList, press } from './keys.ts';
import { clamp } from './screen/numbers.ts';
import { type Console, type Play, perform } from './screen/stage.tsx';
import { ACCENT } from './screen/theme.ts';
import type { Session } from './session.ts';
import { type Choice, DashboardState } from './state.ts';
import { Dashboard } from './views/dashboard.tsx';
import { ChoiceList } from './views/overlays.tsx';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const ALL_RANKS = { least: 4, most: 4096 };
const FIRST_RANKS = 64;

/** How the user left. Ctrl-C counts as its signal. */
export type Leaving = 'quit' | (typeof SIGNALS)[number];

export interface ProgramPick {
  readonly name: string;
  readonly ranks: number | undefined;
}

type OfferedProgram = Choice & Pick<BuiltInProgram, 'usualRanks'>;

/** Shows a play until it ends itself, or a signal does. */
async function until<Result>(
  console: Console,
  playOf: (end: (result: Result | Leaving) => void) => Play,
): Promise<Result | Leaving> {
  let end: (result: Result | Leaving) => void = () => {};
  const ended = new Promise<Result | Leaving>((resolve) => {
    end = resolve;
  });
  const play = playOf(end);
  for (const signal of SIGNALS) process.on(signal, end);
  try {
    return await perform(
      { ...play, press: (key) => (key === 'ctrl-c' ? end('SIGINT') : play.press(key)) },
      console,
      ended,
    );
  } finally {
    for (const signal of SIGNALS) process.off(signal, end);
  }
}

/** Returns when the user leaves, or the session fails. */
export function watch(session: Session, routers: readonly Choice[], console: Console): Promise<Leaving> {
  const state = new DashboardState(session, routers);
  return until<never>(console, (end) => ({
    view(columns, rows): ReactNode {
      state.needs = { wholeRun: state.wholeRun };
      return <Dashboard state={state} columns={columns} rows={rows} />;
    },
    afterPaint: () => session.ask(state.needs),
    press(key): void {
      if (!press(state, key)) end('quit');
    },
    subscribe(redraw): () => void {
      const onChange = (): void => {
        if (session.failure !== undefined) end('quit');
        state.turnToTrouble();
        redraw();
      };
      const onNotice = (text: string): void => {
        state.notice = text;
      };
      session.on('change', onChange).on('notice', onNotice);
      onChange();
      return (): void => void session.off('change', onChange).off('notice', onNotice);
    },
  }));
}

/** With `choosesRanks`, the left and right arrows set the size of the chip, among those that suit the program. */
export function pickProgram(
  programs: readonly OfferedProgram[],
  choosesRanks: boolean,
  console: Console,
): Promise<ProgramPick | Leaving> {
  let line = Math.max(
    0,
    programs.findIndex(({ name }) => name === 'stencil'),
  );
  let wanted = FIRST_RANKS;
  const suited = (ranks: number): number => {
    const { least, most } = programs[line].usualRanks ?? ALL_RANKS;
    return clamp(ranks, least, most);
  };
  return until<ProgramPick>(console, (end) => ({
    view: () => (
      <ChoiceList
        title={[
          ['manymips', ACCENT],
          ' What shall the chip run?',
          [choosesRanks ? `  ← ${suited(wanted)} cores →` : '', ACCENT],
        ]}
        note={`↑ ↓ program   ${choosesRanks ? '← → cores   ' : ''}Enter start   q quit`}
        choices={programs}
        selected={line}
      />
    ),
    press(key): void {
      if (key === 'q' || key === 'escape') end('quit');
      else if (key === 'enter') end({ name: programs[line].name, ranks: choosesRanks ? suited(wanted) : undefined });
      else if (key === 'left' || key === 'right') wanted = suited(suited(wanted) * (key === 'left' ? 1 / 4 : 4));
      else line = movedInList(line, key, programs.length);
    },
  }));
}
