import type { Chip } from '../chip.ts';
import type { Engine } from './engine.ts';

const CYCLES_BETWEEN_PAUSES = 256;

/** Steps everything in every cycle: the network, then the NICs, then the cores by rank. This defines the timing. */
export class ReferenceEngine implements Engine {
  constructor(private readonly chip: Chip) {}

  advance(cycle: number, shouldPause: () => boolean): void {
    const { chip } = this;
    const { sentry } = chip;
    while (chip.cycle < Math.min(cycle, chip.alarm)) {
      if (sentry !== undefined && (sentry.objects() || chip.cores.some((core) => sentry.objectsTo(core)))) return;
      chip.interconnect.step(chip.cycle, false);
      for (const core of chip.cores) chip.giveCycle(core);
      chip.finishCycle();
      if (chip.cycle % CYCLES_BETWEEN_PAUSES === 0 && shouldPause()) return;
    }
  }

  /** No core ever leaves the chip's cycle. */
  settle(): void {}

  resume(): void {}
}
