// A checkpoint says how to get to a cycle of a run, and holds the state there only as a cache. docs/debugging.md has
// the format.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { dirname } from 'node:path/posix';
import { deserialize, serialize } from 'node:v8';
import { constants, gunzipSync, gzipSync } from 'node:zlib';
import * as z from 'zod';
import { InputError, quote } from '../base/errors.ts';
import { formatBytes } from '../base/setting-types.ts';
import type { GivenSettings } from '../base/settings.ts';
import { Holdings, type Snapshot } from '../base/state.ts';
import type { Write } from '../machine/interventions.ts';
import { type Files, guestPath, MAX_FILES } from '../runtime/host/file-system.ts';
import { parseJson } from './document.ts';
import { readBytes, startsOtherwise, withFileErrors, writeAtomically } from './files.ts';

const WHAT = 'the checkpoint';
const MAGIC = Buffer.from('manymips checkpoint\n');
const VERSION = 1;
/** Offsets in the file. The digest covers all that follows it. */
const enum Head {
  Version = 20,
  Digest = 24,
  Lengths = 56,
  End = 68,
}
const MB = 2 ** 20;
/** Unpacked, for each part. Together they stay below the 2 GB that Node reads at once. */
const MOST_BYTES = { recipe: 128 * MB, attachments: 1024 * MB, state: 768 * MB };
const MAX_FILE_BYTES = 2047 * MB;
const MAX_PATH_CHARACTERS = 4096;

export interface Checkpoint {
  /** The version of manymips that wrote it. */
  readonly release: string;
  readonly cycle: number;
  readonly settings: GivenSettings;
  /** Their code is not kept, since opening a checkpoint must not run any. */
  readonly plugins: readonly { readonly path: string; readonly digest: string }[];
  readonly name: string;
  readonly elf: Uint8Array;
  readonly args: readonly string[];
  readonly environment: readonly string[];
  readonly inputs: Files;
  readonly stdin: Uint8Array;
  /** Whether `stdin` is all that there was. */
  readonly stdinEnded: boolean;
  readonly writes: readonly Write[];
  /** A digest of the state's layout. */
  readonly layout: string;
  /** Undefined if it was too large to keep, or cannot be read here. */
  state(): Snapshot | undefined;
}

function recipeSchema(): z.ZodType<Recipe> {
  const count = z.int().min(0);
  const byte = count.max(255);
  const timed = { cycle: count, rank: count };
  return z.object({
    release: z.string(),
    cycle: count,
    settings: z.record(z.string(), z.unknown()),
    plugins: z.array(z.object({ path: z.string(), digest: z.string() })),
    name: z.string(),
    args: z.array(z.string()).min(1),
    environment: z.array(z.string()),
    stdinEnded: z.boolean(),
    writes: z.array(
      z.union([
        z.object({ ...timed, register: z.string(), value: z.int() }),
        z.object({ ...timed, address: count, bytes: z.array(byte) }),
      ]),
    ),
    layout: z.string(),
    lengths: z.array(count).min(2).max(MAX_FILES),
    inputs: z.array(z.tuple([z.string().max(MAX_PATH_CHARACTERS), count])).max(MAX_FILES),
  });
}

/** The attachments are the ELF, stdin and then the input files, each of which may have several paths. */
interface Recipe extends Omit<Checkpoint, 'elf' | 'stdin' | 'inputs' | 'state'> {
  readonly lengths: readonly number[];
  readonly inputs: readonly (readonly [path: string, attachment: number])[];
}

export function digestOf(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex');
}

const packed = (data: Uint8Array): Buffer => gzipSync(data, { level: constants.Z_BEST_SPEED });

function packedState(snapshot: Snapshot | undefined): Buffer {
  const holdings = new Holdings();
  holdings.change(snapshot, 1);
  return snapshot === undefined || holdings.bytes > MOST_BYTES.state ? Buffer.alloc(0) : packed(serialize(snapshot));
}

/** Returns the size of the file, and whether the state fitted. */
export function writeCheckpoint(path: string, checkpoint: Checkpoint): { bytes: number; hasState: boolean } {
  const { elf, stdin, inputs, state, ...rest } = checkpoint;
  const attachments = [elf, stdin, ...new Set(inputs.values())];
  const recipe: Recipe = {
    ...rest,
    lengths: attachments.map(({ length }) => length),
    inputs: [...inputs].map(([name, data]) => [name, attachments.indexOf(data, 2)]),
  };
  const text = Buffer.from(JSON.stringify(recipe));
  if (
    recipe.lengths.reduce((sum, length) => sum + length) > MOST_BYTES.attachments ||
    text.length > MOST_BYTES.recipe
  ) {
    const limits = `${formatBytes(MOST_BYTES.attachments)} of program and input, and ${formatBytes(MOST_BYTES.recipe)} of settings`;
    throw new InputError(`cannot write ${WHAT} ${quote(path)}: one holds at most ${limits}. Give the run less.`);
  }
  const parts = [packed(text), packed(Buffer.concat(attachments)), packedState(state())];
  const file = Buffer.concat([MAGIC, Buffer.alloc(Head.End - MAGIC.length), ...parts]);
  file.writeUInt32LE(VERSION, Head.Version);
  for (const [place, { length }] of parts.entries()) file.writeUInt32LE(length, Head.Lengths + 4 * place);
  file.write(digestOf(file.subarray(Head.Lengths)), Head.Digest, 'hex');
  writeAtomically(path, WHAT, file);
  return { bytes: file.length, hasState: parts[2].length > 0 };
}

