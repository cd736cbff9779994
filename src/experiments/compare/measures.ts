// What is kept in memory of each run. Its whole record stays on disk.
import type { NetworkEnergy } from '../../noc/energy.ts';
import type { Explanation } from '../explain/network-watch.ts';
import { digest } from '../sweep/digest.ts';
import type { ProgramOutcome, RunRecord } from '../sweep/job.ts';
import { type Figures, figuresOf } from './figures.ts';

const EXCERPT_CHARACTERS = 2000;
const LAST_WORDS_CHARACTERS = 300;

export interface Output {
  readonly excerpt: string;
  /** Of what the program printed and the files that it wrote. */
  readonly digest: string;
  /** The same with the lines sorted, since timing alone decides the order of different ranks' lines. */
  readonly unorderedDigest: string;
}

export interface Measures {
  readonly status: RunRecord['status'];
  readonly message: string | null;
  readonly figures: Figures;
  /** The router design's own, over the whole run. */
  readonly counters: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  /** What else the network's parts reported, and what a reader of its energy must know. */
  readonly details?: Readonly<Record<string, unknown>>;
  readonly energy?: Pick<NetworkEnergy, 'table' | 'notes'>;
  readonly explanation?: Explanation | null;
  readonly output?: Output;
  readonly hostSeconds?: number;
}

function outputOf({ output, filesDigest }: ProgramOutcome): Output {
  return {
    excerpt: output.length > EXCERPT_CHARACTERS ? `${output.slice(0, EXCERPT_CHARACTERS)}...` : output,
    digest: digest(output, filesDigest),
    unorderedDigest: digest(output.split('\n').sort().join('\n'), filesDigest),
  };
}

export function withoutRun(status: 'refused' | 'error', message: string): Measures {
  return { status, message, figures: {}, counters: {}, warnings: [] };
}

export function measuresOf(record: RunRecord): Measures {
  if (record.kind === 'none') return withoutRun(record.status, record.message);
  const { status, message, explanation, host } = record;
  const common = { status, message, explanation, figures: figuresOf(record), hostSeconds: host.seconds };
  if (record.kind === 'traffic') {
    const { counters, details, network, warnings = [] } = record.points[record.points.length - 1];
    return { ...common, counters, details, energy: network.energy, warnings };
  }
  const lastWords =
    status === 'exit' ? record.errorOutput.trim().split('\n').at(-1)?.slice(0, LAST_WORDS_CHARACTERS) : '';
  return {
    ...common,
    message: lastWords ? `${message?.replace(/\.?$/, '.')} It said: ${lastWords}` : message,
    counters: record.network.counters,
    details: record.network.details,
    energy: record.network.energy,
    warnings: record.warnings,
    output: outputOf(record),
  };
}
