// The things in a module that have names: wires, registers and memories.
import { quote } from '../../base/errors.ts';
import { RtlError } from '../errors.ts';
import { type Source, type Tree, zipTrees } from './bundles.ts';
import { indexBits } from './logic.ts';
import { bitsOf, checkedWidth, type Operand, sized, Value } from './value.ts';

const MOST_MEMORY_WORDS = 2 ** 26;

/** What happens at the clock's edge. Of several that change one thing, the last counts. */
export type Statement =
  | { readonly kind: 'set'; readonly register: Register; readonly value: Value }
  | {
      readonly kind: 'write';
      readonly memory: Memory;
      readonly address: Value;
      readonly data: Value;
      readonly lanes?: Value;
    }
  | { readonly kind: 'when'; readonly condition: Value; readonly body: Statement[]; readonly otherwise: Statement[] };

/** The module that a signal belongs to. */
export interface Owner {
  readonly name: string;
  /** Whether the description is within a `when` at present. */
  readonly isConditional: boolean;
  /** Fails, naming `subject`, once the description has ended. */
  requireOpen(subject: string): void;
  add(subject: string, statement: Statement): void;
}

export class Signal extends Value {
  /** `path` is such as `count`, or `router[3].link[0].valid` for the port of an instance. */
  constructor(
    readonly owner: Owner,
    readonly path: string,
    width: number,
  ) {
    super(
      'signal',
      checkedWidth(width, () => `bits in ${owner.name}.${path}`),
    );
  }

  override describe(): string {
    return `${this.owner.name}.${this.path}`;
  }
}

export class Wire extends Signal {
  driver: Value | undefined;

  /** `source` says what drives it, if that lies outside the module. */
  constructor(
    owner: Owner,
    path: string,
    width: number,
    readonly source?: string,
  ) {
    super(owner, path, width);
  }

  /** Gives the wire its one driver. It may be read before this. */
  assign(value: Operand): void {
    const name = this.describe();
    const first = this.source ?? this.driver?.describe();
    if (first !== undefined) throw new RtlError(`${name} is driven twice, first by ${first}. Choose with mux().`);
    this.owner.requireOpen(name);
    if (this.owner.isConditional) {
      throw new RtlError(`${name} is assigned within when(), which would need a latch. Choose with mux().`);
    }
    this.driver = sized(value, this.width, () => name);
  }
}

export class Register extends Signal {
  readonly initial: bigint;

  constructor(owner: Owner, path: string, width: number, initial: Operand) {
    super(owner, path, width);
    const value = sized(initial, width, () => this.describe());
    if (value.operation !== 'constant')
      throw new RtlError(`${this.describe()} cannot start as ${value.describe()}. Give a number.`);
    this.initial = value.detail;
  }

  /** Sets the value that the register has from the next cycle on. Reading it still gives this cycle's. */
  set(value: Operand): void {
    const name = this.describe();
    this.owner.add(name, { kind: 'set', register: this, value: sized(value, this.width, () => name) });
  }
}

export interface MemoryOptions {
  readonly words: number;
  readonly width: number;
  /** The first words. The others start at 0. */
  readonly initial?: ArrayLike<number | bigint>;
}

export class MemoryRead extends Value {
  constructor(
    readonly memory: Memory,
    address: Value,
  ) {
    super('read', memory.width, [address]);
  }

  override describe(): string {
    return `a word of ${this.memory.describe()}`;
  }
}

/** It has a port for each `read` and each `write`. Past the last word, a read gives 0 and a write does nothing. */
export class Memory {
  readonly words: number;
  readonly width: number;
  readonly addressBits: number;
  readonly initial: readonly bigint[];

  constructor(
    readonly owner: Owner,
    readonly path: string,
    { words, width, initial = [] }: MemoryOptions,
  ) {
    const name = this.describe();
    if (!Number.isInteger(words) || words < Math.max(1, initial.length) || words > MOST_MEMORY_WORDS) {
      const range = `${Math.max(1, initial.length)} to ${MOST_MEMORY_WORDS}`;
      throw new RtlError(`${name} cannot have ${quote(words)} words. Give a whole number from ${range}.`);
    }
    this.words = words;
    this.width = checkedWidth(width, () => `bits in a word of ${name}`);
    this.addressBits = indexBits(words);
    this.initial = Array.from(initial, (word, index) => bitsOf(word, width, () => `${name}[${index}]`));
  }

  /** The word as it is in this cycle, before this cycle's writes. */
  read(address: Operand): Value {
    return new MemoryRead(this, this.addressOf(address));
  }

  /** Takes effect at the clock's edge. `lanes` cuts the word into as many equal parts as it has bits, and enables each. */
  write(address: Operand, word: Operand, lanes?: Value): void {
    const name = this.describe();
    if (lanes !== undefined && !(lanes instanceof Value)) {
      throw new RtlError(`the lanes of ${name} cannot be ${quote(lanes)}: give a signal with a bit for each, or none.`);
    }
    if (lanes !== undefined && this.width % lanes.width !== 0) {
      const parts = `the ${lanes.width} lanes of ${lanes.describe()}`;
      throw new RtlError(`width mismatch: the ${this.width} bits of ${name} cannot be cut into ${parts}.`);
    }
    const data = sized(word, this.width, () => `a word of ${name}`);
    this.owner.add(name, { kind: 'write', memory: this, address: this.addressOf(address), data, lanes });
  }

  /** Whether some addresses lie past the last word. */
  get hasGap(): boolean {
    return this.words < 2 ** this.addressBits;
  }

  describe(): string {
    return `${this.owner.name}.${this.path}`;
  }

  private addressOf(address: Operand): Value {
    const value = sized(address, this.addressBits, () => `the address of ${this.describe()}`);
    if (value.operation !== 'constant' || value.detail < this.words) return value;
    throw new RtlError(`${this.describe()} has the addresses 0 to ${this.words - 1}, and so no ${value.detail}.`);
  }
}

function misused(leaf: Operand, remedy: string): RtlError {
  return new RtlError(`${leaf instanceof Value ? leaf.describe() : quote(leaf)} is not a ${remedy}.`);
}

/** Drives each wire of a bundle. */
export function assign<Like extends Tree<Wire>>(wires: Like, source: Source<Like>): void {
  zipTrees<Operand, void>(wires, source, (wire, value) => {
    if (!(wire instanceof Wire)) throw misused(wire, 'wire, and cannot be assigned. A register is changed by set()');
    wire.assign(value);
  });
}

/** Sets each register of a bundle. */
export function set<Like extends Tree<Register>>(registers: Like, source: Source<Like>): void {
  zipTrees<Operand, void>(registers, source, (register, value) => {
    if (!(register instanceof Register))
      throw misused(register, 'register, and cannot be set. A wire is driven by assign()');
    register.set(value);
  });
}

/** Every statement, those within a `when` too. */
export function allStatements(statements: readonly Statement[]): Statement[] {
  return statements.flatMap((each) =>
    each.kind === 'when' ? [each, ...allStatements(each.body), ...allStatements(each.otherwise)] : [each],
  );
}

/** What a statement itself reads. */
export function operandsOf(statement: Statement): Value[] {
  if (statement.kind === 'when') return [statement.condition];
  if (statement.kind === 'set') return [statement.value];
  return [statement.address, statement.data, ...(statement.lanes === undefined ? [] : [statement.lanes])];
}
