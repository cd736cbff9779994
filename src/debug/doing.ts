/** What a rank is doing. Where one mark must stand for several ranks, the later of these says more. */
export const enum Doing {
  Done,
  Computing,
  Sending,
  Receiving,
  Collective,
  /** On its memory, in a system call, at the NIC outside MPI, or by a fault. */
  Stalled,
  Count,
}
