// The area and clock that each design's paper gives. No simulation produces them, and the ranking does not use them.
import { groupBy, grouped } from '../../base/text.ts';
import type { RouterCost } from '../../noc/router/router.ts';
import { type Block, tableOf, textColumn, texts } from '../report/blocks.ts';
import type { Row } from './row.ts';

interface Costed {
  readonly design: string;
  readonly cost: RouterCost;
}

function quantity(figure: RouterCost['area']): string {
  if (figure === undefined) return '-';
  return `${figure.value >= 1000 ? grouped(figure.value) : Number(figure.value.toPrecision(4))} ${figure.unit}`;
}

function sourceOf({ cost }: Costed): string {
  return `${cost.process}, from ${cost.source}`;
}

/** A table for each paper and process, so that figures which cannot be compared never share a column. */
export function costBlocks(rows: readonly Row[]): Block[] {
  const all = rows.flatMap(({ design, name, machine }) =>
    machine?.cost === undefined ? [] : [{ design: design || machine.router || name, cost: machine.cost }],
  );
  const distinct = [...groupBy(all, (each) => JSON.stringify(each)).values()].map(([first]) => first);
  const bySource = groupBy(distinct, sourceOf);
  if (bySource.size === 0) return [];
  const tables = [...bySource].flatMap(([source, designs]) => [
    ...tableOf(source, designs, [
      textColumn('design', ({ design }) => design),
      textColumn('area of a router', ({ cost }) => quantity(cost.area)),
      textColumn('fastest clock', ({ cost }) => quantity(cost.clock)),
    ]),
    ...texts('note', ...new Set(designs.map(({ cost }) => cost.caveat ?? ''))),
  ]);
  const apart = `These ${bySource.size} tables come from different papers and processes: set no figure of one against a figure of another.`;
  return [
    ...texts('heading', 'Area and clock, as the papers give them'),
    ...tables,
    ...texts('warning', bySource.size > 1 ? apart : ''),
  ];
}
