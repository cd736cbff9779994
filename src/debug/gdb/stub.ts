// Answers the packets of GDB's remote protocol, in all-stop mode. Rank r is thread r + 1, since GDB reserves 0.
import { grouped } from '../../base/text.ts';
import { isWritableRegister, readRegister } from '../../cpu-mips/named-registers.ts';
import type { Chip } from '../../machine/chip.ts';
import type { Ending } from '../../machine/outcome.ts';
import { Diagnosis } from '../diagnosis.ts';
import { SourceMap } from '../source-map.ts';
import { Whereabouts } from '../whereabouts.ts';
import type { Debuggee, Halt } from './debuggee.ts';
import { hexOf, numberOf, PACKET_BYTES } from './packets.ts';
import { PROGRAM_PATH, serveProgramFile } from './program-file.ts';
import { GDB_REGISTERS, targetDescription } from './registers.ts';
import { Signal, signalOf } from './signals.ts';
import type { WatchKind } from './traps.ts';

const FEATURES = [
  `PacketSize=${PACKET_BYTES.toString(16)}`,
  ...['qXfer:features:read+', 'qXfer:exec-file:read+', 'QStartNoAckMode+', 'vContSupported+'],
  ...['swbreak+', 'hwbreak+', 'ReverseStep+', 'ReverseContinue+'],
].join(';');
const [OK, REFUSED, BAD_ADDRESS, UNKNOWN] = ['OK', 'E16', 'E0e', ''];
const WATCH_KINDS: readonly WatchKind[] = ['watch', 'rwatch', 'awatch'];
const THREADS_IN_A_PACKET = 1024;
const MOST_WATCHPOINTS = 1024;
/** A copy is kept of what is watched. */
const MOST_WATCHED_BYTES = 256 * 2 ** 20;
const MONITOR_HELP = `monitor cycle    the present cycle
monitor ranks    where each rank is, and for whom it waits
monitor goto N   take the chip to cycle N, backwards or forwards`;

/** Thread 0 is any, and -1 is all. */
const isEveryThread = (thread: string): boolean => thread === '-1' || numberOf(thread) === 0;
const byteHex = (value: number): string => hexOf(Uint8Array.of(value));
const wordHex = (value: number): string => hexOf(new Uint8Array(Uint32Array.of(value).buffer));
const threadOf = (rank: number): string => (rank + 1).toString(16);

function partOf(text: string, offset: string, length: string): string {
  const end = numberOf(offset) + numberOf(length);
  if (Number.isNaN(end)) return REFUSED;
  return `${end < text.length ? 'm' : 'l'}${text.slice(numberOf(offset), end)}`;
}

type Reply = string | undefined;
type Command = readonly [pattern: RegExp, answer: (...fields: string[]) => Reply | Promise<Reply>];

/** One connection's view of a run. */
export class Stub {
  /** Set once GDB has done with the run. */
  parting: 'detached' | 'killed' | 'ended' | undefined;
  private readonly chip: Chip;
  private readonly whereabouts: Whereabouts;
  /** The rank whose registers and memory are meant, and the one that a plain step moves. */
  private selected: number = 0;
  private moving: number | undefined;
  private threadsListed: number = 0;
  private hasReportedEnd: boolean = false;
  /** GDB takes its watchpoints out at every halt. Each keeps the rank that was selected when it first came. */
  private readonly rankOfWatchpoint: Map<string, number> = new Map();

