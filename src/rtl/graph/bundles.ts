// Arrays and records of signals. They are plain host arrays and objects, with a value at each leaf.
import { quote } from '../../base/errors.ts';
import { RtlError } from '../errors.ts';
import { checkedWidth, type Operand, Value } from './value.ts';

export type Tree<Leaf> = Leaf | readonly Tree<Leaf>[] | { readonly [field: string]: Tree<Leaf> };

/** A width, or an array or record of shapes. */
export type Shape = Tree<number>;

/** The arrays and records of `Like`, with a `Leaf` in the place of each width or value. */
export type Bundle<Like, Leaf> = Like extends Operand
  ? Leaf
  : Like extends readonly (infer Item)[]
    ? Bundle<Item, Leaf>[]
    : { readonly [Field in keyof Like]: Bundle<Like[Field], Leaf> };

/** What a bundle can be given: its like, or 0 for all of it. */
export type Source<Like> = Bundle<Like, Operand> | 0;

const NAME = /^[A-Za-z_]\w{0,199}$/;

export function checkedName(name: string): string {
  if (typeof name === 'string' && NAME.test(name)) return name;
  const rule = 'Use up to 200 letters, digits and underscores, and do not start with a digit.';
  throw new RtlError(`${quote(name)} cannot be a name. ${rule}`);
}

/** Anything but an array or a plain object. */
export function isLeaf(tree: unknown): boolean {
  return (
    !Array.isArray(tree) &&
    (tree === null || typeof tree !== 'object' || Object.getPrototypeOf(tree) !== Object.prototype)
  );
}

/** The like of `tree`, with each leaf replaced. A leaf's path is such as `link[2].flit.data`. */
export function mapTree<From, To>(tree: Tree<From>, path: string, map: (leaf: From, path: string) => To): Tree<To> {
  if (isLeaf(tree)) return map(tree as From, path);
  if (Array.isArray(tree)) return tree.map((item, index) => mapTree(item, `${path}[${index}]`, map));
  const fields = Object.entries(tree as Record<string, Tree<From>>);
  return Object.fromEntries(
    fields.map(([field, item]) => [field, mapTree(item, `${path && `${path}.`}${checkedName(field)}`, map)]),
  );
}

export function leavesOf<Leaf>(tree: Tree<Leaf>): Leaf[] {
  return isLeaf(tree) ? [tree as Leaf] : Object.values(tree as Tree<Leaf>[]).flatMap((item) => leavesOf<Leaf>(item));
}

function outline(tree: unknown): string {
  if (isLeaf(tree)) return tree === undefined ? 'nothing' : 'a single value';
  return Array.isArray(tree)
    ? `an array of ${tree.length}`
    : `a record of ${Object.keys(tree as object)
        .sort()
        .join(', ')}`;
}

/** Pairs each leaf of `tree` with its like in `other`, where 0 may stand for a whole array or record. */
export function zipTrees<Leaf extends Operand, To>(
  tree: Tree<Leaf>,
  other: unknown,
  map: (leaf: Leaf, other: Operand) => To,
): Tree<To> {
  if (other !== 0 && outline(tree) !== outline(other)) {
    const place =
      leavesOf(tree)
        .find((leaf) => leaf instanceof Value)
        ?.describe() ?? 'a constant';
    throw new RtlError(`shape mismatch at ${place}: ${outline(tree)} is needed, and ${outline(other)} is given.`);
  }
  if (isLeaf(tree)) return map(tree as Leaf, other as Operand);
  const pairs = Object.entries(tree as Record<string, Tree<Leaf>>).map(([key, item]): [string, Tree<To>] => [
    key,
    zipTrees(item, other === 0 ? 0 : (other as Record<string, unknown>)[key], map),
  ]);
  return Array.isArray(tree) ? pairs.map(([, item]) => item) : Object.fromEntries(pairs);
}

/** The shape of `count` things alike. */
export function array<Item extends Shape>(count: number, item: Item): Item[] {
  return new Array(checkedWidth(count, () => 'items in an array')).fill(item);
}
