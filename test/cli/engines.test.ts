import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { newVolume } from '../../src/formats/guest-files.ts';
import { builtInPrograms } from '../../src/toolchain/built-in-programs.ts';
import { loadEmulator } from '../support/mpi.ts';
import { manymips } from '../support/tools.ts';

const { finish, start } = loadEmulator();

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
  lu: ['6', '1'],
  bt: ['6', '1'],
  phases: ['1'],
  streams: ['fork-join', '2'],
};

function outcomeOf(name, settings, options) {
  const elf = readFileSync(builtInPrograms.get(name).elfPath);
  const files = { inputs: new Map(), newVolume };
  const run = start(elf, { ranks: name === 'streams' ? 16 : 4, ...settings }, { args: SMALL[name], files, ...options });
  const result = finish(run);
  expect(result.message).toBeNull();
  return { result, regions: run.chip.processors.translatedRegions };
}

describe('both engines give the same result', () => {
  it.each(builtInPrograms.names)('for %s, with translation forced on', (program) => {
    const reference = outcomeOf(program, {}, { engine: 'reference' });
    const fast = outcomeOf(program, {}, { translation: 'always' });
    expect(fast.result).toEqual(reference.result);
    expect([reference.regions, fast.regions > 0]).toEqual([0, true]);
  });

  it('from the command line, whose options choose the engine and the translation', () => {
    const [{ host: referenceHost, ...reference }, { host: fastHost, ...fast }] = [
      ['--engine', 'reference'],
      ['--translate', 'always'],
    ].map((options) => JSON.parse(manymips(['run', '--json', '-n', '4', ...options, 'hello']).stdout));
    expect(fast).toEqual({ ...reference, status: 'ok' });
    expect([referenceHost.translatedRegions, fastHost.translatedRegions > 0]).toEqual([0, true]);
  });
});
