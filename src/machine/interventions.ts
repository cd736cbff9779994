// What is done to a run from outside. Each has its cycle, so a run that is given the same ones goes the same way.
import type { StateRegistry } from '../base/state.ts';
import { counted } from '../base/text.ts';
import { writeRegister } from '../cpu-mips/named-registers.ts';
import type { Chip } from './chip.ts';

export type Change =
  | { readonly register: string; readonly value: number }
  | { readonly address: number; readonly bytes: readonly number[] };

/** A debugger's write. It takes effect as its cycle begins. */
export type Write = Change & { readonly cycle: number; readonly rank: number };

export function applyWrite(chip: Chip, write: Write): void {
  if ('address' in write) chip.memories.nodes[write.rank].bytes.set(write.bytes, write.address);
  else writeRegister(chip.cores[write.rank], write.register, write.value);
  if ('register' in write) chip.abandonAccess(write.rank);
}

export class Interventions {
  /** The cycle of the next. */
  next: number = Number.POSITIVE_INFINITY;
  /** Of the plan's moves. */
  movesMade: number = 0;
  private ownWrites: readonly Write[] = [];

  constructor(
    private readonly chip: Chip,
    state: StateRegistry,
  ) {
    state.track<Interventions>(this, 'movesMade');
    this.findNext(-1);
    state.hook({ afterRestore: () => this.findNext(chip.cycle - 1) });
  }

  get writes(): readonly Write[] {
    return this.ownWrites;
  }

  /** Those in the run's past take effect only if it is restored to a cycle before them. */
  set writes(writes: readonly Write[]) {
    this.ownWrites = writes;
    this.findNext(this.chip.cycle - 1);
  }

  /** Call it at `next`, with every core at the chip's cycle. */
  make(): void {
    const { chip } = this;
    for (const write of this.ownWrites) if (write.cycle === chip.cycle) applyWrite(chip, write);
    for (const { moves } = chip.plan.mobility; moves[this.movesMade]?.cycle <= chip.cycle; this.movesMade++) {
      const { rank, node } = moves[this.movesMade];
      if (chip.interconnect.nics.requestMove(rank, node, chip.cycle)) continue;
      const text = `its move to node ${node} was refused, because another rank is there or on its way there.`;
      chip.warnings.add({ text, rank, cycle: chip.cycle, caller: undefined });
    }
    this.findNext(chip.cycle);
  }

  /** Call it as the run ends well. */
  warnOfUnmade(): void {
    const { chip } = this;
    const left = chip.plan.mobility.moves.length - this.movesMade;
    const text = `the run ended before the cycle of ${counted(left, 'move')}.`;
    if (left > 0) chip.warnings.add({ text, rank: undefined, cycle: chip.cycle, caller: undefined });
  }

  private findNext(after: number): void {
    this.next = this.ownWrites.reduce(
      (next, { cycle }) => (cycle > after ? Math.min(next, cycle) : next),
      this.chip.plan.mobility.moves[this.movesMade]?.cycle ?? Number.POSITIVE_INFINITY,
    );
  }
}
