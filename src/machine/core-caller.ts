import type { Core } from '../cpu-mips/core.ts';
import { Bucket, Reg, State } from '../cpu-mips/core-state.ts';
import type { Caller, GuestMemory } from '../runtime/host/system-call.ts';
import type { Chip } from './chip.ts';

/** Arguments from this one on are on the stack, each in the place that it would have there anyway. */
const REGISTER_ARGUMENTS = 4;

/** A core at a `syscall` instruction, with the o32 calling convention. */
export class CoreCaller implements Caller {
  readonly rank: number;
  readonly node: number;
  readonly cycle: number;
  readonly memory: GuestMemory;

  constructor(
    private readonly chip: Chip,
    private readonly core: Core,
  ) {
    this.rank = core.rank;
    this.node = chip.plan.nodeOfRank[core.rank];
    this.cycle = core.cycle;
    this.memory = chip.memoryOf(core.rank);
  }

  get nanoseconds(): number {
    return Math.floor((this.cycle * 1000) / this.chip.plan.clock.coreMHz);
  }

  get stackLow(): number {
    return this.core.read(State.StackLow);
  }

  /** Makes the call. A core that it faults stays at the instruction. */
  call(): void {
    const { core, chip } = this;
    const result = chip.host.serve(core.register(Reg.V0), this);
    if (chip.hasFaulted(this.rank)) return;
    core.setRegister(Reg.V0, Math.abs(result));
    core.setRegister(Reg.A3, Number(result < 0));
    core.finishSystemCall();
  }

  argument(index: number): number {
    if (index < REGISTER_ARGUMENTS) return this.core.register(Reg.A0 + index) >>> 0;
    return this.memory.word((this.core.register(Reg.Sp) >>> 0) + 4 * index);
  }

  setStackLimit(address: number): void {
    this.core.write(State.StackLimit, address);
  }

  setThreadPointer(address: number): void {
    this.core.write(State.ThreadPointer, address);
  }

  /** The core's clock goes ahead of the chip's, and no engine runs it until the chip has caught up. */
  sleep(nanoseconds: number): void {
    const cycles = Math.ceil((nanoseconds * this.chip.plan.clock.coreMHz) / 1000);
    if (this.cycle + cycles > 2 ** 52) this.exceed('the program slept past the last cycle that can be counted');
    else this.core.idle(Bucket.Io, cycles);
  }

  exit(status: number): void {
    this.chip.exit(this.rank, status);
  }

  abort(code: number): void {
    this.chip.end({ status: 'exit', rank: this.rank, code, aborted: true });
  }

  fail(reason: string): void {
    this.chip.fault(this.rank, reason);
  }

  exceed(cause: string): void {
    this.chip.end({ status: 'limit', cause });
  }

  warn(text: string): void {
    const { chip, rank, cycle } = this;
    chip.warnings.add({ text, rank, cycle, caller: chip.callInProgress(rank)?.returnAddress });
  }
}
