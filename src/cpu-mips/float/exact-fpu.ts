import { Fcsr, Reg, State } from '../core-state.ts';
import { type Field, fieldValue, SET_CC } from '../instructions/fields.ts';
import { BINARY64, type Environment, type Format, type Rounding, SoftFloat } from './ieee754.ts';

/** One floating-point instruction, done in software with its exceptions. */
export class ExactFpu implements Environment {
  readonly rounding: Rounding;
  readonly flushToZero: boolean;
  raised: number = 0;
  /** Whether the instruction raised an exception that the program has enabled, and so has no result. */
  trapped: boolean = false;

  /** `state` is the core's state, in words. */
  constructor(
    private readonly state: Int32Array,
    private readonly word: number,
  ) {
    this.rounding = state[Reg.Fcsr] & Fcsr.Rounding;
    this.flushToZero = (state[Reg.Fcsr] & Fcsr.FlushToZero) !== 0;
  }

  arithmetic(format: Format): SoftFloat {
    return new SoftFloat(format, this);
  }

  read(format: Format, register: Field): bigint {
    const index = this.indexOf(register);
    const low = BigInt(this.state[index] >>> 0);
    return format === BINARY64 ? (BigInt(this.state[index + 1] >>> 0) << 32n) | low : low;
  }

  finishWithValue(format: Format, register: Field, bits: bigint): void {
    if (!this.recordExceptions()) return;
    const index = this.indexOf(register);
    this.state[index] = Number(bits & 0xffffffffn);
    if (format === BINARY64) this.state[index + 1] = Number(bits >> 32n);
  }

  finishWithCondition(holds: boolean): void {
    if (!this.recordExceptions()) return;
    const code = fieldValue(SET_CC, this.word);
    const bit = 1 << (code === 0 ? 23 : 24 + code);
    this.state[Reg.Fcsr] = holds ? this.state[Reg.Fcsr] | bit : this.state[Reg.Fcsr] & ~bit;
  }

  private indexOf(register: Field): number {
    return State.FloatRegisters / 4 + fieldValue(register, this.word);
  }

  /** Updates the FCSR, and tells whether the result may be written. */
  private recordExceptions(): boolean {
    const fcsr = (this.state[Reg.Fcsr] & ~Fcsr.Cause) | (this.raised << Fcsr.CauseShift);
    this.trapped = (fcsr & (this.raised << Fcsr.EnablesShift)) !== 0;
    this.state[Reg.Fcsr] = this.trapped ? fcsr : fcsr | (this.raised << Fcsr.FlagsShift);
    return !this.trapped;
  }
}
