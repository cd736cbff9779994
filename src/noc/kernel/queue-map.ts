/**
 * For a router whose queues are not simply the routing's VCs: several for each VC, say, or one for each output. The
 * channels of a port are then its queues, and each must stand for one of the routing's VCs.
 */
export interface QueueMap {
  vcOf(queue: number): number;
  /** A few characters by which an observer shows a queue of a router's `input`. */
  nameOf?(input: number, queue: number): string;
  /** The set of queues of the port `receiver` that a packet may enter on the set `vcs`, in the route state `state`. */
  queuesFor(receiver: number, vcs: number, packet: number, state: number): number;
}
