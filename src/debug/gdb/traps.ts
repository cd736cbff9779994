// Breakpoints and watchpoints. Neither changes the guest's memory or its timing.
import type { Core } from '../../cpu-mips/core.ts';
import { State } from '../../cpu-mips/core-state.ts';
import { Activity, type Chip } from '../../machine/chip.ts';
import { covers, overlaps, type Range } from '../../memory/address-map.ts';
import { accessOf, type MemoryAccess, nextInstruction } from '../next-instruction.ts';

/** By GDB's names: for writes, for reads, and for both. */
export type WatchKind = 'watch' | 'rwatch' | 'awatch';

export interface Watchpoint extends Range {
  readonly kind: WatchKind;
  readonly rank: number;
}

export type Hit =
  | { readonly reason: 'breakpoint'; readonly rank: number }
  | { readonly reason: WatchKind; readonly rank: number; readonly address: number };

export class Traps {
  /** They hold for all ranks. */
  readonly breakpoints: Set<number> = new Set();
  readonly watchpoints: Map<string, Watchpoint> = new Map();
  /** What the watched bytes held when they were last looked at. */
  private remembered: { watchpoint: Watchpoint; bytes: Uint8Array; copy: Uint8Array }[] = [];

  constructor(private readonly chip: Chip) {}

  /** Makes sure that no engine runs past a trap, or lets the rank `stepping` run ahead. The chip must be settled. */
  arm(stepping?: number): void {
    const { chip } = this;
    chip.processors.guard(this.breakpoints);
    chip.stepped.fill(Number([...this.breakpoints].some((pc) => !covers(chip.image.text, pc, 4))));
    for (const { rank } of this.watchpoints.values()) chip.stepped[rank] = 1;
    if (stepping !== undefined) chip.stepped[stepping] = 1;
    this.rememberValues();
  }

  clear(): void {
    this.breakpoints.clear();
    this.watchpoints.clear();
  }

  disarm(): void {
    this.chip.stepped.fill(0);
  }

  rememberValues(): void {
    this.remembered = [...this.watchpoints.values()]
      .filter(({ kind }) => kind !== 'rwatch')
      .map((watchpoint) => {
        const bytes = this.chip.memories.nodes[watchpoint.rank].bytes.subarray(watchpoint.start, watchpoint.end);
        return { watchpoint, bytes, copy: bytes.slice() };
      });
  }

  /** A watched value that has changed since `rememberValues`, which is how a DMA or a system call shows. */
  changedValue(): Hit | undefined {
    for (const { watchpoint, bytes, copy } of this.remembered) {
      if (Buffer.compare(bytes, copy) !== 0)
        return { reason: watchpoint.kind, rank: watchpoint.rank, address: watchpoint.start };
    }
    return undefined;
  }

  /** The traps that a core springs if it executes its next instruction in the present cycle. */
  hitsOf(core: Core): Hit[] {
    const { chip } = this;
    const { rank } = core;
    if (chip.activity[rank] !== Activity.Running || core.cycle > chip.cycle || core.read(State.Hold) > 0) return [];
    const hits: Hit[] = this.breakpoints.has(core.pc) ? [{ reason: 'breakpoint', rank }] : [];
    const access = chip.stepped[rank] === 0 ? undefined : this.accessOf(core);
    if (access === undefined) return hits;
    for (const watchpoint of this.watchpoints.values()) {
      const isOfItsKind = watchpoint.kind !== (access.writing ? 'rwatch' : 'watch');
      if (watchpoint.rank === rank && isOfItsKind && overlaps(watchpoint, access.address, access.bytes))
        hits.push({ reason: watchpoint.kind, rank, address: Math.max(watchpoint.start, access.address) });
    }
    return hits;
  }

  /** Whether the NIC, which has had the present cycle, keeps a core from executing its next instruction in it. */
  isHeldUp(core: Core): boolean {
    const { chip } = this;
    const nic = chip.interconnect.nics.byRank[core.rank];
    const access = this.accessOf(core);
    if (access === undefined || !chip.plan.portConflicts || !chip.image.map.canRead(access.address, access.bytes))
      return false;
    return (access.writing ? nic.wroteAt : nic.readAt) === chip.cycle;
  }

  private accessOf(core: Core): MemoryAccess | undefined {
    const instruction = nextInstruction(this.chip, core);
    return instruction && accessOf(core, instruction);
  }
}
