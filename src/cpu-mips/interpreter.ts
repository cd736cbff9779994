// Generates the interpreter, a WebAssembly module, from the instruction table. Its `run` also enters translated code
// where there is some, and asks for a translation where it often finds none.

import { type ExportedFunction, encodeModule, type Signature, Type } from '../base/wasm/encoding.ts';
import {
  add,
  and,
  at,
  both,
  call,
  callIndirect,
  DOUBLE,
  equal,
  type F64,
  f64,
  type I32,
  int,
  less,
  load,
  select,
  shiftLeft,
  shiftRight,
  sub,
  unequal,
  VECTOR,
  WORD,
} from '../base/wasm/expressions.ts';
import { FunctionWriter, type Label, type Local } from '../base/wasm/function-writer.ts';
import { Bucket, Fcsr, LOG_ENTRY_BYTES, Mode, Reg, STATE_BYTES, State, Stop } from './core-state.ts';
import { Cpu, isOutside, type Rarely } from './instructions/cpu.ts';
import type { Field } from './instructions/fields.ts';
import type { Instruction } from './instructions/row.ts';
import { INSTRUCTIONS, jumpsThroughRegister } from './instructions/table.ts';
import { ENTRY_BITS, RegionExit, type Target, TextRecord } from './target.ts';
import { textRecordOf } from './text-records.ts';

export interface InterpreterImports {
  /** The place of a word's instruction in the table, plus one. */
  decode(word: number): number;
  /** Does a floating-point instruction in software. Returns 1 if it trapped. */
  exact(base: number, word: number): number;
  /** Notes that the interpreter keeps arriving at `pc`. Returns 1 if there is translated code there now. */
  hot(pc: number): number;
}

export interface InterpreterExports {
  /**
   * Runs a core for `budget` cycles, or until an instruction stops it. It may end up to `slack` cycles short, at a
   * place from which translated code can go on.
   */
  run(base: number, budget: number, slack: number, mode: number): Stop;
  /** Copies the core's state aside, and empties the undo log. */
  checkpoint(base: number): void;
  /** Undoes all that the core has done since its checkpoint. */
  rewind(base: number): void;
}

function signature(parameters: number, results: number): Signature {
  return { parameters: new Array(parameters).fill(Type.I32), results: new Array(results).fill(Type.I32) };
}

const enum Callee {
  Decode,
  Exact,
  Hot,
  Run,
}
const IMPORTS = [
  { name: 'decode', signature: signature(1, 1) },
  { name: 'exact', signature: signature(2, 1) },
  { name: 'hot', signature: signature(1, 1) },
];
/** `run` takes base, budget, slack and mode; a region takes base, budget, entry and log, and returns what is left. */
export const RUN_SIGNATURE: Signature = signature(4, 1);

class Interpreter extends Cpu implements Rarely {
  readonly word: Local;
  readonly pc: Local;
  readonly cycle: F64;
  readonly needsExactFloat: I32;
  protected readonly mode: Local;
  private readonly writer: FunctionWriter;
  /** Cycles of the budget that remain. */
  private readonly left: Local;
  private readonly slack: Local;
  private readonly nextPc: Local;
  /** What `nextPc` becomes after this instruction. */
  private readonly afterNext: Local;
  /** If the next instruction is anywhere else, the interpreter looks for translated code there. */
  private readonly straightOn: Local;
  private readonly reason: Local;
  private readonly fields: Map<Field, I32> = new Map();
  private stopped: Label = { depth: 0 };
  private executed: Label = { depth: 0 };
  private current: Instruction = INSTRUCTIONS[0];

  constructor(
    target: Target,
    private readonly hotAfter: number,
  ) {
    const writer = new FunctionWriter(RUN_SIGNATURE);
    const [base, left, slack, mode] = writer.parameters;
    const variable = (): Local => writer.local(Type.I32);
    super({ target, writer, base, log: variable() });
    this.writer = writer;
    [this.left, this.slack, this.mode] = [left, slack, mode];
    this.word = variable();
    this.pc = variable();
    this.nextPc = variable();
    this.afterNext = variable();
    this.straightOn = variable();
    this.reason = variable();
    this.cycle = f64.sub(load(DOUBLE, this.state(State.BudgetEnd)), f64.fromInt(left));
    this.needsExactFloat = target.exactFloat ? int(1) : and(this.get(Reg.Fcsr), Fcsr.Unusual);
  }

  override field(field: Field): I32 {
    const value = this.fields.get(field) ?? super.field(field);
    this.fields.set(field, value);
    return value;
  }

  protected readRegister(number: I32): I32 {
    return load(WORD, this.state(State.Registers, shiftLeft(number, 2)));
  }

  protected writeRegister(number: I32, value: I32): void {
    this.put(WORD, this.state(State.Registers, shiftLeft(number, 2)), value);
  }

