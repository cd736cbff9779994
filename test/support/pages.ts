// The manual, as tests read it.
import { readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../../src/toolchain/package-files.ts';

const FENCE = /^ *```(.*)\n([\s\S]*?)^ *```/gm;

export const pages = [
  'README.md',
  ...readdirSync(packagePath('docs'), { recursive: true }).flatMap((name) =>
    name.endsWith('.md') ? `docs/${name}` : [],
  ),
];

export const textOf = (page) => readFileSync(packagePath(page), 'utf8');
export const proseOf = (page) => textOf(page).replace(FENCE, '');

/** A fence may have a label after its language, as in "c ring.c" or "text output". */
export function blocksOf(page) {
  return [...textOf(page).matchAll(FENCE)].map(([, info, code]) => {
    const [language, label] = info.trim().split(/\s+/);
    return { language, label, code };
  });
}

export function fileIn(page, name) {
  const block = blocksOf(page).find(({ label }) => label === name);
  if (block === undefined) throw new Error(`${page} has no block with the label ${name}`);
  return block.code;
}

/** What stands between single backticks. */
export function spansOf(page) {
  return [...proseOf(page).matchAll(/`([^`]+)`/g)].map(([, span]) => span.replace(/\s+/g, ' '));
}
