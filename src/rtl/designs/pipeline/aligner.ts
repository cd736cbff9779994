import { cases, constant, type Module, module, mux, type Value } from '../../index.ts';
import { CONTROL, Size } from './instructions.ts';

type AlignerPorts = Record<
  'size' | 'unsigned' | 'offset' | 'register' | 'word' | 'loaded' | 'stored' | 'lanes',
  number
>;

/** Moves bytes between a register and their lanes in a little-endian word of memory. `offset` is the address modulo 4. */
export const aligner: Module<AlignerPorts> = module(
  'aligner',
  {
    inputs: { size: CONTROL.size, unsigned: 1, offset: 2, register: 32, word: 32 },
    outputs: { loaded: 32, stored: 32, lanes: 4 },
  },
  ({ size, offset, register, word, ...io }, m) => {
    const below = m.name('bits_below', offset.zeroExtend(5).shl(3));
    const above = m.name('bits_above', offset.not().zeroExtend(5).shl(3));
    const lowered = m.name('lowered', word.shr(below));
    const extended = (part: Value): Value => mux(io.unsigned, part.zeroExtend(32), part.signExtend(32));
    const [ones, lanes] = [constant(-1, 32), constant(-1, 4)];
    const loads: [Size, Value][] = [
      [Size.Word, word],
      [Size.Byte, extended(lowered.slice(7, 0))],
      [Size.Half, extended(lowered.slice(15, 0))],
      [Size.Left, word.shl(above).or(register.and(ones.shl(above).not()))],
    ];
    io.loaded.assign(cases(size, loads, lowered.or(register.and(ones.shr(below).not()))));
    const isLeft = size.eq(Size.Left);
    io.stored.assign(mux(isLeft, register.shr(above), register.shl(below)));
    io.lanes.assign(
      mux(
        isLeft,
        lanes.shr(offset.not()),
        cases(
          size,
          [
            [Size.Byte, 0b0001],
            [Size.Half, 0b0011],
          ],
          lanes,
        ).shl(offset),
      ),
    );
  },
);
