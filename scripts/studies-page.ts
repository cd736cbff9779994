// npm run studies [-- [--quick] STUDY...]
// Writes docs/studies.md from what `reproduce` finds. If studies are named, the sections of the others stay as they are.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import type { Block } from '../src/experiments/report/blocks.ts';
import { verdictPage } from '../src/experiments/studies/document.ts';
import { studies } from '../src/experiments/studies/studies.ts';
import type { Study } from '../src/experiments/studies/study.ts';
import { packagePath } from '../src/toolchain/package-files.ts';

const PAGE = packagePath('docs', 'studies.md');
const INTRODUCTION = `# Studies

Each section sets a paper's claims beside what manymips measures. \`manymips reproduce STUDY\` gives the same table, and
with \`--out FOLDER\` the plots; [comparing.md](comparing.md#studies) explains the command and how to add a study.
A verdict is computed from the tolerance beside it, and no model is tuned to meet one. The figures are simulated, so they
are the same on every computer. \`npm run studies\` writes this page.`;

function markdown(block: Block): string {
  if (block.kind === 'plot') return '';
  if (block.kind !== 'table') return block.kind === 'title' ? `## ${block.text}` : block.text;
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  const rule = block.headings.map((_, column) => (block.textColumns.includes(column) ? '---' : '--:'));
  return [block.headings, rule, ...block.rows].map(line).join('\n');
}

function sectionOf(study: Study, quick: boolean): string {
  const args = [packagePath('dist/manymips.js'), 'reproduce', '--json', ...(quick ? ['--quick'] : []), study.name];
  const { claims } = JSON.parse(
    execFileSync(process.execPath, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }),
  );
  const source = quick ? ['These figures are from `--quick`.'] : [];
  return [...verdictPage(study, claims, quick).map(markdown), ...source].join('\n\n');
}

const words = process.argv.slice(2);
const named = words.filter((word) => word !== '--quick').map((name) => studies.get(name));
const earlier = existsSync(PAGE) ? readFileSync(PAGE, 'utf8').split(/^(?=## )/m) : [];
const sections = studies.entries.flatMap((study) =>
  named.length === 0 || named.includes(study)
    ? sectionOf(study, words.includes('--quick'))
    : (earlier.find((section) => section.startsWith(`## ${study.name}\n`))?.trimEnd() ?? []),
);
writeFileSync(PAGE, `${[INTRODUCTION, ...sections].join('\n\n')}\n`);
