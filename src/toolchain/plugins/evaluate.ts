// Runs a compiled plug-in, checks what it exports, and traces an error back to its source.
import { createRequire, SourceMap } from 'node:module';
import { resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import { InputError, printable, quote, unknownName } from '../../base/errors.ts';
import type { Plugin } from '../../noc/plugin.ts';
import * as api from '../../noc/plugin-api.ts';
import { API_NAME, type CompiledPlugin } from './compile.ts';
import { lackIn } from './guards.ts';

const NAME = /^[a-z][a-z0-9-]{0,39}$/;
const EXAMPLE = 'export default definePlugin({ routers: [mine] })';

/** What a design of each kind must have beside its name, summary and settings, with the type. */
const MEMBERS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  routers: { counters: 'object', plan: 'function' },
  topologies: { routing: 'string', build: 'function' },
  routing: { unmetNeed: 'function', build: 'function' },
  gating: { counters: 'object', domain: 'function', plan: 'function' },
  patterns: { create: 'function' },
};

/** The script's name in a stack trace. */
function scriptName({ path }: CompiledPlugin): string {
  return `plugin:${encodeURIComponent(path)}`;
}

/** An error that came out of this plug-in's code, as one line with its place in the source. */
export function blamed(plugin: CompiledPlugin, error: unknown): InputError | undefined {
  const [, frame] = String((error as Error)?.stack).split(`${scriptName(plugin)}:`);
  if (frame === undefined) return undefined;
  const [line, column] = frame.split(':', 2).map((digits) => Number.parseInt(digits, 10) - 1);
  const source = new SourceMap(JSON.parse(plugin.sourceMap)).findEntry(line, column);
  const place = 'originalSource' in source ? ` at ${source.originalSource}, line ${source.originalLine + 1}` : '';
  return new InputError(printable(`the plug-in ${quote(plugin.path)} failed${place}: ${(error as Error).message}`));
}

function exportsOf(plugin: CompiledPlugin): unknown {
  const module = { exports: {} as { default?: unknown } };
  const ownRequire = createRequire(resolve(plugin.path));
  const require = (name: string): unknown => (name === API_NAME ? api : ownRequire(name));
  try {
    compileFunction(plugin.code, ['module', 'exports', 'require'], { filename: scriptName(plugin) })(
      module,
      module.exports,
      require,
    );
  } catch (error) {
    throw blamed(plugin, error) ?? new InputError(`the plug-in ${quote(plugin.path)} threw ${quote(error)}.`);
  }
  return module.exports.default ?? module.exports;
}

function flawOf(kind: string, design: Record<string, unknown> | null): string | undefined {
  const name = design?.name;
  if (typeof name !== 'string' || !NAME.test(name) || name === 'all') {
    return `one of its ${kind} is named ${quote(name)}. Use up to 40 small letters, digits and hyphens, but not "all".`;
  }
  const lack = lackIn(design, { summary: 'string', settings: 'object', ...MEMBERS[kind] });
  if (lack !== undefined) return `${name} has ${lack}.`;
  const settings = Object.entries((design?.settings ?? {}) as Record<string, { safeParse?: unknown } | null>);
  const [bad] = settings.find(([, setting]) => typeof setting?.safeParse !== 'function') ?? [];
  return bad && `the setting ${quote(bad)} of ${name} is not declared. Make it with integer, real, flag or choice.`;
}

function flawsOf(exported: unknown, kinds: readonly string[]): (string | undefined)[] {
  const lists = Object.entries(exported ?? {});
  if (lists.length === 0) return [`it exports no design. End it with a line such as: ${EXAMPLE}`];
  return lists.flatMap(([kind, designs]) => {
    if (!kinds.includes(kind)) return `${unknownName('kind of design', kind, kinds).message} For example: ${EXAMPLE}`;
    return Array.isArray(designs) ? designs.map((design) => flawOf(kind, design)) : `${kind} must be a list.`;
  });
}

/** `kinds` are those of which a plug-in may add designs. */
export function evaluatePlugin(plugin: CompiledPlugin, kinds: readonly string[]): Plugin {
  const exported = exportsOf(plugin);
  const flaw = flawsOf(exported, kinds).find((each) => each !== undefined);
  if (flaw !== undefined) throw new InputError(`the plug-in ${quote(plugin.path)} cannot be used: ${flaw}`);
  return exported as Plugin;
}
