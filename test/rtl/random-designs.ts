// Random hardware, and what it must do by plain arithmetic on bigints.
import { concat, constant, module, mux, Simulator, TestBench } from '../../src/rtl/index.ts';

const WIDTHS = [1, 1, 2, 5, 8, 9, 31, 32, 33, 38, 63, 64, 65, 100];
const wrap = BigInt.asUintN;
const signed = BigInt.asIntN;
const bit = (truth) => (truth ? 1n : 0n);
const ones = (value) => [...value.toString(2)].filter((digit) => digit === '1').length;

const SAME_WIDTH = {
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  eq: (a, b) => bit(a === b),
  ne: (a, b) => bit(a !== b),
  lt: (a, b) => bit(a < b),
  le: (a, b) => bit(a <= b),
  gt: (a, b) => bit(a > b),
  ge: (a, b) => bit(a >= b),
  ltSigned: (a, b, width) => bit(signed(width, a) < signed(width, b)),
  gtSigned: (a, b, width) => bit(signed(width, a) > signed(width, b)),
};
const SINGLE = {
  not: (a) => ~a,
  neg: (a) => -a,
  any: (a) => bit(a !== 0n),
  all: (a, width) => bit(ones(a) === width),
  parity: (a) => BigInt(ones(a) % 2),
};
const SHIFTS = {
  shl: (a, by) => a << by,
  shr: (a, by) => a >> by,
  sar: (a, by, width) => signed(width, a) >> by,
};

/** `random(n)` is below n. A term is a value, and a function that gives its bits in the model's present cycle. */
class RandomLogic {
  terms = [];
  cycle = 0;

  constructor(readonly random) {}

  any(items) {
    return items[this.random(items.length)];
  }

  /** Often at a boundary. */
  bits(width) {
    const noise = [0, 1, 2, 3].reduce((all) => (all << 30n) | BigInt(this.random(2 ** 30)), 0n);
    return wrap(width, this.any([noise, noise, noise, noise & 63n, 0n, -1n, 1n << BigInt(width - 1), 2n ** 32n - 1n]));
  }

  term(value, compute) {
    let [known, at] = [0n, -1];
    const now = () => {
      if (at !== this.cycle) [known, at] = [wrap(value.width, compute()), this.cycle];
      return known;
    };
    return { value, width: value.width, now };
  }

  /** One of the terms so far, made to have this width. */
  of(width, mayBeConstant = true) {
    const { value, now, width: own } = this.any(this.random(2) ? this.terms : this.terms.slice(-4));
    if (mayBeConstant && this.random(12) === 0) {
      const bits = this.bits(width);
      return this.term(constant(bits, width), () => bits);
    }
    if (own < width && this.random(2)) return this.term(value.signExtend(width), () => signed(own, now()));
    if (own < width) return this.term(value.zeroExtend(width), now);
    const low = this.random(own - width + 1);
    return this.term(value.slice(low + width - 1, low), () => now() >> BigInt(low));
  }

  grow() {
    const width = this.any(WIDTHS);
    const [a, b, condition] = [this.of(width), this.of(width), this.of(1)];
    const [[binary, both], [unary, one], [shift, moved]] = [SAME_WIDTH, SINGLE, SHIFTS].map((kind) =>
      this.any(Object.entries(kind)),
    );
    const [amount, fixed, other] = [
      this.of(this.any([3, 5, 6, 7, 40])),
      this.random(width + 2),
      this.of(this.any(WIDTHS)),
    ];
    const capped = () => (amount.now() > 200n ? 200n : amount.now());
    const combined = () => this.term(a.value[binary](b.value), () => both(a.now(), b.now(), width));
    const chosen = () => this.term(mux(condition.value, a.value, b.value), () => (condition.now() ? a.now() : b.now()));
    const makers = [
      ...[combined, combined, combined, chosen, chosen],
      () => this.term(a.value[unary](), () => one(a.now(), width)),
      () => this.term(a.value[shift](amount.value), () => moved(a.now(), capped(), width)),
      () => this.term(a.value[shift](fixed), () => moved(a.now(), BigInt(fixed), width)),
      () => this.term(concat(a.value, other.value), () => (a.now() << BigInt(other.width)) | other.now()),
      () => this.term(a.value.repeat(2), () => (a.now() << BigInt(width)) | a.now()),
    ];
    const term = this.any(makers)();
    if (term.value.operation !== 'constant') this.terms.push(term);
  }
}

