// The table of cores: its columns, and the order and choice of its rows.
import { formatBytes } from '../base/setting-types.ts';
import { filterOf } from './filter.ts';
import type { CoreRow, Frame, Scene } from './protocol.ts';
import { compact, roughPercent } from './screen/numbers.ts';
import { Colour, DOINGS, doingStyle } from './screen/theme.ts';
import { bar, type Column } from './screen/widgets.ts';

export interface TableRow extends CoreRow {
  readonly node: number;
  readonly doing: number;
  readonly busy: number;
  /** Flits per cycle. */
  readonly sent: number;
  readonly received: number;
}

export interface TableChoice {
  column: number;
  descending: boolean;
  filter: string;
  row: number;
}

type SortedColumn = Column<TableRow> & { key(row: TableRow): number | string };

function numbers(
  title: string,
  width: number,
  figureOf: (row: TableRow) => number | string | null | undefined,
  format: (value: number) => string = String,
): SortedColumn {
  const cell = (row: TableRow): string => {
    const value = figureOf(row) ?? '';
    return typeof value === 'number' ? format(value) : value;
  };
  const key = (row: TableRow): number => {
    const value = figureOf(row);
    return typeof value === 'number' ? value : -1;
  };
  return { title, width, alignsRight: true, cell, key };
}

function words(title: string, width: number, textOf: (row: TableRow) => string): SortedColumn {
  return { title, width, grows: true, cell: textOf, key: textOf };
}

export const CORE_COLUMNS: readonly SortedColumn[] = [
  numbers('rank', 5, ({ rank }) => rank),
  {
    title: 'state',
    width: 10,
    cell: ({ doing }) => [[DOINGS[doing].name, doingStyle(doing)]],
    key: ({ doing }) => doing,
  },
  {
    title: 'busy',
    width: 10,
    cell: ({ busy }) => [...bar(busy, 5, Colour.Green), roughPercent(busy).padStart(5)],
    key: ({ busy }) => busy,
  },
  words('MPI call', 13, ({ call }) => call?.name ?? ''),
  numbers('peer', 5, ({ call }) => call?.peer),
  words('function', 11, (row) => row.function),
  words('line', 18, ({ where }) => where),
  numbers('instr', 6, ({ instructions }) => instructions, compact),
  numbers('tag', 4, ({ call }) => call?.tag),
  numbers('size', 7, ({ call }) => call?.bytes, formatBytes),
  numbers('flits out/cycle', 16, ({ sent }) => sent, compact),
  numbers('flits in/cycle', 15, ({ received }) => received, compact),
  numbers('node', 5, ({ node }) => node),
];

const collator = new Intl.Collator('en', { numeric: true });

export function coreRows({ nodeOfRank }: Scene, frame: Frame, choice: TableChoice): TableRow[] {
  const matches = filterOf(choice.filter);
  const { key } = CORE_COLUMNS[choice.column];
  const order = (one: TableRow, other: TableRow): number => {
    const [a, b] = [key(one), key(other)];
    return typeof a === 'string' ? collator.compare(a, b as string) : a - (b as number);
  };
  return (frame.cores ?? [])
    .map((core): TableRow => {
      const node = nodeOfRank[core.rank];
      return {
        ...core,
        node,
        doing: frame.doing[core.rank],
        busy: frame.busy[core.rank],
        sent: frame.sent[node],
        received: frame.received[node],
      };
    })
    .filter((row) =>
      matches(row.rank, () => `${DOINGS[row.doing].name} ${row.call?.name ?? ''} ${row.function} ${row.where}`),
    )
    .sort((one, other) => (choice.descending ? order(other, one) : order(one, other)));
}
