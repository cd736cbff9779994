// What the keys do, where that takes more than a line.
import { quote } from '../base/errors.ts';
import { grouped } from '../base/text.ts';
import { CORE_COLUMNS, coreRows } from './core-table.ts';
import { neighbour } from './maps/floor.ts';
import { clamp, parseCount } from './screen/numbers.ts';
import type { Session } from './session.ts';
import { type DashboardState, MAPS, type Sight, WHOLE_RUN } from './state.ts';

const SPEEDS = [1, 3, 10, 30, 100, 1e3, 1e4, 1e5, 1e6, 1e7, Number.POSITIVE_INFINITY];
/** A paused run has no speed to go below, so "-" goes straight to one at which flits can be followed. */
const FIRST_SLOW_SPEED = 10;
const SHORTEST_SPAN = 256;
const ZOOM = 4;
/** Of the timeline's span. */
const SEEK_SHARE = 1 / 32;

export function changeSpeed({ session }: DashboardState, { frame, run }: Sight, isFaster: boolean): void {
  const { speed } = session;
  if (isFaster) session.setSpeed(SPEEDS.find((faster) => faster > speed) ?? speed);
  else if (!run.isRunning && !Number.isFinite(speed)) session.setSpeed(FIRST_SLOW_SPEED);
  else
    session.setSpeed(
      SPEEDS.findLast((slower) => slower < (Number.isFinite(speed) ? speed : frame.speed / 2)) ?? SPEEDS[0],
    );
}

/** The Network tab has only the maps of routers, and a network that gates nothing has no map of sleep. */
export function changeMap(state: DashboardState, { frame }: Sight): void {
  const maps = MAPS.filter((map) => map !== 'sleep' || frame.asleep !== undefined);
  if (state.page === 'Chip') state.map = maps[(maps.indexOf(state.map) + 1) % maps.length];
  else if (frame.asleep !== undefined) state.map = state.map === 'sleep' ? MAPS[0] : 'sleep';
  else state.notice = 'The other map is of what sleeps, and nothing does. Try --set power.gating=look-ahead.';
}

export function askForCycle(state: DashboardState): void {
  const entered = (text: string): void => {
    const cycle = parseCount(text);
    if (cycle === undefined) state.notice = `${quote(text)} is not a cycle. Type a number such as 12000, 12k or 1.5M.`;
    else state.session.goTo(cycle);
  };
  state.prompt = { label: 'Go to cycle:', text: '', entered };
}

export function askForRank(state: DashboardState, sight: Sight): void {
  const { nodeOfRank } = sight.scene;
  const [noun, count] = state.hasCores ? ['rank', nodeOfRank.length] : ['node', sight.plan.nodes.cells.length];
  const entered = (text: string): void => {
    const number = parseCount(text) ?? count;
    if (number < count) state.selectNode(nodeOfRank[number] ?? number, sight);
    else state.notice = `There is no ${noun} ${quote(text)}. They go from 0 to ${grouped(count - 1)}.`;
  };
  state.prompt = { label: `Find ${noun}:`, text: '', entered };
}

export function askForFilter(state: DashboardState): void {
  const target = state.page === 'Cores' ? state.cores : state.output;
  const edited = (text: string): void => {
    target.filter = text;
    state.cores.row = 0;
    state.output.back = 0;
  };
  state.prompt = { label: 'Filter (words, or ranks such as 0-7,12):', text: target.filter, edited };
}

function moveInTime(state: DashboardState, { frame }: Sight, dx: number): void {
  const { cycles, end } = state.span;
  if (!Number.isFinite(cycles)) return;
  const moved = Math.max(cycles, Math.min(end, frame.history?.to ?? frame.cycle) + (dx * cycles) / ZOOM);
  state.span = { cycles, end: moved >= frame.cycle && frame.cycle === frame.past.furthest ? WHOLE_RUN.end : moved };
}

