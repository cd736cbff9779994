// What passes between the screen's thread and the worker that simulates a run. All of it is plain data.
import type { GivenSettings } from '../base/settings.ts';
import type { Translation } from '../cpu-mips/processors.ts';
import type { CallView, CoreView } from '../debug/core-view.ts';
import type { Reason } from '../debug/waits.ts';
import type { HostedResult } from '../experiments/run-result.ts';
import type { Status } from '../machine/outcome.ts';
import type { EngineName } from '../machine/program-run.ts';
import type { CycleBuckets, NetworkFigures } from '../machine/result.ts';
import type { TrafficPoint, TrafficResult } from '../machine/traffic/result.ts';
import type { FlitOnLink, RouterView } from '../noc/inspection.ts';
import type { Topology } from '../noc/topology/topology.ts';
import type { Files } from '../runtime/host/file-system.ts';
import type { Launch } from '../runtime/host/process-image.ts';

export interface ProgramJob {
  readonly kind: 'program';
  readonly settings: GivenSettings;
  readonly packetLog?: string;
  readonly launch: Launch;
  readonly inputs: Files;
  /** Undefined if the standard input is the keyboard, which the dashboard needs for itself. */
  readonly stdin?: Uint8Array;
  readonly engine: EngineName;
  readonly translation: Translation;
  readonly timeoutSeconds: number;
  /** Where the program's C files may be. */
  readonly sourceFolders: readonly string[];
}

export interface TrafficJob {
  readonly kind: 'traffic';
  readonly settings: GivenSettings;
  readonly packetLog?: string;
}

export type Job = ProgramJob | TrafficJob;

export interface Pace {
  /** Cycles in a second of the host's time, at most. */
  readonly speed: number;
  /** The run goes to this cycle at full speed, and pauses there. */
  readonly pauseAt: number;
  /** The most memory for the snapshots by which the run goes back. */
  readonly rewindBytes: number;
}

export interface WorkerStart {
  readonly job: Job;
  readonly pace: Pace;
  /** Shared memory. The screen sets its one word before sending orders that should not wait for the end of a slice. */
  readonly bell: Int32Array;
}

/** The part of a run that a timeline shows. */
export interface Span {
  readonly cycles: number;
  /** Its last cycle, or infinity to follow the present. */
  readonly end: number;
}

/** What the screen needs beyond what every frame has. */
export interface Query {
  /** Whether rates are over the whole run so far, and not over the last few frames. */
  wholeRun?: boolean;
  history?: { readonly span: Span; readonly columns: number; readonly lanes: number };
  matrix?: { readonly side: number };
  cores?: boolean;
  energy?: boolean;
  /** Ranks. */
  core?: number;
  why?: number;
  router?: number;
}

export type Control =
  | { readonly type: 'pause' | 'resume' }
  | { readonly type: 'step'; readonly cycles: number }
  | { readonly type: 'go-to'; readonly cycle: number; readonly isStep: boolean }
  | { readonly type: 'speed'; readonly speed: number };

export type Order = Control | { readonly type: 'look'; readonly query: Query } | { readonly type: 'stop' };

/** What stays the same throughout a run. */
export interface Scene {
  readonly title: string;
  readonly description: string;
  readonly router: string;
  readonly topology: Topology;
  readonly storageBits: number;
  /** Empty if the network runs alone. The screen keeps it up to date as ranks move. */
  readonly nodeOfRank: readonly number[];
}

/** Over some stretch of a run. */
export interface Figures extends NetworkFigures {
  readonly cycles: number;
  readonly instructions: number;
  /** Summed over the ranks. */
  readonly buckets: CycleBuckets;
  /** The share of its cycles in which the busiest link carried a flit. */
  readonly peakLinkLoad: number;
  /** The share of their time that the routers' power domains slept. Null unless the network gates power. */
  readonly asleep: number | null;
}

export interface HistoryView {
  readonly from: number;
  readonly to: number;
  /** The first rank of each lane. */
  readonly lanes: readonly number[];
  /** By lane, then column: twice the `Doing` that stands out there, plus 1 if it took most of the time. */
  readonly marks: Uint8Array;
  /** By column: instructions and delivered flits per cycle, and the mean latency of packets. */
  readonly instructions: Float64Array;
  readonly flits: Float64Array;
  readonly latency: Float64Array;
}

