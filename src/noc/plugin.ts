import type { NetworkDesigns } from './designs.ts';
import type { PatternDesign } from './traffic/pattern/pattern.ts';

/** What a plug-in file exports by default: further designs of any of the kinds that are built in. */
export type Plugin = { readonly [Kind in keyof NetworkDesigns]?: NetworkDesigns[Kind]['entries'] } & {
  readonly patterns?: readonly PatternDesign[];
};

/** Returns its argument, and gives it its type. */
export function definePlugin(plugin: Plugin): Plugin {
  return plugin;
}
