// Says why a run ended, in terms of the program's source. The first line of a message stands on its own.
import { printable } from '../base/errors.ts';
import { counted, grouped } from '../base/text.ts';
import { hasDelaySlot } from '../cpu-mips/instructions/table.ts';
import { Activity, type Chip } from '../machine/chip.ts';
import type { Ending, Warning } from '../machine/outcome.ts';
import { MAX_EAGER_BYTES } from '../machine/settings.ts';
import { hex } from '../memory/address-map.ts';
import { roomySize } from '../runtime/host/process-image.ts';
import { CALL_BYTES, ownPlace, type Place, placeText, SourceMap } from './source-map.ts';
import { Whereabouts } from './whereabouts.ts';

const MOST_FRAMES = 12;
const KB = 1024;

/** The rank at which a run went wrong. */
export interface Culprit {
  readonly rank: number;
  readonly cycle: number;
  readonly pc: number;
  /** Innermost first. A place that repeats, as in a recursion, stands once, with its count. */
  readonly backtrace: readonly (Place & { readonly times: number })[];
}

export interface Verdict {
  readonly message: string | null;
  readonly culprit: Culprit | null;
}

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
const sentence = (text: string): string => text.replace(/\.?$/, '.');

export class Diagnosis {
  private readonly source: SourceMap;
  private readonly whereabouts: Whereabouts;

  constructor(private readonly chip: Chip) {
    this.source = new SourceMap(chip);
    this.whereabouts = new Whereabouts(chip, this.source);
  }

  warning({ text, rank, caller, occurrences }: Warning): string {
    const where = caller === undefined ? '' : ` in ${placeText(this.source.placeAt(caller - CALL_BYTES))}`;
    const again = occurrences > 1 ? ` (and ${grouped(occurrences - 1)} more like it)` : '';
    return `${rank === undefined ? '' : `rank ${rank}${where}: `}${this.guestText(text)}${again}`;
  }

  verdict(ending: Ending): Verdict {
    const when = `in cycle ${grouped(this.chip.cycle - 1)}`;
    switch (ending.status) {
      case 'ok':
        return { message: null, culprit: null };
      case 'exit': {
        if (!ending.aborted) return { message: this.failedExit(ending.rank, ending.code), culprit: null };
        const culprit = this.culprit(ending.rank);
        const where = placeText(ownPlace(culprit.backtrace));
        return {
          message: `rank ${ending.rank} called MPI_Abort with code ${ending.code} ${when}, in ${where}.`,
          culprit,
        };
      }
      case 'fault': {
        const culprit = this.culprit(ending.rank);
        const where = `at PC ${hex(culprit.pc)}, in ${placeText(ownPlace(culprit.backtrace))}`;
        const headline = `rank ${ending.rank} faulted ${when} ${where}: ${sentence(this.guestText(ending.cause))}`;
        return {
          message: [headline, ...indented([...backtraceLines(culprit), ...this.caveats(culprit)])].join('\n'),
          culprit,
        };
      }
      case 'deadlock':
        return { message: this.deadlock(when, ending.channels).join('\n'), culprit: null };
      case 'limit': {
        const headline = `stopped after ${counted(this.chip.cycle, 'cycle')}: ${sentence(ending.cause)}`;
        return { message: [headline, ...indented(this.whereabouts.groups(this.ranks))].join('\n'), culprit: null };
      }
    }
  }

  private get ranks(): number[] {
    return this.chip.cores.map(({ rank }) => rank);
  }

  private guestText(text: string): string {
    return this.source.expand(printable(text.trimEnd()));
  }

  private culprit(rank: number): Culprit {
    const backtrace: (Place & { times: number })[] = [];
    for (const place of withoutRuntimeInsides(this.source.backtrace(rank))) {
      const inner = backtrace.at(-1);
      if (inner !== undefined && isSameLine(inner, place)) inner.times++;
      else if (backtrace.length < MOST_FRAMES) backtrace.push({ ...place, times: 1 });
      else break;
    }
    return { rank, cycle: this.chip.cycle - 1, pc: this.chip.cores[rank].pc, backtrace };
  }

