/**
 * What the user types after "/". Every word must match: a number, or a list such as 0-7,12, is of ranks, and
 * anything else is looked for in the text, whatever its case.
 */
export function filterOf(typed: string): (rank: number | null, text: () => string) => boolean {
  const tests = typed
    .toLowerCase()
    .split(/\s+/)
    .filter((word) => word !== '')
    .map((word): ((rank: number | null, text: () => string) => boolean) => {
      if (!/^\d+(-\d+)?(,\d+(-\d+)?)*$/.test(word)) return (_, text) => text().toLowerCase().includes(word);
      const ranges = word.split(',').map((range) => range.split('-').map(Number));
      return (rank) => rank !== null && ranges.some(([first, last = first]) => rank >= first && rank <= last);
    });
  return (rank, text) => tests.every((test) => test(rank, text));
}
