import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** A real `import()`, which the launcher hands to the bundle. The bundle's own become `require()`. */
declare const importModule: (url: string) => Promise<unknown>;

/** The path of a file that ships with manymips, whether this code runs from src/ or from dist/. */
export function packagePath(...parts: string[]): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'programs')) && folder !== dirname(folder)) folder = dirname(folder);
  return join(folder, ...parts);
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version;
}

/** The ES module that the build makes of `NAME.entry.ts`, for `new Worker()`. */
export function builtEntry(name: string): URL {
  return pathToFileURL(packagePath('dist', `${name}.mjs`));
}

export function importEntry<Exports>(name: string): Promise<Exports> {
  return importModule(builtEntry(name).href) as Promise<Exports>;
}
