import type { ExactFpu } from '../float/exact-fpu.ts';
import type { Latencies } from '../target.ts';
import type { Cpu } from './cpu.ts';
import { OPERAND_PATTERN, OPERANDS } from './operands.ts';

/** One row of the instruction table. */
export interface Instruction {
  readonly name: string;
  /** The operands as an assembler takes them, in the words of operands.ts. */
  readonly syntax: string;
  /** A word is this instruction if `(word & mask) === match`. All bits that no operand covers are fixed. */
  readonly match: number;
  readonly mask: number;
  /** What it does. This is called to generate code, not to execute. */
  readonly meaning: (cpu: Cpu) => void;
  /** The setting that gives its cycles. Without one it takes one. */
  readonly latency?: keyof Latencies;
  /** What it does where `meaning` gives up on the host's floating point. */
  readonly exact?: (fpu: ExactFpu) => void;
}

export function row(
  name: string,
  match: number,
  syntax: string,
  meaning: Instruction['meaning'],
  extras: Pick<Instruction, 'latency' | 'exact'> = {},
): Instruction {
  const operandBits = (syntax.match(OPERAND_PATTERN) ?? []).reduce((bits, word) => bits | OPERANDS[word].mask, 0);
  return { name, syntax, match, mask: ~operandBits, meaning, ...extras };
}

// The fixed bits of an encoding, by the manual's names for the opcode tables.
export const opcode = (major: number): number => major << 26;
export const special = (funct: number): number => funct;
export const regimm = (rt: number): number => opcode(0x01) | (rt << 16);
export const cop1 = (format: number, funct: number = 0): number => opcode(0x11) | (format << 21) | funct;
export const cop1x = (funct: number): number => opcode(0x13) | funct;
export const special2 = (funct: number): number => opcode(0x1c) | funct;
export const special3 = (funct: number): number => opcode(0x1f) | funct;
