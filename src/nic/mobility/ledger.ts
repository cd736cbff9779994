// All that the protocol remembers, as plain data. A task is named by its home address, which is the terminal at which
// it started, and a group of tasks that move together by the site of their homes.

export const enum Signal {
  /** To the home: the task is about to move to `careOf`. */
  Update,
  /** To a sender: go straight to `careOf` from now on, or stop doing so. */
  Bind,
  Cancel,
  /** The answer to an `Update` or a `Cancel`. */
  Acknowledgement,
  /** To the home: the move is over. The paper calls this the binding acknowledge. */
  Arrival,
  /** To a sender: `packet` was dropped. */
  Nack,
  /** A piece of a task. */
  State,
}

/** A packet that NICs send each other with no help from a core. */
export interface Message {
  readonly signal: Signal;
  /** Terminals. */
  readonly source: number;
  readonly destination: number;
  readonly group: number;
  readonly careOf?: number;
  readonly packet?: number;
  hasArrived?: boolean;
}

/** What becomes of a packet, which is settled when its head arrives. */
export const enum Fate {
  Open,
  Delivered,
  Proxied,
  Dropped,
  Lost,
}

/** What the head of a task's packet carries beyond the nodes at its ends, and what its earlier journeys took. */
export interface Label {
  /** Tasks. */
  readonly sender: number;
  readonly receiver: number;
  /** The terminal that sent it, and keeps a copy. */
  readonly origin: number;
  readonly createdAt: number;
  /** Whether it is addressed to where the receiver runs, rather than to its home. */
  isToCareOf: boolean;
  isForwarded: boolean;
  fate: Fate;
  earlier?: { readonly injectedAt: number; readonly hops: number; readonly legs: number };
}

/** What one terminal has to send for the protocol. */
export interface Outbox {
  readonly control: Message[];
  /** For the task whose home this is. */
  readonly proxied: number[];
  readonly retries: { readonly packet: number; readonly dueAt: number }[];
  state: { readonly group: number; readonly destination: number; bytes: number } | undefined;
  /** The packet that is leaving, and the queue that was served last. */
  sending: number | undefined;
  turn: number;
}

export const enum Phase {
  Waiting,
  /** Halted, and waiting for acknowledgements and for packets that are on their way. */
  Leaving,
  /** Its NIC finishes the packets that it has begun. */
  Closing,
  Moving,
  Over,
}

export interface Move {
  readonly group: number;
  /** Sites. */
  readonly from: number;
  readonly to: number;
  readonly requestedAt: number;
  phase: Phase;
  haltedAt: number;
  resumedAt: number;
  /** Acknowledgements, and later packets of state. */
  awaited: number;
  /** By member of the site. */
  stateBytes: number[];
}

/** A group that has moved, or is about to. */
export interface Group {
  /** Where it runs, or ran last. */
  site: number;
  /** Where it will be once all its moves are over. */
  promised: number;
  /** The binding that its home holds, and whether its home holds packets back. */
  careOf: number;
  isHeld: boolean;
  /** Packets that have been addressed to where it runs, and have not arrived. */
  underWay: number;
  /** The binding update list: the sites that may have its binding. */
  readonly told: Map<number, true>;
  move: Move | undefined;
}

function noCounts(): Record<keyof typeof COUNTS, number> {
  return Object.fromEntries(Object.keys(COUNTS).map((name) => [name, 0])) as Record<keyof typeof COUNTS, number>;
}

export const COUNTS = {
  forwards: 'Packets that a home has sent on',
  cacheHits: 'Packets that a binding has sent straight to a task that is away',
  holds: 'Packets that a home has buffered during a move',
  peakProxyPackets: 'The most packets that one home had at a time',
  lost: 'Packets that came to a node which their task had left',
  updates: 'Binding updates that announce a move: one to the home, and one to each sender that has the binding',
  acknowledgements: 'Answers to those',
  arrivals: 'Messages that tell the home that a move is over',
  optimizations: 'Binding updates that tell a sender where a task is',
  nacks: 'Messages that ask for a dropped packet again',
  statePackets: 'Packets that have carried tasks',
  stateFlits: 'Their flits',
  detours: 'Packets that reached their task after more than one journey',
  detourCycles: 'Their cycles from creation to delivery',
  detourHops: 'The routers that they visited',
  taskPackets: 'Packets that have reached a task',
  taskLinks: 'The links between routers that those crossed on all their journeys',
} as const;

export interface Ledger {
  readonly groups: Map<number, Group>;
  /** By site, its binding cache: the care-of site of each group, the least recently used first. */
  readonly caches: Map<number, Map<number, number>>;
  /** Stands for caches that hold every binding, among tasks that no longer move. */
  areAllBound: boolean;
  /** By packet. */
  readonly labels: Map<number, Label>;
  readonly messages: Map<number, Message>;
  /** By pair of ends, the oldest first: control messages, and the packets that programs have marked as ordered. */
  readonly controlOrder: Map<number, Message[]>;
  readonly dataOrder: Map<number, Label[]>;
  /** By terminal. */
  readonly outboxes: Map<number, Outbox>;
  /** In the order of their requests. */
  readonly moves: Move[];
  unfinished: Move[];
  /** Whether a move that waits may now be able to start. */
  isUnsettled: boolean;
  readonly counts: Record<keyof typeof COUNTS, number>;
}

export function emptyLedger(): Ledger {
  return {
    groups: new Map(),
    caches: new Map(),
    areAllBound: false,
    labels: new Map(),
    messages: new Map(),
    controlOrder: new Map(),
    dataOrder: new Map(),
    outboxes: new Map(),
    moves: [],
    unfinished: [],
    isUnsettled: false,
    counts: noCounts(),
  };
}

/** More than any network has terminals. */
const STRIDE = 2 ** 16;

export const pairOf = (source: number, destination: number): number => source * STRIDE + destination;

/** What a map holds for a key, after `make` has supplied it if need be. */
export function entryOf<Value>(map: Map<number, Value>, key: number, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Value;
}

export function outboxOf({ outboxes }: Ledger, terminal: number): Outbox {
  return entryOf(outboxes, terminal, () => ({
    control: [],
    proxied: [],
    retries: [],
    state: undefined,
    sending: undefined,
    turn: 0,
  }));
}