export interface MatrixView {
  /** The first rank or terminal of each row and column. */
  readonly firsts: readonly number[];
  /** By source and destination. */
  readonly flits: readonly Float64Array[];
  /** The heaviest first. Each end is a range of ranks or terminals, or off-chip memory. */
  readonly flows: readonly { readonly from: string; readonly to: string; readonly flits: number }[];
}

export interface CoreRow {
  readonly rank: number;
  readonly instructions: number;
  readonly call: CallView | null;
  /** Where it is or, inside MPI, where it called from. */
  readonly function: string;
  readonly where: string;
}

export interface OutputLine {
  /** Null for a warning of ours. */
  readonly rank: number | null;
  readonly cycle: number;
  readonly isError: boolean;
  readonly text: string;
}

/** What has been printed since the last frame or, after the run has gone back, all that is left. */
export interface OutputNews {
  readonly replaces: boolean;
  readonly lines: readonly OutputLine[];
}

export interface Verdict {
  readonly status: Status;
  readonly message: string | null;
  /** The rank to look at first. */
  readonly rank: number | undefined;
}

/** The parts of a frame that only one kind of run has. */
export interface Details {
  /** Only in a run in which ranks move. */
  readonly nodeOfRank?: readonly number[];
  readonly cores?: readonly CoreRow[];
  readonly core?: CoreView & { readonly source: SourceExcerpt | undefined };
  readonly why?: { readonly rank: number; readonly line: string | undefined; readonly reasons: readonly Reason[] };
  /** Of the network, so far. */
  readonly energyPj?: number;
  readonly output?: OutputNews;
  readonly traffic?: { readonly offered: number; readonly points: readonly TrafficPoint[] };
}

export interface SourceExcerpt {
  readonly firstLine: number;
  readonly lines: readonly string[];
}

export interface Frame extends Details {
  readonly cycle: number;
  /** The latest cycle that the run has been at, and the snapshots that are held. */
  readonly past: { readonly furthest: number; readonly snapshots: number; readonly bytes: number };
  /** Cycles in a second of the host's time, lately. */
  readonly speed: number;
  readonly paused: boolean;
  /** Whether the run is slowed, and so loses nothing to frames. */
  readonly hasTimeToSpare: boolean;
  /** What making this frame took from the run. */
  readonly milliseconds: number;
  readonly verdict: Verdict | undefined;
  readonly total: Figures;
  /** Whether `window`, and all rates below, are over the whole run. */
  readonly isWholeRun: boolean;
  readonly window: Figures;
  /** By rank: its `Doing` now, what it mostly did in the window, and the share of the window that it computed. */
  readonly doing: Uint8Array;
  readonly mostly: Uint8Array;
  readonly busy: Float64Array;
  /** Flits in a cycle of the network: by terminal, and by link. */
  readonly sent: Float64Array;
  readonly received: Float64Array;
  readonly linkLoads: Float64Array;
  /** By router: the flits in its buffers now, and by `Hold` the mean number of its VCs that are held up. */
  readonly buffered: Int32Array;
  readonly holds: Float64Array;
  /** By router, if the network gates power: the share of it that is asleep now, and that was over the window. */
  readonly asleep?: { readonly now: Float64Array; readonly window: Float64Array };
  /** Only while the run is stepped, or slow enough to follow them. */
  readonly flits: readonly FlitOnLink[];
  readonly history?: HistoryView;
  readonly matrix?: MatrixView;
  readonly router?: RouterView & { readonly router: number; readonly networkCycle: number };
}

export interface ProgramOutcome {
  readonly kind: 'program';
  readonly result: HostedResult;
  readonly files: Files;
}

export interface TrafficOutcome {
  readonly kind: 'traffic';
  readonly result: TrafficResult;
  readonly seconds: number;
}

/** `wasStopped` says that the user left before the end. */
export type Outcome = (ProgramOutcome | TrafficOutcome) & { readonly wasStopped: boolean };

export type Report =
  | { readonly type: 'scene'; readonly scene: Scene }
  | { readonly type: 'frame'; readonly frame: Frame }
  /** The run has ended or reached its goal, so the next frame should not wait for its turn. */
  | { readonly type: 'rest' }
  | { readonly type: 'outcome'; readonly outcome: Outcome }
  | { readonly type: 'refusal'; readonly message: string };
