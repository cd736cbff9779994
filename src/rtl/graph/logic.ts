// Combinational logic that joins several values, or whole bundles.
import { sum, sumOf } from '../../base/numbers.ts';
import { RtlError } from '../errors.ts';
import { type Bundle, isLeaf, leavesOf, mapTree, type Shape, type Source, type Tree, zipTrees } from './bundles.ts';
import { checkedWidth, conditionOf, constant, type Operand, sized, Value } from './value.ts';

/** The most significant part comes first, as in Verilog. */
export function concat(...parts: Value[]): Value {
  if (parts.length === 0 || !parts.every((part) => part instanceof Value)) {
    throw new RtlError('concat() and pack() need values that have a width. Write a number as constant(number, width).');
  }
  const width = sumOf(parts, (part) => part.width);
  checkedWidth(width, () => `bits in a concatenation that ends with ${parts[parts.length - 1].describe()}`);
  return parts.length === 1 ? parts[0] : new Value('concat', width, parts);
}

/** All of a bundle as one value, with its first item or field in the lowest bits. */
export function pack(bundle: Tree<Value>): Value {
  return concat(...leavesOf<Value>(bundle).reverse());
}

export function widthOf(shape: Shape): number {
  return sum(leavesOf<number>(shape));
}

/** The reverse of `pack`. */
export function unpack<Like extends Shape>(shape: Like, packed: Value): Bundle<Like, Value> {
  sized(packed, widthOf(shape), () => 'the shape in unpack()');
  let next = 0;
  return mapTree<number, Value>(shape, '', (width) => {
    next += width;
    return packed.slice(next - 1, next - width);
  }) as Bundle<Like, Value>;
}

/** The like of `choices`, with the first value that any of them has at each leaf, or else a number. */
function widthsAmong(choices: readonly unknown[]): Tree<Operand> {
  const first = choices.find((choice) => !isLeaf(choice)) ?? choices[0];
  const better = (known: Operand, other: Operand): Operand => (known instanceof Value ? known : other);
  return choices.reduce<Tree<Operand>>((known, choice) => zipTrees(known, choice, better), first as Tree<Operand>);
}

/** The value of the first rule whose condition holds, or `otherwise`. Numbers take the width of the other choices. */
export function choose(rules: readonly (readonly [Value, Operand])[], otherwise: Operand): Value;
export function choose<Like extends Tree<Operand>>(
  rules: readonly (readonly [Value, Like])[],
  otherwise: Source<Like>,
): Bundle<Like, Value>;
export function choose(rules: readonly (readonly [Value, unknown])[], otherwise: unknown): Tree<Value> {
  for (const [condition] of rules) conditionOf(condition, 'a choice');
  const like = widthsAmong([...rules.map(([, choice]) => choice), otherwise]);
  const valuesOf = (choice: unknown): Tree<Value> =>
    zipTrees<Operand, Value>(like, choice, (model, operand) => {
      if (model instanceof Value) return sized(operand, model.width, () => `${model.describe()}, one of the choices,`);
      const chooser = rules[0]?.[0].describe() ?? 'nothing';
      throw new RtlError(`the numbers chosen by ${chooser} have no width. Write one as constant(number, width).`);
    });
  return rules.reduceRight(
    (rest, [condition, choice]) =>
      zipTrees<Value, Value>(valuesOf(choice), rest, (a, b) => new Value('mux', a.width, [condition, a, b as Value])),
    valuesOf(otherwise),
  );
}

export function mux(condition: Value, ifOne: Operand, ifZero: Operand): Value;
export function mux<Like extends Tree<Operand>>(
  condition: Value,
  ifOne: Like,
  ifZero: Source<Like>,
): Bundle<Like, Value>;
export function mux(condition: Value, ifOne: unknown, ifZero: unknown): Tree<Value> {
  return choose([[condition, ifOne as Operand]], ifZero as Operand);
}

/** One number, or several that share a choice. */
type Keys = number | bigint | readonly (number | bigint)[];

/** Whether `value` is one of `keys`. */
export function isOneOf(value: Value, keys: Keys): Value {
  const [first = constant(0, 1), ...others] = [keys].flat().map((key) => value.eq(key));
  return others.reduce((either, next) => either.or(next), first);
}

/** Verilog's `case`: the choice whose key `selector` equals, or `otherwise`. */
export function cases(selector: Value, rules: readonly (readonly [Keys, Operand])[], otherwise: Operand): Value;
export function cases<Like extends Tree<Operand>>(
  selector: Value,
  rules: readonly (readonly [Keys, Like])[],
  otherwise: Source<Like>,
): Bundle<Like, Value>;
export function cases(selector: Value, rules: readonly (readonly [Keys, unknown])[], otherwise: unknown): Tree<Value> {
  return choose(
    rules.map(([keys, choice]) => [isOneOf(selector, keys), choice as Operand]),
    otherwise as Operand,
  );
}

/** `items[index]`, or the last item if the index is past it. */
export function pick<Like extends Tree<Value>>(index: Value, items: readonly Like[]): Bundle<Like, Value> {
  if (items.length === 0) throw new RtlError(`${index.describe()} picks from an empty array.`);
  const rules = items.slice(0, -1).map((item, key): [number, Like] => [key, item]);
  return cases<Like>(index, rules, items.at(-1) as never);
}

/** `width` bits, of which only number `index` is 1. */
export function oneHot(index: Value, width: number): Value {
  return constant(1, width).shl(index);
}

/** The bits that an index of `count` things needs, and at least 1. */
export function indexBits(count: number): number {
  return Math.max(1, 32 - Math.clz32(count - 1));
}
