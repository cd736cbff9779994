// The files of source routing and of table routing.
import { InputError, quote } from '../base/errors.ts';
import { withOrigin } from '../base/lists.ts';
import { requireTableSchema } from '../base/schema.ts';
import type { GivenSettings } from '../base/settings.ts';
import { grouped } from '../base/text.ts';
import { forEachLine, lineError, textFile } from './lines.ts';
import { optional, readRows, type TableFormat, wholeColumn } from './table-rows.ts';

const MAX_BYTES = 64 * 2 ** 20;
const MOST_ENTRIES = 2 ** 20;

const ROUTE_TABLE: TableFormat<number> = {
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
  const { rows, lines } = readRows(textFile(path, 'the route table', MAX_BYTES), ROUTE_TABLE, MOST_ENTRIES);
  const entries = rows.map((row) => {
    const fields = row.map((value, column) => [ROUTE_TABLE.columns[column].names[0], value]);
    return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
  });
  return { 'routing.entries': withOrigin(entries, { file: path, lines }) };
}

/** A route on each line. Lines above the first that starts with a digit are titles; a spreadsheet's padding is dropped. */
export function readRouteList(path: string): GivenSettings {
  const file = textFile(path, 'the list of routes', MAX_BYTES);
  const routes: string[] = [];
  const lines: number[] = [];
  forEachLine(file, (text, line) => {
    if (line === 1) requireTableSchema(file.what, path, text);
    const route = (text.replace(/(#|\/\/).*/, '').match(/[^\s",;]+/g) ?? []).join(' ');
    if (route === '' || (routes.length === 0 && !/^\d/.test(route))) return;
    if (routes.push(route) > MOST_ENTRIES)
      throw lineError(file, line, `there are over ${grouped(MOST_ENTRIES)} routes. Use fewer`);
    lines.push(line);
  });
  if (routes.length === 0) {
    throw new InputError(`the list of routes ${quote(path)} has none. Write one on each line, as in "0 4 5 1".`);
  }
  return { 'routing.routes': withOrigin(routes, { file: path, lines }) };
}
