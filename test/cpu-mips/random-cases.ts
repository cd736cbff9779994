// Random sequences of every instruction in the table, on boundary operands. A program holds many cases, and prints the
// registers and a patch of memory after each.
import { REGISTER_NAMES } from '../../src/cpu-mips/core-state.ts';
import { disassemble, INSTRUCTIONS, RESERVED } from '../../src/cpu-mips/instructions/table.ts';
import { assemble } from '../support/assembler.ts';
import { choices } from '../support/random.ts';

// $s7 points into the case's record, $k1 counts backward branches, and $k0 is the harness's own.
const FREE = [...Array(32).keys()].filter((number) => !['s7', 'k0', 'k1', 'sp'].includes(REGISTER_NAMES[number]));
/** A record: 32 registers, 32 floating-point registers, hi, lo, the FCSR, padding, and 64 bytes of memory. */
const [FLOATS, HI, LO, FCSR, PATCH] = [128, 256, 260, 264, 272];
export const RECORD_BYTES = PATCH + 64;

const INTEGERS = [
  0, 1, 2, -1, -2, 31, 32, 33, 0x7f, 0x80, 0xff, 0x7fff, 0x8000, 0xffff, 0x10000, 0x1000001, 0x7ffffffe, 0x7fffffff,
  -0x80000000, -0x7fffffff,
];
const SINGLES = [
  0, 1, 0x007fffff, 0x00800000, 0x00800001, 0x33800000, 0x3f000000, 0x3f7fffff, 0x3f800000, 0x3f800001, 0x3fc00000,
  0x40200000, 0x40400000, 0x4effffff, 0x4f000000, 0x4f000001, 0x7f7fffff, 0x7f800000, 0x7f800001, 0x7fbfffff,
  0x7fc00000,
];
const DOUBLE_TOPS = [
  0, 0x000fffff, 0x00100000, 0x36900000, 0x380fffff, 0x38100000, 0x3ca00000, 0x3fe00000, 0x3fefffff, 0x3ff00000,
  0x3ff80000, 0x40040000, 0x40080000, 0x41dfffff, 0x41e00000, 0x47efffff, 0x7fefffff, 0x7ff00000, 0x7ff7ffff,
  0x7ff80000,
];
const DOUBLE_BOTTOMS = [0, 0, 0, 1, 0x00100000, 0x10000000, 0xf0000000, 0xffc00000, 0xffe00000, 0xffffffff];

const isBranch = ({ syntax, name }) => /near|far/.test(syntax) || /^j/.test(name);
const usesFlags = ({ syntax }) => /\$(26|31)$/.test(syntax);
/** These end a run, or read what differs between machines. qemu takes recip.d and rsqrt.d only with FR=1. */
const isLeftOut = (row) =>
  row === RESERVED ||
  /^(t(ge|lt|eq|ne)|syscall|break|rdhwr|recip\.d|rsqrt\.d)/.test(row.name) ||
  row.syntax === 'rt, $0';

export const TESTED = INSTRUCTIONS.filter((row) => !isLeftOut(row));
export const isFloat = ({ name }) => /\.[sdw]|c1|^mov[ft]/.test(name);

const withField = (word, low, value, width = 5) => (word & ~(((1 << width) - 1) << low)) | (value << low);
const register = (number) => `$${REGISTER_NAMES[number]}`;

class CaseWriter {
  labels = 0;

  constructor(random, rows, readsFlags) {
    Object.assign(this, { random, readsFlags });
    this.rows = rows.filter((row) => readsFlags || !usesFlags(row));
    this.simple = this.rows.filter((row) => !isBranch(row));
  }

  record() {
    const { pick, word, chance } = this.random;
    const record = Uint32Array.from({ length: RECORD_BYTES / 4 }, () => (chance(0.7) ? pick(INTEGERS) : word()));
    const sign = () => (chance(0.4) ? 0x80000000 : 0);
    for (let index = FLOATS / 4; index < HI / 4; index += 2) {
      const near = (exponent, spread) => exponent + (word() % spread) + sign();
      if (chance(0.3)) record.set([pick(SINGLES) | sign(), pick(SINGLES) | sign()], index);
      else if (chance(0.45)) record.set([pick(DOUBLE_BOTTOMS), pick(DOUBLE_TOPS) | sign()], index);
      else if (chance(0.7)) record.set([near(0x3c000000, 0x8000000), near(0x3f800000, 0x1000000)], index);
    }
    const modes = chance(0.5) ? 0 : word() & (chance(0.2) ? 0x01000003 : 3);
    record[FCSR / 4] = (word() & 0xfe800000) | modes;
    return record;
  }

  /** Random operands, without those whose effect the architecture leaves open. */
  wordFor(row) {
    const { pick, word, below, chance } = this.random;
    let bits = row.match | (word() & ~row.mask);
    for (const [operand, low] of [
      ['rs', 21],
      ['rt', 16],
      ['rd', 11],
    ]) {
      // A few registers are favoured, so that instructions depend on one another.
      if (new RegExp(`\\b${operand}`).test(row.syntax))
        bits = withField(bits, low, pick(chance(0.6) ? FREE.slice(0, 6) : FREE));
    }
    if (/signed$/.test(row.syntax) && chance(0.6)) bits = withField(bits, 0, pick(INTEGERS) & 0xffff, 16);
    if (row.syntax.includes('rdTwice')) bits = withField(bits, 16, (bits >> 11) & 31);
    const position = (bits >> 6) & 31;
    if (row.name === 'ext') bits = withField(bits, 11, below(32 - position));
    if (row.name === 'ins') bits = withField(bits, 11, position + below(32 - position));
    return bits;
  }

