// npm run studies [-- [--quick] STUDY...]
// Writes a page in docs/studies for each study, or for those that are named, from what `reproduce` finds; and their index.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Block } from '../src/experiments/report/blocks.ts';
import { verdictPage } from '../src/experiments/studies/document.ts';
import { studies } from '../src/experiments/studies/studies.ts';
import type { Study } from '../src/experiments/studies/study.ts';
import { packagePath } from '../src/toolchain/package-files.ts';

const FOLDER = packagePath('docs', 'studies');
const INTRODUCTION = `# Studies

Each page sets a paper's claims beside what manymips measures. \`manymips reproduce STUDY\` gives the same table, and
with \`--out FOLDER\` the plots; [comparing.md](comparing.md#studies) explains the command and how to add a study.
A verdict is computed from the tolerance beside it, and no model is tuned to meet one. The figures are simulated, so they
are the same on every computer. \`npm run studies\` writes these pages.`;

function markdown(block: Block): string {
  if (block.kind === 'plot') return '';
  if (block.kind !== 'table') return block.kind === 'title' ? `# ${block.text}` : block.text;
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  const rule = block.headings.map((_, column) => (block.textColumns.includes(column) ? '---' : '--:'));
  return [block.headings, rule, ...block.rows].map(line).join('\n');
}

function pageOf(study: Study, quick: boolean): string {
  const args = [packagePath('dist/manymips.js'), 'reproduce', '--json', ...(quick ? ['--quick'] : []), study.name];
  const { claims } = JSON.parse(
    execFileSync(process.execPath, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }),
  );
  const source = quick ? ['These figures are from `--quick`.'] : [];
  return [...verdictPage(study, claims, quick).map(markdown), ...source].join('\n\n');
}

/** A row of the index, with the verdicts as the study's page has them. */
function indexRow({ name, summary }: Study): string {
  const page = readFileSync(join(FOLDER, `${name}.md`), 'utf8');
  const counts = ['holds', 'differs', 'constant'].map((verdict) => page.split(`| ${verdict} |`).length - 1);
  return `| [${name}](studies/${name}.md) | ${summary} | ${counts.join(' | ')} |`;
}

const words = process.argv.slice(2);
const named = words.filter((word) => word !== '--quick').map((name) => studies.get(name));
mkdirSync(FOLDER, { recursive: true });
for (const study of named.length === 0 ? studies.entries : named) {
  writeFileSync(join(FOLDER, `${study.name}.md`), `${pageOf(study, words.includes('--quick'))}\n`);
}
const heading = ['| Study | Subject | Hold | Differ | Constants |', '| --- | --- | --: | --: | --: |'];
writeFileSync(`${FOLDER}.md`, `${INTRODUCTION}\n\n${[...heading, ...studies.entries.map(indexRow)].join('\n')}\n`);
