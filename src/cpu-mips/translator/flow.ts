// Gives a region's blocks the structure that WebAssembly demands, after Norman Ramsey, "Beyond Relooper: Recursive
// Translation of Unstructured Control Flow to Structured Control Flow". A dispatcher stands before all entries, and
// takes over the backward edges that fit no loop.
import type { Reg } from '../core-state.ts';
import { type Block, instructionsOf } from './region.ts';

export class FlowNode {
  readonly successors: FlowNode[] = [];
  /** Its place in reverse postorder. */
  order: number = -1;
  /** Its number at the dispatcher, if the region can be entered here. */
  entry: number | undefined;
  /** The nearest node on every path from the dispatcher. Undefined if that is the dispatcher itself. */
  dominator: FlowNode | undefined;
  forwardEdges: number = 0;
  isLoopHeader: boolean = false;
  /** The nodes that it dominates and that several edges lead to, last first. */
  readonly joins: FlowNode[] = [];
  /** The most cycles from here to the next entry or exit. */
  longestRun: number = 0;
  /** The registers that may be read before they are written. */
  readonly liveIn: Set<Reg> = new Set();
  /** Those of them whose value may not have been written back to the core's state. */
  readonly unsavedIn: Set<Reg> = new Set();

  constructor(readonly block: Block) {}

  dominates(other: FlowNode | undefined): boolean {
    let node = other;
    while (node !== undefined && node !== this) node = node.dominator;
    return node === this;
  }
}

export interface Flow {
  readonly nodes: ReadonlyMap<number, FlowNode>;
  readonly entries: readonly FlowNode[];
  /** The dispatcher's own joins, last first. */
  readonly joins: readonly FlowNode[];
}

/**
 * Numbers the nodes in reverse postorder, and returns them so. Each node that starts a search or closes a cycle becomes
 * an entry; the budget is checked at entries, so every cycle needs one.
 */
function search(nodes: Iterable<FlowNode>, entries: Set<FlowNode>): FlowNode[] {
  const [open, seen] = [new Set<FlowNode>(), new Set<FlowNode>()];
  const postorder: FlowNode[] = [];
  const visit = (node: FlowNode): void => {
    seen.add(node);
    open.add(node);
    for (const next of node.successors) {
      if (open.has(next)) entries.add(next);
      else if (!seen.has(next)) visit(next);
    }
    open.delete(node);
    postorder.push(node);
  };
  for (const node of nodes) {
    if (seen.has(node)) continue;
    entries.add(node);
    visit(node);
  }
  const ordered = postorder.reverse();
  ordered.forEach((node, order) => {
    node.order = order;
  });
  return ordered;
}

function commonDominator(first: FlowNode | undefined, second: FlowNode | undefined): FlowNode | undefined {
  let [a, b] = [first, second];
  while (a !== undefined && b !== undefined && a !== b) {
    if (a.order > b.order) a = a.dominator;
    else b = b.dominator;
  }
  return a === b ? a : undefined;
}

function findDominators(ordered: FlowNode[]): void {
  for (const node of ordered) {
    for (const next of node.successors) {
      if (next.order > node.order) {
        next.dominator = next.forwardEdges++ === 0 ? node : commonDominator(next.dominator, node);
      } else if (next.dominates(node)) {
        next.isLoopHeader = true;
      }
    }
  }
}

/** Whether an edge is a plain branch. The others go through the dispatcher. */
export function isDirect(from: FlowNode, to: FlowNode): boolean {
  return to.order > from.order || to.dominates(from);
}

function findLongestRuns(lastFirst: FlowNode[]): void {
  for (const node of lastFirst) {
    const onward = node.successors.filter((next) => next.entry === undefined).map((next) => next.longestRun);
    node.longestRun = instructionsOf(node.block).reduce((sum, { cycles }) => sum + cycles, Math.max(0, ...onward));
  }
}

/** Applies `update` to every direct edge, again and again, until none of the sets that `setOf` gives has grown. */
function propagate(
  nodes: FlowNode[],
  setOf: (node: FlowNode) => Set<Reg>,
  update: (from: FlowNode, to: FlowNode) => void,
): void {
  const edges = nodes.flatMap((from) => from.successors.filter((to) => isDirect(from, to)).map((to) => [from, to]));
  const total = (): number => nodes.reduce((sum, node) => sum + setOf(node).size, 0);
  for (let before = -1; before < total(); ) {
    before = total();
    for (const [from, to] of edges) update(from, to);
  }
}

function findLiveRegisters(lastFirst: FlowNode[]): void {
  const written = new Map<FlowNode, Set<Reg>>();
  for (const node of lastFirst) {
    const registers = new Set<Reg>();
    for (const instruction of instructionsOf(node.block)) {
      for (const register of instruction.reads) if (!registers.has(register)) node.liveIn.add(register);
      // A likely branch may skip its delay slot, so what a slot writes does not count.
      if (instruction !== node.block.ending?.[1]) for (const register of instruction.writes) registers.add(register);
    }
    written.set(node, registers);
  }
  propagate(
    lastFirst,
    (node) => node.liveIn,
    (from, to) => {
      for (const register of to.liveIn) if (!written.get(from)?.has(register)) from.liveIn.add(register);
    },
  );
}

function findUnsavedRegisters(ordered: FlowNode[]): void {
  propagate(
    ordered,
    (node) => node.unsavedIn,
    (from, to) => {
      const unsaved = [...from.unsavedIn, ...instructionsOf(from.block).flatMap(({ writes }) => writes)];
      for (const register of unsaved) if (to.liveIn.has(register)) to.unsavedIn.add(register);
    },
  );
}

export function analyseFlow(blocks: ReadonlyMap<number, Block>): Flow {
  const nodes = new Map([...blocks].map(([start, block]) => [start, new FlowNode(block)]));
  const nodesAt = (addresses: readonly (number | undefined)[]): FlowNode[] =>
    addresses.flatMap((address) => nodes.get(address ?? -1) ?? []);
  for (const node of nodes.values()) node.successors.push(...nodesAt(node.block.successors));

  const calleeOf = ({ ending, guess }: Block): number | undefined =>
    guess ?? (ending?.[0].isCall ? ending[0].transfer?.destination : undefined);
  const entries = new Set(nodesAt([...blocks.values()].flatMap((block) => [block.resumesAt, calleeOf(block)])));
  const ordered = search(nodes.values(), entries);
  [...entries].forEach((node, entry) => {
    node.entry = entry;
    node.forwardEdges = 1;
  });
  findDominators(ordered);

  const lastFirst = ordered.toReversed();
  const joins: FlowNode[] = [];
  for (const node of lastFirst) if (node.forwardEdges > 1) (node.dominator?.joins ?? joins).push(node);
  findLongestRuns(lastFirst);
  findLiveRegisters(lastFirst);
  findUnsavedRegisters(ordered);
  return { nodes, entries: [...entries], joins };
}
