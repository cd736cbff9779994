// A network's graph, in any of three forms: ours (YAML or JSON), a table of links, or BookSim's anynet.
import { InputError, quote, unknownName } from '../base/errors.ts';
import { withOrigin } from '../base/lists.ts';
import type { GivenSettings } from '../base/settings.ts';
import { isAnynet, readAnynet } from './anynet.ts';
import { plain, type TextFile, textFile, wholeText } from './lines.ts';
import { readKeys } from './settings-file.ts';
import { optional, readRows, type TableFormat, wholeColumn } from './table-rows.ts';

const MAX_BYTES = 16 * 2 ** 20;
const MOST_LINKS = 2 ** 19;
const KEYS = ['routers', 'links', 'nodes', 'positions'];

const LINK_TABLE: TableFormat<number> = {
  columns: [
    wholeColumn('from', 'source', 'src', 'a'),
    wholeColumn('to', 'destination', 'dest', 'dst', 'target', 'b'),
    optional(wholeColumn('cycles', 'delay', 'latency')),
  ],
};

async function readOurs(file: TextFile): Promise<GivenSettings> {
  const entries = Object.entries(await readKeys(file, 'links: [[0, 1]]'));
  const stray = entries.find(([key]) => !KEYS.includes(key.toLowerCase()));
  if (stray !== undefined) {
    throw new InputError(
      `the graph ${quote(file.path)} has an ${unknownName('key', stray[0], ['schema', ...KEYS]).message}`,
    );
  }
  return Object.fromEntries(entries.map(([key, value]) => [`topology.${key.toLowerCase()}`, value]));
}

/** The settings of the topology `graph` that a file stands for. */
export async function readGraphFile(path: string): Promise<GivenSettings> {
  const unread = textFile(path, 'the graph', MAX_BYTES);
  const text = plain(wholeText(unread));
  const file = { ...unread, pieces: [text] };
  if (isAnynet(text)) return readAnynet(file);
  if (/\b(schema|routers|links|nodes)["']?[^\S\n]*:/i.test(text.replace(/#.*/g, ''))) return readOurs(file);
  const { rows, lines } = readRows(file, LINK_TABLE, MOST_LINKS);
  const links = rows.map((row) => row.filter((value) => value !== undefined));
  return { 'topology.links': withOrigin(links, { file: path, lines }) };
}
