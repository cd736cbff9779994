import { describe, expect, it } from 'vitest';
import { builtInNetworkDesigns } from '../../src/noc/designs.ts';
import { builtInPrograms } from '../../src/toolchain/built-in-programs.ts';
import { manymips } from '../support/tools.ts';

/** Sizes at which the reference engine is quick. */
const SMALL = {
  bitonic: ['512'],
  cannon: ['16'],
  stencil: ['24', '3'],
  nqueens: ['7'],
  fft: ['16'],
  'stream-stencil': ['32', '1'],
  is: ['512'],
  cg: ['32'],
  mg: ['8'],
};

function resultOf(options, program) {
  const { host, ...result } = JSON.parse(
    manymips(['run', '--json', '-n', '4', ...options, program, ...(SMALL[program] ?? [])]).stdout,
  );
  expect(result.message).toBeNull();
  return { result, host };
}

describe('both engines give the same result', () => {
  it.each(builtInPrograms.names)('for %s, with translation forced on', (program) => {
    const reference = resultOf(['--engine', 'reference'], program);
    const fast = resultOf(['--translate', 'always'], program);
    expect(fast.result).toEqual(reference.result);
    expect([reference.host.translatedRegions, fast.host.translatedRegions > 0]).toEqual([0, true]);
  });

  it.each(builtInNetworkDesigns.routers.names)('and the right answer on the router %s', (router) => {
    const [reference, fast] = ['reference', 'fast'].map(
      (engine) => resultOf(['--router', router, '--engine', engine], 'bitonic').result,
    );
    expect(fast).toEqual(reference);
    expect(fast.output).toContain('(checked)');
  });
});
