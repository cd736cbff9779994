// What the user has chosen to look at. The keys change it, and the views only read it.
import type { TableChoice } from './core-table.ts';
import { FloorPlan } from './maps/floor-plan.ts';
import type { Frame, Query, Scene, Span } from './protocol.ts';
import type { Session } from './session.ts';
import type { WatchedRun } from './watched-run.ts';

const PROGRAM_TABS = ['Chip', 'Cores', 'Network', 'Timeline', 'Matrix', 'Output', 'Compare'] as const;
const TRAFFIC_TABS = ['Chip', 'Loads', 'Network', 'Timeline', 'Matrix', 'Compare'] as const;
export type Tab = (typeof PROGRAM_TABS | typeof TRAFFIC_TABS)[number];
/** A tab, or what has been opened from one. */
export type Page = Tab | 'core' | 'router';
export const MAPS = ['state', 'busy', 'links', 'sleep'] as const;

export const WHOLE_RUN: Span = { cycles: Number.POSITIVE_INFINITY, end: Number.POSITIVE_INFINITY };

export interface Choice {
  readonly name: string;
  readonly summary: string;
}

/** A line that is being typed at the foot of the screen. */
export interface Prompt {
  readonly label: string;
  text: string;
  /** Hears of every change, and of the empty text if the prompt is cancelled. */
  edited?(text: string): void;
  entered?(text: string): void;
}

/** A run that has sent its first frame. */
export interface Sight {
  readonly run: WatchedRun;
  readonly scene: Scene;
  readonly frame: Frame;
  readonly plan: FloorPlan;
}

export class DashboardState {
  tab: Tab = 'Chip';
  /** What has been opened over the tab, each with the node and router that it is about; the last is shown. */
  opened: { page: 'core' | 'router'; node: number; router: number }[] = [];
  node: number = 0;
  router: number = 0;
  map: (typeof MAPS)[number] = 'state';
  wholeRun: boolean = false;
  span: Span = WHOLE_RUN;
  readonly cores: TableChoice = { column: 0, descending: false, filter: '', row: 0 };
  /** `back` counts lines from the end. */
  readonly output: { filter: string; byRank: boolean; back: number } = { filter: '', byRank: false, back: 0 };
  showsHelp: boolean = false;
  /** The line of the list of routers, while that is open. */
  pickedRouter: number | undefined;
  prompt: Prompt | undefined;
  notice: string | undefined;
  /** What the pictures of the frame that is being painted have asked for. */
  needs: Query = {};
  private plan: FloorPlan | undefined;
  private explained: WatchedRun | undefined;

  constructor(
    readonly session: Session,
    readonly routers: readonly Choice[],
  ) {}

  get hasCores(): boolean {
    return this.session.first.job.kind === 'program';
  }

  get tabs(): readonly Tab[] {
    return this.hasCores ? PROGRAM_TABS : TRAFFIC_TABS;
  }

  get page(): Page {
    return this.opened.at(-1)?.page ?? this.tab;
  }

  get sight(): Sight | undefined {
    return this.sightOf(this.session.shown);
  }

  /** Undefined if no rank is on the node under the cursor. */
  get rank(): number | undefined {
    const rank = this.sight?.scene.nodeOfRank.indexOf(this.node) ?? -1;
    return rank < 0 ? undefined : rank;
  }

  sightOf(run: WatchedRun): Sight | undefined {
    const { scene, frame } = run;
    if (scene === undefined || frame === undefined) return undefined;
    this.plan ??= new FloorPlan(scene.topology);
    return { run, scene, frame, plan: this.plan };
  }

  selectNode(node: number, { scene }: Sight): void {
    this.node = node;
    this.router = scene.topology.terminals[node].router;
  }

  showTab(tab: Tab): void {
    this.tab = tab;
    this.opened = [];
  }

  /** Call it before the cursor moves, so that `back` can return there. */
  open(page: 'core' | 'router'): void {
    this.opened.push({ page, node: this.node, router: this.router });
  }

  openCore(rank: number, sight: Sight): void {
    this.open('core');
    this.selectNode(sight.scene.nodeOfRank[rank], sight);
  }

  back(): void {
    const left = this.opened.pop();
    if (left !== undefined && this.opened.length > 0) [this.node, this.router] = [left.node, left.router];
  }

  /** Once for each run that ends badly, turns to the rank at which it went wrong. */
  turnToTrouble(): void {
    const { sight } = this;
    const verdict = sight?.frame.verdict;
    if (sight === undefined || verdict === undefined || sight.run === this.explained) return;
    this.explained = sight.run;
    if (verdict.status === 'ok' || verdict.status === 'limit') return;
    this.showTab('Chip');
    if (verdict.rank !== undefined) this.openCore(verdict.rank, sight);
  }
}
