// A unit is a module that gets code of its own, which all its instances share. So a mesh of 64 routers takes the code of
// one. Only a module whose outputs depend on nothing but its state can be a unit below the top, since its parent reads
// them before the edge and hands over the inputs with it. Other modules are dissolved into the unit that holds them.
import type { Instance, Module } from '../graph/module.ts';
import { postOrder } from '../graph/order.ts';
import { type Memory, MemoryRead, type Signal, type Statement, Wire } from '../graph/signals.ts';
import type { Value } from '../graph/value.ts';
import { type Vector, Vectors, wordOf, wordWidths } from './vectors.ts';
import { type Slot, type Word, Words } from './words.ts';

/** A condition, and whether it must hold or fail. */
export interface Test {
  readonly condition: Word;
  readonly holds: boolean;
}

/** A change of state. What it reads is as it was before any store of the same cycle. */
export interface Store {
  readonly slot: Slot;
  readonly value: Word;
  readonly tests: readonly Test[];
  readonly row?: Word;
  /** The bits that change, unless all do. */
  readonly mask?: Word;
}

export interface Child {
  readonly path: string;
  readonly unit: Unit;
  readonly offset: number;
}

export interface StoredMemory {
  readonly path: string;
  readonly memory: Memory;
  readonly slots: readonly Slot[];
}

/** One instance of a module within a unit. */
class Scope {
  readonly nodes: Map<Value, Node> = new Map();
  readonly memories: Map<Memory, readonly Slot[]> = new Map();

  constructor(
    readonly module: Module,
    /** Empty, or ends with a dot. */
    readonly prefix: string,
  ) {}

  nodeOf(value: Value): Node {
    let node = this.nodes.get(value);
    if (node === undefined) {
      node = { scope: this, value };
      this.nodes.set(value, node);
    }
    return node;
  }
}

/** A value in one scope. */
interface Node {
  readonly scope: Scope;
  readonly value: Value;
  /** For a port, the wire on its other side that drives it. */
  source?: Node;
  vector?: Vector;
}

export function slotBytes(width: number): number {
  return width <= 8 ? 1 : 4;
}

export class Unit {
  /** Of an instance's state, with that of its children. */
  bytes: number = 0;
  /** By port. */
  readonly inputs: (readonly Slot[])[];
  readonly outputs: (readonly Slot[])[];
  readonly children: Child[] = [];
  readonly memories: StoredMemory[] = [];
  readonly initial: [Slot, number][] = [];
  /** The stores of a clock edge; those that give the children their inputs; and those that bring the outputs up to date. */
  readonly edge: Store[] = [];
  readonly feed: Store[] = [];
  readonly settle: Store[] = [];
  private readonly scopes: Scope[] = [];
  private readonly words: Words = new Words();
  private readonly vectors: Vectors = new Vectors(this.words);
  private readonly childInputs: [readonly Slot[], Node][] = [];

  /** `unitOf` gives the unit of a module, or undefined if it is to be dissolved. */
  constructor(
    module: Module,
    private readonly unitOf: (module: Module) => Unit | undefined,
  ) {
    const top = new Scope(module, '');
    this.inputs = module.inputs.map((input) => this.keep(top.nodeOf(input), this.allocate(input.width)));
    this.open(top);
    for (const scope of this.scopes) this.addStatements(scope, scope.module.statements, []);
    for (const [slots, node] of this.childInputs) this.addFeed(slots, this.vectorOf(node));
    this.outputs = module.outputs.map((output) => this.outputSlots(top.nodeOf(output)));
  }

  /** Every signal that has a name, with its path in the unit. */
  signals(): { path: string; signal: Signal; vector: Vector }[] {
    return this.scopes.flatMap((scope) => {
      const { inputs, outputs, wires, registers } = scope.module;
      return [...inputs, ...outputs, ...wires, ...registers].map((signal) => ({
        path: scope.prefix + signal.path,
        signal,
        vector: this.vectorOf(scope.nodeOf(signal)),
      }));
    });
  }

  private reserve(bytes: number, alignment: number): number {
    const offset = Math.ceil(this.bytes / alignment) * alignment;
    this.bytes = offset + bytes;
    return offset;
  }

  private allocate(width: number): Slot[] {
    return wordWidths(width).map((bits) => ({ offset: this.reserve(slotBytes(bits), slotBytes(bits)), width: bits }));
  }

  /** Every address has a row, so that none needs a check to be read. */
  private allocateRows({ width, addressBits }: Memory): Slot[] {
    const widths = wordWidths(width);
    const stride = slotBytes(width) * widths.length;
    const offset = this.reserve(stride * 2 ** addressBits, 4);
    return widths.map((bits, index) => ({ offset: offset + 4 * index, width: bits, stride }));
  }

  private keep(node: Node, slots: readonly Slot[]): readonly Slot[] {
    node.vector = slots.map((slot) => this.words.load(slot));
    return slots;
  }

  private open(scope: Scope): void {
    this.scopes.push(scope);
    for (const register of scope.module.registers) {
      const slots = this.keep(scope.nodeOf(register), this.allocate(register.width));
      for (const [index, slot] of slots.entries()) this.initial.push([slot, wordOf(register.initial, index)]);
    }
    for (const memory of scope.module.memories) {
      const slots = this.allocateRows(memory);
      scope.memories.set(memory, slots);
      this.memories.push({ path: scope.prefix + memory.path, memory, slots });
    }
    for (const instance of scope.module.instances) {
      const unit = this.unitOf(instance.module);
      if (unit === undefined) this.dissolve(scope, instance);
      else this.addChild(scope, instance, unit);
    }
  }