  rarely(condition: I32, handle: (interpreter: Rarely) => void): void {
    this.when(condition, () => handle(this));
  }

  branch(taken: I32, destination: I32, likely: boolean): void {
    if (jumpsThroughRegister(this.current)) this.noteTarget(destination);
    const skipSlot = (): void => {
      this.writer.set(this.nextPc, this.afterNext);
      this.writer.set(this.afterNext, add(this.afterNext, 4));
    };
    this.when(taken, () => this.writer.set(this.afterNext, destination), likely ? skipSlot : undefined);
  }

  stop(reason: Stop, address?: I32, operand?: I32): void {
    if (address !== undefined) this.put(WORD, this.state(State.StopAddress), address);
    if (operand !== undefined) this.put(WORD, this.state(State.StopOperand), operand);
    this.writer.set(this.reason, int(reason));
    this.writer.branch(this.stopped);
  }

  finishExactly(): void {
    this.when(call(Callee.Exact, this.frame.base, this.word), () => this.stop(Stop.FloatException));
    this.finish();
  }

  write(): ExportedFunction {
    const { writer } = this;
    this.put(
      DOUBLE,
      this.state(State.BudgetEnd),
      f64.add(load(DOUBLE, this.state(State.Cycle)), f64.fromInt(this.left)),
    );
    this.loadPosition();
    writer.block((stopped) => {
      this.stopped = stopped;
      writer.loop((arrive) => {
        this.stopWhenSpent();
        writer.set(this.straightOn, add(this.pc, 4));
        this.when(and(this.mode, Mode.Translate), () => this.enterTranslation(arrive));
        writer.loop((next) => {
          this.executeOne();
          writer.branchIf(unequal(this.pc, this.straightOn), arrive);
          this.stopWhenSpent();
          writer.set(this.straightOn, add(this.pc, 4));
          writer.branch(next);
        });
      });
    });
    this.put(WORD, this.state(State.Pc), this.pc);
    this.put(WORD, this.state(State.NextPc), this.nextPc);
    this.put(WORD, this.state(State.LogTop), this.frame.log);
    this.put(DOUBLE, this.state(State.Cycle), this.cycle);
    writer.return(this.reason);
    return { name: 'run', signature: RUN_SIGNATURE, body: writer.finish() };
  }

  private noteTarget(destination: I32): void {
    const record = textRecordOf(this.target, this.pc);
    this.when(equal(record.isMissing, 0), () => this.put(WORD, at(record.address, TextRecord.LastTarget), destination));
  }

  private loadPosition(): void {
    this.writer.set(this.pc, load(WORD, this.state(State.Pc)));
    this.writer.set(this.nextPc, load(WORD, this.state(State.NextPc)));
    this.writer.set(this.frame.log, load(WORD, this.state(State.LogTop)));
  }

  /** Lets a slow instruction finish, as far as the budget allows, and stops if none is left. */
  private stopWhenSpent(): void {
    if (Object.values(this.target.latencies).some((cycles) => cycles > 1)) {
      const hold = this.keep(load(WORD, this.state(State.Hold)));
      const paid = this.keep(select(less(hold, this.left), hold, this.left));
      this.put(WORD, this.state(State.Hold), sub(hold, paid));
      this.countHeldCycles(paid);
      this.writer.set(this.left, sub(this.left, paid));
    }
    this.when(equal(this.left, 0), () => this.stop(Stop.Budget));
  }

  private enterTranslation(arrive: Label): void {
    const { writer, pc } = this;
    const record = textRecordOf(this.target, pc);
    const inDelaySlot = unequal(this.nextPc, add(pc, 4));
    writer.block((interpret) => {
      for (const reason of [record.isMissing, inDelaySlot, and(this.get(Reg.Fcsr), Fcsr.Unusual)]) {
        writer.branchIf(reason, interpret);
      }
      if (this.target.counts) writer.branchIf(load(WORD, this.state(State.Weight)), interpret);
      const entry = this.keep(load(WORD, at(record.address, TextRecord.Entry)));
      this.when(equal(entry, 0), () => {
        const heat = this.keep(add(load(WORD, at(record.address, TextRecord.Heat)), 1));
        this.put(WORD, at(record.address, TextRecord.Heat), heat);
        this.when(equal(heat, this.hotAfter), () => writer.branchIf(call(Callee.Hot, pc), arrive));
        writer.branch(interpret);
      });
      const operands = [this.frame.base, this.left, and(entry, (1 << ENTRY_BITS) - 1), this.frame.log];
      writer.set(this.left, callIndirect(Callee.Run, shiftRight(entry, ENTRY_BITS), ...operands));
      this.loadPosition();
      const exit = this.keep(load(WORD, this.state(State.RegionExit)));
      writer.branchIf(equal(exit, RegionExit.Jump), arrive);
      const closeEnough = both(equal(exit, RegionExit.Budget), less(this.left, this.slack));
      this.when(closeEnough, () => this.stop(Stop.Budget));
      this.when(equal(this.left, 0), () => this.stop(Stop.Budget));
      writer.set(this.straightOn, select(equal(exit, RegionExit.Rare), int(-1), add(pc, 4)));
    });
  }

