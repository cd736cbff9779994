import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { decode, disassemble, INSTRUCTIONS, RESERVED } from '../../src/cpu-mips/instructions/table.ts';
import { choices } from '../support/random.ts';
import { describeWith, scratchFolder } from '../support/tools.ts';

const random = choices(1);
const rows = INSTRUCTIONS.filter((row) => row !== RESERVED);
const exampleOf = (row) => row.match | (random.word() & ~row.mask);

describe('the instruction table', () => {
  it('hides no row behind an earlier one', () => {
    for (const row of rows)
      expect(
        [1, 2, 3].map(() => decode(exampleOf(row))),
        row.name,
      ).toContain(row);
  });

  it('disassembles', () => {
    expect(disassemble(0x8fbf001c, 0)).toBe('lw $ra, 28($sp)');
    expect(disassemble(0x1440fffd, 0x10010)).toBe('bne $v0, $zero, 0x10008');
    expect(disassemble(0xfc000000 | 0, 0)).toBe('.word 0xfc000000');
  });
});

describeWith(['mipsel-linux-gnu-as', 'mipsel-linux-gnu-objcopy'], 'beside GNU as', () => {
  const folder = scratchFolder();

  /** The assembler refuses operands whose effect the architecture leaves open. */
  function isLegal({ name }, word) {
    const [rs, rt, rd, position] = [21, 16, 11, 6].map((low) => (word >> low) & 31);
    const rules = {
      ext: rd + position < 32,
      ins: rd >= position,
      clz: rt === rd,
      clo: rt === rd,
      jalr: rs !== rd,
      'jalr.hb': rs !== rd,
    };
    return rules[name] ?? !(name.includes('zal') && rs === 31);
  }

  it('encodes every instruction alike', () => {
    const examples = rows.flatMap((row) =>
      Array.from({ length: 400 }, () => exampleOf(row))
        .filter((word) => isLegal(row, word))
        .slice(0, 4),
    );
    expect(new Set(examples.map(decode)).size).toBe(rows.length);
    // A target becomes a distance from here, or from the start, which the object file holds as it is.
    const lineOf = (word) => {
      const text = disassemble(word, 0);
      return decode(word).syntax.endsWith('near')
        ? text.replace(/0x\w+$/, (target) => `.+${Number(target) | 0}`)
        : text;
    };
    const [source, object, binary] = ['a.s', 'a.o', 'a.bin'].map((name) => join(folder, name));
    writeFileSync(source, ['.set noreorder', '.set noat', '.set nomacro', ...examples.map(lineOf), ''].join('\n'));
    execFileSync('mipsel-linux-gnu-as', [
      '-mips32r2',
      '-mfp32',
      '-mno-fix-loongson3-llsc',
      '--no-warn',
      source,
      '-o',
      object,
    ]);
    execFileSync('mipsel-linux-gnu-objcopy', ['-O', 'binary', '-j', '.text', object, binary]);
    const bytes = readFileSync(binary);
    const named = (word) => `${(word >>> 0).toString(16)} ${disassemble(word, 0)}`;
    expect(examples.map((_, index) => named(bytes.readInt32LE(4 * index)))).toEqual(examples.map(named));
  });
});
