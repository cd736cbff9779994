import { printable } from '../../base/errors.ts';
import { alignedRows, wrap } from '../../base/text.ts';
import type { Block, Table } from './blocks.ts';

function tableLines({ caption, headings, rows, textColumns }: Table): string[] {
  const numeric = [...headings.keys()].filter((column) => !textColumns.includes(column));
  const lines = alignedRows(
    [headings, ...rows].map((row) => row.map(printable)),
    numeric,
  );
  return [printable(caption), ...lines.map((line) => `  ${line}`)];
}

function linesOf(block: Block, width: number): string[] {
  if (block.kind === 'table') return tableLines(block);
  if (block.kind === 'plot' || block.kind === 'listing') return [];
  const text = printable(block.text);
  if (block.kind === 'title') return [text, '='.repeat(Math.min(width, text.length))];
  if (block.kind === 'heading') return [`-- ${text} `.padEnd(width, '-')];
  return wrap(block.kind === 'warning' ? `Warning: ${text}` : text, width);
}

/** For a terminal. Prose is wrapped at `width`. */
export function plainText(blocks: readonly Block[], width: number): string {
  return blocks
    .map((block) => linesOf(block, width).join('\n'))
    .filter(Boolean)
    .join('\n\n');
}
