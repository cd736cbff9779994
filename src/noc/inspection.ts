// What an observer may ask of a network between two cycles. Asking changes nothing, and a network keeps no record for
// the purpose, so a run that nobody watches pays nothing.

/** Why the flit at the front of a VC has not left. */
export const HOLDS = ['pipeline', 'vc', 'credit', 'switch', 'power'] as const;
export type Hold = (typeof HOLDS)[number];

export interface PacketView {
  /** Terminals. */
  readonly source: number;
  readonly destination: number;
  readonly flits: number;
  readonly priority: number;
  readonly createdAt: number;
}

export interface PowerView {
  /** Of the buffer, or of the slot that is written next if slots are gated one by one. */
  readonly state: 'on' | 'waking' | 'asleep';
  /** The slots that are switched off. */
  readonly asleepFlits: number;
}

/** Figures by router are means over its power domains, and 0 if it has none. */
export interface PowerInspector {
  /** The share that is asleep now. */
  asleepNow(): Float64Array;
  /** The cycles slept among the first `cycle`, which must be all that have passed. */
  asleepCycles(cycle: number): Float64Array;
  channel(channel: number): PowerView;
}

export interface VcView {
  /** Only for a queue that is not simply the VC of its number, such as "→3" for the queue to output 3. */
  readonly name?: string;
  /** The most flits that it can hold, with all that it may borrow. */
  readonly slots: number;
  /** Only if the network gates anything. */
  readonly power?: PowerView;
  readonly flits: number;
  /** What the sender at the far end of the link believes it may still send. With on/off flow control, 1 or 0. */
  readonly credits: number;
  /** `output` is the port by which it will leave, once that is known. Null if the VC is empty. */
  readonly front: { readonly packet: PacketView; readonly output: number | null; readonly hold: Hold } | null;
}

/** Storage that several of a router's queues share: slots that they borrow, or a buffer unit that several inputs feed. */
export interface StoreView {
  readonly kind: 'pool' | 'unit';
  /** The ports that draw on it. */
  readonly ports: readonly number[];
  /** Those that hold a flit, or are set aside for one. */
  readonly taken: number;
  readonly slots: number;
}

export interface PortView {
  readonly store?: StoreView;
  readonly port: number;
  /** What is at the other end: "(3,4)" or "terminal 7". */
  readonly neighbour: string;
  /** Flits since cycle 0. */
  readonly received: number;
  readonly sent: number;
  /** Empty in a router without buffers. */
  readonly vcs: readonly VcView[];
}

export interface RouterView {
  readonly flowControl: 'credits' | 'on/off';
  /** Those that are connected. */
  readonly ports: readonly PortView[];
}

/** A flit that has left one router's input buffer for the next router's. */
export interface FlitOnLink {
  /** Its place in the topology's list. */
  readonly link: number;
  /** From 0 to 1. */
  readonly progress: number;
  readonly isHead: boolean;
  readonly packet: PacketView;
}

/** Where a packet's head is or, if that has been delivered, another of its flits. Links are named as in `LinkLoad`. */
export type PacketPlace = { readonly packet: PacketView; readonly router: number } & (
  | { readonly at: 'source'; readonly packetsAhead: number }
  | { readonly at: 'link'; readonly link: string }
  | {
      readonly at: 'buffer';
      readonly link: string;
      readonly vc: number;
      readonly flitsAhead: number;
      /** These two are of the flit at the front. */
      readonly hold: Hold;
      readonly nextLink: string | null;
    }
);

export type PacketFilter = (source: number, destination: number) => boolean;

export interface NetworkInspector {
  /** Only if the network gates anything. */
  readonly power?: Omit<PowerInspector, 'channel'>;
  /** The flits that each of the topology's links has carried since cycle 0. */
  linkFlits(): Float64Array;
  /** The flits in each router's input buffers. */
  bufferedFlits(): Int32Array;
  /** Adds 1 to `tally[router * HOLDS.length + hold]` for each VC that holds a flit now. */
  tallyHolds(tally: Float64Array): void;
  router(router: number): RouterView;
  flitsOnLinks(): FlitOnLink[];
  /** The packets that have been offered and still have a flit outside their destination, the oldest first. */
  findPackets(wanted: PacketFilter): PacketPlace[];
}
