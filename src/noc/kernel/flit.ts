/** A flit is one integer: its packet's row, above two flags. The only flit of a packet has both. */
export const enum Flit {
  Head = 1,
  Tail = 2,
}

const enum Flags {
  Bits = 2,
}

/** Stands where a port, a channel or a packet is absent. */
export const enum Id {
  None = -1,
}

/** Flit number `index` of a packet of `length` flits. */
export function flitOf(packet: number, index: number, length: number): number {
  return (packet << Flags.Bits) | (index === 0 ? Flit.Head : 0) | (index === length - 1 ? Flit.Tail : 0);
}

export function packetOf(flit: number): number {
  return flit >> Flags.Bits;
}
