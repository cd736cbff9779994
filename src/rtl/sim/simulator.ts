// What a test bench holds. A test bench is ordinary host code: it sets inputs, steps the clock and reads signals.
import { nearestName, quote } from '../../base/errors.ts';
import { RtlError } from '../errors.ts';
import { type Bundle, mapTree } from '../graph/bundles.ts';
import type { Module, PortShapes } from '../graph/module.ts';
import { bitsOf } from '../graph/value.ts';
import { BEST_TUNING, Machine, type Site, type Tuning } from './machine.ts';
import { Observer } from './observer.ts';
import type { Storage } from './storage.ts';
import type { Slot } from './words.ts';

/** Cycles for one call of the compiled code. */
const MOST_AT_ONCE = 2 ** 30;
const MOST_NUMBER_BITS = 53;

/** A signal of a running design. */
export class Probe {
  constructor(
    readonly path: string,
    readonly width: number,
    protected readonly storage: Storage,
    protected readonly slots: readonly Slot[],
    private readonly refresh: () => void,
  ) {}

  /** Its value in this cycle, without a sign. */
  get(): number {
    if (this.width > MOST_NUMBER_BITS)
      throw new RtlError(`${this.path} has ${this.width} bits. Read it with getBig().`);
    if (this.slots.length > 1) return Number(this.getBig());
    this.refresh();
    return this.storage.readWord(0, this.slots[0]);
  }

  getBig(): bigint {
    this.refresh();
    return this.storage.read(0, this.slots);
  }
}

/** A port of the top module. */
export class Port extends Probe {
  /** `changed` is called after an input is set, and is not given for an output. */
  constructor(
    private readonly changed: (() => void) | undefined,
    ...probe: ConstructorParameters<typeof Probe>
  ) {
    super(...probe);
  }

  /** Gives an input a value, which it keeps until the next. All inputs start at 0. */
  set(value: number | bigint | boolean): void {
    const { width, storage, slots } = this;
    if (this.changed === undefined) throw new RtlError(`${this.path} is an output, and cannot be set.`);
    const isSmall = typeof value === 'number' && slots.length === 1 && value === value >>> 0 && value < 2 ** width;
    if (isSmall) storage.writeWord(0, slots[0], value);
    else
      storage.write(
        0,
        slots,
        bitsOf(value, width, () => this.path),
      );
    this.changed();
  }
}

/** A memory of a running design. */
export interface MemoryProbe {
  readonly words: number;
  get(address: number): bigint;
  set(address: number, word: number | bigint): void;
  /** A copy of all words, little-endian. A word of up to 8 bits takes one byte, and any other a multiple of four. */
  bytes(): Uint8Array;
}

export interface Watcher {
  /** Whether it is called before every edge of the clock, or only before the first of each `step`. */
  readonly everyCycle: boolean;
  sample(): void;
}

function unknownPart(kind: string, path: string, module: Module, known: readonly string[]): RtlError {
  const nearest = nearestName(String(path), known);
  const hint =
    nearest === undefined ? `Write a path such as ${known.at(-1) ?? 'instance.name'}.` : `Did you mean ${nearest}?`;
  return new RtlError(`${module.name} has no ${kind} ${quote(path)}. ${hint}`);
}

export class Simulator<Ports extends PortShapes = PortShapes> {
  readonly ports: Bundle<Ports, Port>;
  /** The edges of the clock so far. */
  cycle: number = 0;
  readonly watchers: Set<Watcher> = new Set();
  private readonly machine: Machine;
  private readonly observer: Observer;
  private isSettled: boolean = false;
  private isObserved: boolean = false;
  /** Where each output of one bit is kept. */
  private readonly flags: Map<Probe, number> = new Map();

