// What a second job gains in a sweep: the same comparison on one thread and on two, by the clock on the wall.
import { execFileSync } from 'node:child_process';
import { withScratchFolder } from '../src/toolchain/cache.ts';
import { packagePath } from '../src/toolchain/package-files.ts';
import { printRatio, scaled } from './ratios.ts';

const TARGET = 1.7;

function secondsWith(jobs: number): Promise<number> {
  const programs = `program=bitonic ${scaled(131_072)},stencil 256 ${scaled(32)}`;
  const args = [
    'compare',
    '--quiet',
    '--jobs',
    String(jobs),
    '--size',
    '8x8',
    '--vary',
    'router=ibr5,ibr3,dsb,dsb-bypass2',
    '--vary',
    programs,
  ];
  return withScratchFolder(async (cache) => {
    const startedAt = performance.now();
    execFileSync(process.execPath, [packagePath('dist/manymips.js'), ...args], {
      env: { ...process.env, MANYMIPS_CACHE: cache },
    });
    return (performance.now() - startedAt) / 1000;
  });
}

export async function benchSweeps(): Promise<void> {
  console.log('A sweep of 10 runs on 8x8, whole process');
  const one = await secondsWith(1);
  const two = await secondsWith(2);
  printRatio('two jobs over one', one / two, 'at least', TARGET, `${one.toFixed(1)} s, then ${two.toFixed(1)} s`);
}