  private dissolve(outer: Scope, { path, module, inputs, outputs }: Instance): void {
    const inner = new Scope(module, `${outer.prefix}${path}.`);
    for (const [port, wire] of inputs.entries()) inner.nodeOf(module.inputs[port]).source = outer.nodeOf(wire);
    for (const [port, wire] of outputs.entries()) outer.nodeOf(wire).source = inner.nodeOf(module.outputs[port]);
    this.open(inner);
  }

  private addChild(outer: Scope, { path, inputs, outputs }: Instance, unit: Unit): void {
    const offset = this.reserve(unit.bytes, 4);
    const placed = (slots: readonly Slot[]): Slot[] => slots.map((slot) => ({ ...slot, offset: offset + slot.offset }));
    this.children.push({ path: outer.prefix + path, unit, offset });
    for (const [port, wire] of inputs.entries()) this.childInputs.push([placed(unit.inputs[port]), outer.nodeOf(wire)]);
    for (const [port, wire] of outputs.entries()) this.keep(outer.nodeOf(wire), placed(unit.outputs[port]));
  }

  private addFeed(slots: readonly Slot[], vector: Vector): void {
    for (const [index, value] of vector.entries()) {
      if (value.operation === 'constant') this.initial.push([slots[index], value.bits]);
      else this.feed.push({ slot: slots[index], value, tests: [] });
    }
  }

  /** An output that is just a register is read where the register is. */
  private outputSlots(node: Node): Slot[] {
    const widths = wordWidths(node.value.width);
    return this.vectorOf(node).map((value, index) => {
      if (value.slot !== undefined && value.slot.stride === undefined) return value.slot;
      const [slot] = this.allocate(widths[index]);
      this.settle.push({ slot, value, tests: [] });
      return slot;
    });
  }

  private vectorOf(root: Node): Vector {
    const reads = ({ scope, value, source }: Node): Node[] => {
      if (source !== undefined) return [source];
      return (value instanceof Wire && value.driver ? [value.driver] : value.operands).map((read) =>
        scope.nodeOf(read),
      );
    };
    for (const node of postOrder([root], (each) => (each.vector === undefined ? reads(each) : []))) {
      node.vector ??= this.compute(
        node,
        reads(node).map(({ vector }) => vector as Vector),
      );
    }
    return root.vector as Vector;
  }

  private compute({ scope, value }: Node, operands: readonly Vector[]): Vector {
    if (value instanceof Wire) return operands[0];
    if (!(value instanceof MemoryRead)) return this.vectors.compute(value, operands);
    return (scope.memories.get(value.memory) as Slot[]).map((slot) => this.words.load(slot, operands[0][0]));
  }

  private addStatements(scope: Scope, statements: readonly Statement[], tests: readonly Test[]): void {
    const vectorOf = (value: Value): Vector => this.vectorOf(scope.nodeOf(value));
    for (const statement of statements) {
      if (statement.kind === 'when') {
        const [condition] = vectorOf(statement.condition);
        this.addStatements(scope, statement.body, [...tests, this.testOf(condition, true)]);
        this.addStatements(scope, statement.otherwise, [...tests, this.testOf(condition, false)]);
      } else if (statement.kind === 'set') {
        const values = vectorOf(statement.value);
        for (const [index, { slot }] of vectorOf(statement.register).entries()) {
          this.addStore({ slot: slot as Slot, value: values[index], tests });
        }
      } else {
        const { memory, address, data, lanes } = statement;
        const [[row], values] = [vectorOf(address), vectorOf(data)];
        const masks = lanes && this.vectors.spread(vectorOf(lanes), lanes.width, memory.width);
        const exists = memory.hasGap ? [this.testOf(this.words.apply('lt', row, memory.words), true)] : [];
        for (const [index, slot] of (scope.memories.get(memory) as Slot[]).entries()) {
          this.addStore({ slot, row, value: values[index], mask: masks?.[index], tests: [...tests, ...exists] });
        }
      }
    }
  }

  private addStore(store: Store): void {
    const isKnown = ({ condition }: Test): boolean => condition.operation === 'constant';
    if (store.tests.some((test) => isKnown(test) && (test.condition.bits !== 0) !== test.holds)) return;
    this.edge.push({ ...store, tests: store.tests.filter((test) => !isKnown(test)) });
  }

  private testOf(condition: Word, holds: boolean): Test {
    const inverse = this.words.inverseOf(condition);
    return inverse === undefined ? { condition, holds } : this.testOf(inverse, !holds);
  }
}

/** The top unit of a design. A module of fewer than `leastNodes` nodes is not worth a call. */
export function unitsOf(top: Module, leastNodes: number): Unit {
  const sizes = new Map<Module, number>();
  const units = new Map<Module, Unit>();
  const unitOf = (module: Module): Unit | undefined => units.get(module);
  for (const module of postOrder([top], ({ instances }) => instances.map((instance) => instance.module))) {
    const size = module.instances.reduce((sum, inner) => sum + (sizes.get(inner.module) ?? 0), module.values.length);
    const standsAlone = size >= leastNodes && module.throughPaths.every((inputs) => inputs.length === 0);
    if (module === top || standsAlone) units.set(module, new Unit(module, unitOf));
    else sizes.set(module, size);
  }
  return units.get(top) as Unit;
}