  /** Compiles the design. */
  constructor(
    readonly module: Module<Ports>,
    tuning: Partial<Tuning> = {},
  ) {
    this.machine = new Machine(module, { ...BEST_TUNING, ...tuning });
    this.observer = new Observer(this.machine);
    const { top, storage } = this.machine;
    const slots = [...top.inputs, ...top.outputs];
    let next = 0;
    this.ports = mapTree<number, Port>(module.ports, '', (width, path) => {
      const isInput = next < top.inputs.length;
      const own = slots[next++];
      const port = new Port(isInput ? this.changed : undefined, path, width, storage, own, this.settle);
      if (!isInput && width === 1) this.flags.set(port, own[0].offset);
      return port;
    }) as Bundle<Ports, Port>;
  }

  step(cycles: number = 1): void {
    this.advance(cycles, undefined);
  }

  /** Steps until an output of one bit is 1, but no more than `mostCycles`. Returns whether it is 1. */
  stepUntil(output: Probe, mostCycles: number): boolean {
    if (!this.flags.has(output))
      throw new RtlError(`stepUntil() needs an output of 1 bit, and ${output.path} is not one.`);
    this.advance(mostCycles, output);
    return output.get() === 1;
  }

  /** Every port, wire and register, at any depth, with a path such as `router[3].link[0].valid`. */
  signals(): Probe[] {
    return this.machine.sites.flatMap((site) => this.probesOf(site));
  }

  signal(path: string): Probe {
    const probes = this.probesOf(this.siteOf(path));
    const probe = probes.find((each) => each.path === path);
    if (probe !== undefined) return probe;
    throw unknownPart(
      'signal',
      path,
      this.module,
      probes.map((each) => each.path),
    );
  }

  memory(path: string): MemoryProbe {
    const { unit, prefix, base } = this.siteOf(path);
    const stored = unit.memories.find((each) => prefix + each.path === path);
    if (stored === undefined)
      throw unknownPart(
        'memory',
        path,
        this.module,
        unit.memories.map((each) => prefix + each.path),
      );
    const { memory, slots } = stored;
    const [{ offset, stride = 0 }] = slots;
    const { storage } = this.machine;
    const rowAt = (address: number): number => {
      if (Number.isInteger(address) && address >= 0 && address < memory.words) return base + address * stride;
      throw new RtlError(`${path} has the addresses 0 to ${memory.words - 1}, and so no ${quote(address)}.`);
    };
    return {
      words: memory.words,
      bytes: (): Uint8Array => storage.bytes.slice(base + offset, base + offset + memory.words * stride),
      get: (address): bigint => storage.read(rowAt(address), slots),
      set: (address, word): void => {
        storage.write(
          rowAt(address),
          slots,
          bitsOf(word, memory.width, () => `a word of ${path}`),
        );
        this.machine.settleWithin(this.siteOf(path));
        this.changed();
      },
    };
  }

  private readonly changed = (): void => {
    this.isSettled = false;
    if (this.isObserved) this.observer.forget();
  };

  private readonly settle = (): void => {
    if (!this.isSettled) this.machine.settle(0);
    this.isSettled = true;
  };

  /** The innermost instance of a unit that a path leads into. */
  private siteOf(path: string): Site {
    return this.machine.sites.findLast(({ prefix }) => String(path).startsWith(prefix)) as Site;
  }

  private probesOf(site: Site): Probe[] {
    const { observer, machine } = this;
    const show = (): void => observer.show(site);
    this.isObserved = true;
    return observer
      .signalsOf(site)
      .map(({ path, signal, slots }) => new Probe(site.prefix + path, signal.width, machine.storage, slots, show));
  }

  private advance(cycles: number, until: Probe | undefined): void {
    if (!Number.isSafeInteger(cycles) || cycles < 0) {
      throw new RtlError(`the clock cannot make ${quote(cycles)} steps. Give a whole number from 0.`);
    }
    const { machine, watchers } = this;
    for (let left = cycles; left > 0 && until?.get() !== 1; ) {
      let count = Math.min(left, MOST_AT_ONCE);
      for (const watcher of watchers) {
        if (watcher.everyCycle || left === cycles) watcher.sample();
        if (watcher.everyCycle) count = 1;
      }
      const made =
        count - (until === undefined ? machine.run(count) : machine.runUntil(count, this.flags.get(until) ?? 0));
      this.cycle += made;
      left -= made;
      this.changed();
    }
  }
}
