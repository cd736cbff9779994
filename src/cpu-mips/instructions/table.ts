// Every user-mode instruction of MIPS32 release 2, after "MIPS32 Architecture for Programmers, Volume II". The
// decoder, the disassembler, the interpreter, the translator and the tests all derive from this one table.
import { Stop } from '../core-state.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { CONTROL } from './control.ts';
import { FLOAT_ARITHMETIC } from './float-arithmetic.ts';
import { FLOAT_MOVES } from './float-moves.ts';
import { MEMORY } from './memory.ts';
import { OPERAND_PATTERN, OPERANDS } from './operands.ts';
import type { Instruction } from './row.ts';

export const RESERVED: Instruction = {
  name: '.word',
  syntax: '',
  match: 0,
  mask: 0,
  meaning: (c) => c.stopIf(1, Stop.ReservedInstruction),
};

/** The first row that matches a word is its instruction, so special cases come before the general ones. */
export const INSTRUCTIONS: readonly Instruction[] = [
  ...CONTROL,
  ...ARITHMETIC,
  ...MEMORY,
  ...FLOAT_MOVES,
  ...FLOAT_ARITHMETIC,
  RESERVED,
];

function matches({ mask, match }: Instruction, word: number): boolean {
  return (word & mask) === match;
}

const rowsByOpcode: number[][] = Array.from({ length: 64 }, () => []);
INSTRUCTIONS.forEach(({ match }, index) => {
  rowsByOpcode[match >>> 26].push(index);
});

/** The place of a word's instruction in the table. */
export function rowOf(word: number): number {
  return rowsByOpcode[word >>> 26].find((index) => matches(INSTRUCTIONS[index], word)) ?? INSTRUCTIONS.length - 1;
}

export function decode(word: number): Instruction {
  return INSTRUCTIONS[rowOf(word)];
}

export function jumpsThroughRegister({ name, syntax }: Instruction): boolean {
  return name.startsWith('j') && syntax.endsWith('rs');
}

export function hasDelaySlot(word: number): boolean {
  const { name, syntax } = decode(word);
  return name.startsWith('j') || syntax.endsWith('near');
}

/** The instruction at `pc` as GNU as would take it. */
export function disassemble(word: number, pc: number): string {
  const instruction = decode(word);
  if (instruction === RESERVED) return `${instruction.name} 0x${(word >>> 0).toString(16)}`;
  const operands = instruction.syntax.replace(OPERAND_PATTERN, (name) => OPERANDS[name].format(word, pc));
  return `${instruction.name} ${operands}`.trimEnd();
}
