/** Never, as a cycle. */
export const NEVER = Number.POSITIVE_INFINITY;

/**
 * What the terminals send. Each has a queue of packets in order of creation, but no queue is stored: a packet is made,
 * with its true cycle of creation, only when its terminal is ready to send it. So a backlog takes no memory.
 */
export interface Workload {
  /** The cycle in which the next packet of `terminal` is created, which may be long past, or `NEVER`. */
  nextAt(terminal: number): number;
  /** Takes that packet, as a row of the packet table. */
  take(terminal: number): number;
  /**
   * For a closed loop: the tail of `packet` has arrived, which may bring `nextAt` forward at its destination only.
   * If that completes an exchange, it returns the cycles that the exchange took.
   */
  arrived?(packet: number, cycle: number): number | undefined;
}
