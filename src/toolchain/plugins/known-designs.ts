// The designs that this process knows: the built-in ones, and those of its plug-ins. Every thread that it starts
// inherits the plug-ins.
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import type { Catalog, Named } from '../../base/design.ts';
import { InputError, quote } from '../../base/errors.ts';
import type { TrafficDesigns } from '../../machine/traffic/plan.ts';
import { builtInNetworkDesigns } from '../../noc/designs.ts';
import { patterns } from '../../noc/traffic/patterns.ts';
import type { CompiledPlugin } from './compile.ts';
import { blamed, evaluatePlugin } from './evaluate.ts';
import { guarded } from './guards.ts';

const INHERITED = 'manymips plug-ins';

type Catalogs = Record<string, Catalog<Named>>;

let catalogs: Catalogs = { ...builtInNetworkDesigns, patterns };
/** How many of the plug-ins are in `catalogs`. */
let evaluated = 0;

export function installedPlugins(): readonly CompiledPlugin[] {
  return (getEnvironmentData(INHERITED) as CompiledPlugin[] | undefined) ?? [];
}

export function pluginPaths(): string[] {
  return installedPlugins().map(({ path }) => path);
}

function withPlugin(before: Catalogs, plugin: CompiledPlugin): Catalogs {
  const after = { ...before };
  for (const [kind, designs] of Object.entries<readonly Named[]>(evaluatePlugin(plugin, Object.keys(before)))) {
    for (const design of designs) {
      if (after[kind].find(design.name) !== undefined) {
        const clash = `there is already a ${after[kind].kind} ${design.name}`;
        throw new InputError(`the plug-in ${quote(plugin.path)} cannot be used: ${clash}. Give yours another name.`);
      }
      after[kind] = after[kind].with(guarded(kind, design));
    }
  }
  return after;
}

export function knownDesigns(): TrafficDesigns {
  for (const plugin of installedPlugins().slice(evaluated)) {
    catalogs = withPlugin(catalogs, plugin);
    evaluated++;
  }
  const { patterns: allPatterns, ...network } = catalogs;
  return { network, patterns: allPatterns } as unknown as TrafficDesigns;
}

/** Throws an `InputError` if the plug-in cannot be used, and then changes nothing. One that is installed already is passed over. */
export function installPlugin(plugin: CompiledPlugin): void {
  if (installedPlugins().some(({ code }) => code === plugin.code)) return;
  knownDesigns();
  catalogs = withPlugin(catalogs, plugin);
  evaluated++;
  setEnvironmentData(INHERITED, [...installedPlugins(), plugin]);
}

/** The error as the user should see it, if it is theirs to mend: bad input, or a mistake in a plug-in. */
export function asInputError(error: unknown): InputError | undefined {
  if (error instanceof InputError) return error;
  return installedPlugins()
    .map((plugin) => blamed(plugin, error))
    .find((each) => each !== undefined);
}
