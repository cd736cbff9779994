import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/base/errors.ts';
import { DebugInfo } from '../../src/program/debug-info.ts';
import { loadProgram } from '../../src/program/elf.ts';
import { ProcessImage } from '../../src/runtime/host/process-image.ts';
import { builtInPrograms } from '../../src/toolchain/built-in-programs.ts';
import { describeWith } from '../support/tools.ts';

const { elfPath } = builtInPrograms.get('nqueens');
const original = readFileSync(elfPath);
const program = loadProgram('nqueens', original);

describe('a damaged ELF', () => {
  const damage = (places) =>
    fc.array(fc.tuple(places, fc.constantFrom(0, 1, 0x7f, 0x80, 0xff)), { minLength: 1, maxLength: 8 });

  function damaged(changes) {
    return Object.assign(Buffer.from(original), Object.fromEntries(changes));
  }

  it('is refused, or fits into node memory', () => {
    const headers = fc.oneof(fc.nat(200), fc.integer({ min: original.readUInt32LE(32), max: original.length - 1 }));
    let refused = 0;
    const property = fc.property(damage(headers), (changes) => {
      try {
        const image = new ProcessImage(
          { program: loadProgram('a', damaged(changes)), args: ['a'], environment: [] },
          2 ** 19,
        );
        image.copyInto(new Uint8Array(image.map.memory.end));
        expect(image.text.end).toBeLessThanOrEqual(image.map.readOnly.end);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        refused++;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
    expect(refused).toBeGreaterThan(50);
  });

  it('loses only the debugging information that is damaged', () => {
    const sections = program.sections.filter(({ name }) => /debug_(line|frame)|tab$/.test(name));
    const places = fc.oneof(
      ...sections.map(({ data }) =>
        fc.nat(Math.min(400, data.length - 1)).map((at) => data.byteOffset - original.byteOffset + at),
      ),
    );
    const property = fc.property(damage(places), (changes) => {
      const info = new DebugInfo(loadProgram('a', damaged(changes)));
      for (let pc = 0x10000; pc < 0x10800; pc += 128)
        expect(() => [info.functionAt(pc), info.lines.at(pc), info.frames.ruleAt(pc)]).not.toThrow();
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

describeWith(['mipsel-linux-gnu-objdump', 'mipsel-linux-gnu-addr2line', 'gdb-multiarch'], 'the usual tools', () => {
  it('disassemble our ELFs', () => {
    const listing = execFileSync('mipsel-linux-gnu-objdump', ['-d', elfPath], { encoding: 'utf8' });
    expect(listing).toMatch(/elf32-tradlittlemips.*<main>:.*jal\t\w+ <P?MPI_Init>/s);
  });

  it('find their source lines', () => {
    const answer = execFileSync('gdb-multiarch', ['-batch', '-nx', '-ex', 'info line main', elfPath], {
      encoding: 'utf8',
    });
    expect(answer).toMatch(/Line \d+ of ".*nqueens\.c" starts at address 0x1\w+ <main>/);
  });

  it('agree with us on the line of an address', () => {
    const info = new DebugInfo(program);
    const text = program.sections.find(({ name }) => name === '.text');
    const addresses = Array.from({ length: text.data.length >> 6 }, (_, index) => text.address + 64 * index).filter(
      (pc) => info.lines.at(pc),
    );
    const answer = execFileSync(
      'mipsel-linux-gnu-addr2line',
      ['-s', '-e', elfPath, ...addresses.map((pc) => pc.toString(16))],
      { encoding: 'utf8' },
    );
    expect(addresses.length).toBeGreaterThan(0.9 * (text.data.length >> 6));
    expect(addresses.map((pc) => info.lines.at(pc).line)).toEqual(
      answer
        .trim()
        .split('\n')
        .map((line) => Number(/:(\d+)/.exec(line)[1])),
    );
  });
});
