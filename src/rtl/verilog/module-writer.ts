// The text of one module, in Verilog-2005.
import type { Instance, Module } from '../graph/module.ts';
import { times } from '../graph/order.ts';
import { type Memory, Signal, type Statement, type Wire } from '../graph/signals.ts';
import type { Value } from '../graph/value.ts';
import { Expressions, literal, part, range } from './expressions.ts';
import { assignment, indented, paragraphs, separated, wrapped } from './layout.ts';
import { Names } from './names.ts';
import { surveyOf } from './temporaries.ts';

/** A memory with more words than this that are not 0 gets a file of its own. */
const MOST_LISTED_WORDS = 128;
/** Stands for the module's name in its text, until that is settled. */
export const OWN_NAME = '\0';

/** What the module that holds an instance must know of the instance's module. */
export interface Face {
  readonly name: string;
  readonly isClocked: boolean;
  /** The identifiers of the inputs and then of the outputs. */
  readonly ports: readonly string[];
  readonly names: Names;
}

/** The stretches of bits below `width` that are not in `set`. */
function gapsIn(set: bigint, width: number): { low: number; width: number }[] {
  const digits = [...set.toString(2).padStart(width, '0')].reverse().join('');
  return [...digits.matchAll(/0+/g)].map((gap) => ({ low: gap.index, width: gap[0].length }));
}

export class ModuleWriter {
  readonly names: Names = new Names();
  readonly isClocked: boolean;
  readonly ports: string[];
  /** By name, which starts with `OWN_NAME`. */
  readonly files: Record<string, string> = {};
  private readonly nameOf: Map<Value | Memory, string> = new Map();
  private readonly expressions: Expressions = new Expressions(this.nameOf);
  /** The wires that are declared in the body. An instance's input is one only if the module reads it too. */
  private readonly wires: Value[];
  private readonly instanceNames: string[];

  /** No signal gets a name of `around`, or that of its own instance, since linters take it for one that hides those. */
  constructor(
    private readonly module: Module,
    private readonly faceOf: (module: Module) => Face,
    around: Names | undefined,
  ) {
    const { inputs, outputs, registers, memories, instances, statements } = module;
    this.isClocked = statements.length > 0 || instances.some((instance) => faceOf(instance.module).isClocked);
    this.names.claim('clk');
    const name = (part: Signal | Memory): unknown => this.nameOf.set(part, this.names.claim(part.path, around));
    for (const part of [...inputs, ...outputs, ...registers, ...memories, ...module.wires]) name(part);
    this.instanceNames = instances.map(({ path, module: inner }) => this.names.claim(path, faceOf(inner).names));
    const { temporaries, read } = surveyOf(module);
    const instanceWires = instances.flatMap((each) => [
      ...each.inputs.filter((wire) => read.has(wire)),
      ...each.outputs,
    ]);
    for (const wire of instanceWires) name(wire);
    for (const [index, value] of temporaries.entries()) this.nameOf.set(value, this.names.claim(`t${index + 1}`));
    this.wires = [...module.wires, ...instanceWires, ...temporaries];
    this.ports = [...inputs, ...outputs].map((port) => this.name(port));
  }

  text(): string {
    const { inputs, outputs, registers, memories, instances, statements } = this.module;
    const ports = [
      ...(this.isClocked ? ['input  wire clk'] : []),
      ...inputs.map((port) => `input  wire ${this.declared(port)}`),
      ...outputs.map((port) => `output wire ${this.declared(port)}`),
    ];
    const body = paragraphs([
      [
        ...registers.map((each) => `reg ${this.declared(each)} = ${literal(each.initial, each.width)};`),
        ...memories.map((memory) => `reg ${this.declared(memory)} [0:${memory.words - 1}];`),
      ],
      this.wires.filter((wire) => this.driverOf(wire) === undefined).map((wire) => `wire ${this.declared(wire)};`),
      this.assignments(),
      ...instances.map((instance, index) => this.instance(instance, this.instanceNames[index])),
      this.memoryContents(),
      statements.length === 0 ? [] : ['always @(posedge clk) begin', ...this.block(statements), 'end'],
      this.unusedBits(),
    ]);
    const header =
      ports.length === 0 ? [`module ${OWN_NAME};`] : [`module ${OWN_NAME} (`, ...indented(separated(ports)), ');'];
    return [...header, ...indented(body), 'endmodule\n'].join('\n');
  }

  private name(part: Value | Memory): string {
    return this.nameOf.get(part) as string;
  }

  private declared(part: Value | Memory): string {
    return range(part.width) + this.name(part);
  }

  /** A temporary is its own driver. */
  private driverOf(value: Value): Value | undefined {
    return value instanceof Signal ? (value as Wire).driver : value;
  }

