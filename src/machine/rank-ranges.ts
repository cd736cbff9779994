const MOST_RANGES = 6;

/** Rising ranks for people: "rank 3", "ranks 0-7, 12", or "ranks 0, 2, 4, 6, 8, 10 and 506 more". */
export function rankRanges(ranks: readonly number[]): string {
  const ranges: [first: number, last: number][] = [];
  for (const rank of ranks) {
    const latest = ranges.at(-1);
    if (latest?.[1] === rank - 1) latest[1] = rank;
    else ranges.push([rank, rank]);
  }
  const shown = ranges.slice(0, MOST_RANGES);
  const more = shown.reduce((rest, [first, last]) => rest - (last - first + 1), ranks.length);
  const list = shown.map(([first, last]) => (first === last ? `${first}` : `${first}-${last}`)).join(', ');
  return `${ranks.length === 1 ? 'rank' : 'ranks'} ${list}${more > 0 ? ` and ${more} more` : ''}`;
}
