import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { splitWords } from '../src/base/text.ts';
import { packagePath } from '../src/toolchain/package-files.ts';
import { CROSS_COMPILER } from './support/mpi.ts';
import { describeWith, manymips, scratchFolder } from './support/tools.ts';

const folder = scratchFolder();
const pages = [
  'README.md',
  ...readdirSync(packagePath('docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];
const textOf = (page) => readFileSync(packagePath(page), 'utf8');
const blocksOf = (page, language) =>
  [...textOf(page).matchAll(/^```(\w*)\n([\s\S]*?)^```/gm)].flatMap(([, own, code]) => (own === language ? code : []));
const anchorsOf = (page) =>
  [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link leads to a file, and to a heading that it has', () => {
  const broken = pages.flatMap((page) =>
    [
      ...textOf(page)
        .replace(/^```[\s\S]*?^```|`[^`\n]*`/gm, '')
        .matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g),
    ].flatMap(([link, path, anchor]) => {
      const target = path === '' ? page : join(dirname(page), path);
      const isSound = existsSync(packagePath(target)) && (anchor === undefined || anchorsOf(target).includes(anchor));
      return isSound ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

describeWith([CROSS_COMPILER], 'the tutorial', () => {
  test('works, command by command, and shows what it says', () => {
    writeFileSync(join(folder, 'ring.c'), blocksOf('docs/tutorial.md', 'c')[0]);
    const lines = blocksOf('docs/tutorial.md', 'sh').join('').trim().split('\n');
    const results = lines.map((line) => manymips(splitWords(line).slice(1), { cwd: folder }));
    expect(results.map(({ status }) => status)).toEqual(lines.map(() => 0));
    const [, run, routers, , , placed] = results;
    // Four laps, each of which adds the ranks from 0 to 15.
    expect(run.stdout).toBe(`the token holds ${4 * 120}\n`);
    expect(routers.stdout).toMatch(/1 {2}dynamic-voq.*\n.*2 {2}ibr3.*\n.*3 {2}ibr5/);
    expect(existsSync(join(folder, 'results/report.html'))).toBe(true);
    const hops = ({ stderr }) => Number(/through ([\d.]+) routers/.exec(stderr)[1]);
    expect(hops(placed)).toBeLessThan(hops(run));
  });
});
