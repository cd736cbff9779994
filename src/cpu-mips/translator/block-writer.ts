// Writes the code of one block. Registers live in locals. One that has changed is written back to the core's state
// when control leaves the region, or passes to code that has no use for it.

import {
  add,
  at,
  DOUBLE,
  equal,
  type F64,
  f64,
  type I32,
  type Int,
  int,
  less,
  load,
  sub,
  WORD,
} from '../../base/wasm/expressions.ts';
import type { Local } from '../../base/wasm/function-writer.ts';
import { type Reg, State } from '../core-state.ts';
import type { Frame } from '../instructions/cpu.ts';
import { RegionExit } from '../target.ts';
import { type AccessGroup, groupAccesses } from './access-groups.ts';
import { FixedCpu, type FixedInstruction } from './fixed-instruction.ts';
import type { FlowNode } from './flow.ts';
import { instructionsOf } from './region.ts';

/** What a block needs of the region around it. */
export interface RegionFrame extends Frame {
  /** Cycles of the budget that remain. */
  readonly left: Local;
  localOf(register: Reg): Local;
  /** The registers that may stay unsaved on the way from the present block to `destination`. */
  carriedTo(destination: I32): ReadonlySet<Reg> | undefined;
  goTo(destination: I32): void;
  exit(reason: RegionExit, pc: Int, nextPc: Int): void;
}

/** What has happened since the start of a block, along one path. */
class Progress {
  constructor(
    private readonly frame: RegionFrame,
    readonly unsaved: Set<Reg>,
    public cycles: number = 0,
  ) {}

  fork(): Progress {
    return new Progress(this.frame, new Set(this.unsaved), this.cycles);
  }

  /** Brings the core's state and the budget up to date, before control leaves the block. */
  settle(except?: ReadonlySet<Reg>): void {
    const { writer, base, left } = this.frame;
    for (const register of this.unsaved) {
      if (!except?.has(register))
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
    private readonly group: AccessGroup | undefined,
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

  protected override misses(address: I32, bytes: number, writing: boolean): I32 {
    const { group } = this;
    if (group === undefined) return super.misses(address, bytes, writing);
    if (group.first !== this.fixed) return int(0);
    return super.misses(add(this.rs, group.low), group.alignment, writing, group.high - group.low - group.alignment);
  }

  protected readFixed(register: Reg): I32 {
    return this.region.localOf(register);
  }

  protected writeFixed(register: Reg, value: I32): void {
    this.region.writer.set(this.region.localOf(register), value);
    this.progress.unsaved.add(register);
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

export function writeBlock(region: RegionFrame, { block, unsavedIn, entry, longestRun }: FlowNode): void {
  const { start, body, ending, guess } = block;
  const progress = new Progress(region, new Set(unsavedIn));
  const groups = groupAccesses(ending?.[0].transfer?.likely ? body : instructionsOf(block));
  const writeOne = (fixed: FixedInstruction): TranslatingCpu =>
    new TranslatingCpu(region, progress, fixed, fixed.location + 4, groups.get(fixed)).write();
  const leaveFor = (destination: I32, slot?: FixedInstruction): void => {
    const path = progress.fork();
    if (slot !== undefined) new TranslatingCpu(region, path, slot, destination, groups.get(slot)).write();
    const goTo = (address: I32): void => {
      path.settle(region.carriedTo(address));
      region.goTo(address);
    };
    if (guess !== undefined) region.writer.when(equal(destination, guess), () => goTo(int(guess)));
    goTo(destination);
  };

  if (entry !== undefined) {
    region.writer.when(less(region.left, longestRun), () => {
      progress.settle();
      region.exit(RegionExit.Budget, start, start + 4);
    });
  }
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
