// `npm run suites`: fails if a program that passes under qemu behaves differently on the emulator, or too few pass.
import { Argument, Command, Option } from 'commander';
import { groupBy } from '../../src/base/text.ts';
import type { Translation } from '../../src/cpu-mips/processors.ts';
import { withScratchFolder } from '../../src/toolchain/cache.ts';
import type { Verdict } from './judge.ts';
import { runCase, suites } from './suites.ts';

const LEAST_PASSING: Record<string, number> = { torture: 1500, csmith: 200, musl: 4 };

async function runSuite(name: string, scratch: string, translation: Translation): Promise<boolean> {
  const verdicts: Verdict[] = [];
  for (const test of await suites[name](scratch)) {
    const verdict = await runCase(test, scratch, translation);
    if (verdict !== 'passes') console.log(`${name} ${test.name}: ${verdict}`);
    verdicts.push(verdict);
  }
  const groups = groupBy(verdicts, (verdict) => verdict);
  console.log(`${name}: ${[...groups].map(([verdict, { length }]) => `${verdict} ${length}`).join(', ')}`);
  return !groups.has('differs') && (groups.get('passes')?.length ?? 0) >= LEAST_PASSING[name];
}

const command = new Command('npm run suites --')
  .addArgument(new Argument('[suites...]').choices(Object.keys(suites)).default(Object.keys(suites)))
  .addOption(new Option('--translate <when>', 'as for run').choices(['hot', 'always', 'never']).default('hot'))
  .parse();

for (const name of command.processedArgs[0]) {
  if (!(await withScratchFolder((scratch) => runSuite(name, scratch, command.opts().translate)))) process.exitCode = 1;
}
