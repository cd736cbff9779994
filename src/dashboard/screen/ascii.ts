/** Each plain character, and the drawing characters that it stands in for. */
const STAND_INS: Record<string, string> = {
  '-': '─▃▄',
  '|': '│↕',
  '+': '╭╮╰╯',
  '#': '█▇■',
  '=': '━▅▆',
  '.': '·…▂',
  _: '▁',
  '>': '→▶',
  '<': '←',
  '^': '↑',
  v: '↓',
  O: '●',
  o: '•',
};

const PLAIN: ReadonlyMap<string, string> = new Map(
  Object.entries(STAND_INS).flatMap(([plain, drawn]) => [...drawn].map((character) => [character, plain])),
);

export function asAscii(character: string): string {
  return character <= '~' ? character : (PLAIN.get(character) ?? '?');
}
