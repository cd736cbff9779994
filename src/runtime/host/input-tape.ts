import { grown, type StateRegistry } from '../../base/state.ts';

/** Standard input. What the host has given stays the same for ever, so only the program's position in it is state. */
export class InputTape {
  position: number = 0;
  private bytes: Uint8Array = new Uint8Array(0);
  /** The part of the input that `bytes` holds. */
  private start: number = 0;
  private end: number = 0;
  private hasEnded: boolean = false;

  constructor(
    private readonly receive: () => Uint8Array | undefined,
    private readonly keepsAll: boolean,
    state: StateRegistry,
  ) {
    state.track<InputTape>(this, 'position');
  }

  /** Some of what lies at `position`, or nothing at the end of the input. */
  peek(): Uint8Array {
    while (this.position >= this.end && !this.hasEnded) {
      const more = this.receive();
      if (more === undefined || more.length === 0) this.hasEnded = true;
      else this.append(more);
    }
    return this.bytes.subarray(this.position - this.start, this.end - this.start);
  }

  private append(more: Uint8Array): void {
    if (!this.keepsAll) this.start = this.end;
    const held = this.end - this.start;
    if (held + more.length > this.bytes.length) this.bytes = grown(this.bytes, 2 * held + more.length);
    this.bytes.set(more, held);
    this.end += more.length;
  }
}
