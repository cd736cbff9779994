import type { StateRegistry } from '../base/state.ts';
import type { NodeMemories } from '../memory/node-memories.ts';
import { Core } from './core.ts';
import { STATE_BYTES } from './core-state.ts';
import { ExactFpu } from './float/exact-fpu.ts';
import { readsFloatFlags } from './instructions/float-moves.ts';
import { decode, rowOf } from './instructions/table.ts';
import { compileInterpreter, type InterpreterExports, type InterpreterImports } from './interpreter.ts';
import type { Target } from './target.ts';
import { TextRecords } from './text-records.ts';
import { FixedInstruction } from './translator/fixed-instruction.ts';
import { type Bank, type TranslationPolicy, Translator } from './translator/translator.ts';

/** When code is translated: once it is hot, at first sight, or never. */
export type Translation = 'hot' | 'always' | 'never';

const POLICIES: Record<Translation, TranslationPolicy> = {
  hot: { hotAfter: 4096, warmAfter: 32, copies: 16 },
  always: { hotAfter: 1, warmAfter: 0, copies: 1 },
  never: { hotAfter: 0, warmAfter: 0, copies: 0 },
};

export interface ProcessorOptions extends Pick<Target, 'text' | 'latencies' | 'latches' | 'counts'> {
  readonly translation: Translation;
}

function doExactly(memory: WebAssembly.Memory, base: number, word: number): number {
  const fpu = new ExactFpu(new Int32Array(memory.buffer, base, STATE_BYTES / 4), word);
  decode(word).exact?.(fpu);
  return Number(fpu.trapped);
}

/** The cores of a chip, and the generated code that they share. The program must already be in the memories. */
export class Processors {
  readonly cores: Core[];
  private readonly translator: Translator;
  private readonly described: Map<number, FixedInstruction> = new Map();

  constructor(
    memories: NodeMemories,
    { text, latencies, latches, counts, translation }: ProcessorOptions,
    state: StateRegistry,
  ) {
    const { buffer, byteOffset, length } = memories.nodes[0].bytes;
    const words = new Int32Array(buffer, byteOffset, length >> 2);
    const exactFloat = words.subarray(text.start / 4, text.end / 4).some(readsFloatFlags);
    const target: Target = {
      memory: memories.map.memory,
      readOnly: memories.map.readOnly,
      text,
      latencies,
      latches,
      exactFloat,
      counts,
    };

    const banks = memories.banks.map((memory) => ({
      memory,
      table: new WebAssembly.Table({ element: 'anyfunc', initial: 1 }),
      records: new TextRecords(memory, text),
    }));
    this.translator = new Translator(target, words, banks, POLICIES[translation]);
    const interpreter = compileInterpreter(target, POLICIES[translation].hotAfter);
    const instances = banks.map((bank) => this.instantiate(interpreter, bank));
    this.cores = memories.nodes.map(
      ({ bank, base }, rank) => new Core(rank, banks[bank].memory, base, instances[bank]),
    );
    for (const core of this.cores) state.adopt(`${core.rank}`, core.words.subarray(0, STATE_BYTES / 4));
  }

  get translatedRegions(): number {
    return this.translator.regions;
  }

  /**
   * From now on a core that runs ahead stops before these addresses, as far as they lie in the text. No core may be
   * ahead at the time.
   */
  guard(addresses: Iterable<number>): void {
    this.translator.guard(addresses);
  }

  /** `TextRecord.Count` for an address of the text. No core may be ahead. */
  countAt(pc: number): number {
    return this.translator.banks.reduce((sum, { records }) => sum + records.countAt(pc), 0);
  }

  /** What an instruction does, wherever it lies. */
  describe(word: number): FixedInstruction {
    const instruction = this.described.get(word) ?? new FixedInstruction(this.translator.target, word, 0);
    this.described.set(word, instruction);
    return instruction;
  }

  private instantiate(interpreter: WebAssembly.Module, { memory, table, records }: Bank): InterpreterExports {
    const imports: InterpreterImports = {
      decode: (word) => rowOf(word) + 1,
      exact: (base, word) => doExactly(memory, base, word),
      hot: (pc) => Number(this.translator.translate(pc, records)),
    };
    const { exports } = new WebAssembly.Instance(interpreter, { host: { memory, table, ...imports } });
    return exports as unknown as InterpreterExports;
  }
}