  /** Each wire is declared where it is assigned, after all that it reads. */
  private assignments(): string[] {
    const { expressions } = this;
    return this.module.values.flatMap((value) => {
      const driver = this.nameOf.has(value) ? this.driverOf(value) : undefined;
      if (driver === undefined) return [];
      const start = this.module.outputs.includes(value as Wire)
        ? `assign ${this.name(value)}`
        : `wire ${this.declared(value)}`;
      return assignment(`${start} =`, driver === value ? expressions.definition(value) : expressions.whole(driver));
    });
  }

  private instance({ module, inputs, outputs }: Instance, name: string): string[] {
    const face = this.faceOf(module);
    const given = [
      ...inputs.map((wire) => this.expressions.whole(this.nameOf.has(wire) ? wire : (wire.driver as Value))),
      ...outputs.map((wire) => this.name(wire)),
    ];
    const connections = [
      ...(face.isClocked ? ['.clk(clk)'] : []),
      ...given.map((text, port) => `.${face.ports[port]}(${text})`),
    ];
    return [`${face.name} ${name} (`, ...indented(separated(connections).flatMap(wrapped)), ');'];
  }

  private memoryContents(): string[] {
    const { memories } = this.module;
    if (memories.length === 0) return [];
    const row = this.names.claim('row');
    const lines = memories.flatMap((memory) => {
      const { words, width, initial } = memory;
      const name = this.name(memory);
      const set = [...initial.entries()].filter(([, word]) => word !== 0n);
      if (set.length > MOST_LISTED_WORDS) {
        const file = `${OWN_NAME}.${name}.hex`;
        this.files[file] = times(words, (address) => `${(initial[address] ?? 0n).toString(16)}\n`).join('');
        return [`$readmemh("${file}", ${name});`];
      }
      return [
        `for (${row} = 0; ${row} < ${words}; ${row} = ${row} + 1) ${name}[${row}] = ${literal(0n, width)};`,
        ...set.map(([address, word]) => `${name}[${address}] = ${literal(word, width)};`),
      ];
    });
    const counter = lines.some((line) => line.startsWith('for ')) ? [`integer ${row};`] : [];
    return [...counter, 'initial begin', ...indented(lines), 'end'];
  }

  private block(statements: readonly Statement[]): string[] {
    return indented(statements.flatMap((statement) => this.statement(statement)));
  }

  private statement(statement: Statement, start: string = 'if'): string[] {
    const { expressions } = this;
    if (statement.kind === 'set')
      return assignment(`${this.name(statement.register)} <=`, expressions.whole(statement.value));
    if (statement.kind === 'write') return this.write(statement);
    const { condition, body, otherwise } = statement;
    const lines = [...wrapped(`${start} (${expressions.whole(condition)}) begin`), ...this.block(body)];
    if (otherwise.length === 1 && otherwise[0].kind === 'when')
      return [...lines, ...this.statement(otherwise[0], 'end else if')];
    return [...lines, ...(otherwise.length === 0 ? [] : ['end else begin', ...this.block(otherwise)]), 'end'];
  }

  /** Some simulators wrap an address round that has no word, so it is tested. */
  private write({ memory, address, data, lanes }: Statement & { kind: 'write' }): string[] {
    const { expressions } = this;
    const test = memory.hasGap ? `if (${expressions.exists(memory, address)}) ` : '';
    const word = `${this.name(memory)}[${expressions.whole(address)}]`;
    if (lanes === undefined) return assignment(`${test}${word} <=`, expressions.whole(data));
    const width = memory.width / lanes.width;
    return times(lanes.width, (lane) => {
      const target = lanes.width === 1 ? word : part(word, lane * width, width);
      return `${test}if (${expressions.slice(lanes, lane, 1)}) ${target} <= ${expressions.slice(data, lane * width, width)};`;
    });
  }

  /** Lists the bits that nothing reads, under the name by which linters know that this is meant. */
  private unusedBits(): string[] {
    const { inputs, registers, memories } = this.module;
    const { read } = this.expressions;
    const parts = [...inputs, ...registers, ...this.wires].flatMap((value) => {
      const name = this.name(value);
      return gapsIn(read.get(name) ?? 0n, value.width).map(({ low, width }) =>
        width === value.width ? name : part(name, low, width),
      );
    });
    const unread = memories.map((memory) => this.name(memory)).filter((name) => !read.has(name));
    const all = [...parts, ...unread.map((name) => `${name}[0]`)];
    return all.length === 0 ? [] : assignment(`wire ${this.names.claim('unused')} =`, `&{1'b0, ${all.join(', ')}}`);
  }
}
