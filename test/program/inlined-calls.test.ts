import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, it } from 'vitest';
import { DebugInfo } from '../../src/program/debug-info.ts';
import { loadProgram } from '../../src/program/elf.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { describeWith } from '../support/tools.ts';

describeWith(['mipsel-linux-gnu-addr2line'], 'inlined calls', () => {
  it('are those that addr2line finds, all over a program', () => {
    const path = packagePath('programs/elf/cannon.elf');
    const program = loadProgram(path, readFileSync(path));
    const info = new DebugInfo(program);
    const text = program.sections.find(({ name }) => name === '.text');
    const addresses = Array.from({ length: text.data.length / 100 }, (_, index) => text.address + 100 * index);
    const printed = execFileSync(
      'mipsel-linux-gnu-addr2line',
      ['-e', path, '-afis', ...addresses.map((a) => a.toString(16))],
      { encoding: 'utf8' },
    );
    // For each address: a function and a line, for the innermost call and then each one around it.
    const expected = printed
      .split(/^0x.*\n/m)
      .slice(1)
      .map((answer) =>
        [...answer.matchAll(/^(.*)\n(?:.*\n(?=.*\n(\S+)))/gm)].map(([, callee, site]) => `${callee} at ${site}`),
      );
    const found = addresses.map((address) =>
      info.inlined.at(address).map(({ callee, site }) => `${callee} at ${basename(site.path)}:${site.line}`),
    );
    expect(found).toEqual(expected);
    expect(found.filter((calls) => calls.length > 1).length).toBeGreaterThan(20);
  });
});
