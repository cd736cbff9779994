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
  R: '□',
  '*': '◆',
  o: '•',
};

const codeOf = (character: string): number => character.charCodeAt(0);

const PLAIN: ReadonlyMap<number, number> = new Map(
  Object.entries(STAND_INS).flatMap(([plain, drawn]) => [...drawn].map((one) => [codeOf(one), codeOf(plain)])),
);

/** For the code point of a character that ASCII lacks. */
export function asAscii(code: number): number {
  return PLAIN.get(code) ?? codeOf('?');
}
