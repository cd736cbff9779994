// Writes a list of stores as WebAssembly.
import type { Type } from '../../base/wasm/encoding.ts';
import * as wasm from '../../base/wasm/expressions.ts';
import type { FunctionWriter } from '../../base/wasm/function-writer.ts';
import { type Guard, inputsOf, isStore, MOST_LOCALS, type Step } from './guards.ts';
import type { Scheduled } from './schedule.ts';
import type { Storage } from './storage.ts';
import { type Store, slotBytes, type Test } from './unit.ts';
import { BINARY, type Slot, type Word } from './words.ts';

/** Bounds the nesting of one expression. */
const MOST_NESTED = 32;

function cellOf({ width }: Slot): wasm.Cell<Type.I32> {
  return slotBytes(width) === 1 ? wasm.BYTE : wasm.WORD;
}

function sameGuards(a: readonly Guard[], b: readonly Guard[]): boolean {
  return a.length === b.length && a.every((guard, depth) => guard === b[depth]);
}

/** The words that are used once, before the next store or branch, and so can be computed where they are used. */
function findNestable(steps: readonly Scheduled[]): Set<Step> {
  const stretchOf = new Map<Step, number>();
  const uses = new Map<Step, number>();
  let stretch = 0;
  for (const [index, { step, guards }] of steps.entries()) {
    if (index > 0 && !sameGuards(guards, steps[index - 1].guards)) stretch++;
    const count = (word: Word, times: number): unknown => uses.set(word, (uses.get(word) ?? 0) + times);
    const isRepeated = (word: Word): boolean => isStore(step) && word !== step.value;
    for (const word of inputsOf(step)) count(word, stretchOf.get(word) === stretch && !isRepeated(word) ? 1 : 2);
    for (const { condition } of [...guards, ...(isStore(step) ? step.tests : [])]) count(condition, 2);
    stretchOf.set(step, stretch);
    if (isStore(step) || index % MOST_NESTED === 0) stretch++;
  }
  return new Set([...uses].filter(([, count]) => count === 1).map(([word]) => word));
}

class StepWriter {
  private readonly expressions: Map<Word, wasm.I32> = new Map();
  private readonly nestable: Set<Step>;
  private readonly written: Set<Slot>;
  private locals: number = 0;
  private next: number = 0;

  constructor(
    private readonly writer: FunctionWriter,
    private readonly steps: readonly Scheduled[],
    private readonly storage: Storage,
  ) {
    this.nestable = findNestable(steps);
    this.written = new Set(steps.flatMap(({ step }) => (isStore(step) ? [step.slot] : [])));
  }

  /** Writes the steps from the next one on, for as long as they lie within `outer`. */
  writeWithin(outer: readonly Guard[]): void {
    while (this.nextLiesWithin(outer)) {
      const { step, guards } = this.steps[this.next];
      const guard = guards[outer.length];
      if (guard !== undefined) {
        this.writer.when(this.passes(guard), () => this.writeWithin([...outer, guard]));
        continue;
      }
      if (isStore(step)) this.store(step, guards);
      else this.compute(step);
      this.next++;
    }
  }

  private nextLiesWithin(outer: readonly Guard[]): boolean {
    const guards = this.steps[this.next]?.guards;
    return guards !== undefined && outer.every((guard, depth) => guard === guards[depth]);
  }

  private of(word: Word): wasm.I32 {
    return word.operation === 'constant' ? wasm.int(word.bits) : (this.expressions.get(word) as wasm.I32);
  }

  private passes({ condition, holds }: Test): wasm.I32 {
    return holds ? this.of(condition) : wasm.equal(this.of(condition), 0);
  }

  private placeOf({ offset, stride = 0, isShared }: Slot, row: Word | undefined): wasm.Place {
    const base = isShared ? wasm.int(0) : this.writer.parameters[0];
    return wasm.at(row === undefined ? base : wasm.add(base, wasm.mul(this.of(row), stride)), offset);
  }

  private expressionOf({ operation, operands, slot }: Word): wasm.I32 {
    if (slot !== undefined) return wasm.load(cellOf(slot), this.placeOf(slot, operands[0]));
    const [a, b, c] = operands.map((operand) => this.of(operand));
    return operation === 'select' ? wasm.select(a, b, c) : BINARY[operation as keyof typeof BINARY](a, b);
  }

  private compute(word: Word): void {
    const expression = this.expressionOf(word);
    const isSteady = word.slot !== undefined && word.operands.length === 0 && !this.written.has(word.slot);
    this.expressions.set(word, isSteady || this.nestable.has(word) ? expression : this.kept(expression));
  }

  private kept(expression: wasm.I32): wasm.I32 {
    if (this.locals++ < MOST_LOCALS) return this.writer.variable(expression);
    const place = wasm.at(wasm.int(0), this.storage.allocate(4));
    this.writer.store(wasm.WORD, place, expression);
    return wasm.load(wasm.WORD, place);
  }

  /** A test that got no branch chooses between the new value and the old one. */
  private store({ slot, row, value, mask, tests }: Store, guards: readonly Guard[]): void {
    const place = this.placeOf(slot, row);
    const old = wasm.load(cellOf(slot), place);
    const stored = tests
      .filter((test) => !guards.some(({ condition, holds }) => condition === test.condition && holds === test.holds))
      .reduce(
        (chosen, test) => wasm.select(this.passes(test), chosen, old),
        mask === undefined ? this.of(value) : wasm.merge(this.of(mask), this.of(value), old),
      );
    this.writer.store(cellOf(slot), place, stored);
  }
}

/** The function's first parameter is the address of the instance. */
export function writeSteps(writer: FunctionWriter, steps: readonly Scheduled[], storage: Storage): void {
  new StepWriter(writer, steps, storage).writeWithin([]);
}
