// npm run samples
// Adds what is missing in test/stored/fixtures: a sample of each format's present version, and what opening one gives.
// It never replaces a file.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { packagePath } from '../src/toolchain/package-files.ts';
import { EXPECTED, furnish, runScript, SAMPLES, STORED_FORMATS, sampleFolder } from './stored-formats.ts';

/** Gives what the script printed, or the `file` that it wrote. */
function outcomeOf(script: string, samples: string[], file?: string): Buffer {
  const folder = mkdtempSync(join(tmpdir(), 'manymips-sample-'));
  try {
    furnish(folder, ...samples);
    const { status, stdout, stderr } = runScript(script, folder);
    if (status !== 0) throw new Error(`${script}\nended with ${status}:\n${stderr}${stdout}`);
    return file === undefined ? Buffer.from(stdout) : readFileSync(join(folder, file));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Where only the fields count, a list needs just the items that have a new one. */
function thinned(_key: string, value: unknown): unknown {
  if (!Array.isArray(value)) return value;
  const shapeOf = (item: unknown): string =>
    JSON.stringify(item, (_, each) => (Array.isArray(each) ? each.slice(0, 1) : typeof each === 'object' ? each : 0));
  return value.filter((item, place) => value.findIndex((other) => shapeOf(other) === shapeOf(item)) === place);
}

/** JSON loses the paths of this computer. */
function add(path: string, content: Buffer): void {
  const isJson = content.at(0) === '{'.charCodeAt(0);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, isJson ? content.toString().replace(/(?<=[ "=])\/(?:[\w.-]+\/)+/g, '') : content);
  console.log(`added ${relative(packagePath(), path)}`);
}

for (const format of STORED_FORMATS) {
  const { name, version, file, make, open, repeats } = format;
  const sample = join(sampleFolder(format, version), file);
  if (!existsSync(sample)) {
    if (make === undefined) {
      console.error(`Write ${relative(packagePath(), sample)}, with every feature of the format, and run this again.`);
      process.exitCode = 1;
      continue;
    }
    const content = outcomeOf(make, [], file);
    const isThinned = open === undefined && file.endsWith('.json');
    add(sample, isThinned ? Buffer.from(`${JSON.stringify(JSON.parse(String(content)), thinned)}\n`) : content);
  }
  if (open === undefined || repeats) continue;
  for (const each of readdirSync(join(SAMPLES, name))) {
    const folder = join(SAMPLES, name, each);
    if (!existsSync(join(folder, EXPECTED))) add(join(folder, EXPECTED), outcomeOf(open, [folder]));
  }
}
