import { Bucket, LATCH_BYTES, LOG_ENTRY_BYTES, Mode, Reg, State, Stop } from './core-state.ts';
import type { InterpreterExports } from './interpreter.ts';

/** A double store takes two entries. */
const MAX_LOG_BYTES_PER_CYCLE = 2 * LOG_ENTRY_BYTES;
/** With less room in the log than this many cycles might need, a run ahead ends. */
const SHORTEST_STRETCH = 1024;

/** One MIPS32 core. It has a clock of its own, which an engine keeps at, or lets run ahead of, the chip's. */
export class Core {
  /** The state, as `State` lays it out. */
  readonly words: Int32Array;
  private readonly doubles: Float64Array;

  constructor(
    readonly rank: number,
    bank: WebAssembly.Memory,
    private readonly base: number,
    private readonly code: InterpreterExports,
  ) {
    this.words = new Int32Array(bank.buffer, base, State.Checkpoint / 4);
    this.doubles = new Float64Array(bank.buffer, base, State.Checkpoint / 8);
    this.words[State.Rank / 4] = rank;
  }

  /** The next cycle that the core will execute. */
  get cycle(): number {
    return this.doubles[State.Cycle / 8];
  }

  get pc(): number {
    return this.read(State.Pc);
  }

  /** The device's latches, by the word. */
  get latches(): Int32Array {
    return this.words.subarray(State.Latches / 4, (State.Latches + LATCH_BYTES) / 4);
  }

  get instructions(): number {
    const { doubles } = this;
    const executing = this.spent(Bucket.Compute) + this.spent(Bucket.Mpi);
    return executing - doubles[State.HeldCycles / 8] + doubles[State.SystemCalls / 8];
  }

  read(field: State): number {
    return this.words[field >> 2] >>> 0;
  }

  write(field: State, value: number): void {
    this.words[field >> 2] = value;
  }

  register(number: Reg): number {
    return this.words[number];
  }

  setRegister(number: Reg, value: number): void {
    if (number !== Reg.Zero) this.words[number] = value;
  }

  spent(bucket: Bucket): number {
    const unbooked = bucket === this.read(State.Bucket) ? this.cycle - this.doubles[State.BucketSince / 8] : 0;
    return this.doubles[State.Spent / 8 + bucket] + unbooked;
  }

  reset(entry: number, stackPointer: number, stackLimit: number): void {
    this.write(State.Pc, entry);
    this.write(State.NextPc, entry + 4);
    this.setRegister(Reg.Sp, stackPointer);
    this.write(State.StackLow, stackPointer);
    this.write(State.StackLimit, stackLimit);
  }

  /** Tries to execute one cycle. `busyPorts` are the bits of `Mode` for the memory ports that the NIC holds. */
  step(busyPorts: number): Stop {
    this.write(State.LogTop, this.base + State.Log);
    return this.code.run(this.base, 1, 0, busyPorts);
  }

  /**
   * Runs on the assumption that nothing else touches the node's memory, for at most `cycles` and, if `loosely`, for
   * as many of them as is convenient. Until the next call, `rewindTo` can take any part of it back.
   */
  runAhead(cycles: number, loosely: boolean): Stop {
    const end = this.cycle + cycles;
    this.code.checkpoint(this.base);
    for (;;) {
      const room = ((this.base + State.LogEnd - this.read(State.LogTop)) / MAX_LOG_BYTES_PER_CYCLE) | 0;
      if (room < SHORTEST_STRETCH) return Stop.Budget;
      const wanted = end - this.cycle;
      if (wanted <= room) return this.code.run(this.base, wanted, loosely ? wanted >> 1 : 0, Mode.Translate);
      const stop = this.code.run(this.base, room, room >> 1, Mode.Translate);
      if (stop !== Stop.Budget) return stop;
    }
  }

  /** Goes back to the start of the last run ahead, and repeats it as far as `cycle`. */
  rewindTo(cycle: number): void {
    if (this.read(State.Weight) !== 0) this.uncount();
    this.code.rewind(this.base);
    // The same stores as before are logged again, so the log cannot overflow.
    if (this.cycle < cycle) this.code.run(this.base, cycle - this.cycle, 0, Mode.Translate);
  }

  /** Lets cycles pass in which the core executes nothing. */
  idle(bucket: Bucket, cycles: number): void {
    const { doubles } = this;
    doubles[State.Spent / 8 + bucket] += cycles;
    doubles[State.BucketSince / 8] += cycles;
    doubles[State.Cycle / 8] += cycles;
  }

  /** Completes a load or store at which the core stopped, once the NIC has done its part. */
  finishDeviceAccess(): void {
    this.advance();
    this.doubles[State.Cycle / 8]++;
  }

  finishSystemCall(): void {
    this.advance();
    this.idle(Bucket.Io, 1);
    this.doubles[State.SystemCalls / 8]++;
  }

  /** The counts are shared, so the log cannot undo them. Repeating the run ahead with the opposite weight does. */
  private uncount(): void {
    const end = this.cycle;
    this.code.rewind(this.base);
    this.write(State.Weight, -1);
    this.code.run(this.base, end - this.cycle, 0, Mode.Translate);
    this.write(State.Weight, 1);
  }

  private advance(): void {
    const { words } = this;
    words[State.Pc / 4] = words[State.NextPc / 4];
    words[State.NextPc / 4] += 4;
  }
}
