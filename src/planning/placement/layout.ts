import { Id } from '../../noc/kernel/flit.ts';
import type { Flow } from '../../noc/traffic/task-graph.ts';

/** The cost of flows between nodes. Adding a flow never lowers it. */
export interface Tally {
  readonly cost: number;
  /** A negative volume takes a flow away again. */
  add(from: number, to: number, volume: number): void;
}

/** Volume times distance. */
export class DistanceTally implements Tally {
  cost: number = 0;

  /** `distances` is by `from * nodes + to`. */
  constructor(
    private readonly distances: Uint16Array,
    private readonly nodes: number,
  ) {}

  add(from: number, to: number, volume: number): void {
    this.cost += volume * this.distances[from * this.nodes + to];
  }
}

/** A task's flows with one other. */
export interface Partner {
  readonly task: number;
  sent: number;
  received: number;
}

export function partnersOf(flows: readonly Flow[], tasks: number): Partner[][] {
  const partners = Array.from({ length: tasks }, () => new Map<number, Partner>());
  const partner = (own: number, task: number): Partner => {
    const found = partners[own].get(task) ?? { task, sent: 0, received: 0 };
    partners[own].set(task, found);
    return found;
  };
  for (const { source, destination, volume } of flows) {
    partner(source, destination).sent += volume;
    partner(destination, source).received += volume;
  }
  return partners.map((byTask) => [...byTask.values()]);
}

/** Some or all of the tasks on nodes, with a tally of the flows between those that are placed. */
export class Layout {
  readonly nodeOf: Int32Array;
  readonly taskAt: Int32Array;

  constructor(
    readonly partners: readonly (readonly Partner[])[],
    nodes: number,
    readonly tally: Tally,
    placement: readonly number[] = [],
  ) {
    this.nodeOf = new Int32Array(partners.length).fill(Id.None);
    this.taskAt = new Int32Array(nodes).fill(Id.None);
    for (const [task, node] of placement.entries()) this.put(task, node);
  }

  put(task: number, node: number): void {
    this.nodeOf[task] = node;
    this.taskAt[node] = task;
    this.count(task, 1);
  }

  lift(task: number): void {
    this.count(task, -1);
    this.taskAt[this.nodeOf[task]] = Id.None;
    this.nodeOf[task] = Id.None;
  }

  /** Moves a task to another node, whose task, if it has one, goes the other way. Returns the steps that this took. */
  swap(task: number, node: number): number {
    const vacated = this.nodeOf[task];
    const other = this.taskAt[node];
    this.lift(task);
    if (other !== Id.None) {
      this.lift(other);
      this.put(other, vacated);
    }
    this.put(task, node);
    return 2 * (1 + this.partners[task].length + (other === Id.None ? 0 : this.partners[other].length));
  }

  private count(own: number, sign: number): void {
    const { nodeOf, tally } = this;
    const here = nodeOf[own];
    for (const { task, sent, received } of this.partners[own]) {
      const there = nodeOf[task];
      if (there === Id.None) continue;
      if (sent > 0) tally.add(here, there, sign * sent);
      if (received > 0) tally.add(there, here, sign * received);
    }
  }
}
