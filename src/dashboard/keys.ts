// Every key, once. The help and the hints at the foot of the screen are made from this list.
import {
  askForCycle,
  askForFilter,
  askForRank,
  changeMap,
  changeSpeed,
  follow,
  move,
  openSelected,
  seek,
  selectBusiest,
  sortBy,
  unlessEnded,
  zoom,
} from './actions.ts';
import { clamp } from './screen/numbers.ts';
import type { DashboardState, Page, Prompt, Sight } from './state.ts';

const PAGE_ROWS = 16;
const LONG_STEP = 100;
const LONGEST_PROMPT = 200;

const MOVES: Record<string, readonly [dx: number, dy: number]> = {
  left: [-1, 0],
  right: [1, 0],
  up: [0, -1],
  down: [0, 1],
  h: [-1, 0],
  l: [1, 0],
  k: [0, -1],
  j: [0, 1],
  pageup: [0, -PAGE_ROWS],
  pagedown: [0, PAGE_ROWS],
  home: [0, Number.NEGATIVE_INFINITY],
  end: [0, Number.POSITIVE_INFINITY],
};

export interface Binding {
  readonly keys: readonly string[];
  /** The keys as they are shown. */
  readonly label: string;
  readonly help: string;
  /** A word for the foot of the screen. */
  readonly hint?: string;
  /** For the foot, if the label is longer than need be. */
  readonly hintLabel?: string;
  /** Where it works, if not everywhere. */
  readonly pages?: readonly Page[];
  readonly needsCores?: boolean;
  /** Whether it is of no use once the run has ended. */
  readonly needsMotion?: boolean;
  /** Whether its hint comes first while the run is back in its past. */
  readonly isForRewinding?: boolean;
  act(state: DashboardState, sight: Sight, key: string): void;
}

export const RUN_KEYS: readonly Binding[] = [
  {
    keys: [' ', 'p'],
    label: 'Space',
    hint: 'pause',
    help: 'pause, or go on',
    isForRewinding: true,
    needsMotion: true,
    act: (state) => unlessEnded(state, (session) => session.togglePause()),
  },
  {
    keys: ['s', 'S'],
    label: 's S',
    hint: 'step',
    hintLabel: 's',
    isForRewinding: true,
    needsMotion: true,
    help: `step 1 cycle, or ${LONG_STEP}`,
    act: (state, _, key) => unlessEnded(state, (session) => session.step(key === 's' ? 1 : LONG_STEP)),
  },
  {
    keys: ['b', 'B'],
    label: 'b B',
    hint: 'rewind',
    hintLabel: 'b',
    isForRewinding: true,
    help: `step back 1 cycle, or ${LONG_STEP}`,
    act: ({ session }, _, key) => session.stepBack(key === 'b' ? 1 : LONG_STEP),
  },
  {
    keys: ['+', '=', '-', '_'],
    label: '- +',
    hint: 'speed',
    help: 'slower, faster',
    act: (state, sight, key) => changeSpeed(state, sight, '+='.includes(key)),
  },
  { keys: ['[', ']'], label: '[ ]', hint: 'seek', isForRewinding: true, help: 'seek along the timeline', act: seek },
  { keys: ['{', '}'], label: '{ }', help: 'to the start, to the latest', act: seek },
  { keys: ['g'], label: 'g', hint: 'go to', help: 'go to a cycle, on or back', act: askForCycle },
  { keys: ['r'], label: 'r', hint: 'restart', help: 'restart', act: ({ session }) => session.restart() },
  {
    keys: ['c'],
    label: 'c',
    hint: 'compare',
    help: 'compare with another router',
    act: (state): void => {
      state.pickedRouter = 0;
    },
  },
  { keys: ['x'], label: 'x', help: 'swap the two runs', act: ({ session }) => session.swap() },
  {
    keys: ['a'],
    label: 'a',
    help: 'recent rates, or whole run',
    act: (state): void => {
      state.wholeRun = !state.wholeRun;
    },
  },
];

