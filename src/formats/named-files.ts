// Settings that name a file are replaced by what it holds. So the simulation reads no file, and a result's settings
// rerun it when the file has gone.
import { InputError } from '../base/errors.ts';
import { flattenSettings, type GivenSettings, SettingsReader } from '../base/settings.ts';
import { overridesSetting } from '../noc/overrides.ts';
import { readEnergyFile } from './energy-file.ts';
import { readGraphFile } from './graph-file.ts';
import { readRouteList, readRouteTable } from './route-files.ts';
import { readTaskFile } from './task-graph.ts';

interface NamedFile {
  /** The settings that the file replaces, whether or not it has them. Any other that is given beats the file's. */
  readonly fills: readonly string[];
  /** `design` is the name that is given for the key's section, if any. */
  read(path: string, design: string | undefined): GivenSettings | Promise<GivenSettings>;
}

/** A graph, for the keys that begin with `prefix`. */
function graphFile(prefix: string, remedy: string): NamedFile {
  return {
    fills: ['name', 'routers', 'links', 'nodes', 'positions'].map((name) => `${prefix}topology.${name}`),
    async read(path, design = 'graph'): Promise<GivenSettings> {
      if (design !== 'graph') throw new InputError(`${prefix}topology.file is for the topology graph. Use ${remedy}.`);
      const entries = Object.entries({ 'topology.name': design, ...(await readGraphFile(path)) });
      return Object.fromEntries(entries.map(([key, value]) => [prefix + key, value]));
    },
  };
}

const NAMED_FILES: Readonly<Record<string, NamedFile>> = {
  topology: graphFile('', '--topology graph'),
  'tier.topology': graphFile('tier.', 'tier.topology.name=graph'),
  routing: {
    fills: ['routing.routes', 'routing.entries'],
    read(path, design): GivenSettings {
      if (design === 'source') return readRouteList(path);
      if (design === 'table') return readRouteTable(path);
      throw new InputError('routing.file holds whole routes or a table. Say which, with --routing source or table.');
    },
  },
  energy: { fills: ['energy.table'], read: readEnergyFile },
  tasks: { fills: ['tasks.flows'], read: readTaskFile },
};

async function overridesWithFilesRead(given: unknown): Promise<unknown> {
  const overrides = new SettingsReader({ overrides: given }).read('overrides', overridesSetting);
  if (!/\bfile"/i.test(JSON.stringify(overrides))) return given;
  return Promise.all(overrides.map(async (each) => ({ ...each, set: await withFilesRead(flattenSettings(each.set)) })));
}

export async function withFilesRead(given: GivenSettings): Promise<GivenSettings> {
  let entries = Object.entries(given);
  for (const entry of entries) if (/^overrides$/i.test(entry[0])) entry[1] = await overridesWithFilesRead(entry[1]);
  const textOf = (key: string): string | undefined =>
    entries.findLast(([each]) => each.toLowerCase() === key)?.[1]?.toString();
  for (const [section, { fills, read }] of Object.entries(NAMED_FILES)) {
    const path = textOf(`${section}.file`);
    if (path === undefined) continue;
    const settings = await read(path, textOf(`${section}.name`)?.trim().toLowerCase());
    const replaced = [`${section}.file`, ...fills];
    entries = [...Object.entries(settings), ...entries.filter(([key]) => !replaced.includes(key.toLowerCase()))];
  }
  return Object.fromEntries(entries);
}
