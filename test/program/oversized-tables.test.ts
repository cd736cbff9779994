// Small files whose tables refer to one another so often that reading them in full would take gigabytes or hours.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { DebugInfo } from '../../src/program/debug-info.ts';
import { loadProgram } from '../../src/program/elf.ts';
import { builtInPrograms } from '../../src/toolchain/built-in-programs.ts';

const word = (value) => [...new Uint8Array(Uint32Array.of(value).buffer)];
const repeated = (bytes, times) => Array(times).fill(bytes).flat();
const sized = (body) => [...word(body.length), ...body];
/** Of DWARF 4, with the abbreviations at offset 0. */
const unit = (entries) => sized([4, 0, ...word(0), 4, ...entries]);

const [FUNCTION, INLINED_CALL] = [0x2e, 0x1d];
const [LOW_PC, HIGH_PC, RANGES] = [0x11, 0x12, 0x55];
const [ADDRESS, BYTE, PRESENT] = [0x01, 0x0b, 0x19];
const SPAN = [LOW_PC, ADDRESS, HIGH_PC, BYTE];
const span = [...word(0x10000), 8];

/** Each sample begins with a sound unit, whose one inlined call holds 0x10000. */
function callsFound(abbreviation, units, ranges = []) {
  const abbrev = [1, FUNCTION, 1, ...SPAN, 0, 0, 2, INLINED_CALL, 0, ...SPAN, 0, 0, 3, ...abbreviation, 0, 0, 0];
  const info = [...unit([1, ...span, 2, ...span]), ...units];
  const sections = Object.entries({ abbrev, info, ranges }).map(([name, data]) => ({
    name: `.debug_${name}`,
    data: Uint8Array.from(data),
  }));
  return new DebugInfo({ sections }).inlined.at(0x10000).length;
}

const manyAttributes = Array.from({ length: 16_000 }, (_, at) => [0x80 | (at & 0x7f), 1 + (at >> 7), PRESENT]).flat();

it.each([
  ['entries of one byte have thousands of attributes', [1, 0, ...manyAttributes], unit(repeated([3], 100_000))],
  ['many units share long abbreviations', [1, 0, ...manyAttributes, ...manyAttributes], repeated(unit([]), 40_000)],
  [
    'many calls share a long list of ranges',
    [INLINED_CALL, 0, RANGES, BYTE],
    unit([1, ...span, ...repeated([3, 0], 50_000)]),
    [...repeated([...word(16), ...word(32)], 20_000), ...word(0), ...word(0)],
  ],
])('the sound part of the debugging information is kept where %s', (_, ...parts) => {
  expect(callsFound(...parts)).toBe(1);
});

it('a backtrace gets no more than 256 inlined calls at one address', () => {
  expect(callsFound([1, 0], unit([1, ...span, ...repeated([2, ...span], 1000)]))).toBe(256);
});

it('a program whose sections have endless names is loaded without its sections', () => {
  const original = readFileSync(builtInPrograms.get('hello').elfPath);
  const names = Buffer.alloc(2 ** 22, 'a');
  const header = [0, 3, 0, 0, original.length, names.length, 0, 0, 0, 0].flatMap(word);
  const file = Buffer.concat([original, names, Buffer.from(repeated(header, 4096))]);
  file.writeUInt32LE(original.length + names.length, 32);
  file.writeUInt16LE(4096, 48);
  const { entry, sections } = loadProgram('a', file);
  expect([entry, sections.map(({ name }) => name)]).toEqual([original.readUInt32LE(24), ['']]);
});
