import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { pages, proseOf, spansOf } from '../support/pages.ts';

const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

function linksOf(page) {
  const links = proseOf(page)
    .replace(/`[^`\n]*`/g, '')
    .matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g);
  return [...links].map(([, path, anchor]) => ({ target: path === '' ? page : join(dirname(page), path), anchor }));
}

test('every link leads to a file, and to a heading that it has', () => {
  const isSound = ({ target, anchor }) =>
    existsSync(packagePath(target)) && (anchor === undefined || anchorsOf(target).includes(anchor));
  expect(pages.flatMap((page) => linksOf(page).flatMap((link) => (isSound(link) ? [] : { page, ...link })))).toEqual(
    [],
  );
});

test('links lead from the README to every page', () => {
  const reached = new Set(['README.md']);
  for (const page of reached) for (const { target } of linksOf(page)) if (pages.includes(target)) reached.add(target);
  expect(pages.filter((page) => !reached.has(page))).toEqual([]);
});

test('every source file that a page names exists', () => {
  /** A path may start from the root, or from the folder that its page is about. */
  const starts = ['', 'src', 'src/noc', 'src/dashboard', 'src/runtime/guest', 'src/runtime/guest/include'];
  const toBeWritten = ['src/noc/router/combined.ts'];
  const isPath = (span) => /^(src|test|bench|scripts)\/[a-z\d/.-]+$|^[a-z-]+\/[a-z\d/-]+\.(tsx?|h)$/.test(span);
  const isMissing = (path) =>
    !toBeWritten.includes(path) && !starts.some((start) => existsSync(packagePath(start, path)));
  const missingIn = (page) => spansOf(page).filter((span) => isPath(span) && isMissing(span));
  expect(pages.flatMap((page) => missingIn(page).map((path) => `${page}: ${path}`))).toEqual([]);
});
