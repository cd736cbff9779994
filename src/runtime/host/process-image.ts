// What a node's memory holds when its core starts: the program's segments, and the stack that Linux would give it.
import { InputError, quote } from '../../base/errors.ts';
import { formatBytes } from '../../base/setting-types.ts';
import { AddressMap, alignUp, hex, MEMORY_START, type Range } from '../../memory/address-map.ts';
import { PROGRAM_HEADER_BYTES, type Program } from '../../program/elf.ts';

export const PAGE_BYTES = 4096;
export const LEAST_MEMORY_BYTES = 16 * 1024;
/** A program must leave at least this for its stack. */
const LEAST_STACK_BYTES = 4096;
/** Code beyond this much is interpreted. */
const MAX_TEXT_BYTES = 16 * 2 ** 20;
const RANDOM_BYTES = 16;

/** Keys of the auxiliary vector. */
const enum Aux {
  End = 0,
  Headers = 3,
  HeaderBytes = 4,
  HeaderCount = 5,
  PageBytes = 6,
  Entry = 9,
  Random = 25,
}

export interface Launch {
  readonly program: Program;
  /** `argv`, from the program's name on. */
  readonly args: readonly string[];
  /** As NAME=VALUE. */
  readonly environment: readonly string[];
}

/** The run of read-only segments that holds the entry point. It is empty if the program can write its own code. */
function readOnlyRange({ segments, entry }: Program): Range {
  let first = segments.findLastIndex(({ address }) => address <= entry);
  if (segments[first].writable) return { start: MEMORY_START, end: MEMORY_START };
  let last = first;
  while (first > 0 && !segments[first - 1].writable) first--;
  while (last + 1 < segments.length && !segments[last + 1].writable) last++;
  // Stores are checked against whole doublewords.
  const end = alignUp(segments[last].address + segments[last].bytes, 8);
  const next = segments[last + 1]?.address ?? end;
  return {
    start: first === 0 ? MEMORY_START : alignUp(segments[first].address, 8),
    end: Math.min(end, next - (next % 8)),
  };
}

function textRange({ sections }: Program, readOnly: Range): Range {
  const code = sections.filter((section) => section.executable);
  const sectionsEnd =
    code.length === 0 ? readOnly.end : Math.max(...code.map(({ address, data }) => address + data.length));
  const end = Math.min(alignUp(sectionsEnd, 4), readOnly.end, readOnly.start + MAX_TEXT_BYTES);
  return { start: readOnly.start, end: Math.max(readOnly.start, end) };
}

/** The bytes at the top of memory: argc, argv, envp, the auxiliary vector, and then their strings. */
function initialStack({ program, args, environment }: Launch, top: number): Uint8Array {
  const strings = [...args, ...environment].map((text) => new TextEncoder().encode(`${text}\0`));
  const stringsStart = top - strings.reduce((sum, { length }) => sum + length, 0);
  let nextString = stringsStart;
  const pointers = strings.map(({ length }) => {
    nextString += length;
    return nextString - length;
  });
  const random = stringsStart - RANDOM_BYTES;
  const words = [
    [args.length, ...pointers.slice(0, args.length), 0, ...pointers.slice(args.length), 0],
    [
      Aux.Headers,
      program.headers.address,
      Aux.HeaderBytes,
      PROGRAM_HEADER_BYTES,
      Aux.HeaderCount,
      program.headers.count,
    ],
    [Aux.PageBytes, PAGE_BYTES, Aux.Entry, program.entry, Aux.Random, random, Aux.End, 0],
  ].flat();
  const stack = new Uint8Array(alignUp(top - random + 4 * words.length, 16));
  new Uint32Array(stack.buffer).set(words);
  strings.forEach((bytes, index) => {
    stack.set(bytes, pointers[index] - top + stack.length);
  });
  return stack;
}

/** A size for `memory.bytes` that a person would choose, and that is at least `bytes`. */
export function roomySize(bytes: number): string {
  return formatBytes(2 ** Math.ceil(Math.log2(bytes))).replace(' ', '');
}

export class ProcessImage {
  readonly map: AddressMap;
  readonly text: Range;
  /** The end of the program's data, where its heap begins. */
  readonly heapStart: number;
  readonly stackPointer: number;
  /** The least node memory in which the program may start. */
  readonly leastBytes: number;
  private readonly stack: Uint8Array;

  constructor(
    readonly launch: Launch,
    memoryBytes: number,
  ) {
    const { name, segments } = launch.program;
    if (segments[0].address < MEMORY_START) {
      const place = `is linked at ${hex(segments[0].address)}, and node memory starts at ${hex(MEMORY_START)}`;
      throw new InputError(`${quote(name)} ${place}. Link it with "manymips cc".`);
    }
    const memory = { start: MEMORY_START, end: MEMORY_START + memoryBytes };
    const last = segments[segments.length - 1];
    this.heapStart = alignUp(last.address + last.bytes, PAGE_BYTES);
    this.stack = initialStack(launch, memory.end);
    this.stackPointer = memory.end - this.stack.length;
    const needed = this.heapStart - MEMORY_START + this.stack.length + LEAST_STACK_BYTES;
    this.leastBytes = Math.max(needed, LEAST_MEMORY_BYTES);
    if (needed > memoryBytes) {
      const sizes = `needs at least ${formatBytes(needed)} of node memory, and a node has ${formatBytes(memoryBytes)}`;
      const remedy =
        needed > 2 ** 30
          ? 'No node can have more than 1 GB: make its data smaller'
          : `Add --set memory.bytes=${roomySize(needed)}`;
      throw new InputError(`${quote(name)} ${sizes}. ${remedy}.`);
    }
    this.map = new AddressMap(memory, readOnlyRange(launch.program));
    this.text = textRange(launch.program, this.map.readOnly);
  }

  /** `memory` must be all zero. */
  copyInto(memory: Uint8Array): void {
    for (const { address, data } of this.launch.program.segments) memory.set(data, address);
    memory.set(this.stack, this.stackPointer);
  }
}
