// Sets of up to 32 ports or VCs as the bits of one integer.

/** The set of the numbers from `start` up to, but not including, `end`. */
export function bitRange(start: number, end: number): number {
  return (2 ** end - 2 ** start) | 0;
}

/** The least member of a set that is not empty. */
export function lowestBit(set: number): number {
  return 31 - Math.clz32(set & -set);
}

/** The first member at or after `start`, wrapping round, of a set that is not empty. */
export function nextBit(set: number, start: number): number {
  const ahead = set & (-1 << start);
  return lowestBit(ahead === 0 ? set : ahead);
}

/** The number of members of a set. */
export function bitCount(set: number): number {
  const pairs = set - ((set >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function membersOf(set: number): number[] {
  const members: number[] = [];
  for (let rest = set; rest !== 0; rest &= rest - 1) members.push(lowestBit(rest));
  return members;
}

/** The number of bits that tell `count` things apart. */
export function bitsFor(count: number): number {
  return 32 - Math.clz32(count - 1);
}
