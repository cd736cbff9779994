// The arithmetic of the stage EX.
import { cases, concat, constant, type Module, module, mux, set, type Value } from '../../index.ts';
import { Alu, CONTROL, fieldsOf, HiLo } from './instructions.ts';

function leadingZeros(value: Value): Value {
  let rest = value;
  const digits = [16, 8, 4, 2, 1].map((half) => {
    const isEmpty = rest.slice(31, 32 - half).eq(0);
    rest = mux(isEmpty, rest.shl(half), rest);
    return isEmpty;
  });
  return mux(value.any(), concat(...digits).zeroExtend(32), 32);
}

type AluPorts = Record<
  'operation' | 'unsigned' | 'word' | 'pc' | 'a' | 'b' | 'hi' | 'lo' | 'result' | 'less' | 'overflow',
  number
>;

/** `word` is the instruction. */
export const alu: Module<AluPorts> = module(
  'alu',
  {
    inputs: { operation: CONTROL.alu, unsigned: 1, word: 32, pc: 32, a: 32, b: 32, hi: 32, lo: 32 },
    outputs: { result: 32, less: 1, overflow: 1 },
  },
  ({ a, b, word, ...io }, m) => {
    const { rd, sa } = fieldsOf(word);
    const isVariable = word.bit(2);
    const amount = m.name('amount', mux(isVariable, a.slice(4, 0), sa));
    const rotated = m.name('rotated', mux(mux(isVariable, word.bit(6), word.bit(21)), b.shl(amount.neg()), 0));
    const upToRd = m.name('up_to_rd', constant(-1, 32).shr(rd.not()));
    const inserted = m.name('inserted', upToRd.and(constant(-1, 32).shl(sa)));
    const swapped = concat(b.slice(23, 16), b.slice(31, 24), b.slice(7, 0), b.slice(15, 8));
    const shuffled = m.name(
      'shuffled',
      cases(
        sa,
        [
          [0x10, b.slice(7, 0).signExtend(32)],
          [0x18, b.slice(15, 0).signExtend(32)],
        ],
        swapped,
      ),
    );
    const [sum, difference] = [m.name('sum', a.add(b)), m.name('difference', a.sub(b))];
    io.less.assign(mux(io.unsigned, a.lt(b), a.ltSigned(b)));
    io.overflow.assign(
      mux(io.operation.eq(Alu.Sub), a.xor(b).and(a.xor(difference)), a.xor(sum).and(b.xor(sum))).bit(31),
    );
    const results: [Alu | Alu[], Value][] = [
      [Alu.Add, sum],
      [Alu.Less, io.less.zeroExtend(32)],
      [Alu.Or, a.or(b)],
      [Alu.ShiftLeft, b.shl(amount)],
      [Alu.Sub, difference],
      [Alu.And, a.and(b)],
      [Alu.Xor, a.xor(b)],
      [Alu.Nor, a.or(b).not()],
      [Alu.ShiftRight, b.shr(amount).or(rotated)],
      [Alu.ShiftSigned, b.sar(amount)],
      [Alu.Upper, b.shl(16)],
      [Alu.Link, io.pc.add(8)],
      [Alu.Move, a],
      [Alu.High, io.hi],
      [Alu.Low, io.lo],
      [Alu.Product, a.mul(b)],
      [
        [Alu.LeadingZeros, Alu.LeadingOnes],
        m.name('leading', leadingZeros(mux(io.operation.eq(Alu.LeadingOnes), a.not(), a))),
      ],
      [Alu.Extract, a.shr(sa).and(upToRd)],
      [Alu.Insert, b.and(inserted.not()).or(a.shl(sa).and(inserted))],
    ];
    io.result.assign(cases(io.operation, results, shuffled));
  },
);

type HiLoPorts = Record<'operation' | 'unsigned' | 'a' | 'b' | 'hi' | 'lo' | 'busy', number>;

/** HI and LO. A product takes one cycle. A division takes 33 more, a bit at a time, while other instructions go on. */
export const hiLoUnit: Module<HiLoPorts> = module(
  'hi_lo_unit',
  { inputs: { operation: CONTROL.hi_lo, unsigned: 1, a: 32, b: 32 }, outputs: { hi: 32, lo: 32, busy: 1 } },
  ({ operation, unsigned, a, b, ...io }, m) => {
    const [hi, lo] = [m.register('high', 32), m.register('low', 32)];
    const division = m.register('division', { steps: 6, divisor: 32, negate_hi: 1, negate_lo: 1 });
    io.hi.assign(hi);
    io.lo.assign(lo);
    io.busy.assign(division.steps.any());

    const isNegative = (value: Value): Value => value.bit(31).and(unsigned.not());
    const negatedIf = (condition: Value, value: Value): Value => mux(condition, value.neg(), value);
    // Read without its sign, a negative factor is 2^32 too large.
    const excess = m.name('excess', mux(isNegative(a), b, 0).add(mux(isNegative(b), a, 0)));
    const product = m.name(
      'product',
      a
        .zeroExtend(64)
        .mul(b.zeroExtend(64))
        .sub(concat(excess, constant(0, 32))),
    );
    const pair = m.name('pair', concat(hi, lo));
    const results: [HiLo, Value][] = [
      [HiLo.Multiply, product],
      [HiLo.MultiplyAdd, pair.add(product)],
      [HiLo.MultiplySubtract, pair.sub(product)],
      [HiLo.Divide, negatedIf(isNegative(a), a).zeroExtend(64)],
      [HiLo.SetHigh, concat(a, lo)],
      [HiLo.SetLow, concat(hi, a)],
    ];
    const next = m.name('next', cases(operation, results, pair));
    const trial = m.name('trial', concat(hi, lo.bit(31)).zeroExtend(34).sub(division.divisor.zeroExtend(34)));
    const fits = m.name('fits', trial.bit(33).not());

    m.when(io.busy, () => {
      division.steps.set(division.steps.sub(1));
      m.when(division.steps.eq(1), () =>
        set([hi, lo], [negatedIf(division.negate_hi, hi), negatedIf(division.negate_lo, lo)]),
      ).otherwise(() =>
        set([hi, lo], [mux(fits, trial.slice(31, 0), pair.slice(62, 31)), concat(lo.slice(30, 0), fits)]),
      );
    }).elseWhen(operation.any(), () => {
      set([hi, lo], [next.slice(63, 32), next.slice(31, 0)]);
      m.when(operation.eq(HiLo.Divide), () => {
        const [negate_hi, negate_lo] = [isNegative(a), isNegative(a).xor(isNegative(b))];
        set(division, { steps: 33, divisor: negatedIf(isNegative(b), b), negate_hi, negate_lo });
      });
    });
  },
);