  private readonly commands: readonly Command[] = [
    [/^qSupported/, (): Reply => FEATURES],
    [/^QStartNoAckMode$/, (): Reply => OK],
    [/^qXfer:features:read:target\.xml:(\w+),(\w+)$/, (at, length): Reply => partOf(targetDescription(), at, length)],
    [/^qXfer:exec-file:read:\w*:(\w+),(\w+)$/, (at, length): Reply => partOf(PROGRAM_PATH, at, length)],
    [/^vFile:(\w+):(.*)$/s, (operation, rest): Reply => serveProgramFile(this.elf, operation, rest.split(','))],
    [/^qAttached/, (): Reply => '1'],
    [/^qC$/, (): Reply => `QC${threadOf(this.selected)}`],
    [/^q([fs])ThreadInfo$/, (which): Reply => this.listThreads(which === 'f')],
    [/^qThreadExtraInfo,(\w+)$/, (thread): Reply => this.withRank(thread, (rank) => hexOf(this.describe(rank)))],
    [/^T(\w+)$/, (thread): Reply => this.withRank(thread, () => OK)],
    [/^H([gc])(-?\w+)$/, (use, thread): Reply => this.select(use, thread)],
    [/^\?$/, (): Reply => this.stopReply(Signal.Trap, this.selected)],
    [/^g$/, (): Reply => GDB_REGISTERS.map((name) => this.read(name)).join('')],
    [/^G((?:[\da-f]{8})+)$/, (words): Reply => this.setRegisters(0, words)],
    [
      /^p(\w+)$/,
      (at): Reply => (numberOf(at) < GDB_REGISTERS.length ? this.read(GDB_REGISTERS[numberOf(at)]) : REFUSED),
    ],
    [/^P(\w+)=([\da-f]{8})$/, (at, word): Reply => this.setRegisters(numberOf(at), word)],
    [/^m(\w+),(\w+)$/, (address, length): Reply => this.readMemory(numberOf(address), numberOf(length))],
    [
      /^M(\w+),(\w+):([\da-f]*)$/,
      (address, length, bytes): Reply => this.writeMemory(numberOf(address), numberOf(length), bytes),
    ],
    [/^([Zz])[01],(\w+),/, (verb, address): Reply => this.setBreakpoint(verb === 'Z', numberOf(address))],
    [/^([Zz])([234]),(\w+),(\w+)$/, (verb, ...rest): Reply => this.setWatchpoint(verb === 'Z', rest)],
    [/^vCont\?$/, (): Reply => 'vCont;c;C;s;S'],
    [/^vCont((?:;[cCsS]\w*(?::-?\w+)?)+)$/, (actions): Promise<Reply> => this.resume(actions.slice(1).split(';'))],
    [/^(?:c|C\w\w)$/, (): Promise<Reply> => this.resume(['c'])],
    [/^(?:s|S\w\w)$/, (): Promise<Reply> => this.resume([`s:${threadOf(this.moving ?? this.selected)}`, 'c'])],
    [/^bs$/, (): Reply => this.report(this.debuggee.stepBackwards(this.moving ?? this.selected))],
    [/^bc$/, async (): Promise<Reply> => this.report(await this.debuggee.resumeBackwards())],
    [/^qRcmd,(\w*)$/, (line): Promise<Reply> => this.monitor(Buffer.from(line, 'hex').toString().trim())],
    [/^D/, (): Reply => this.part('detached', OK)],
    [/^vKill/, (): Reply => this.part('killed', OK)],
    [/^k$/, (): Reply => this.part('killed', undefined)],
  ];

  /** `send` passes on a packet ahead of a reply. */
  constructor(
    private readonly debuggee: Debuggee,
    private readonly elf: Uint8Array,
    private readonly send: (packet: string) => void,
  ) {
    this.chip = debuggee.chip;
    this.whereabouts = new Whereabouts(this.chip, new SourceMap(this.chip));
  }

  /** The reply, which for a packet that resumes the run comes when that halts. */
  async answer(packet: string): Promise<Reply> {
    for (const [pattern, answer] of this.commands) {
      const match = pattern.exec(packet);
      if (match !== null) return answer(...match.slice(1));
    }
    return UNKNOWN;
  }

  private part(parting: Stub['parting'], reply: Reply): Reply {
    this.parting = parting;
    return reply;
  }

  private print(text: string): void {
    for (const line of text.split('\n')) this.send(`O${hexOf(`${line.slice(0, PACKET_BYTES / 8)}\n`)}`);
  }

  private withRank(thread: string, answer: (rank: number) => Reply): Reply {
    const rank = numberOf(thread) - 1;
    return rank >= 0 && rank < this.chip.plan.ranks ? answer(rank) : REFUSED;
  }

  private listThreads(fromFirst: boolean): string {
    const first = fromFirst ? 0 : this.threadsListed;
    const cores = this.chip.cores.slice(first, first + THREADS_IN_A_PACKET);
    this.threadsListed = first + cores.length;
    return cores.length === 0 ? 'l' : `m${cores.map(({ rank }) => threadOf(rank)).join()}`;
  }

  private describe(rank: number): string {
    return `rank ${rank}, ${this.whereabouts.describe(rank, true, this.debuggee.cycleOf(rank))}`;
  }

  private select(use: string, thread: string): Reply {
    if (use === 'c') this.moving = undefined;
    if (isEveryThread(thread)) return OK;
    return this.withRank(thread, (rank) => {
      if (use === 'c') this.moving = rank;
      else this.selected = rank;
      return OK;
    });
  }

  private read(register: string): string {
    return wordHex(readRegister(this.chip.cores[this.selected], register));
  }

  private setRegisters(first: number, words: string): string {
    const bytes = Buffer.from(words, 'hex');
    if (!(first + bytes.length / 4 <= GDB_REGISTERS.length) || this.debuggee.hasEnded) return REFUSED;
    for (let at = 0; at < bytes.length; at += 4) {
      const [register, value] = [GDB_REGISTERS[first + at / 4], bytes.readUInt32LE(at)];
      if (isWritableRegister(register) && wordHex(value) !== this.read(register))
        this.debuggee.write(this.selected, { register, value });
    }
    return OK;
  }

  private readMemory(address: number, length: number): string {
    const { map } = this.chip.image;
    if (!map.canRead(address, 1)) return BAD_ADDRESS;
    const end = Math.min(address + Math.min(length, PACKET_BYTES / 2), map.memory.end);
    return hexOf(this.chip.memories.nodes[this.selected].bytes.subarray(address, end));
  }

  private writeMemory(address: number, length: number, hex: string): string {
    if (hex.length !== 2 * length) return REFUSED;
    const bytes = [...Buffer.from(hex, 'hex')];
    if (!this.chip.image.map.canWrite(address, bytes.length) || this.debuggee.hasEnded) return BAD_ADDRESS;
    if (bytes.length > 0) this.debuggee.write(this.selected, { address, bytes });
    return OK;
  }

