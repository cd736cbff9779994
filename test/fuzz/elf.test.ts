import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { SourceMap } from '../../src/debug/source-map.ts';
import { DebugInfo } from '../../src/program/debug-info.ts';
import { loadProgram } from '../../src/program/elf.ts';
import { builtInPrograms } from '../../src/toolchain/built-in-programs.ts';
import { finish, start } from '../support/machine.ts';
import { changedBytes, expectBothOutcomes, fuzz } from './support.ts';

const original = readFileSync(builtInPrograms.get('hello').elfPath);
const program = loadProgram('hello', original);

describe('a changed ELF', () => {
  it('runs to some end, or is refused, whatever its headers say', async () => {
    const table = (offset, count, bytes) => [original.readUInt32LE(offset), bytes * original.readUInt16LE(count)];
    const files = changedBytes(original, [[4, 48], table(28, 44, 32), table(32, 48, 40)]);
    expectBothOutcomes(await fuzz(files, 60, (file) => finish(start(file, { maxCycles: 300 }))));
  });

  it('loses nothing but debugging information, if that is what has changed', async () => {
    const regions = program.sections
      .filter(({ name }) => /^\.(debug_(?!loc|aranges)|symtab|strtab)/.test(name))
      .flatMap(({ data }) =>
        [data.length, Math.min(data.length, 200)].map((length) => [data.byteOffset - original.byteOffset, length]),
      );
    const run = start(original);
    run.runUntil(700);
    expect(new SourceMap(run.chip).backtrace(0).length).toBeGreaterThan(2);
    const worked = await fuzz(changedBytes(original, regions), 60, (file) => {
      const map = Object.assign(new SourceMap(run.chip), { loaded: new DebugInfo(loadProgram('a', file)) });
      expect(map.backtrace(0)[0].pc).toBe(run.chip.cores[0].pc);
      map.info.addressOf('main');
      for (let pc = 0x10000; pc < 0x16000; pc += 256) {
        map.info.frames.ruleAt(pc);
        expect(JSON.stringify(map.placesAt(pc))).not.toMatch(/\\u00[01]/);
      }
    });
    expect(worked).toBe(1);
  });
});
