// A line of CSV for each instruction, in the cycle in which it is executed or, if it waits at the NIC, completed.
import type { Core } from '../../cpu-mips/core.ts';
import { REGISTER_NAMES, State } from '../../cpu-mips/core-state.ts';
import { disassemble } from '../../cpu-mips/instructions/table.ts';
import type { FixedInstruction } from '../../cpu-mips/translator/fixed-instruction.ts';
import type { Chip } from '../../machine/chip.ts';
import { hex } from '../../memory/address-map.ts';
import { accessOf, nextInstruction } from '../next-instruction.ts';
import type { SourceMap } from '../source-map.ts';
import type { Sink, Tracer, Window } from './tracer.ts';

const NAMES = [...REGISTER_NAMES, 'hi', 'lo', 'fcsr'];
const FLOAT_WORDS = 32;

/** What a core was about to do. */
interface Attempt {
  pc: number;
  instruction: FixedInstruction | undefined;
  address: number | undefined;
  executed: number;
  readonly floats: Int32Array;
}

export class InstructionTrace implements Tracer {
  readonly steps: boolean = true;
  private readonly attempts: Attempt[] = [];
  /** By address: the word that was there, and its columns. */
  private readonly described: Map<number, { word: number; text: string }> = new Map();

  /** `row` makes a line of CSV. */
  constructor(
    private readonly chip: Chip,
    private readonly source: SourceMap,
    private readonly window: Window,
    private readonly write: Sink,
    private readonly row: (cells: (string | null)[]) => string,
  ) {}

  begin(): void {
    this.write('cycle,rank,pc,word,function,instruction,address,result\n');
    for (const core of this.chip.cores) {
      if (this.window.ranks[core.rank] === 0) continue;
      const floats = new Int32Array(FLOAT_WORDS);
      this.attempts[core.rank] = { pc: 0, instruction: undefined, address: undefined, executed: 0, floats };
      this.before(core);
    }
  }

  end(): void {}

  before(core: Core): void {
    const attempt = this.attempts[core.rank];
    attempt.pc = core.pc;
    attempt.instruction = nextInstruction(this.chip, core);
    attempt.address = attempt.instruction && accessOf(core, attempt.instruction)?.address;
    attempt.executed = core.instructions;
    attempt.floats.set(floatsOf(core));
  }

  after(core: Core): void {
    const { pc, instruction, address, executed, floats } = this.attempts[core.rank];
    if (core.instructions === executed || instruction === undefined) return;
    const results = [...new Set(instruction.writes)].map((number) => `${NAMES[number]}=${hex(core.register(number))}`);
    floatsOf(core).forEach((word, number) => {
      if (word !== floats[number]) results.push(`f${number}=${hex(word)}`);
    });
    const columns = `${this.describe(pc, instruction.encoding)},${address === undefined ? '' : hex(address)}`;
    this.write(`${this.chip.cycle},${core.rank},${columns},${results.join(' ')}\n`);
  }

  private describe(pc: number, word: number): string {
    const known = this.described.get(pc);
    if (known?.word === word) return known.text;
    const text = this.row([hex(pc), hex(word), this.source.placeAt(pc).function, disassemble(word, pc)]).trimEnd();
    this.described.set(pc, { word, text });
    return text;
  }
}

function floatsOf({ words }: Core): Int32Array {
  return words.subarray(State.FloatRegisters / 4, State.FloatRegisters / 4 + FLOAT_WORDS);
}