export const VIEW_KEYS: readonly Binding[] = [
  {
    keys: [...'1234567', 'tab', 'shift-tab'],
    label: '1-7 Tab',
    help: 'change the tab',
    act: (state, _, key): void => {
      const { tabs, tab } = state;
      const next = (tabs.indexOf(tab) + (key === 'tab' ? 1 : tabs.length - 1)) % tabs.length;
      state.showTab(tabs[key.endsWith('tab') ? next : Number(key) - 1] ?? tab);
    },
  },
  {
    keys: Object.keys(MOVES),
    label: 'arrows',
    help: 'move (or hjkl, PgUp, PgDn)',
    act: (state, sight, key) => move(state, sight, ...MOVES[key]),
  },
  {
    keys: ['enter'],
    label: 'Enter',
    hint: 'open',
    help: 'open the core or router',
    pages: ['Chip', 'Cores', 'Network'],
    act: openSelected,
  },
  {
    keys: ['escape', 'backspace'],
    label: 'Esc',
    hint: 'back',
    help: 'back',
    pages: ['core', 'router'],
    act: (state) => state.back(),
  },
  {
    keys: ['f'],
    label: 'f',
    hint: 'follow',
    help: 'follow a wait to its cause',
    pages: ['Chip', 'core'],
    needsCores: true,
    act: follow,
  },
  {
    keys: ['o'],
    label: 'o',
    hint: 'router',
    help: "open the core's router",
    pages: ['Chip', 'core'],
    needsCores: true,
    act: (state) => state.open('router'),
  },
  {
    keys: ['m'],
    label: 'm',
    hint: 'map',
    help: 'map: state, busy, links, sleep',
    pages: ['Chip', 'Network'],
    act: changeMap,
  },
  { keys: ['/'], label: '/', help: 'find a rank on the chip', pages: ['Chip', 'core'], act: askForRank },
  {
    keys: ['/'],
    label: '/',
    hint: 'filter',
    help: 'filter cores or output',
    pages: ['Cores', 'Output'],
    act: askForFilter,
  },
  {
    keys: ['<', '>', ',', '.'],
    label: '< >',
    hint: 'sort',
    help: 'sort cores or output',
    pages: ['Cores', 'Output'],
    act: (state, _, key): void => {
      if (state.page === 'Cores') sortBy(state, '<,'.includes(key) ? -1 : 1);
      else state.output.byRank = !state.output.byRank;
    },
  },
  {
    keys: ['i'],
    label: 'i',
    hint: 'invert',
    help: 'invert the order of cores',
    pages: ['Cores'],
    act: ({ cores }): void => {
      cores.descending = !cores.descending;
    },
  },
  {
    keys: ['w'],
    label: 'w',
    hint: 'worst',
    help: 'go to the busiest router',
    pages: ['Network', 'router'],
    act: selectBusiest,
  },
  {
    keys: ['z', 'Z'],
    label: 'z Z',
    hint: 'zoom',
    help: 'zoom the timeline in, out',
    pages: ['Chip', 'Timeline'],
    act: (state, sight, key) => zoom(state, sight, key === 'z'),
  },
];

export function applies({ pages, needsCores }: Binding, state: DashboardState): boolean {
  return (pages?.includes(state.page) ?? true) && (state.hasCores || !needsCores);
}

/** The line of a list after a key, which may be none that moves. */
export function movedInList(line: number, key: string, length: number): number {
  return clamp(line + (MOVES[key]?.[1] ?? 0), 0, length - 1);
}

function typeInto(prompt: Prompt, state: DashboardState, key: string): void {
  if (key === 'escape' || key === 'ctrl-u') prompt.text = '';
  else if (key === 'backspace') prompt.text = [...prompt.text].slice(0, -1).join('');
  else if ([...key].length === 1 && prompt.text.length < LONGEST_PROMPT) prompt.text += key;
  prompt.edited?.(prompt.text);
  if (key === 'escape' || key === 'enter') state.prompt = undefined;
  if (key === 'enter' && prompt.text !== '') prompt.entered?.(prompt.text);
}

function pickRouter(line: number, state: DashboardState, key: string): void {
  const { routers, session } = state;
  state.pickedRouter = ['enter', 'escape', 'q', 'c'].includes(key) ? undefined : movedInList(line, key, routers.length);
  if (key !== 'enter') return;
  session.compareWith(routers[line].name);
  state.showTab('Compare');
}

/** Returns false if the key asks to leave. */
export function press(state: DashboardState, key: string): boolean {
  const { sight } = state;
  state.notice = undefined;
  if (state.prompt !== undefined) typeInto(state.prompt, state, key);
  else if (state.pickedRouter !== undefined) pickRouter(state.pickedRouter, state, key);
  else if (key === 'q') return false;
  else if (state.showsHelp || key === '?') state.showsHelp = !state.showsHelp;
  else if (sight !== undefined) {
    [...RUN_KEYS, ...VIEW_KEYS]
      .find((binding) => binding.keys.includes(key) && applies(binding, state))
      ?.act(state, sight, key);
  }
  return true;
}
