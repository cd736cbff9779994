// The files of source routing and of table routing.
import { InputError, quote } from '../base/errors.ts';
import { withOrigin } from '../base/lists.ts';
import { requireTableSchema } from '../base/schema.ts';
import type { GivenSettings } from '../base/settings.ts';
import { readText } from './files.ts';
import { optional, readRows, type TableFormat, wholeColumn } from './table-rows.ts';

const MAX_BYTES = 64 * 2 ** 20;
const MOST_ENTRIES = 2 ** 20;

const ROUTE_TABLE: TableFormat<number> = {
  what: 'the route table',
  columns: [
    wholeColumn('router', 'at', 'current'),
    wholeColumn('destination', 'dest', 'dst'),
    wholeColumn('next', 'nexthop', 'nextrouter'),
    optional(wholeColumn('vc')),
    optional(wholeColumn('source', 'src')),
    optional(wholeColumn('previous', 'from')),
  ],
};

export function readRouteTable(path: string): GivenSettings {
  const { rows, lines } = readRows(path, ROUTE_TABLE, MOST_ENTRIES);
  const entries = rows.map((row) => {
    const fields = row.map((value, column) => [ROUTE_TABLE.columns[column].names[0], value]);
    return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
  });
  return { 'routing.entries': withOrigin(entries, { file: path, lines }) };
}

/** A route on each line. Lines above the first that starts with a digit are titles; a spreadsheet's padding is dropped. */
export function readRouteList(path: string): GivenSettings {
  const all = readText(path, 'the list of routes', MAX_BYTES);
  requireTableSchema('the list of routes', path, all);
  const rows = all
    .split('\n')
    .map((text, index) => ({ words: text.replace(/(#|\/\/).*/, '').match(/[^\s",;]+/g) ?? [], line: index + 1 }))
    .filter(({ words }) => words.length > 0);
  const first = rows.findIndex(({ words }) => /^\d/.test(words.join()));
  if (first < 0) {
    throw new InputError(`the list of routes ${quote(path)} has none. Write one on each line, as in "0 4 5 1".`);
  }
  const routes = rows.slice(first);
  const origin = { file: path, lines: routes.map(({ line }) => line) };
  return {
    'routing.routes': withOrigin(
      routes.map(({ words }) => words.join(' ')),
      origin,
    ),
  };
}
