// A small assembler and ELF writer, so that tests of the machine need no compiler. It reads the instruction table;
// test/cpu-mips/table.test.ts checks that table against GNU as.
import { REGISTER_NAMES } from '../../src/cpu-mips/core-state.ts';
import { OPERAND_PATTERN, OPERANDS } from '../../src/cpu-mips/instructions/operands.ts';
import { INSTRUCTIONS } from '../../src/cpu-mips/instructions/table.ts';

export const TEXT_START = 0x11000;

const lowestBit = (mask) => 31 - Math.clz32(mask & -mask);

function operandValue(text, labels) {
  if (/^\$f(cc)?\d/.test(text)) return Number(text.replace(/\D/g, ''));
  if (text.startsWith('$')) return text === '$0' ? 0 : REGISTER_NAMES.indexOf(text.slice(1));
  const half = /^%(hi|lo)<(.*)>$/.exec(text);
  if (half) return half[1] === 'hi' ? operandValue(half[2], labels) >>> 16 : operandValue(half[2], labels) & 0xffff;
  const value = text.split(/(?=[+-])/).reduce((sum, term) => {
    const name = term.replace(/^[+-]/, '');
    return sum + (term.startsWith('-') ? -1 : 1) * (labels.get(name) ?? Number(name));
  }, 0);
  if (Number.isNaN(value)) throw new Error(`unknown label in "${text}"`);
  return value;
}

function operandBits(name, value, pc) {
  const { mask } = OPERANDS[name];
  if (name === 'near') return ((value - pc - 4) >> 2) & mask;
  if (name === 'far') return (value >> 2) & mask;
  if (name === 'rdTwice') return (value << 11) | (value << 16);
  if (name === 'extractSize' || name === 'insertSize') throw new Error('write ext and ins as .word');
  return (value << (lowestBit(mask) - (/^d[rstd]$/.test(name) ? 1 : 0))) & mask;
}

const FORMS = new Map();
for (const row of INSTRUCTIONS) {
  const source = row.syntax.replace(/[$()]/g, '\\$&').replace(OPERAND_PATTERN, '([^,()]+)');
  const form = { row, pattern: new RegExp(`^${source}$`), names: row.syntax.match(OPERAND_PATTERN) ?? [] };
  FORMS.set(row.name, [...(FORMS.get(row.name) ?? []), form]);
}

function encode(statement, pc, labels) {
  const [, name, operands] = /^(\S+)\s*(.*)$/.exec(statement);
  if (name === '.word') return operandValue(operands, labels);
  for (const { row, pattern, names } of FORMS.get(name) ?? []) {
    const texts = pattern.exec(operands)?.slice(1);
    if (texts)
      return names.reduce((word, each, i) => word | operandBits(each, operandValue(texts[i], labels), pc), row.match);
  }
  throw new Error(`cannot assemble "${statement}"`);
}

/** `li` is always two instructions, and `exit N` three. Delay slots are never filled for you. */
function expand(statement) {
  const [name, ...operands] = statement.split(/,?\s+/);
  if (name === 'li')
    return [`lui ${operands[0]}, %hi<${operands[1]}>`, `ori ${operands[0]}, ${operands[0]}, %lo<${operands[1]}>`];
  if (name === 'move') return [`or ${operands[0]}, ${operands[1]}, $0`];
  if (name === 'b') return [`beq $0, $0, ${operands[0]}`];
  if (statement === 'syscall') return ['syscall 0'];
  if (name !== 'exit') return [statement];
  const status = operands[0].startsWith('$') ? `or $a0, ${operands[0]}, $0` : `addiu $a0, $0, ${operands[0]}`;
  return [status, 'addiu $v0, $0, 4001', 'syscall 0'];
}

function programHeader(offset, address, fileBytes, memoryBytes, flags) {
  return [1, offset, address, address, fileBytes, memoryBytes, flags, 0x1000];
}

/**
 * Statements are separated by line breaks or semicolons, and may follow a `label:`. The label `data` is the start of
 * the writable segment, which holds `data` and then 4 KB of zeros.
 */
export function assemble(source, data = new Uint8Array(0)) {
  const labels = new Map();
  const statements = [];
  for (const line of source.split(/[\n;]/)) {
    const [, label, statement] = /^\s*(?:(\w+):)?\s*(.*?)\s*(?:#.*)?$/.exec(line);
    if (label) labels.set(label, TEXT_START + 4 * statements.length);
    if (statement) statements.push(...expand(statement));
  }
  const textBytes = 4 * statements.length;
  const dataOffset = 0x2000 + (textBytes & ~0xfff);
  labels.set('data', TEXT_START - 0x1000 + dataOffset);

  const file = new Uint8Array(dataOffset + data.length);
  const words = new Uint32Array(file.buffer, 0, dataOffset / 4);
  // The identification, type and machine, version, entry, table offsets, flags (MIPS32r2, o32), and table sizes.
  words.set([0x464c457f, 0x010101, 0, 0, 0x00080002, 1, TEXT_START, 52, 0, 0x70001000, 0x00200034, 3, 0]);
  words.set(programHeader(0x1000, TEXT_START, textBytes, textBytes, 5), 13);
  words.set(programHeader(dataOffset, labels.get('data'), data.length, data.length + 0x1000, 6), 21);
  // The ABI flags, and their header. Without them qemu would give the FPU 64-bit registers.
  words.set([0x70000003, 0x200, 0, 0, 24, 24, 4, 8], 29);
  words.set([0x02200000, 0x01000101, 0, 0, 0, 0], 0x80);
  words.set(
    statements.map((statement, index) => encode(statement, TEXT_START + 4 * index, labels)),
    0x400,
  );
  file.set(data, dataOffset);
  return { file, labels };
}
