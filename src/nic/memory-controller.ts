import type { OffchipMemory } from '../memory/offchip-memory.ts';
import { DmaEngine } from './dma-engine.ts';
import type { Fabric } from './fabric.ts';

/** A way into off-chip memory. Requests overlap their latencies, and share the controller's bandwidth. */
export class MemoryController extends DmaEngine {
  /** When the data moved so far has used up its share of the bandwidth. It may be a fraction of a cycle. */
  freeAt: number = 0;

  constructor(
    fabric: Fabric,
    engines: readonly DmaEngine[],
    index: number,
    terminal: number,
    private readonly memory: OffchipMemory,
  ) {
    super(fabric, engines, index, terminal, memory.settings.latencyCycles);
  }

  protected claimMemory(_writing: boolean, bytes: number): Uint8Array | undefined {
    const { cycle } = this.fabric;
    if (this.freeAt >= cycle + 1) return undefined;
    this.freeAt = Math.max(this.freeAt, cycle) + bytes / this.memory.settings.bytesPerCycle;
    return this.memory.bytes;
  }
}