/** Statements, and a function that lists the changes which they make in the model's present cycle. */
function randomStatements(logic, m, registers, memory, depth) {
  const parts = Array.from({ length: depth === 0 ? 8 : 2 }, () => {
    const kind = logic.random(depth < 3 ? 5 : 3);
    if (kind < 2) {
      const register = logic.any(registers);
      const next = logic.of(register.value.width);
      register.value.set(next.value);
      return () => [[register, 'state', -1n, next.now()]];
    }
    if (kind === 2) {
      const { width, addressBits } = memory.value;
      const [address, word, lanes] = [
        logic.of(addressBits, false),
        logic.of(width),
        logic.random(2) ? logic.of(2) : undefined,
      ];
      memory.value.write(address.value, word.value, lanes?.value);
      const half = wrap(width / 2, -1n);
      const mask = () => (lanes ? [0n, half, ~half, -1n][lanes.now()] : -1n);
      return () => (address.now() < memory.rows.length ? [[memory.rows, address.now(), mask(), word.now()]] : []);
    }
    const condition = logic.of(1);
    const sides = [];
    const side = () => sides.push(randomStatements(logic, m, registers, memory, depth + 1));
    m.when(condition.value, side).otherwise(side);
    return () => sides[condition.now() ? 0 : 1]();
  });
  return () => parts.flatMap((part) => part());
}

/** With `isRegistered`, no input reaches an output but through a register. */
function randomModule(name, random, isRegistered) {
  const logic = new RandomLogic(random);
  const widths = (count) => Array.from({ length: count }, () => logic.any(WIDTHS));
  const ports = { inputs: { in: widths(5) }, outputs: { out: widths(12) } };
  const model = { logic, inputs: [] };
  const design = module(name, ports, (io, m) => {
    const registers = widths(5).map((width, index) => {
      const state = logic.bits(width);
      return { value: m.register(`r${index}`, width, state), state };
    });
    const [width, words] = [logic.any([2, 8, 32, 38, 100]), logic.any([1, 3, 4, 6])];
    const rows = Array.from({ length: words }, () => logic.bits(width));
    const memory = { value: m.memory('memory', { words, width, initial: rows }), rows };
    const grow = () => {
      for (let round = 0; round < 2; round++) {
        const address = logic.of(memory.value.addressBits, false);
        logic.terms.push(logic.term(memory.value.read(address.value), () => rows[address.now()] ?? 0n));
        for (let count = 0; count < 15; count++) logic.grow();
      }
    };
    const addInputs = () => logic.terms.push(...io.in.map((wire, port) => logic.term(wire, () => model.inputs[port])));
    logic.terms.push(...registers.map((register) => logic.term(register.value, () => register.state)));
    if (!isRegistered) addInputs();
    grow();
    model.outputs = io.out.map(({ width }) => logic.of(width));
    for (const [port, wire] of io.out.entries()) wire.assign(model.outputs[port].value);
    if (isRegistered) addInputs();
    grow();
    for (const { value } of registers) value.set(value);
    model.changes = randomStatements(logic, m, registers, memory, 0);
  });
  return { design, model };
}

/** `count` random modules side by side. `run` steps them all, and returns the first wrong output, or the Verilog bench. */
export function randomDesign(random, count) {
  const parts = Array.from({ length: count }, (_, index) => randomModule(`part${index}`, random, index % 2 === 0));
  const side = (name) => parts.map(({ design }) => design.ports[name]);
  const design = module('random', { inputs: { in: side('in') }, outputs: { out: side('out') } }, (io, m) => {
    for (const [index, part] of parts.entries()) {
      const instance = m.instance(`part${index}`, part.design);
      for (const [port, wire] of instance.in.entries()) wire.assign(io.in[index][port]);
      for (const [port, wire] of instance.out.entries()) io.out[index][port].assign(wire);
    }
  });
  const run = (cycles, tunings) => {
    const simulators = tunings.map((tuning) => new Simulator(design, tuning));
    const bench = new TestBench(simulators[0]);
    const wrong = [];
    for (let cycle = 0; cycle < cycles; cycle++) {
      for (const [index, { design, model }] of parts.entries()) {
        model.inputs = design.ports.in.map((width) => model.logic.bits(width));
        model.logic.cycle++;
        for (const { ports } of simulators) {
          for (const [port, bits] of model.inputs.entries()) ports.in[index][port].set(bits);
          const port = model.outputs.findIndex(({ now }, each) => ports.out[index][each].getBig() !== now());
          if (port >= 0) wrong.push(`cycle ${cycle}, part ${index}, output ${port}`);
        }
        for (const [holder, key, mask, bits] of model.changes()) holder[key] = (holder[key] & ~mask) | (bits & mask);
      }
      for (const simulator of simulators) simulator.step();
    }
    return { wrong, files: bench.files() };
  };
  return run;
}
