// A module is described once, by a function that runs on the host and builds its graph. It can then be used any number
// of times.
import { unknownName } from '../../base/errors.ts';
import { RtlError } from '../errors.ts';
import {
  type Bundle,
  checkedName,
  leavesOf,
  mapTree,
  type Shape,
  type Source,
  type Tree,
  zipTrees,
} from './bundles.ts';
import { checkModule } from './checks.ts';
import { times } from './order.ts';
import { Memory, type MemoryOptions, type Owner, Register, type Statement, Wire } from './signals.ts';
import { checkedWidth, conditionOf, type Operand, Value } from './value.ts';

export type PortShapes = { readonly [name: string]: Shape };

/** A use of a module within another. */
export interface Instance {
  readonly path: string;
  readonly module: Module;
  /** Wires of the outer module, in the order of the inner one's ports. */
  readonly inputs: readonly Wire[];
  readonly outputs: readonly Wire[];
}

export interface Contents {
  readonly name: string;
  readonly inputs: readonly Wire[];
  readonly outputs: readonly Wire[];
  /** Those that are no port, of this module or of an instance. */
  readonly wires: readonly Wire[];
  readonly registers: readonly Register[];
  readonly memories: readonly Memory[];
  readonly instances: readonly Instance[];
  readonly statements: readonly Statement[];
}

/** A finished description that has passed every check. */
export interface Module<Ports extends PortShapes = PortShapes> extends Contents {
  /** The shapes of the inputs and then of the outputs. */
  readonly ports: Ports;
  /** For each output, the numbers of the inputs that reach it through no register. */
  readonly throughPaths: readonly (readonly number[])[];
  /** Every node of its own graph, each after those that it reads. */
  readonly values: readonly Value[];
}

export interface Otherwise {
  elseWhen(condition: Value, body: () => void): Otherwise;
  otherwise(body: () => void): void;
}

/** What a description declares its parts with. */
export interface Builder {
  /** Wires that are yet to be assigned. */
  wire<Like extends Shape>(name: string, shape: Like): Bundle<Like, Wire>;
  /** Gives a value or a bundle a name, under which it appears in Verilog and in waveforms. */
  name<Like extends Tree<Value>>(name: string, values: Like): Bundle<Like, Value>;
  /** Registers, which hold `initial` or else 0 before the first edge of the clock. */
  register<Like extends Shape>(name: string, shape: Like, initial?: Source<Like>): Bundle<Like, Register>;
  memory(name: string, options: MemoryOptions): Memory;
  /** Returns the instance's ports. Each input must be assigned. */
  instance<Ports extends PortShapes>(name: string, module: Module<Ports>): Bundle<Ports, Wire>;
  instances<Ports extends PortShapes>(name: string, count: number, module: Module<Ports>): Bundle<Ports, Wire>[];
  /** The registers that `body` sets and the memories that it writes change only if `condition` is 1. */
  when(condition: Value, body: () => void): Otherwise;
}

/** A module while it is being described. */
class Draft implements Owner {
  readonly wires: Wire[] = [];
  readonly registers: Register[] = [];
  readonly memories: Memory[] = [];
  readonly instances: Instance[] = [];
  readonly statements: Statement[] = [];
  isOpen: boolean = true;
  /** Where the next statement goes. */
  private block: Statement[] = this.statements;
  private readonly names: Set<string> = new Set();

  constructor(readonly name: string) {}

  get isConditional(): boolean {
    return this.block !== this.statements;
  }

  requireOpen(subject: string): void {
    if (!this.isOpen) throw new RtlError(`${subject} cannot be changed from outside the description of ${this.name}.`);
  }

  add(subject: string, statement: Statement): void {
    this.requireOpen(subject);
    this.block.push(statement);
  }

  declare(name: string): string {
    const subject = `${this.name}.${checkedName(name)}`;
    this.requireOpen(subject);
    if (this.names.has(name)) throw new RtlError(`${subject} is declared twice. Give one of them another name.`);
    this.names.add(name);
    return name;
  }

  wiresOf(path: string, shape: Shape, source?: string): Tree<Wire> {
    return mapTree<number, Wire>(shape, path, (width, leaf) => new Wire(this, leaf, width, source));
  }

