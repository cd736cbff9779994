// The manual's figures that a change to a model or to the runtime would outdate first.
import { expect, test } from 'vitest';
import { textOf } from '../support/pages.ts';
import { manymips } from '../support/tools.ts';

const regionCycles = (...args) => JSON.parse(manymips(['run', '--json', ...args]).stdout).region.cycles;

test("programs.md has each program's cycles on 4x4", () => {
  const rows = [...textOf('docs/programs.md').matchAll(/^\| `([\w-]+)` +\| +([\d,.]+) \|/gm)];
  const measured = rows.map(([, name, figure]) => {
    const digits = figure.includes('.') ? 1 : 0;
    return `${name} ${(regionCycles(name) / 1000).toFixed(digits)}`;
  });
  expect(rows).not.toEqual([]);
  expect(rows.map(([, name, figure]) => `${name} ${figure.replace(',', '')}`)).toEqual(measured);
});
