/**
 * What happens in a network with input buffers, for parts that work beside its datapath. Within a phase, events come in
 * no fixed order, so what a listener does must not depend on it.
 */
export interface FlitEvents {
  /** Signals that are due have arrived, and no flit has moved yet. */
  cycleBegins(cycle: number): void;
  cycleEnds(cycle: number): void;
  /** Between two cycles, a packet has joined the queue of its source. */
  offered(terminal: number, packet: number): void;
  /** A terminal is about to try to send a flit, as it will in every cycle until it succeeds. */
  injecting(terminal: number, flit: number): void;
  /** The head that is at the front of `channel` from `cycle`, which is this one or the next, has its first route. */
  routed(channel: number, cycle: number): void;
  /** That head begins to ask for a VC. */
  asking(channel: number): void;
  /** It has been given the channel `target`. */
  granted(channel: number, target: number): void;
  /** A router or a terminal has sent a flit towards `channel`, which may be a terminal's. */
  sent(channel: number, flit: number): void;
  /** A flit has reached a router's channel, and the datapath is about to get it. */
  arrived(channel: number, flit: number): void;
  /** A flit has left a router's channel. `sent` follows, unless it is thrown away. */
  left(channel: number, flit: number): void;
}

type Listener = (first: number, second: number) => void;

/** Hands each event to its listeners. One that nobody listens to costs nothing. */
export class Events {
  /** The cycle that is being simulated, or that was last. */
  cycle: number = 0;
  readonly tell: { [Name in keyof FlitEvents]: FlitEvents[Name] | undefined } = {
    cycleBegins: undefined,
    cycleEnds: undefined,
    offered: undefined,
    injecting: undefined,
    routed: undefined,
    asking: undefined,
    granted: undefined,
    sent: undefined,
    arrived: undefined,
    left: undefined,
  };
  private readonly chores: (() => boolean)[] = [];

  /** Whether some part still has work, though no flit is on its way. */
  get pending(): boolean {
    return this.chores.length > 0 && this.chores.some((isPending) => isPending());
  }

  /** Listeners hear of an event in the order in which they were added. */
  on<Name extends keyof FlitEvents>(name: Name, listener: FlitEvents[Name]): void {
    const tell: Record<string, Listener | undefined> = this.tell;
    const earlier = tell[name];
    const later: Listener = listener;
    tell[name] =
      earlier === undefined
        ? later
        : (first, second): void => {
            earlier(first, second);
            later(first, second);
          };
  }

  /** Cycles in which no flit is on its way are skipped, unless `isPending` says that a part needs them. */
  keepBusyWhile(isPending: () => boolean): void {
    this.chores.push(isPending);
  }
}
