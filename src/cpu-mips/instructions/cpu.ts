import type { Type } from '../../base/wasm/encoding.ts';
import {
  add,
  and,
  at,
  atLeastUnsigned,
  type Cell,
  DOUBLE,
  type Expression,
  type F64,
  f64,
  type I32,
  type Int,
  int,
  load,
  type Place,
  rotateRight,
  shiftLeft,
  shiftRight,
  shiftRightSigned,
  sub,
  WORD,
} from '../../base/wasm/expressions.ts';
import type { FunctionWriter, Local } from '../../base/wasm/function-writer.ts';
import { LOG_ENTRY_BYTES, Mode, type Reg, State, Stop } from '../core-state.ts';
import type { Target } from '../target.ts';
import { type Field, IMMEDIATE, RS, RT } from './fields.ts';
import type { Instruction } from './row.ts';

/** What only the interpreter can do. */
export interface Rarely {
  /** Stops the core before this instruction. */
  stop(reason: Stop, address?: I32, operand?: I32): void;
  /** Completes the instruction, and skips the rest of its meaning. */
  finish(): void;
  /** Completes the instruction by its `exact` meaning. */
  finishExactly(): void;
}

/** What the generated function that an instruction is written into provides. */
export interface Frame {
  readonly target: Target;
  readonly writer: FunctionWriter;
  /** The host address of the core's state, and of guest address 0. */
  readonly base: I32;
  /** The host address of the undo log's next entry. */
  readonly log: Local;
}

/** Holds unless `bytes` at `address` are aligned to their size and lie from `start` to `end`. */
export function isOutside(address: I32, bytes: number, start: number, end: number): I32 {
  // The rotation moves any misaligned bits to the top, so one comparison tests both.
  return atLeastUnsigned(rotateRight(sub(address, start), Math.log2(bytes)), Math.floor((end - start) / bytes));
}

/**
 * The core as an instruction's meaning sees it. Calling a method writes WebAssembly. For the interpreter the
 * instruction word and its address are variables; for the translator they are constants, and most of the code folds
 * away. A meaning must change nothing before its last `rarely`, load or store, since any of them may abandon it.
 */
export abstract class Cpu {
  abstract readonly word: I32;
  abstract readonly pc: I32;
  /** The cycle in which this instruction executes. */
  abstract readonly cycle: F64;
  /** Bits of `Mode`. */
  protected abstract readonly mode: I32;
  /** Holds if the host's floating point must not be used. */
  abstract readonly needsExactFloat: I32;

  constructor(protected readonly frame: Frame) {}

  protected abstract readRegister(number: I32): I32;
  protected abstract writeRegister(number: I32, value: I32): void;

  /** If `condition` holds, translated code hands the instruction to the interpreter, which runs `handle`. */
  abstract rarely(condition: I32, handle: (interpreter: Rarely) => void): void;

  /** Goes to `destination` after the delay slot if `taken` holds. A likely branch skips the slot if it does not. */
  abstract branch(taken: I32, destination: I32, likely: boolean): void;

  get target(): Target {
    return this.frame.target;
  }

  get rs(): I32 {
    return this.get(RS);
  }

  get rt(): I32 {
    return this.get(RT);
  }

  get unsigned(): I32 {
    return this.field(IMMEDIATE);
  }

  get signed(): I32 {
    return shiftRightSigned(shiftLeft(this.word, 16), 16);
  }

  /** The address of a load or store: base register plus offset. */
  get address(): I32 {
    return this.keep(add(this.rs, this.signed));
  }

  field({ low, width }: Field): I32 {
    return and(shiftRight(this.word, low), (1 << width) - 1);
  }

  get(register: Field | Reg): I32 {
    return this.readRegister(this.numberOf(register));
  }

  set(register: Field | Reg, value: Int): void {
    this.writeRegister(this.numberOf(register), int(value));
  }

