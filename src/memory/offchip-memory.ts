import { bytes, integer, real, type SettingsOf } from '../base/setting-types.ts';
import type { StateRegistry } from '../base/state.ts';

export interface OffchipSettings {
  readonly bytes: number;
  readonly controllers: number;
  readonly latencyCycles: number;
  readonly bytesPerCycle: number;
}

export const OFFCHIP_SETTINGS: SettingsOf<OffchipSettings> = {
  bytes: bytes(256 * 2 ** 20, { min: 0, max: 2 ** 31 - 1024 }, 'Size of the off-chip memory'),
  controllers: integer(4, { min: 0, max: 256 }, 'Memory controllers on the edge of the chip'),
  latencyCycles: integer(
    100,
    { min: 0, max: 1_000_000, unit: 'core cycles' },
    "From a request's arrival to the start of its reply",
  ),
  bytesPerCycle: real(
    4,
    { min: 0.001, max: 1024, unit: 'bytes' },
    'What one controller moves in a core cycle, reads and writes together',
  ),
};

/** One memory, addressed from 0, that every controller reaches. It is reserved only when it is first used. */
export class OffchipMemory {
  contents: Uint8Array = new Uint8Array(0);

  constructor(
    readonly settings: OffchipSettings,
    state: StateRegistry,
  ) {
    state.track<OffchipMemory>(this, 'contents');
  }

  get size(): number {
    return this.settings.controllers === 0 ? 0 : this.settings.bytes;
  }

  get bytes(): Uint8Array {
    if (this.contents.length === 0) this.contents = new Uint8Array(this.size);
    return this.contents;
  }
}
