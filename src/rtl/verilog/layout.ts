import { wrap } from '../../base/text.ts';

const LINE_WIDTH = 116;
const INDENT = '  ';

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => line && INDENT + line);
}

/** Splits a chain of choices after each colon that lies in no brackets. */
function alternatives(statement: string): string[] {
  const pieces = [''];
  let depth = 0;
  for (const character of statement) {
    depth += Number('([{'.includes(character)) - Number(')]}'.includes(character));
    pieces[pieces.length - 1] += character;
    if (character === ':' && depth === 0) pieces.push('');
  }
  return pieces.map((piece) => piece.trim());
}

export function wrapped(text: string): string[] {
  const [first, ...rest] = wrap(text, LINE_WIDTH - 2 * INDENT.length);
  return [first, ...indented(rest)];
}

/** One statement. If it is too long for a line, each choice of a chain gets its own. */
export function assignment(start: string, expression: string): string[] {
  const line = `${start} ${expression};`;
  if (line.length <= LINE_WIDTH) return [line];
  const choices = alternatives(`${expression};`);
  return choices.length === 1 ? wrapped(line) : [start, ...indented(choices.flatMap(wrapped))];
}

/** With a comma after all but the last. */
export function separated(items: readonly string[]): string[] {
  return items.map((item, index) => (index < items.length - 1 ? `${item},` : item));
}

/** Groups of lines, with a blank one between those that are not empty. */
export function paragraphs(groups: readonly (readonly string[])[]): string[] {
  return groups.filter(({ length }) => length > 0).flatMap((group, index) => (index === 0 ? group : ['', ...group]));
}
