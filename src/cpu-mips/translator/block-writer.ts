// Writes the code of one block. Registers live in locals, and those that a block changes are written back to the
// core's state at its end, so that leaving a region between blocks costs nothing.
import { type Reg, State } from '../core-state.ts';
import type { Frame } from '../instructions/cpu.ts';
import { RegionExit } from '../target.ts';
import { at, DOUBLE, type F64, f64, type I32, type Int, int, load, sub, WORD } from '../wasm/expressions.ts';
import type { Local } from '../wasm/function-writer.ts';
import { FixedCpu, type FixedInstruction } from './fixed-instruction.ts';
import type { Block } from './region.ts';

/** What a block needs of the region around it. */
export interface RegionFrame extends Frame {
  /** Cycles of the budget that remain. */
  readonly left: Local;
  localOf(register: Reg): Local;
  goTo(destination: I32): void;
  exit(reason: RegionExit, pc: Int, nextPc: Int): void;
}

/** What has happened since the start of a block, along one path. */
class Progress {
  constructor(
    private readonly frame: RegionFrame,
    readonly changed: Set<Reg> = new Set(),
    public cycles: number = 0,
  ) {}

  fork(): Progress {
    return new Progress(this.frame, new Set(this.changed), this.cycles);
  }

  /** Brings the core's state and the budget up to date, before control leaves the block. */
  settle(): void {
    const { writer, base, left } = this.frame;
    for (const register of this.changed) {
      writer.store(WORD, at(base, State.Registers + 4 * register), this.frame.localOf(register));
    }
    writer.set(left, sub(left, this.cycles));
  }
}

interface Branch {
  readonly taken: I32;
  readonly destination: I32;
  readonly likely: boolean;
}

class TranslatingCpu extends FixedCpu {
  transfer: Branch | undefined;

  constructor(
    private readonly region: RegionFrame,
    private readonly progress: Progress,
    private readonly fixed: FixedInstruction,
    private readonly nextPc: Int,
  ) {
    super(region, fixed.encoding, fixed.location);
  }

  get cycle(): F64 {
    return f64.sub(load(DOUBLE, this.state(State.BudgetEnd)), f64.fromInt(sub(this.region.left, this.progress.cycles)));
  }

  write(): this {
    const { instruction, cycles } = this.fixed;
    instruction.meaning(this);
    if (cycles > 1) this.countHeldCycles(int(cycles - 1));
    this.progress.cycles += cycles;
    return this;
  }

  protected readFixed(register: Reg): I32 {
    return this.region.localOf(register);
  }

  protected writeFixed(register: Reg, value: I32): void {
    this.region.writer.set(this.region.localOf(register), value);
    this.progress.changed.add(register);
  }

  rarely(condition: I32): void {
    this.when(condition, () => {
      this.progress.settle();
      this.region.exit(RegionExit.Rare, this.pc, this.nextPc);
    });
  }

  branch(taken: I32, destination: I32, likely: boolean): void {
    this.transfer = { taken, destination, likely };
  }
}

export function writeBlock(region: RegionFrame, { start, body, ending }: Block): void {
  const progress = new Progress(region);
  const writeOne = (fixed: FixedInstruction): TranslatingCpu =>
    new TranslatingCpu(region, progress, fixed, fixed.location + 4).write();
  const leaveFor = (destination: I32, slot?: FixedInstruction): void => {
    const path = progress.fork();
    if (slot !== undefined) new TranslatingCpu(region, path, slot, destination).write();
    path.settle();
    region.goTo(destination);
  };

  body.forEach(writeOne);
  if (ending === undefined) {
    if (!body[body.length - 1].interpreted) leaveFor(int(start + 4 * body.length));
    return;
  }
  const [branch, slot] = ending;
  const { taken, destination, likely } = writeOne(branch).transfer as Branch;
  region.writer.when(
    taken,
    () => leaveFor(destination, slot),
    () => leaveFor(int(branch.location + 8), likely ? undefined : slot),
  );
}
