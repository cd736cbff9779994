// The three small examples of chapter 3 of Sato's thesis, "Design of a Manycore Processor on a Novel RTL Modeling Method".
import { cases, constant, type Module, module, set } from '../index.ts';

export const counter: Module<{ out: number }> = module('counter', { outputs: { out: 8 } }, (io, m) => {
  const count = m.register('count', 8);
  count.set(count.add(1));
  io.out.assign(count);
});

export const decoder: Module<{ in: number; out: number }> = module(
  'decoder',
  { inputs: { in: 2 }, outputs: { out: 4 } },
  (io) => {
    io.out.assign(
      cases(
        io.in,
        [
          [0, 0b0001],
          [1, 0b0010],
          [2, 0b0100],
        ],
        constant(0b1000, 4),
      ),
    );
  },
);

/** Marsaglia's generator of period 2^128 - 1. A reset mixes the seed into its last word. */
export const xorshift: Module<{ reset: number; enable: number; seed: number; out: number }> = module(
  'xorshift128',
  { inputs: { reset: 1, enable: 1, seed: 32 }, outputs: { out: 32 } },
  (io, m) => {
    const start = { x: 123456789, y: 362436069, z: 521288629, w: 88675123 };
    const state = m.register('state', { x: 32, y: 32, z: 32, w: 32 }, start);
    const { x, y, z, w } = state;
    const t = m.name('t', x.xor(x.shl(11)));
    m.when(io.reset, () => set(state, { ...start, w: io.seed.xor(start.w) })).elseWhen(io.enable, () =>
      set(state, { x: y, y: z, z: w, w: w.xor(w.shr(19)).xor(t.xor(t.shr(8))) }),
    );
    io.out.assign(w);
  },
);
