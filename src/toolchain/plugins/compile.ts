// Makes one script of a plug-in and the files that it imports. That is plain data, so it can go to other threads and
// machines, and a later edit of the file cannot reach a sweep that is under way.
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuildFailure, Message } from 'esbuild';
import { InputError, printable, quote } from '../../base/errors.ts';
import { readText } from '../../formats/files.ts';

const MAX_PLUGIN_BYTES = 16 * 2 ** 20;
const ENDING = /\.[cm]?[jt]s$/i;
export const API_NAME = 'manymips';

export interface CompiledPlugin {
  /** As the user gave it. */
  readonly path: string;
  /** A CommonJS module, which requires only the API and Node's own modules. */
  readonly code: string;
  readonly sourceMap: string;
}

function described({ text, location }: Message): string {
  return printable(location === null ? text : `${location.file}, line ${location.line}: ${text}`);
}

export function compilePlugin(path: string): CompiledPlugin {
  if (!ENDING.test(path)) throw new InputError(`the plug-in ${quote(path)} is no script. Name a .ts or .js file.`);
  const contents = readText(path, 'the plug-in', MAX_PLUGIN_BYTES);
  const esbuild: typeof import('esbuild') = createRequire(import.meta.url)('esbuild');
  try {
    const { outputFiles } = esbuild.buildSync({
      stdin: { contents, sourcefile: resolve(path), resolveDir: dirname(resolve(path)), loader: 'ts' },
      outfile: 'plugin.js',
      write: false,
      bundle: true,
      external: [API_NAME],
      define: { 'import.meta.url': JSON.stringify(pathToFileURL(path).href) },
      format: 'cjs',
      platform: 'node',
      target: 'node20',
      sourcemap: 'external',
      sourcesContent: false,
      // Fields that are assigned once, in the constructor, are what V8 treats as constants.
      tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, alwaysStrict: true } },
      logLevel: 'silent',
    });
    const textOf = (ending: string): string => outputFiles.find((file) => file.path.endsWith(ending))?.text as string;
    return { path, code: textOf('.js'), sourceMap: textOf('.map') };
  } catch (error) {
    const [first] = (error as BuildFailure).errors ?? [];
    if (first === undefined) throw error;
    throw new InputError(`the plug-in ${quote(path)} does not compile: ${described(first)}. Correct it there.`);
  }
}
