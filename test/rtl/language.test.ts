import { describe, expect, it } from 'vitest';
import {
  array,
  assign,
  cases,
  concat,
  constant,
  module,
  mux,
  oneHot,
  pack,
  pick,
  RtlError,
  Simulator,
  set,
  TestBench,
  unpack,
  VcdWriter,
} from '../../src/rtl/index.ts';
import { choices } from '../support/random.ts';
import { randomDesign } from './random-designs.ts';

const PORTS = { inputs: { a: 8, b: 4, go: 1 }, outputs: { out: 8 } };
const through = module('through', { inputs: { in: 8 }, outputs: { out: 8 } }, (io) => io.out.assign(io.in.not()));
const delay = module('delay', { inputs: { in: 8 }, outputs: { out: 8 } }, (io, m) => {
  const held = m.register('held', 8, 7);
  held.set(io.in);
  io.out.assign(held);
});

describe('a mistake in a description', () => {
  const feedBack = (inner) => (io, m) => {
    const part = m.instance('part', inner);
    part.in.assign(part.out.add(io.a));
    io.out.assign(part.out);
  };

  it.each([
    ['an undriven output', () => {}, /^top\.out is undriven/],
    [
      'an undriven field',
      (io, m) => io.out.assign(m.wire('link', array(2, { data: 8 }))[1].data),
      /^top\.link\[0\]\.data is undriven, and so is 1 more/,
    ],
    [
      'an undriven input of an instance',
      (io, m) => io.out.assign(m.instance('part', delay).out),
      /^top\.part\.in is undriven/,
    ],
    ['a register that is never set', (io, m) => io.out.assign(m.register('idle', 8)), /^top\.idle is undriven/],
    ['two drivers', (io) => assign([io.out, io.out], [io.a, 3]), /^top\.out is driven twice, first by top\.a/],
    ['a driven input', (io) => io.a.assign(0), /^top\.a is driven twice.*input/],
    [
      'a driven output of an instance',
      (_, m) => m.instance('part', delay).out.assign(0),
      /^top\.part\.out is driven twice.*instance part/,
    ],
    ['a narrow driver', (io) => io.out.assign(io.b), /width mismatch: top\.out has 8 bits, but top\.b has 4/],
    [
      'unlike operands',
      (io) => io.a.not().add(io.b),
      /width mismatch: an expression of top\.a, in add\(\), has 8 bits, but top\.b has 4/,
    ],
    ['unlike choices', (io) => mux(io.go, io.a, io.b), /width mismatch: top\.a.* has 8 bits, but top\.b has 4/],
    ['a wide condition', (io, m) => m.when(io.b, () => {}), /1 bit, but top\.b has 4/],
    [
      'a wide address',
      (io, m) => m.memory('ram', { words: 16, width: 8 }).read(io.a),
      /address of top\.ram has 4 bits, but top\.a has 8/,
    ],
    ['a number that does not fit', (io) => io.b.eq(16), /top\.b.* has 4 bits, and 16 does not fit/],
    ['a slice past the end', (io) => io.b.slice(4, 0), /^top\.b has bits 3 down to 0/],
    [
      'a missing field',
      (io, m) => assign(m.wire('pair', { x: 8, y: 8 }), { x: io.a }),
      /at top\.pair\.x: a record of x, y is needed/,
    ],
    ['a latch', (io, m) => m.when(io.go, () => io.out.assign(io.a)), /^top\.out is assigned within when/],
    [
      'a loop',
      (io, m) => io.out.assign(m.name('sum', io.out.add(1))),
      /loop: top\.out depends on top\.sum, which depends on top\.out\./,
    ],
    ['a loop through an instance', feedBack(through), /loop: top\.part\.out depends on top\.part\.in, which/],
    ["another module's signal", (io) => io.out.assign(delay.registers[0]), /^top reads delay\.held/],
    ['a name that is used twice', (_, m) => m.register('a', 1), /^top\.a is declared twice/],
    ['a name that is none', (_, m) => m.register('a b', 1), /^"a b" cannot be a name/],
    ["the host's own arithmetic", (io) => io.a + 1, /^top\.a is hardware/],
  ])('is an error that names the signal: %s', (_, body, message) => {
    const attempt = () => module('top', PORTS, body);
    expect(attempt).toThrow(RtlError);
    expect(attempt).toThrow(message);
  });

  it('is not seen in a loop that passes a register', () => {
    const simulator = new Simulator(module('top', PORTS, feedBack(delay)));
    simulator.ports.a.set(100);
    simulator.step(3);
    expect(simulator.ports.out.get()).toBe((7 + 300) % 256);
  });
});