  /** Instructions that make the operands safe, and then the instruction, which can stand in a delay slot. */
  simpleStep(row = this.random.pick(this.simple)) {
    const bits = this.wordFor(row);
    const [rs, rt] = [register((bits >> 21) & 31), register((bits >> 16) & 31)];
    const line = (word) => `.word ${word >>> 0} # ${disassemble(word, 0)}`;
    const alignment = /^(lb|sb|.w[lr])/.test(row.name) ? 1 : ({ h: 2, d: 8 }[row.name[1]] ?? 4);
    const inPatch = withField(bits, 21, REGISTER_NAMES.indexOf('s7'));
    if (row.syntax.includes('signed(rs)')) {
      const offset = PATCH + alignment * this.random.below(64 / alignment);
      // An sc mostly follows an ll, of the same word or of the first.
      const link = row.name === 'sc' ? [`ll $k0, ${this.random.pick([offset, PATCH])}($s7)`] : [];
      return [link, line(withField(inPatch, 0, offset, 16))];
    }
    const viaK0 = (word) => line(withField(word, 16, REGISTER_NAMES.indexOf('k0')));
    if (row.syntax.includes('rt(rs)'))
      return [[`andi $k0, ${rt}, ${64 - alignment}`, `addiu $k0, $k0, ${PATCH}`], viaK0(inPatch)];
    if (row.name === 'ctc1') {
      const harmless = { 25: 0xff, 26: 0x1f07c, 28: 0x7, 31: 0xff81f07f }[(bits >> 11) & 31];
      return [[`li $k0, ${harmless}`, `and $k0, $k0, ${rt}`], viaK0(bits)];
    }
    if (row.name === 'addi') return [[`sra ${rs}, ${rs}, 1`], line(bits)];
    return [['add', 'sub'].includes(row.name) ? [`sra ${rs}, ${rs}, 1`, `sra ${rt}, ${rt}, 1`] : [], line(bits)];
  }

  branchStep(row, target, end) {
    let slot = this.simpleStep();
    // The branch may write a register, or need $k0, after the slot's operands were made safe.
    while (slot[0].length > 0) slot = this.simpleStep();
    const bits = this.wordFor(row);
    const fuel = ['addiu $k1, $k1, -1', `bltz $k1, ${end}`, 'nop'];
    if (/^ja?l?r/.test(row.name)) {
      const link = row.name.startsWith('jalr') ? `${register((bits >> 11) & 31)}, ` : '';
      return [...fuel, `li $k0, ${target}`, `${row.name} ${link}$k0`, slot[1]];
    }
    const text = disassemble(bits, 0).replace(/0x\w+$/, target);
    return [...fuel, row.name.includes('zal') ? text.replace('$ra', '$v0') : text, slot[1]];
  }

  /** Branches go anywhere in the case, so loops of every shape arise. */
  sequence(first, length) {
    const labels = Array.from({ length: length + 1 }, () => `step${this.labels++}`);
    const steps = labels.slice(0, length).flatMap((label, index) => {
      const row = index === 0 ? first : this.random.pick(this.rows);
      const lines = isBranch(row)
        ? this.branchStep(row, this.random.pick(labels), labels[length])
        : this.simpleStep(row).flat();
      return [`${label}:`, ...lines];
    });
    return [...steps, `${labels[length]}:`].join('\n');
  }

  /** Routines that load a record and store it again. They return through $k0. */
  harness() {
    const each = (integer, float) =>
      [
        ...FREE.map((number) => `${integer} ${register(number)}, ${4 * number}($s7)`),
        ...[...Array(32).keys()].map((number) => `${float} $f${number}, ${FLOATS + 4 * number}($s7)`),
      ].join('\n');
    return `
      load: lw $at, ${HI}($s7); mthi $at; lw $at, ${LO}($s7); mtlo $at; lw $at, ${FCSR}($s7); ctc1 $at, $31
      ${each('lw', 'lwc1')}
      jr $k0; addiu $k1, $0, 12
      store: ${each('sw', 'swc1')}
      mfhi $at; sw $at, ${HI}($s7); mflo $at; sw $at, ${LO}($s7); cfc1 $at, ${this.readsFlags ? '$31' : '$25'}; sw $at, ${FCSR}($s7)
      jr $k0; addiu $s7, $s7, ${RECORD_BYTES}`;
  }
}

/** Each of `rows` starts `rounds` cases. Unless it `readsFlags`, the program can use the host's floating point. */
export function randomCases(seed, { rows, rounds, length, readsFlags }) {
  const writer = new CaseWriter(choices(seed), rows, readsFlags);
  const cases = writer.rows.flatMap((row) => Array.from({ length: rounds }, () => writer.sequence(row, length)));
  const records = Buffer.concat(cases.map(() => Buffer.from(writer.record().buffer)));
  const source = `
    li $s7, data
    ${cases.map((text) => `li $k1, load; jalr $k0, $k1; nop\n${text}\nli $k1, store; jalr $k0, $k1; nop`).join('\n')}
    li $a0, 1; li $a1, data; li $a2, ${records.length}; li $v0, 4004; syscall; exit 0
    ${writer.harness()}`;
  return { file: assemble(source, records).file, cases, records };
}