  instantiate(path: string, module: Module): Tree<Wire> {
    let port = 0;
    const ports = mapTree<number, Wire>(module.ports, path, (width, leaf) => {
      return new Wire(this, leaf, width, port++ < module.inputs.length ? undefined : `the instance ${path}`);
    });
    const inputs = leavesOf<Wire>(ports);
    this.instances.push({ path, module, outputs: inputs.splice(module.inputs.length), inputs });
    return ports;
  }

  when(condition: Value, body: () => void, block: Statement[] = this.block): Otherwise {
    const subject = `when() in ${this.name}`;
    const [statements, otherwise]: Statement[][] = [[], []];
    const add = (): void => this.add(subject, { kind: 'when', condition, body: statements, otherwise });
    conditionOf(condition, subject);
    this.within(block, add);
    this.within(statements, body);
    return {
      elseWhen: (next, nextBody): Otherwise => this.when(next, nextBody, otherwise),
      otherwise: (lastBody): void => this.within(otherwise, lastBody),
    };
  }

  private within(block: Statement[], body: () => void): void {
    if (typeof body !== 'function') {
      throw new RtlError(`a branch in ${this.name} needs a function, as in when(enable, () => count.set(0)).`);
    }
    const outer = this.block;
    this.block = block;
    body();
    this.block = outer;
  }
}

function builderOf(draft: Draft): Builder {
  const kept = <Leaf>(list: Leaf[], tree: Tree<Leaf>): never => {
    for (const leaf of leavesOf<Leaf>(tree)) list.push(leaf);
    // Each method's signature says which bundle this is.
    return tree as never;
  };
  const named = (value: Value, path: string): Wire => {
    if (!(value instanceof Value))
      throw new RtlError(`${draft.name}.${path} has no width. Use constant(number, width).`);
    return Object.assign(new Wire(draft, path, value.width), { driver: value });
  };
  return {
    wire: (name, shape) => kept(draft.wires, draft.wiresOf(draft.declare(name), shape)),
    name: (name, values) => kept(draft.wires, mapTree(values, draft.declare(name), named)),
    register(name, shape, initial = 0): never {
      const places = draft.wiresOf(draft.declare(name), shape);
      const make = ({ path, width }: Wire, value: Operand): Register => new Register(draft, path, width, value);
      return kept(draft.registers, zipTrees(places, initial, make));
    },
    memory(name, options): Memory {
      return draft.memories[draft.memories.push(new Memory(draft, draft.declare(name), options)) - 1];
    },
    instance: (name, module) => draft.instantiate(draft.declare(name), module) as never,
    instances(name, count, module): never {
      checkedWidth(count, () => `instances in ${draft.name}.${name}`);
      draft.declare(name);
      return times(count, (index) => draft.instantiate(`${name}[${index}]`, module)) as never;
    },
    when: (condition, body) => draft.when(condition, body),
  };
}

/** Describes a module, and checks it. There is one clock, which no description mentions. */
export function module<
  Inputs extends PortShapes = Record<never, Shape>,
  Outputs extends PortShapes = Record<never, Shape>,
>(
  name: string,
  ports: { readonly inputs?: Inputs; readonly outputs?: Outputs },
  describe: (io: Bundle<Inputs & Outputs, Wire>, m: Builder) => void,
): Module<Inputs & Outputs> {
  const draft = new Draft(checkedName(name));
  const { inputs = {}, outputs = {}, ...stray } = ports;
  for (const key of Object.keys(stray)) throw unknownName(`side of the ports of ${name},`, key, ['inputs', 'outputs']);
  for (const port of [...Object.keys(inputs), ...Object.keys(outputs)]) draft.declare(port);
  const sides = [
    draft.wiresOf('', inputs, 'whatever uses the module, since it is an input'),
    draft.wiresOf('', outputs),
  ];
  describe(Object.assign({}, ...sides), builderOf(draft));
  draft.isOpen = false;
  const { wires, registers, memories, instances, statements } = draft;
  const [inputWires, outputWires] = sides.map((side) => leavesOf<Wire>(side));
  const contents = {
    name,
    inputs: inputWires,
    outputs: outputWires,
    wires,
    registers,
    memories,
    instances,
    statements,
  };
  return { ...contents, ...checkModule(contents, draft), ports: { ...inputs, ...outputs } as Inputs & Outputs };
}
