// A design as running code: its units compiled, and the state of all their instances.
import { type ExportedFunction, encodeModule, type Signature, Type } from '../../base/wasm/encoding.ts';
import * as wasm from '../../base/wasm/expressions.ts';
import { FunctionWriter } from '../../base/wasm/function-writer.ts';
import { RtlError } from '../errors.ts';
import type { Module } from '../graph/module.ts';
import { postOrder } from '../graph/order.ts';
import { writeSteps } from './code.ts';
import { schedule } from './schedule.ts';
import { Storage } from './storage.ts';
import { type Store, type Unit, unitsOf } from './unit.ts';

/** These change the speed, and never the result. */
export interface Tuning {
  /** A module with fewer nodes than this is dissolved into its parent. */
  readonly leastUnitNodes: number;
  /** Fewer operations than this are computed whether they are needed or not, rather than skipped by a branch. */
  readonly leastBranchSteps: number;
}

export const BEST_TUNING: Tuning = { leastUnitNodes: 100, leastBranchSteps: 14 };

/** An instance of a unit. */
export interface Site {
  readonly unit: Unit;
  /** Empty, or ends with a dot. */
  readonly prefix: string;
  readonly base: number;
  readonly parent: Site | undefined;
}

type Routine = (...operands: number[]) => number;

const OF_INSTANCE: Signature = { parameters: [Type.I32], results: [Type.I32] };
const RUN: Signature = { parameters: [Type.I32, Type.I32], results: [Type.I32] };

export class Machine {
  readonly storage: Storage = new Storage();
  readonly top: Unit;
  /** Each comes before its children. The top one's state starts at 0. */
  readonly sites: Site[] = [];
  /** Makes so many edges of the clock. */
  readonly run: (cycles: number) => number;
  /** The same, but stops as soon as the byte of the outputs at `address` is not 0. Returns the cycles that are left. */
  readonly runUntil: (cycles: number, address: number) => number;
  /** Brings the outputs of the instance at `base`, which must be the top one, up to date. */
  readonly settle: (base: number) => number;
  /** Unit number n has the functions 2n, for an edge of the clock, and 2n + 1, which updates its outputs. */
  private readonly units: Unit[];
  private readonly routines: Record<string, Routine>;

  constructor(
    private readonly module: Module,
    private readonly tuning: Tuning,
  ) {
    this.top = unitsOf(module, tuning.leastUnitNodes);
    this.units = postOrder([this.top], ({ children }) => children.map(({ unit }) => unit));
    this.addSite({ unit: this.top, prefix: '', base: this.storage.allocate(this.top.bytes), parent: undefined });
    this.routines = this.compile([
      ...this.units.flatMap((unit, index) => [
        this.routineOf(`edge${index}`, [...unit.feed, ...unit.edge], (writer) => this.callChildren(writer, unit)),
        this.routineOf(`settle${index}`, unit.settle),
      ]),
      this.runRoutine('run', false),
      this.runRoutine('runUntil', true),
    ]);
    for (const { unit, base } of this.sites.toReversed()) this.settleOf(unit)(base);
    this.run = this.routines.run;
    this.runUntil = this.routines.runUntil;
    this.settle = this.settleOf(this.top);
  }

  /** The host has changed the state of an instance, which may show in its outputs and in those of the ones around it. */
  settleWithin(site: Site): void {
    for (let at: Site | undefined = site; at?.parent !== undefined; at = at.parent) this.settleOf(at.unit)(at.base);
  }

  /** Compiles stores into a function of an instance's address. */
  compileStores(stores: readonly Store[]): (base: number) => number {
    return this.compile([this.routineOf('stores', stores)]).stores;
  }

  private settleOf(unit: Unit): Routine {
    return this.routines[`settle${this.units.indexOf(unit)}`];
  }

  private addSite(site: Site): void {
    const { unit, base, prefix } = site;
    this.sites.push(site);
    for (const [slot, word] of unit.initial) this.storage.writeWord(base, slot, word);
    for (const { memory, slots } of unit.memories) {
      for (const [row, word] of memory.initial.entries())
        this.storage.write(base + row * (slots[0].stride ?? 0), slots, word);
    }
    for (const child of unit.children) {
      this.addSite({ unit: child.unit, prefix: `${prefix}${child.path}.`, base: base + child.offset, parent: site });
    }
  }

  private compile(functions: readonly ExportedFunction[]): Record<string, Routine> {
    const host = { memory: this.storage.memory, table: new WebAssembly.Table({ element: 'anyfunc', initial: 0 }) };
    try {
      return new WebAssembly.Instance(encodeModule([], functions), { host }).exports as Record<string, Routine>;
    } catch (error) {
      if (!/maximum function size/.test(String(error))) throw error;
      const remedy = 'Split it into modules whose outputs come from registers.';
      throw new RtlError(`${this.module.name} has more logic in one piece than can be compiled. ${remedy}`);
    }
  }

  private routineOf(
    name: string,
    stores: readonly Store[],
    after?: (writer: FunctionWriter) => void,
  ): ExportedFunction {
    const writer = new FunctionWriter(OF_INSTANCE);
    writeSteps(writer, schedule(stores, this.tuning.leastBranchSteps), this.storage);
    after?.(writer);
    writer.return(wasm.int(0));
    return { name, signature: OF_INSTANCE, body: writer.finish() };
  }

  private callChildren(writer: FunctionWriter, { children }: Unit): void {
    const ignored = writer.local(Type.I32);
    for (const { unit, offset } of children) {
      const [edge, base] = [2 * this.units.indexOf(unit), wasm.add(writer.parameters[0], offset)];
      writer.set(ignored, wasm.call(edge, base));
      if (unit.settle.length > 0) writer.set(ignored, wasm.call(edge + 1, base));
    }
  }

  private runRoutine(name: string, watches: boolean): ExportedFunction {
    const writer = new FunctionWriter(RUN);
    const [cycles, address] = writer.parameters;
    const [edge, ignored] = [2 * (this.units.length - 1), writer.local(Type.I32)];
    writer.block((end) =>
      writer.loop((start) => {
        if (watches) {
          writer.set(ignored, wasm.call(edge + 1, wasm.int(0)));
          writer.branchIf(wasm.load(wasm.BYTE, wasm.at(address, 0)), end);
        }
        writer.branchIf(wasm.equal(cycles, 0), end);
        writer.set(ignored, wasm.call(edge, wasm.int(0)));
        writer.set(cycles, wasm.sub(cycles, 1));
        writer.branch(start);
      }),
    );
    writer.return(cycles);
    return { name, signature: RUN, body: writer.finish() };
  }
}