  private setBreakpoint(isWanted: boolean, address: number): string {
    if (isWanted && !this.chip.image.map.canRead(address, 4)) return BAD_ADDRESS;
    this.debuggee.traps.breakpoints[isWanted ? 'add' : 'delete'](address);
    return OK;
  }

  private setWatchpoint(isWanted: boolean, fields: string[]): string {
    const [type, start, length] = fields.map((field) => numberOf(field));
    const [key, { watchpoints }] = [fields.join(), this.debuggee.traps];
    watchpoints.delete(key);
    if (!isWanted) return OK;
    if (length === 0 || !this.chip.image.map.canRead(start, length)) return BAD_ADDRESS;
    const watched = [...watchpoints.values()].reduce((sum, each) => sum + each.end - each.start, length);
    if (watchpoints.size >= MOST_WATCHPOINTS || watched > MOST_WATCHED_BYTES) return REFUSED;
    const rank = this.rankOfWatchpoint.get(key) ?? this.selected;
    this.rankOfWatchpoint.set(key, rank);
    watchpoints.set(key, { kind: WATCH_KINDS[type - 2], start, end: start + length, rank });
    return OK;
  }

  /** All ranks run, whatever GDB asks. Those that it has not resumed pass their traps unreported. */
  private async resume(actions: string[]): Promise<Reply> {
    const { debuggee, chip } = this;
    if (this.hasReportedEnd && debuggee.hasEnded)
      return this.part('ended', `X${byteHex(signalOf(chip.ending as Ending))}`);
    const threads = actions.map((action) => action.split(':')[1] ?? '-1');
    const ranks = threads.map((thread) => (isEveryThread(thread) ? -1 : numberOf(thread) - 1));
    if (!ranks.every((rank) => rank < chip.plan.ranks)) return REFUSED;
    const step = actions.findIndex((action) => /^s/i.test(action));
    const stepping = step < 0 ? undefined : ranks[step] < 0 ? this.selected : ranks[step];
    // A watchpoint that is missing from more than a step has been deleted.
    for (const key of stepping === undefined ? this.rankOfWatchpoint.keys() : [])
      if (!debuggee.traps.watchpoints.has(key)) this.rankOfWatchpoint.delete(key);
    const isHeeded = (rank: number): boolean => ranks.some((each) => each < 0 || each === rank);
    const halt = await debuggee.resume(isHeeded, stepping);
    if (!isHeeded(this.selected)) this.selected = ranks[0];
    return this.report(halt, isHeeded);
  }

  private stopReply(signal: Signal, rank: number, details: string = ''): string {
    this.selected = rank;
    return `T${byteHex(signal)}thread:${threadOf(rank)};${details}`;
  }

  private report(halt: Halt, isHeeded: (rank: number) => boolean = (): boolean => true): Reply {
    this.hasReportedEnd = halt.reason === 'end';
    if (halt.reason === 'end') return this.reportEnd(this.chip.ending as Ending, isHeeded);
    if ('address' in halt)
      return this.stopReply(Signal.Trap, halt.rank, `${halt.reason}:${halt.address.toString(16)};`);
    if ('rank' in halt) return this.stopReply(Signal.Trap, halt.rank, halt.reason === 'breakpoint' ? 'swbreak:;' : '');
    if (halt.reason !== 'beginning') return this.stopReply(Signal.Interrupt, this.selected);
    return this.stopReply(Signal.Trap, this.moving ?? this.selected, 'replaylog:begin;');
  }

  /** A run that went wrong halts with a signal first, so that it can be examined and taken back. */
  private reportEnd(ending: Ending, isHeeded: (rank: number) => boolean): Reply {
    if (ending.status === 'ok') return this.part('ended', 'W00');
    if (ending.status === 'exit' && !ending.aborted) return this.part('ended', `W${byteHex(ending.code)}`);
    this.print(`manymips: ${new Diagnosis(this.chip).verdict(ending).message}`);
    const waiter = ending.status === 'deadlock' ? this.whereabouts.waitingChain().ranks[0] : undefined;
    const rank = 'rank' in ending ? ending.rank : (waiter ?? this.selected);
    return this.stopReply(signalOf(ending), isHeeded(rank) ? rank : this.selected);
  }

  private async monitor(line: string): Promise<Reply> {
    const { chip, debuggee } = this;
    const [, goal] = /^goto\s+(\d[\d,_]{0,18})$/.exec(line) ?? [];
    if (goal !== undefined) {
      await debuggee.goTo(Number(goal.replace(/\D/g, '')));
      this.print(`cycle ${grouped(chip.cycle)}. GDB has not noticed: tell it with "maintenance flush register-cache".`);
    } else if (line === 'ranks') {
      this.print(chip.cores.map(({ rank }) => this.describe(rank)).join('\n'));
    } else {
      this.print(line === 'cycle' ? `cycle ${grouped(chip.cycle)}` : MONITOR_HELP);
    }
    return OK;
  }
}