  /** gcc gives an instruction that it moves into a delay slot the line of the branch. */
  private caveats({ rank, pc, backtrace: [place] }: Culprit): string[] {
    const isOwnLine = place.line !== null && !place.inRuntime && this.chip.image.map.canRead(pc - 4, 4);
    if (!isOwnLine || !hasDelaySlot(this.chip.memoryOf(rank).word(pc - 4))) return [];
    return ['The optimiser moved this instruction, so it may belong to a line nearby. With -O0 lines are exact.'];
  }

  private failedExit(rank: number, code: number): string {
    const { chip } = this;
    const others = this.ranks.filter((other) => other !== rank && chip.exitCodes[other] !== 0).length;
    const stopped = this.ranks.filter((other) => chip.activity[other] !== Activity.Exited).length;
    const company = others > 0 ? `, and ${counted(others, 'other rank')} failed too` : '';
    const rest = stopped > 0 ? ` That stopped ${counted(stopped, 'rank')} that had not finished.` : '';
    return `rank ${rank} exited with status ${code}${company}.${rest}`;
  }

  private deadlock(when: string, channels: string | undefined): string[] {
    const { whereabouts } = this;
    if (channels !== undefined) {
      return [
        `deadlock, found ${when}: the network is at fault, not the program. Use more VCs, or other routing.`,
        ...indented([channels, ...whereabouts.groups(this.ranks)]),
      ];
    }
    const { ranks, isCircle } = whereabouts.waitingChain();
    const inChain = new Set(ranks);
    const others = whereabouts.groups(this.ranks.filter((rank) => !inChain.has(rank)));
    const shape =
      isCircle && ranks.length > 1
        ? `${grouped(ranks.length)} ranks wait for one another in a circle`
        : 'a rank waits for what will never come';
    return [
      `deadlock ${when}: ${shape}. The network is empty, so the program is at fault.`,
      ...indented([...whereabouts.links(ranks), ...others, ...(isCircle ? this.bufferingAdvice(ranks) : [])]),
    ];
  }

  /** A circle of standard sends may well work on a cluster, so its author needs to hear why it does not here. */
  private bufferingAdvice(circle: readonly number[]): string[] {
    const calls = circle.map((rank) => this.chip.callInProgress(rank));
    if (!calls.every((record) => record?.call === 'MPI_Send')) return [];
    const { check, eagerBytes, bufferBytes } = this.chip.plan.mpi;
    const advice = 'These sends rely on buffering, which MPI does not promise. Use MPI_Sendrecv or MPI_Isend';
    if (check) return [`${advice}. With --check nothing is buffered.`];
    const bytes = Math.max(KB, ...calls.map((record) => record?.bytes ?? 0));
    if (bytes > MAX_EAGER_BYTES) return [`${advice}.`];
    const isTooLong = bytes > eagerBytes;
    const poolBytes = isTooLong ? 2 * bytes : 4 * Math.max(bytes, bufferBytes);
    const settings = [
      ...(isTooLong ? [`--set mpi.eagerBytes=${roomySize(bytes)}`] : []),
      ...(poolBytes > bufferBytes ? [`--set mpi.bufferBytes=${roomySize(poolBytes)}`] : []),
    ];
    return [`${advice}, or try ${settings.join(' ')}.`];
  }
}

function backtraceLines({ backtrace }: Culprit): string[] {
  const lines = backtrace.map(
    (place, depth) =>
      `${depth === 0 ? 'in' : 'called from'} ${placeText(place)}${place.times > 1 ? `, ${grouped(place.times)} times over` : ''}`,
  );
  const isCutShort = backtrace.length === MOST_FRAMES && backtrace[MOST_FRAMES - 1].function !== 'main';
  return isCutShort ? [...lines, '...'] : lines;
}

function isSameLine(a: Place, b: Place): boolean {
  return a.line === null ? a.pc === b.pc : a.line === b.line && a.file === b.file && a.function === b.function;
}

/** Of the frames of the C library and MPI, keeps those that the user's code has called. */
function withoutRuntimeInsides(frames: readonly Place[]): Place[] {
  const lastOwn = frames.findLastIndex(({ inRuntime }) => !inRuntime);
  return frames.filter(({ inRuntime }, depth) => !inRuntime || depth > lastOwn || !frames[depth + 1].inRuntime);
}
