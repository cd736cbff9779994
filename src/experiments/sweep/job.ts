// One run of a sweep, as plain data that can cross to another thread or machine, and the record that it leaves.
import type { GivenSettings } from '../../base/settings.ts';
import type { Translation } from '../../cpu-mips/processors.ts';
import type { EngineName } from '../../machine/program-run.ts';
import type { TrafficResult } from '../../machine/traffic/result.ts';
import type { Files } from '../../runtime/host/file-system.ts';
import type { Explanation } from '../explain/network-watch.ts';
import type { RunResult } from '../run-result.ts';

export const RECORD_SCHEMA = 1;

export interface Executable {
  /** As the user gave it. */
  readonly name: string;
  /** `argv[0]`. */
  readonly command: string;
  readonly elf: Uint8Array;
  readonly sha256: string;
}

export interface ProgramWork {
  readonly kind: 'program';
  readonly executable: Executable;
  readonly args: readonly string[];
  readonly environment: readonly string[];
  readonly inputs: Files;
  readonly engine: EngineName;
  readonly translation: Translation;
}

export interface TrafficWork {
  readonly kind: 'traffic';
  readonly trace?: { readonly path: string; readonly sha256: string };
}

export interface Job {
  /** A digest of all that the result depends on. */
  readonly key: string;
  readonly settings: GivenSettings;
  readonly work: ProgramWork | TrafficWork;
  /** The code that the run makes hot. A worker serves only one. */
  readonly design: string;
  /** Jobs that share this take about as long as one another. */
  readonly likeness: string;
  readonly nodes: number;
}

interface Recorded {
  readonly schema: number;
  readonly key: string;
  /** `timeoutSeconds` is there if the run was stopped by it. */
  readonly host: { readonly seconds: number; readonly timeoutSeconds?: number };
}

export interface ProgramOutcome extends RunResult {
  readonly kind: 'program';
  readonly explanation: Explanation;
  /** Of the names and contents of the files that the program wrote. */
  readonly filesDigest: string;
}

export interface TrafficOutcome extends TrafficResult {
  readonly kind: 'traffic';
  /** Null for a search, which makes many runs. */
  readonly explanation: Explanation | null;
}

/** `refused` is a verdict on the settings. `error` is a mishap on the host, and is tried again next time. */
export interface NoOutcome {
  readonly kind: 'none';
  readonly status: 'refused' | 'error';
  readonly message: string;
}

export type Outcome = ProgramOutcome | TrafficOutcome | NoOutcome;
export type RunRecord = Outcome & Recorded;