describe('the simulator', () => {
  const TUNINGS = [{}, { leastUnitNodes: 0, leastBranchSteps: 1 }, { leastUnitNodes: 1e9, leastBranchSteps: 1e9 }];

  it.each([1, 2])(
    'agrees with arithmetic on random hardware of any width, however it is compiled (seed %i)',
    (seed) => {
      expect(randomDesign(choices(seed).below, 8)(25, TUNINGS).wrong).toEqual([]);
    },
  );

  it('packs, picks and chooses whole bundles', () => {
    const shape = { tag: 3, halves: [4, 4] };
    const design = module(
      'top',
      { inputs: { bits: 11, index: 2 }, outputs: { packed: 11, chosen: 8, hot: 3 } },
      (io) => {
        const record = unpack(shape, io.bits);
        const swapped = { tag: record.tag.not(), halves: record.halves.toReversed() };
        io.packed.assign(pack(mux(io.index.bit(1), pick(io.index, [record, record, swapped]), 0)));
        io.chosen.assign(
          cases(
            io.index,
            [
              [[0, 3], concat(...record.halves)],
              [1, -1],
            ],
            9,
          ),
        );
        io.hot.assign(oneHot(io.index, 3));
      },
    );
    const { ports } = new Simulator(design);
    ports.bits.set(0b1100_0101_001);
    const seen = [0, 1, 2, 3].map((index) => {
      ports.index.set(index);
      return [ports.packed.get(), ports.chosen.get(), ports.hot.get()];
    });
    expect(seen).toEqual([
      [0, 0x5c, 1],
      [0, 0xff, 2],
      [0b0101_1100_110, 9, 4],
      [0b0101_1100_110, 0x5c, 0],
    ]);
  });

  it('takes logic that is thousands of gates deep, and has more values than an engine has locals', () => {
    const steps = 21_000;
    const design = module('deep', { inputs: { in: 32 }, outputs: { out: 32 } }, (io) => {
      let value = io.in;
      for (let step = 0; step < steps; step++) value = value.add(value.shr(3));
      io.out.assign(value);
    });
    const { ports } = new Simulator(design);
    ports.in.set(12345);
    let expected = 12345;
    for (let step = 0; step < steps; step++) expected = (expected + (expected >>> 3)) >>> 0;
    expect(ports.out.get()).toBe(expected);
  });

  const table = module('table', { inputs: { row: 2 }, outputs: { word: 40 } }, (io, m) => {
    const held = m.register('held', 2);
    held.set(m.name('next', io.row.add(1)));
    io.word.assign(m.memory('rom', { words: 3, width: 40, initial: [5, 6, 2n ** 39n] }).read(held));
  });
  const tables = module('tables', { inputs: { row: 2 }, outputs: { word: 40, empty: 1 } }, (io, m) => {
    const parts = m.instances('part', 2, table);
    assign(
      parts.map(({ row }) => row),
      [io.row, io.row.not()],
    );
    io.word.assign(parts[0].word);
    io.empty.assign(io.word.eq(0));
  });

  it.each(TUNINGS)('shows and changes what lies within instances, with %o', (tuning) => {
    const simulator = new Simulator(tables, tuning);
    const next = [0, 1].map((part) => simulator.signal(`part[${part}].next`));
    simulator.ports.row.set(1);
    expect(next.map((probe) => probe.get())).toEqual([2, 3]);
    simulator.step();
    expect(simulator.ports.word.get()).toBe(2 ** 39);
    simulator.memory('part[0].rom').set(2, 77);
    expect([simulator.ports.word.get(), simulator.memory('part[1].rom').get(2)]).toEqual([77, 2n ** 39n]);
    expect([simulator.stepUntil(simulator.ports.empty, 5), simulator.cycle]).toEqual([false, 6]);
    simulator.ports.row.set(2);
    expect([simulator.stepUntil(simulator.ports.empty, 5), simulator.cycle]).toEqual([true, 7]);
  });

  it.each([
    [({ ports }) => ports.row.set(4), /^row has 2 bits, and 4 does not fit/],
    [({ ports }) => ports.word.set(0), /^word is an output/],
    [(simulator) => simulator.signal('part[0].nxt'), /Did you mean part\[0\]\.next/],
    [(simulator) => simulator.memory('part[0].rom').get(3), /addresses 0 to 2/],
    [(simulator) => simulator.step(-1), /cannot make "-1" steps/],
    [(simulator) => simulator.step() ?? new TestBench(simulator), /before the first step/],
  ])('refuses the mistake of a test bench: %s', (misuse, message) => {
    expect(() => misuse(new Simulator(tables))).toThrow(message);
  });

  it('dumps each change once, in scopes that follow the instances', () => {
    const design = module('top', { outputs: { out: 8 } }, (io, m) => {
      const [part, count] = [m.instance('part', delay), m.register('count', 2)];
      m.when(count.ne(1), () => set(count, constant(1, 2)));
      part.in.assign(count.zeroExtend(8));
      io.out.assign(part.out);
    });
    const simulator = new Simulator(design);
    let text = '';
    const signals = ['count', 'part.held'].map((path) => simulator.signal(path));
    const vcd = new VcdWriter(simulator, (piece) => (text += piece), { signals });
    simulator.step(2);
    vcd.close();
    simulator.step();
    expect(text.split('\n').slice(2).join(' ')).toBe(
      '$scope module top $end $var wire 1 ! clk $end $var wire 2 " count $end ' +
        '$scope module part $end $var wire 8 # held $end $upscope $end $upscope $end $enddefinitions $end ' +
        '#0 0! b0 " b111 # #5 0! #10 1! b1 " b0 # #15 0! #20 1! b1 # #25 0! ',
    );
  });
});
