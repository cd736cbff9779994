// npm run api [-- --check]
// Writes docs/api from the built declarations: every export of each library, and the plain types that those mention.
// With --check it only compares, so that no change to the public interface goes in unseen.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packagePath } from '../src/toolchain/package-files.ts';

const LIBRARIES = { manymips: 'index.d.ts', 'manymips-rtl': 'rtl/index.d.ts' };
/** The compiler starts each declaration at the margin, and indents all the rest of it but its last line. */
const DECLARATION =
  /^(?:export )?(?:declare )?(?:abstract )?(class|interface|type|function|const|enum) (\w+).*(?:\n[ }\])].*)*/gm;
const BINDINGS = /^(import|export) (?:type )?(?:\{(.*)\}|\*) from '(\..*)\.ts';/gm;

interface Declaration {
  readonly kind: string;
  readonly text: string;
  readonly file: string;
}

interface Binding {
  readonly isExport: boolean;
  /** Undefined for `export *`. */
  readonly names: Map<string, string> | undefined;
  readonly from: string;
}

function textOf(file: string): string {
  return readFileSync(file, 'utf8')
    .replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, '')
    .replace(/^ +private .*;\n/gm, '');
}

function bindingsOf(file: string): Binding[] {
  return [...textOf(file).matchAll(BINDINGS)].map(([, verb, list, from]) => {
    const pairs = list?.split(',').map((item) =>
      item
        .trim()
        .replace(/^type /, '')
        .split(' as '),
    );
    const names = pairs && new Map(pairs.map(([theirs, ours = theirs]) => [ours, theirs]));
    return { isExport: verb === 'export', names, from: join(dirname(file), `${from}.d.ts`) };
  });
}

/** What a name means in a file. An overloaded function has several declarations. */
function declarationsOf(name: string, file: string): Declaration[] {
  const own = [...textOf(file).matchAll(DECLARATION)].filter((match) => match[2] === name);
  if (own.length > 0)
    return own.map(([text, kind]) => ({ kind, text: text.replace(/^(export )?(declare )?/, ''), file }));
  return bindingsOf(file).flatMap(({ names, from }) =>
    names === undefined || names.has(name) ? declarationsOf(names?.get(name) ?? name, from) : [],
  );
}

function exportsOf(file: string): string[] {
  const own = [...textOf(file).matchAll(DECLARATION)].flatMap(([text, , name]) =>
    text.startsWith('export') ? name : [],
  );
  const passedOn = bindingsOf(file).filter(({ isExport }) => isExport);
  return [
    ...new Set([...own, ...passedOn.flatMap(({ names, from }) => (names ? [...names.keys()] : exportsOf(from)))]),
  ];
}

function reportOf(entry: string): string {
  const exported = exportsOf(entry)
    .sort()
    .flatMap((name) => declarationsOf(name, entry));
  const all = new Map(exported.map((declaration) => [declaration.text, declaration]));
  for (const { text, file } of all.values()) {
    const mentioned = [...new Set(text.match(/\b[A-Z]\w+/g))].flatMap((name) => declarationsOf(name, file));
    for (const other of mentioned) if (['interface', 'type'].includes(other.kind)) all.set(other.text, other);
  }
  const texts = [...all.keys()];
  const mentioned = ['// Not exported, but mentioned above.', ...texts.slice(exported.length).sort()];
  return `${[...texts.slice(0, exported.length).map((text) => `export ${text}`), ...mentioned].join('\n\n')}\n`;
}

for (const [name, entry] of Object.entries(LIBRARIES)) {
  const path = packagePath('docs', 'api', `${name}.txt`);
  const report = reportOf(packagePath('dist', 'types', entry));
  if (existsSync(path) && readFileSync(path, 'utf8') === report) continue;
  if (process.argv.includes('--check')) {
    console.error(
      `The exports differ from docs/api/${name}.txt. Run "npm run api", and see that the change only adds.`,
    );
    process.exitCode = 1;
  } else {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, report);
  }
}
