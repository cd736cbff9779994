import { fstatSync, openSync, readFileSync } from 'node:fs';
import { ReadStream } from 'node:tty';
import type { Command } from 'commander';
import { InputError, quote } from '../../base/errors.ts';
import { bytesFromText, formatBytes } from '../../base/setting-types.ts';
import type { Pace } from '../../dashboard/protocol.ts';
import { parseCount } from '../../dashboard/screen/numbers.ts';
import type { Console } from '../../dashboard/screen/stage.tsx';
import { screen } from '../screen.ts';

const REWIND_BYTES = 128 * 2 ** 20;

export interface DashboardOptions {
  speed?: string;
  pauseAt?: string;
  rewindMemory?: string;
  ascii?: boolean;
  color: boolean;
}

export function addDashboardOptions(command: Command): Command {
  return command
    .optionsGroup('The dashboard:')
    .option('--speed <cycles>', 'simulate at most this many cycles in a second, such as 10 or 50k')
    .option('--pause-at <cycle>', 'pause at this cycle; 0 starts paused')
    .option(
      '--rewind-memory <size>',
      `the most memory for the snapshots by which a run goes back (default: ${formatBytes(REWIND_BYTES)})`,
    )
    .option('--ascii', 'draw with plain ASCII, as it does without a UTF-8 locale')
    .option('--no-color', 'draw without colour (also NO_COLOR)');
}

function cyclesOption(flag: string, text: string | undefined, least: number): number {
  const count = text === undefined ? Number.POSITIVE_INFINITY : parseCount(text);
  if (count !== undefined && count >= least) return count;
  throw new InputError(
    `${flag} cannot be ${quote(text)}. Give a whole number from ${least} up, such as 200, 50k or 1.5M.`,
  );
}

function rewindBytesOf(text: string | undefined): number {
  const bytes = text === undefined ? REWIND_BYTES : bytesFromText(text);
  if (Number.isFinite(bytes) && bytes >= 0) return bytes;
  throw new InputError(`--rewind-memory cannot be ${quote(text)}. Give a size, such as 64MB or 2GB.`);
}

export function paceOf({ speed, pauseAt, rewindMemory }: DashboardOptions): Pace {
  return {
    speed: cyclesOption('--speed', speed, 1),
    pauseAt: cyclesOption('--pause-at', pauseAt, 0),
    rewindBytes: rewindBytesOf(rewindMemory),
  };
}

/** If the standard input is a file, it is the guest's, and the keys come from the controlling terminal. */
function keyboard(): NodeJS.ReadStream | undefined {
  if (process.stdin.isTTY) return process.stdin;
  try {
    return fstatSync(0).isFile() ? new ReadStream(openSync('/dev/tty', 'r')) : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined if there is no terminal to draw on. */
export function openConsole({ ascii, color }: DashboardOptions): Console | undefined {
  const { TERM, NO_COLOR } = process.env;
  const input = process.stdout.isTTY && TERM !== 'dumb' ? keyboard() : undefined;
  const look = { colour: color && !NO_COLOR && !/^vt\d/.test(TERM ?? ''), unicode: !ascii && screen().unicode };
  return input && { input, output: process.stdout, look };
}

export function guestInput({ input }: Console): Uint8Array | undefined {
  return input === process.stdin ? undefined : readFileSync(0);
}
