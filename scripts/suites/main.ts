// Usage: npm run suites -- [torture] [csmith] [musl]
// Runs whole suites, and fails if a program that passes under qemu behaves differently on the emulator.
import { groupBy } from '../../src/base/text.ts';
import { withScratchFolder } from '../../src/toolchain/cache.ts';
import type { Verdict } from './judge.ts';
import { suites } from './suites.ts';

const LEAST_PASSING: Record<string, number> = { torture: 1500, csmith: 200, musl: 4 };

async function runSuite(name: string, scratch: string): Promise<boolean> {
  const verdicts: Verdict[] = [];
  for (const { name: title, run } of await suites[name](scratch)) {
    const verdict = await run();
    if (verdict !== 'passes') console.log(`${name} ${title}: ${verdict}`);
    verdicts.push(verdict);
  }
  const groups = groupBy(verdicts, (verdict) => verdict);
  console.log(`${name}: ${[...groups].map(([verdict, { length }]) => `${verdict} ${length}`).join(', ')}`);
  return !groups.has('differs') && (groups.get('passes')?.length ?? 0) >= LEAST_PASSING[name];
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(suites);
if (names.some((name) => !Object.hasOwn(suites, name))) {
  console.error(`Choose from: ${Object.keys(suites).join(', ')}.`);
  process.exit(2);
}
for (const name of names) {
  if (!(await withScratchFolder((scratch) => runSuite(name, scratch)))) process.exitCode = 1;
}
