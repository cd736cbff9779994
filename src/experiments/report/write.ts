import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { writeAtomically } from '../../formats/files.ts';
import { builtEntry } from '../../toolchain/package-files.ts';
import type { Block, Plot } from './blocks.ts';
import { htmlPage } from './html.ts';
import { latexTables } from './latex.ts';

/** Lists the plots of the last report, which are the only files that a new one may remove. */
const PLOT_LIST = '.plots';
const PLOT_FILE = /^[\w-]+\.svg$/;

async function draw(plots: readonly Plot[]): Promise<Map<Plot, string>> {
  const worker = new Worker(builtEntry('plots'), { execArgv: [], workerData: plots.map(({ spec }) => spec) });
  const [drawings] = await once(worker, 'message');
  return new Map(plots.map((plot, index) => [plot, drawings[index]]));
}

function earlierPlots(out: string): string[] {
  try {
    return readFileSync(join(out, PLOT_LIST), 'utf8')
      .split('\n')
      .filter((name) => PLOT_FILE.test(name));
  } catch {
    return [];
  }
}

export function writeFiles(out: string, files: Readonly<Record<string, string | Uint8Array>>): void {
  for (const [name, data] of Object.entries(files)) writeAtomically(join(out, name), 'the result', data);
}

/** Writes report.html, its tables as LaTeX and each of its plots as SVG. Returns the page's path. */
export async function writeReport(out: string, blocks: readonly Block[]): Promise<string> {
  const drawings = await draw(blocks.filter((block) => block.kind === 'plot'));
  const plots = Object.fromEntries([...drawings].map(([{ name }, svg]) => [`${name}.svg`, svg]));
  for (const stale of earlierPlots(out).filter((name) => !(name in plots))) rmSync(join(out, stale), { force: true });
  writeFiles(out, {
    ...plots,
    [PLOT_LIST]: Object.keys(plots).join('\n'),
    'tables.tex': latexTables(blocks),
    'report.html': htmlPage(blocks, drawings),
  });
  return join(out, 'report.html');
}