  /** Evaluates `value` now and once. An expression is otherwise evaluated wherever it is used. */
  keep<T extends Type>(value: Expression<T>): Expression<T> {
    return value.constant === undefined ? this.frame.writer.variable(value) : value;
  }

  when(condition: I32, body: () => void, otherwise?: () => void): void {
    this.frame.writer.when(condition, body, otherwise);
  }

  stopIf(condition: Int, reason: Stop): void {
    this.rarely(int(condition), (interpreter) => interpreter.stop(reason));
  }

  /** The place of a part of the core's state, plus `index` bytes. */
  state(offset: State, index: Int = 0): Place {
    const { constant } = int(index);
    return constant === undefined ? at(add(this.frame.base, index), offset) : at(this.frame.base, offset + constant);
  }

  /** The place of a floating-point register. Its upper word, if it holds a double, is at `word` 1. */
  float(register: Field, word: number = 0): Place {
    return this.state(State.FloatRegisters + 4 * word, shiftLeft(this.field(register), 2));
  }

  put<T extends Type>(cell: Cell<T>, place: Place, value: Expression<T>): void {
    this.frame.writer.store(cell, place, value);
  }

  /** Reads node memory. `elsewhere` gets a look at an address outside it, before that is a fault. */
  load<T extends Type>(cell: Cell<T>, address: I32, elsewhere?: (interpreter: Rarely) => void): Expression<T> {
    this.rarely(this.misses(address, cell.bytes, false), (interpreter) => {
      elsewhere?.(interpreter);
      interpreter.stop(Stop.BadLoad, address, int(cell.bytes));
    });
    this.stopIf(and(this.mode, Mode.ReadPortBusy), Stop.Stall);
    return load(cell, at(add(this.frame.base, address), 0));
  }

  /** Writes node memory. `value` may be a function of the place, to keep some of what is there. */
  store<T extends Type>(
    cell: Cell<T>,
    address: I32,
    value: Expression<T> | ((place: Place) => Expression<T>),
    elsewhere?: (interpreter: Rarely) => void,
  ): void {
    const { memory, readOnly } = this.target;
    this.rarely(this.misses(address, cell.bytes, true), (interpreter) => {
      elsewhere?.(interpreter);
      this.when(isOutside(address, cell.bytes, memory.start, readOnly.start), () =>
        interpreter.stop(Stop.BadStore, address, int(cell.bytes)),
      );
    });
    this.stopIf(and(this.mode, Mode.WritePortBusy), Stop.Stall);
    const place = at(this.keep(add(this.frame.base, address)), 0);
    for (let offset = 0; offset < cell.bytes; offset += 4) this.logOldWord(add(place.address, offset));
    this.put(cell, place, typeof value === 'function' ? value(place) : value);
  }

  /** Holds unless an access, and the `moreBytes` after it, lie where nearly all loads or stores do. */
  protected misses(address: I32, bytes: number, writing: boolean, moreBytes: number = 0): I32 {
    const { memory, readOnly } = this.target;
    const start = writing ? readOnly.end : memory.start;
    return isOutside(address, bytes, start, Math.max(start, memory.end - moreBytes));
  }

  protected cyclesOf({ latency }: Instruction): number {
    return latency === undefined ? 1 : this.target.latencies[latency];
  }

  protected countHeldCycles(cycles: I32): void {
    const held = this.state(State.HeldCycles);
    this.put(DOUBLE, held, f64.add(load(DOUBLE, held), f64.fromInt(cycles)));
  }

  private logOldWord(hostAddress: I32): void {
    const { writer, log } = this.frame;
    writer.store(WORD, at(log, 0), hostAddress);
    writer.store(WORD, at(log, 4), load(WORD, at(hostAddress, 0)));
    writer.set(log, add(log, LOG_ENTRY_BYTES));
  }

  private numberOf(register: Field | Reg): I32 {
    return typeof register === 'number' ? int(register) : this.field(register);
  }
}
