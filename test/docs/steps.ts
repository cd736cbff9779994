// What a page asks its reader to do. docs/how-it-works.md says what the labels of code blocks mean.
import { blocksOf, spansOf } from '../support/pages.ts';

const PLACEHOLDER = /\b[A-Z]{2,}\b|\s[A-Z]\b|\.\.\./;
/** The commands that have kinds, which are part of their names. */
const NAME = /^(?:(?:plan|model|rtl) [a-z-]+|[a-z]+)/;

function commandsIn(code) {
  const lines = code.replace(/ *\\\n */g, ' ').split('\n');
  return lines.filter(Boolean).map((line) => {
    const [command, comment = ''] = line.split(/\s+# /);
    return { command: command.trim(), status: Number(/exits with (\d+)/.exec(comment)?.[1] ?? 0) };
  });
}

/** A block without a file's name is part of something, which this supplies. */
function fragmentStep({ language, code }) {
  if (language === 'yaml') return { command: 'manymips run --config part.yaml hello', files: { 'part.yaml': code } };
  const headers = ['stdio.h', 'manymips/router.h'].map((name) => `#include <${name}>\n`).join('');
  const source = `${headers}${code.match(/^#include.*\n/gm)?.join('') ?? ''}int main(void) {\n${code.replace(/^#include.*/gm, '')}}\n`;
  return { command: 'manymips cc -Werror -Wall part.c -o part.elf', files: { 'part.c': source } };
}

/** What the prose says of manymips, without that word: whole commands, and parts such as "traffic --trace". */
export function mentionsOf(page, commandNames) {
  return spansOf(page).flatMap((span) => {
    const words = span.replace(/^manymips /, '');
    const [name] = NAME.exec(words) ?? [''];
    const isNamed = words !== span;
    if (!commandNames.includes(name.split(' ')[0]) || !(isNamed || / -/.test(words))) return [];
    return {
      name,
      words,
      isWhole: isNamed && !PLACEHOLDER.test(words) && (words !== name || /^(demo|list|doctor)$/.test(name)),
    };
  });
}

/** Each step has a `command` and its exit `status`, and may have `files` to write first, and blocks that it `shows`. */
export function stepsOf(page, commandNames) {
  const steps = [];
  for (const block of blocksOf(page)) {
    const { language, label, code } = block;
    if (language === 'sh') steps.push(...commandsIn(code).map((step) => ({ ...step, shows: [] })));
    else if (label === 'gdb') steps.at(-1).gdb = code;
    else if (label === 'output' || label === 'sample') steps.at(-1).shows.push(block);
    else if (label === undefined && ['yaml', 'c'].includes(language)) steps.push(fragmentStep(block));
  }
  const inProse = mentionsOf(page, commandNames).filter(({ isWhole }) => isWhole);
  return [...steps, ...inProse.map(({ words }) => ({ command: `manymips ${words}`, isInProse: true }))];
}

const squeezed = (line) => line.trim().replace(/\s+/g, ' ');
/** Without numbers, and the bars that draw them. */
const shapeOf = (line) => squeezed(line.replace(/0x[\da-f]+|(?<![a-z\d])[<+-]?\d[\d,.]*/g, 'N').replace(/#+$/, ''));

/** The lines of a block that the output does not have, in that order. */
export function linesNotShown({ label, code }, output) {
  const normal = label === 'output' ? squeezed : shapeOf;
  const lines = output.split('\n').map(normal);
  let next = 0;
  return code.split('\n').filter((line) => {
    if (line === '') return false;
    const place = lines.indexOf(normal(line), next);
    next = Math.max(next, place + 1);
    return place < 0;
  });
}