export function zoom(state: DashboardState, { frame }: Sight, isCloser: boolean): void {
  const shown = Math.min(state.span.cycles, frame.past.furthest);
  const cycles = isCloser ? Math.max(SHORTEST_SPAN, Math.round(shown / ZOOM)) : shown * ZOOM;
  state.span = cycles >= frame.past.furthest ? WHOLE_RUN : { ...state.span, cycles };
}

/** Brackets move along the timeline, by less if it is zoomed in, and braces to the ends of what has been run. */
export function seek(state: DashboardState, { run, frame }: Sight, key: string): void {
  const { furthest } = frame.past;
  const stride = '{}'.includes(key) ? furthest : Math.ceil(SEEK_SHARE * Math.min(state.span.cycles, furthest));
  const cycle = clamp(run.position + ('[{'.includes(key) ? -stride : stride), 0, furthest);
  if (']}'.includes(key) && run.position >= furthest) return;
  state.span = { ...state.span, end: WHOLE_RUN.end };
  state.session.goTo(cycle);
}

export function sortBy({ cores }: DashboardState, step: number): void {
  cores.column = (cores.column + step + CORE_COLUMNS.length) % CORE_COLUMNS.length;
  cores.row = 0;
}

/** An arrow moves by 1, a page key by more, and Home and End by infinity. */
export function move(state: DashboardState, sight: Sight, dx: number, dy: number): void {
  const { scene, frame, plan } = sight;
  const { page, cores, output } = state;
  const [across, down] = [Math.sign(dx), Math.sign(dy)];
  if (page === 'Chip') state.selectNode(neighbour(plan.nodes, state.node, across, down), sight);
  else if (page === 'Network') state.router = neighbour(plan.routers, state.router, across, down);
  else if (page === 'router') state.router = clamp(state.router + dx + dy, 0, scene.topology.routers.length - 1);
  else if (page === 'core')
    state.selectNode(scene.nodeOfRank[clamp((state.rank ?? 0) + dx + dy, 0, scene.nodeOfRank.length - 1)], sight);
  else if (page === 'Timeline') moveInTime(state, sight, across);
  else if (page === 'Output') output.back = clamp(output.back - dy, 0, sight.run.output.length);
  else if (page === 'Cores' && dx !== 0) sortBy(state, dx);
  else if (page === 'Cores') cores.row = clamp(cores.row + dy, 0, coreRows(scene, frame, cores).length - 1);
}

export function openSelected(state: DashboardState, sight: Sight): void {
  if (state.page === 'Cores') {
    const rows = coreRows(sight.scene, sight.frame, state.cores);
    if (rows.length > 0) state.openCore(rows[Math.min(state.cores.row, rows.length - 1)].rank, sight);
  } else {
    state.open(state.page === 'Chip' && state.rank !== undefined ? 'core' : 'router');
  }
}

/** Opens the rank or the router at which the explanation of a wait ends. */
export function follow(state: DashboardState, sight: Sight): void {
  const { why } = sight.frame;
  const last = why?.reasons.findLast(({ rank, router }) => router !== undefined || (rank ?? why.rank) !== why.rank);
  if (last?.rank !== undefined) {
    state.openCore(last.rank, sight);
  } else if (last?.router !== undefined) {
    state.open('router');
    state.router = last.router;
  } else {
    state.notice = 'This core waits for no other rank and no packet.';
  }
}

export function selectBusiest(state: DashboardState, { scene, frame }: Sight): void {
  const { linkLoads } = frame;
  const busiest = linkLoads.reduce((best, load, link) => (load > linkLoads[best] ? link : best), 0);
  state.router = scene.topology.links[busiest]?.from ?? state.router;
}

/** Does something that only a run which has not ended can do. */
export function unlessEnded(state: DashboardState, act: (session: Session) => void): void {
  if (state.session.runs.some(({ frame }) => frame?.verdict === undefined)) act(state.session);
  else state.notice = 'The run has ended. Press r to restart it, or b, [ or g to go back.';
}
