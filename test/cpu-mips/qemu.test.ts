import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { assemble } from '../support/assembler.ts';
import { finish, start } from '../support/machine.ts';
import { describeWith, scratchFolder } from '../support/tools.ts';
import { isFloat, RECORD_BYTES, randomCases, TESTED } from './random-cases.ts';

/** Set this to try other programs than the usual ones. */
const SEED = Number(process.env.MANYMIPS_TEST_SEED ?? 1);
const folder = scratchFolder();

function underQemu(file) {
  const path = join(folder, 'case.elf');
  writeFileSync(path, file, { mode: 0o755 });
  return spawnSync('sh', ['-c', 'ulimit -c 0; exec qemu-mipsel "$0"', path], { maxBuffer: 2 ** 26, cwd: folder });
}

function here(file, translation, bytes = '16MB') {
  const pieces = [];
  const run = start(
    file,
    { 'memory.bytes': bytes },
    { translation, terminal: { write: (_rank, _stream, bytes) => pieces.push(bytes) } },
  );
  return { result: finish(run), stdout: Buffer.concat(pieces), regions: run.chip.processors.translatedRegions };
}

function wordsOf(output, index) {
  const record = output.subarray(index * RECORD_BYTES, (index + 1) * RECORD_BYTES);
  return Array.from(
    { length: record.length / 4 },
    (_, word) => `${word}: ${record.readUInt32LE(4 * word).toString(16)}`,
  );
}

const integers = TESTED.filter((row) => !isFloat(row));
const floats = TESTED.filter(isFloat);
const MIXES = [
  ['integer instructions, alone', { rows: integers, rounds: 12, length: 1, readsFlags: false }],
  ['integer instructions, in tangled loops', { rows: integers, rounds: 2, length: 16, readsFlags: false }],
  ["floating point on the host's arithmetic", { rows: floats, rounds: 12, length: 3, readsFlags: false }],
  ['floating point with its exception flags', { rows: floats, rounds: 12, length: 1, readsFlags: true }],
  ['all instructions together', { rows: TESTED, rounds: 1, length: 16, readsFlags: false }],
];

describeWith(['qemu-mipsel'], 'beside qemu, on the interpreter and the translator', () => {
  it.each(MIXES)('%s', (_, mix) => {
    const { file, cases, records } = randomCases(SEED, mix);
    const expected = underQemu(file);
    expect([expected.status, expected.stdout.length], String(expected.stderr)).toEqual([0, records.length]);
    for (const translation of ['never', 'always']) {
      const { result, stdout, regions } = here(file, translation);
      expect(result.message).toBeNull();
      expect(regions > 0).toBe(translation === 'always');
      const recordOf = (output, index) => output.subarray(index * RECORD_BYTES, (index + 1) * RECORD_BYTES);
      const wrong = cases.findIndex((_, index) => !recordOf(stdout, index).equals(recordOf(expected.stdout, index)));
      const story = `${translation}:\n${cases[wrong]}\nfrom ${wordsOf(records, wrong).join(', ')}`;
      expect(wordsOf(stdout, wrong), story).toEqual(wordsOf(expected.stdout, wrong));
    }
  });

  const PAIRS = [
    [0, 0],
    [-1, 1],
    [1, -1],
    [0x7fffffff, 1],
    [-0x80000000, -1],
    [-0x80000000, 1],
  ];
  const onRegisters = ['tge', 'tgeu', 'tlt', 'tltu', 'teq', 'tne'].map((name) => () => `${name} $t0, $t1, 0`);
  const onConstants = ['tgei', 'tgeiu', 'tlti', 'tltiu', 'teqi', 'tnei'].map((name) => (b) => `${name} $t0, ${b}`);
  const overflowing = [() => 'add $t2, $t0, $t1', () => 'sub $t2, $t0, $t1', (b) => `addi $t2, $t0, ${b}`];
  const TRAPS = [...onRegisters, ...onConstants, ...overflowing].flatMap((text) =>
    PAIRS.map(([a, b]) => `li $t0, ${a}; li $t1, ${b}; ${text(b)}`),
  );
  const divideWithEnables = (enables) =>
    `li $t0, ${enables}; ctc1 $t0, $28; lui $t0, 0x3f80; mtc1 $t0, $f0; mtc1 $0, $f2; div.s $f4, $f0, $f2`;
  const OTHERS = [
    divideWithEnables(0x400),
    divideWithEnables(0x800),
    'li $t0, 0x8400; ctc1 $t0, $31',
    'break 0, 0',
    '.word 0x46200840 # add.d on an odd register',
    '.word 0x46200025 # cvt.l.d, which needs FR=1',
    '.word 0x40026000 # mfc0',
    'lw $t0, 0($0)',
    'li $t0, data; lw $t0, 2($t0)',
    'li $t0, data; sh $t0, 1($t0)',
    'here: li $t0, here; sw $t0, 0($t0)',
  ];

  it('traps and faults where qemu does', () => {
    for (const source of [...TRAPS, ...OTHERS]) {
      const { file } = assemble(`${source}\nexit 0`);
      const expected = underQemu(file).signal === null ? 'ok' : 'fault';
      for (const translation of ['never', 'always'])
        expect(here(file, translation, '64KB').result.status, source).toBe(expected);
    }
  });
});
