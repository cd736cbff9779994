import { printable } from '../../base/errors.ts';
import type { Block, Table } from './blocks.ts';

const SPELT_OUT: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  // After the end of a row, these would be read as its options.
  '[': '{[}',
  '*': '{*}',
  '+/-': '$\\pm$',
};

function escaped(text: string): string {
  return printable(text).replace(/\+\/-|[\\~^<>|[*&%$#_{}]/g, (special) => SPELT_OUT[special] ?? `\\${special}`);
}

function tableLines({ caption, headings, rows, textColumns }: Table): string[] {
  const line = (cells: readonly string[]): string => `    ${cells.map(escaped).join(' & ')} \\\\`;
  return [
    '\\begin{table}',
    '  \\centering',
    `  \\caption{${escaped(caption)}}`,
    `  \\begin{tabular}{${headings.map((_, column) => (textColumns.includes(column) ? 'l' : 'r')).join('')}}`,
    '    \\toprule',
    line(headings),
    '    \\midrule',
    ...rows.map(line),
    '    \\bottomrule',
    '  \\end{tabular}',
    '\\end{table}',
    '',
  ];
}

/** The tables of a report, each named after the heading that it stands under. */
export function latexTables(blocks: readonly Block[]): string {
  const lines = ['% These tables need \\usepackage{booktabs}.', ''];
  let section = '';
  for (const block of blocks) {
    if (block.kind === 'heading' || block.kind === 'title') section = block.text;
    if (block.kind === 'table') lines.push(...tableLines({ ...block, caption: `${block.caption} (${section})` }));
  }
  return lines.join('\n');
}