  /** Sets `word`, and returns its row in the table plus one. */
  private fetch(): I32 {
    const { writer, pc, word } = this;
    const { memory } = this.target;
    const record = textRecordOf(this.target, pc);
    const row = writer.local(Type.I32);
    const fetchFromNode = (): void => {
      this.when(isOutside(pc, 4, memory.start, memory.end), () => this.stop(Stop.BadFetch, pc, int(4)));
      writer.set(word, load(WORD, at(add(this.frame.base, pc), 0)));
      writer.set(row, call(Callee.Decode, word));
    };
    this.when(record.isMissing, fetchFromNode, () => {
      writer.set(word, load(WORD, at(record.address, TextRecord.Word)));
      writer.set(row, load(WORD, at(record.address, TextRecord.Row)));
      this.when(equal(row, 0), () => {
        fetchFromNode();
        const guard = (): void => this.when(and(this.mode, Mode.Translate), () => this.stop(Stop.Guard));
        this.when(load(WORD, at(record.address, TextRecord.Guard)), guard, () => {
          this.put(WORD, at(record.address, TextRecord.Word), word);
          this.put(WORD, at(record.address, TextRecord.Row), row);
        });
      });
    });
    return row;
  }

  private executeOne(): void {
    const { writer } = this;
    const row = this.fetch();
    writer.set(this.afterNext, add(this.nextPc, 4));
    writer.block((executed) => {
      this.executed = executed;
      writer.switch(sub(row, 1), INSTRUCTIONS, (instruction) => {
        this.current = instruction;
        instruction.meaning(this);
        this.finish();
      });
    });
    if (this.target.counts) this.count();
    // Clearing register 0 after every instruction is cheaper than testing every write.
    this.set(Reg.Zero, 0);
    writer.set(this.pc, this.nextPc);
    writer.set(this.nextPc, this.afterNext);
    writer.set(this.left, sub(this.left, 1));
  }

  private count(): void {
    const record = textRecordOf(this.target, this.pc);
    const count = at(record.address, TextRecord.Count);
    this.when(both(equal(record.isMissing, 0), equal(load(WORD, this.state(State.Bucket)), Bucket.Compute)), () =>
      this.put(DOUBLE, count, f64.add(load(DOUBLE, count), f64.fromInt(load(WORD, this.state(State.Weight))))),
    );
  }

  finish(): void {
    const cycles = this.cyclesOf(this.current);
    if (cycles > 1) this.put(WORD, this.state(State.Hold), int(cycles - 1));
    this.writer.branch(this.executed);
  }
}

/** A function of a core's base address that ends by copying its state from one place to another and emptying its log. */
function stateCopier(
  name: string,
  from: number,
  to: number,
  first?: (w: FunctionWriter, base: I32) => void,
): ExportedFunction {
  const writer = new FunctionWriter(signature(1, 0));
  const [base] = writer.parameters;
  first?.(writer, base);
  for (let offset = 0; offset < STATE_BYTES; offset += VECTOR.bytes) {
    writer.store(VECTOR, at(base, to + offset), load(VECTOR, at(base, from + offset)));
  }
  writer.store(WORD, at(base, State.LogTop), add(base, State.Log));
  writer.return();
  return { name, signature: signature(1, 0), body: writer.finish() };
}

function undoStores(writer: FunctionWriter, base: I32): void {
  const entry = writer.variable(load(WORD, at(base, State.LogTop)));
  writer.loop((again) =>
    writer.when(unequal(entry, add(base, State.Log)), () => {
      writer.set(entry, sub(entry, LOG_ENTRY_BYTES));
      writer.store(WORD, at(load(WORD, at(entry, 0)), 0), load(WORD, at(entry, 4)));
      writer.branch(again);
    }),
  );
}

/** Kept because the runs of a sweep mostly need the same one, and the host has optimised it by then. */
const lastCompiled: Map<string, WebAssembly.Module> = new Map();
const MOST_KEPT = 4;

/** `hot` is called on the interpreter's `hotAfter`-th arrival at an address. */
export function compileInterpreter(target: Target, hotAfter: number): WebAssembly.Module {
  const key = JSON.stringify([target, hotAfter]);
  const module =
    lastCompiled.get(key) ??
    encodeModule(IMPORTS, [
      new Interpreter(target, hotAfter).write(),
      stateCopier('checkpoint', 0, State.Checkpoint),
      stateCopier('rewind', State.Checkpoint, 0, undoStores),
    ]);
  if (lastCompiled.size === MOST_KEPT) lastCompiled.clear();
  lastCompiled.set(key, module);
  return module;
}