function refusal(path: string, problem: string, remedy: string): InputError {
  return new InputError(`${quote(path)} ${problem}. ${remedy}.`);
}

const damaged = (path: string): InputError => refusal(path, 'is a damaged checkpoint', 'Copy or save it again');

/** Checks all that the first bytes tell, so that a huge file is refused unread. Returns the lengths of the parts. */
function checkHead(path: string): number[] {
  const head = Buffer.alloc(Head.End);
  const size = withFileErrors(`read ${WHAT}`, path, () => {
    const stats = statSync(path);
    if (!stats.isFile()) throw refusal(path, 'is not a plain file', 'Name a file that --save has written');
    const descriptor = openSync(path, 'r');
    readSync(descriptor, head);
    closeSync(descriptor);
    return stats.size;
  });
  const known = Math.min(size, MAGIC.length);
  if (size === 0 || head.compare(MAGIC, 0, known, 0, known) !== 0)
    throw refusal(path, 'is not a checkpoint', 'Name a file that "manymips run --save" has written');
  const version = head.readUInt32LE(Head.Version);
  if (size >= Head.End && version !== VERSION)
    throw refusal(path, `is a checkpoint of format ${version}, and this manymips reads ${VERSION}`, 'Upgrade manymips');
  const lengths = [0, 1, 2].map((place) => head.readUInt32LE(Head.Lengths + 4 * place));
  const expected = lengths.reduce((sum, length) => sum + length, Head.End);
  if (size < expected) throw refusal(path, 'is a truncated checkpoint', 'Copy or save it again');
  if (size > expected) throw damaged(path);
  return lengths;
}

function attempt<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Cuts `bytes` into pieces of these lengths. */
function cut(bytes: Buffer, lengths: readonly number[]): Buffer[] {
  let end = 0;
  return lengths.map((length) => {
    end += length;
    return bytes.subarray(end - length, end);
  });
}

/** Whether these are whole paths, and none of them is a folder of the guest's. */
function canCoexist(paths: readonly string[]): boolean {
  const folders = new Set(['/', '/tmp']);
  for (const path of paths) {
    if (path !== guestPath(path) || path.includes('\0')) return false;
    for (let folder = dirname(path); !folders.has(folder); folder = dirname(folder)) folders.add(folder);
    if (folders.size > MAX_FILES) return false;
  }
  return !paths.some((path) => folders.has(path));
}

export function readCheckpoint(path: string): Checkpoint {
  const partLengths = checkHead(path);
  const file = readBytes(path, WHAT, MAX_FILE_BYTES);
  if (digestOf(file.subarray(Head.Lengths)) !== file.toString('hex', Head.Digest, Head.Lengths)) throw damaged(path);
  const parts = cut(file.subarray(Head.End), partLengths);
  const unpacked = (place: number, most: number): Buffer => gunzipSync(parts[place], { maxOutputLength: most || 1 });
  const recipe = attempt(() =>
    recipeSchema().parse(parseJson({ what: WHAT, path }, unpacked(0, MOST_BYTES.recipe).toString())),
  );
  if (recipe === undefined || !canCoexist(recipe.inputs.map(([name]) => name))) throw damaged(path);
  const { lengths, inputs, ...rest } = recipe;
  const total = lengths.reduce((sum, length) => sum + length);
  const joined = attempt(() => (total > MOST_BYTES.attachments ? undefined : unpacked(1, total)));
  if (joined?.length !== total || inputs.some(([, place]) => place >= lengths.length)) throw damaged(path);
  const attachments = cut(joined, lengths);
  return {
    ...rest,
    elf: attachments[0],
    stdin: attachments[1],
    inputs: new Map(inputs.map(([name, place]) => [name, attachments[place]])),
    state: () => attempt(() => deserialize(unpacked(2, MOST_BYTES.state))),
  };
}

/** A checkpoint may replace an earlier one, but no file of another kind: its name was more likely meant for the program. */
export function requireReplaceable(path: string): void {
  if (startsOtherwise(path, MAGIC)) {
    throw new InputError(`${quote(path)} is no checkpoint, and saving would overwrite it. Give --save another name.`);
  }
}
