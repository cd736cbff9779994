// Chooses the code that is translated together: what can be reached from a hot address, calls included, as long as
// it has been running.
import { Reg } from '../core-state.ts';
import type { FixedInstruction } from './fixed-instruction.ts';

/** Beyond this, compiling a region takes longer than it saves. */
const MAX_INSTRUCTIONS = 1000;
const MAX_BLOCK_INSTRUCTIONS = 100;

export interface Block {
  readonly start: number;
  /** The instructions before any branch. */
  readonly body: readonly FixedInstruction[];
  /** The branch that ends the block, and its delay slot. */
  readonly ending?: readonly [branch: FixedInstruction, slot: FixedInstruction];
  /** Where control can go directly, inside the region or not. */
  readonly successors: readonly number[];
  /** Where the ending's jump through a register will probably go. It is the first of the successors. */
  readonly guess?: number;
  /** Where control comes back after a call, or after the interpreter has done the block's last instruction. */
  readonly resumesAt?: number;
}

export interface CodeSource {
  /** Undefined outside the text. */
  instructionAt(pc: number): FixedInstruction | undefined;
  /** Where the jump through a register at `pc` last went. */
  lastTarget(pc: number): number;
  /** Whether code that is reached by a jump, or by running straight on, belongs in the region. */
  isWanted(pc: number, byJump: boolean): boolean;
}

/** The block from `start` to the next branch or leader. It is empty if the translator cannot start there. */
function blockAt(start: number, source: CodeSource, leaders: ReadonlySet<number>): Block {
  const body: FixedInstruction[] = [];
  for (let pc = start; ; pc += 4) {
    const instruction = source.instructionAt(pc);
    const isCut = pc !== start && (leaders.has(pc) || body.length === MAX_BLOCK_INSTRUCTIONS);
    if (instruction === undefined || isCut) return { start, body, successors: [pc] };
    if (instruction.transfer !== undefined) {
      const slot = source.instructionAt(pc + 4);
      if (slot === undefined || slot.transfer !== undefined) return { start, body, successors: [pc] };
      const { taken, destination } = instruction.transfer;
      // A return goes to a different place for each caller, so it is not guessed.
      const guess =
        destination === undefined && !instruction.reads.includes(Reg.Ra) ? source.lastTarget(pc) : undefined;
      const target = destination ?? guess;
      const ifTaken = taken !== false && target !== undefined ? [target] : [];
      const successors = taken === true ? ifTaken : [...ifTaken, pc + 8];
      const resumesAt = instruction.isCall ? pc + 8 : undefined;
      return { start, body, ending: [instruction, slot], successors, guess, resumesAt };
    }
    body.push(instruction);
    if (instruction.interpreted) return { start, body, successors: [], resumesAt: pc + 4 };
  }
}

export function instructionsOf(block: Block): FixedInstruction[] {
  return [...block.body, ...(block.ending ?? [])];
}

/** The region's blocks by address, with the one at `hotPc` first. It is empty if that cannot be translated. */
export function findRegion(hotPc: number, source: CodeSource): Map<number, Block> {
  const leaders = new Set([hotPc]);
  const covered = new Set<number>();
  // A Set's iterator also visits what is added on the way, which makes this a breadth-first search.
  for (const leader of leaders) {
    const block = blockAt(leader, source, leaders);
    const instructions = instructionsOf(block);
    if (instructions.length === 0 || (covered.size >= MAX_INSTRUCTIONS && !covered.has(leader))) {
      leaders.delete(leader);
      continue;
    }
    for (const { location } of instructions) covered.add(location);
    const straightOn = leader + 4 * instructions.length;
    for (const next of block.successors) if (source.isWanted(next, next !== straightOn)) leaders.add(next);
    if (block.resumesAt !== undefined && source.isWanted(block.resumesAt, true)) leaders.add(block.resumesAt);
  }
  // Leaders found late may lie inside blocks found early, so the blocks are cut only now.
  return new Map([...leaders].map((leader) => [leader, blockAt(leader, source, leaders)]));
}
