// The transistor counts of chapter 5 of Fukase's thesis. A stored bit or a crosspoint takes 6, a NAND gate 2 for each
// input, and an inverter 2. They cover the shared memory and its control, and leave out the private FIFOs.
import { bitsFor } from '../kernel/bits.ts';

/** One memory, and those who share it. */
export interface SharedMemory {
  readonly links: number;
  /** Of each link. */
  readonly vcs: number;
  readonly blocks: number;
  readonly blockFlits: number;
  readonly flitBits: number;
}

export interface Transistors {
  readonly buffer: number;
  /** The queues of block numbers, and each block's pointers. */
  readonly control: number;
  /** What judges arriving flits, and lends and releases blocks. */
  readonly logic: number;
  /** The crossbars that write and read the blocks. */
  readonly surround: number;
  readonly total: number;
}

const CELL = 6;

/** The bits of the queues of block numbers: one for each VC, and one for the free blocks. */
export function queueBits({ links, vcs, blocks }: SharedMemory): number {
  return blocks * (links * vcs + 1) * bitsFor(blocks);
}

function controlBits(memory: SharedMemory): number {
  const { links, vcs, blocks, blockFlits } = memory;
  const queuePointers = (links * vcs + 1) * (2 * bitsFor(blocks) + 1);
  const blockPointers = blockFlits === 1 ? 0 : blocks * (2 * bitsFor(blockFlits) + 1);
  return queueBits(memory) + queuePointers + blockPointers;
}

function logicOf({ links, vcs, blocks, blockFlits }: SharedMemory): number {
  const [b, f] = [bitsFor(blocks), bitsFor(blockFlits)];
  let flitOut = 14 * (2 * blocks + 3) * f + 2 * (b + 1) * (7 * vcs + 2);
  for (let inputs = 2; inputs < f; inputs++) flitOut += 2 * inputs + 2;
  const flitIn = 14 * (blocks - 1 + vcs * b);
  const judge = 4 * (7 * vcs - 5);
  const freePoolSwitch = 2 * ((8 * blocks + 2 ** b) * b + 2 * blocks);
  return links * ((blockFlits === 1 ? 0 : flitIn + flitOut) + judge + freePoolSwitch);
}

function surroundOf({ links, blocks, flitBits }: SharedMemory): number {
  const b = bitsFor(blocks);
  return 2 * links * (CELL * blocks * flitBits + 2 * blocks * (b + 1) + 2 ** b * b);
}

export function plainTransistors(flits: number, flitBits: number): number {
  return CELL * flits * flitBits;
}

/** A memory of one link has one port each way, and so needs neither crossbars nor their logic. */
export function transistorsOf(memory: SharedMemory): Transistors {
  const buffer = plainTransistors(memory.blocks * memory.blockFlits, memory.flitBits);
  const control = CELL * controlBits(memory);
  const [logic, surround] = memory.links === 1 ? [0, 0] : [logicOf(memory), surroundOf(memory)];
  return { buffer, control, logic, surround, total: buffer + control + logic + surround };
}
