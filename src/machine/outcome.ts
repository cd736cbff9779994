// How a run ends, and what it warns of on the way.
import type { StateRegistry } from '../base/state.ts';

export type Status = 'ok' | 'exit' | 'fault' | 'deadlock' | 'limit';

export type Ending =
  | { readonly status: 'ok' }
  | { readonly status: 'exit'; readonly rank: number; readonly code: number; readonly aborted: boolean }
  | { readonly status: 'fault'; readonly rank: number; readonly cause: string }
  /** `channels` describes the circle, if the network itself is stuck. */
  | { readonly status: 'deadlock'; readonly channels?: string }
  | { readonly status: 'limit'; readonly cause: string };

export interface Warning {
  readonly text: string;
  /** Of its first occurrence. */
  readonly rank: number | undefined;
  readonly cycle: number;
  /** The return address of the MPI call that gave it. */
  readonly caller: number | undefined;
  readonly occurrences: number;
}

const MAX_WARNINGS = 100;

/** Warnings that differ only in their numbers count as one. */
export class Warnings {
  private readonly byKind: Map<string, Warning> = new Map();

  constructor(
    state: StateRegistry,
    private readonly onFirst?: (warning: Warning) => void,
  ) {
    state.keepMap('warnings', this.byKind);
  }

  get all(): Warning[] {
    return [...this.byKind.values()];
  }

  add(warning: Omit<Warning, 'occurrences'>): void {
    const kind = `${warning.caller} ${warning.text.replace(/\{place:\w+\}|\d+([.,]\d+)*/g, (part) => (part.startsWith('{') ? part : ''))}`;
    const earlier = this.byKind.get(kind);
    if (earlier !== undefined) {
      this.byKind.set(kind, { ...earlier, occurrences: earlier.occurrences + 1 });
    } else if (this.byKind.size < MAX_WARNINGS) {
      const first = { ...warning, occurrences: 1 };
      this.byKind.set(kind, first);
      this.onFirst?.(first);
    }
  }
}
