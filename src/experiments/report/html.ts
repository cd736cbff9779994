// One page that needs nothing else. It has no script, and its policy forbids any, and any request.
import { printable } from '../../base/errors.ts';
import type { Block, Plot, Table, Text } from './blocks.ts';

const STYLE = `
body { font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif; color: #1c1c1c; background: #fff;
  max-width: 1040px; margin: 2rem auto; padding: 0 1.25rem; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; line-height: 1.25; margin-bottom: .5rem; }
h2 { font-size: 1.2rem; margin-top: 2.5rem; padding-top: .75rem; border-top: 1px solid #ccc; }
p { max-width: 50rem; }
.note { color: #555; font-size: .9rem; }
.warning { background: #fff6e0; border-left: 4px solid #e69f00; padding: .4rem .75rem; }
.table { overflow-x: auto; margin: 1.25rem 0; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: .92rem; overflow-wrap: normal;
  border-top: 2px solid #333; border-bottom: 2px solid #333; }
caption { text-align: left; font-weight: 600; padding-bottom: .3rem; white-space: nowrap; }
th, td { padding: .2rem .7rem; text-align: right; vertical-align: top; }
th, td:not(.long) { white-space: nowrap; }
.long { min-width: 15rem; }
th { border-bottom: 1px solid #333; font-weight: 600; }
.text { text-align: left; }
tbody tr:nth-child(even) { background: #f6f6f6; }
figure { margin: 1.5rem 0; }
figcaption { font-weight: 600; font-size: .92rem; margin-bottom: .4rem; }
svg { max-width: 100%; height: auto; }
pre { background: #f4f4f4; padding: .6rem .8rem; white-space: pre-wrap; max-height: 20rem; overflow-y: auto; }
@media print { table, figure { break-inside: avoid; } }`;

/** A longer cell may be wrapped. */
const SHORT_CELL_CHARACTERS = 32;

const ELEMENTS: Record<Text['kind'], string> = {
  title: 'h1',
  heading: 'h2',
  paragraph: 'p',
  note: 'p',
  warning: 'p',
  listing: 'pre',
};

function escaped(text: string): string {
  return text.replace(/[^\n\t]+/g, printable).replace(/[&<>"']/g, (special) => `&#${special.charCodeAt(0)};`);
}

function tableHtml({ caption, headings, rows, textColumns }: Table): string {
  const classOf = (cell: string, column: number): string =>
    textColumns.includes(column) ? ` class="text${cell.length > SHORT_CELL_CHARACTERS ? ' long' : ''}"` : '';
  const line = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell, column) => `<${tag}${classOf(cell, column)}>${escaped(cell)}</${tag}>`).join('')}</tr>`;
  const body = rows.map((row) => line('td', row)).join('\n');
  return `<div class="table"><table><caption>${escaped(caption)}</caption>
<thead>${line('th', headings)}</thead>
<tbody>${body}</tbody></table></div>`;
}

function blockHtml(block: Block, drawings: ReadonlyMap<Plot, string>): string {
  if (block.kind === 'table') return tableHtml(block);
  if (block.kind === 'plot')
    return `<figure><figcaption>${escaped(block.caption)}</figcaption>${drawings.get(block)}</figure>`;
  const element = ELEMENTS[block.kind];
  return `<${element} class="${block.kind}">${escaped(block.text)}</${element}>`;
}

/** `drawings` holds the SVG of each plot. The first block is the title. */
export function htmlPage(blocks: readonly Block[], drawings: ReadonlyMap<Plot, string>): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped((blocks[0] as Text).text)}</title>
<style>${STYLE}
</style>
</head>
<body>
${blocks.map((block) => blockHtml(block, drawings)).join('\n')}
</body>
</html>
`;
}
