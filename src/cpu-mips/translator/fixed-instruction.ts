import { type F64, f64, type I32, int } from '../../base/wasm/expressions.ts';
import { FunctionWriter } from '../../base/wasm/function-writer.ts';
import { Reg } from '../core-state.ts';
import { Cpu, type Frame } from '../instructions/cpu.ts';
import { fieldValue, RS } from '../instructions/fields.ts';
import type { Instruction } from '../instructions/row.ts';
import { decode } from '../instructions/table.ts';
import { RUN_SIGNATURE } from '../interpreter.ts';
import type { Target } from '../target.ts';

/** The core as it is for one known word at one known address. */
export abstract class FixedCpu extends Cpu {
  readonly word: I32;
  readonly pc: I32;
  /** Translated code runs only while the NIC leaves the memory alone, and the FCSR is as a program starts with it. */
  protected readonly mode: I32 = int(0);
  readonly needsExactFloat: I32;

  constructor(frame: Frame, word: number, pc: number) {
    super(frame);
    this.word = int(word);
    this.pc = int(pc);
    this.needsExactFloat = int(Number(frame.target.exactFloat));
  }

  protected abstract readFixed(register: Reg): I32;
  protected abstract writeFixed(register: Reg, value: I32): void;

  protected readRegister({ constant }: I32): I32 {
    return constant ? this.readFixed(constant) : int(0);
  }

  protected writeRegister({ constant }: I32, value: I32): void {
    if (constant) this.writeFixed(constant, value);
  }
}

export interface Transfer {
  /** Undefined if it depends on the registers. */
  readonly taken: boolean | undefined;
  readonly destination: number | undefined;
  readonly likely: boolean;
}

/** A load or store at a base register plus a constant. */
export interface OffsetAccess {
  readonly base: Reg;
  readonly offset: number;
  readonly bytes: number;
  readonly writing: boolean;
}

/** What one instruction of the program does, found by running its meaning and throwing the code away. */
export class FixedInstruction extends FixedCpu {
  readonly cycle: F64 = f64.constant(0);
  readonly instruction: Instruction;
  readonly cycles: number;
  readonly reads: Reg[] = [];
  readonly writes: Reg[] = [];
  transfer: Transfer | undefined;
  access: OffsetAccess | undefined;
  /** For any load or store of node memory. */
  moves: Pick<OffsetAccess, 'bytes' | 'writing'> | undefined;
  private offsetAddress: I32 | undefined;
  /** Whether it is always left to the interpreter. */
  interpreted: boolean = false;

  constructor(
    target: Target,
    readonly encoding: number,
    readonly location: number,
  ) {
    const writer = new FunctionWriter(RUN_SIGNATURE);
    super({ target, writer, base: writer.parameters[0], log: writer.parameters[3] }, encoding, location);
    this.instruction = decode(encoding);
    this.cycles = this.cyclesOf(this.instruction);
    this.instruction.meaning(this);
  }

  get isCall(): boolean {
    return this.transfer !== undefined && this.writes.includes(Reg.Ra);
  }

  override get address(): I32 {
    this.offsetAddress = super.address;
    return this.offsetAddress;
  }

  protected override misses(address: I32, bytes: number, writing: boolean): I32 {
    this.moves = { bytes, writing };
    if (address === this.offsetAddress && address.constant === undefined) {
      this.access = { base: fieldValue(RS, this.encoding), offset: (this.encoding << 16) >> 16, bytes, writing };
    }
    return super.misses(address, bytes, writing);
  }

  protected readFixed(register: Reg): I32 {
    this.reads.push(register);
    return this.frame.base;
  }

  protected writeFixed(register: Reg): void {
    this.writes.push(register);
  }

  rarely(condition: I32): void {
    if (condition.constant) this.interpreted = true;
  }

  branch(taken: I32, destination: I32, likely: boolean): void {
    this.transfer = {
      likely,
      taken: taken.constant === undefined ? undefined : taken.constant !== 0,
      destination: destination.constant === undefined ? undefined : destination.constant >>> 0,
    };
  }
}
