/**
 * The nodes that `roots` lead to, each after all that it depends on. It uses no recursion, since logic may be thousands
 * of gates deep. `onLoop` gets the nodes of a circle, each depending on the next.
 */
export function postOrder<Node>(
  roots: Iterable<Node>,
  dependencies: (node: Node) => readonly Node[],
  onLoop?: (circle: Node[]) => never,
): Node[] {
  const order: Node[] = [];
  const isDone = new Map<Node, boolean>();
  const path: { node: Node; rest: Iterator<Node> }[] = [];
  const enter = (node: Node): void => {
    const done = isDone.get(node);
    if (done === false) onLoop?.(path.slice(path.findIndex((step) => step.node === node)).map((step) => step.node));
    if (done !== undefined) return;
    isDone.set(node, false);
    path.push({ node, rest: dependencies(node)[Symbol.iterator]() });
  };
  for (const root of roots) {
    enter(root);
    while (path.length > 0) {
      const { node, rest } = path[path.length - 1];
      const next = rest.next();
      if (next.done) {
        path.pop();
        isDone.set(node, true);
        order.push(node);
      } else {
        enter(next.value);
      }
    }
  }
  return order;
}

/** `make(0)` to `make(count - 1)`. */
export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
