// The five-stage MIPS pipeline of the textbooks: IF, ID, EX, MEM and WB, with forwarding. A branch is decided in ID, so
// its delay slot hides it. A load's result is one cycle late for EX, and ID's comparison waits for EX's and MEM's.
import {
  assign,
  type Builder,
  type Bundle,
  cases,
  choose,
  concat,
  constant,
  isOneOf,
  type Module,
  module,
  mux,
  type Register,
  set,
  type Value,
  type Wire,
  widthOf,
} from '../../index.ts';
import { aligner } from './aligner.ts';
import { alu, hiLoUnit } from './alu.ts';
import {
  CONTROL,
  type Control,
  controlOf,
  decode,
  Flow,
  fieldsOf,
  HiLo,
  Immediate,
  Size,
  Target,
  Test,
} from './instructions.ts';

/** Why the core has stopped. */
export const enum Stop {
  None,
  SystemCall,
  UnknownInstruction,
  Trap,
  Overflow,
  BadAddress,
}

export interface CoreStart {
  readonly entry: number;
  readonly stackPointer: number;
  /** Loads and stores must lie from `start` up to `end`. */
  readonly memory: { readonly start: number; readonly end: number };
}

const [SP, RA] = [29, 31];

/** While the core is stopped, a host can read and write its registers, and let it go on after the instruction. */
export const HOST = { register: 5, write: 1, data: 32, resume: 1 } as const;
export const STATUS = { stopped: 1, cause: 3, pc: 32, register: 32 } as const;

const INPUTS = { instruction: 32, read_data: 32, host: HOST } as const;
const OUTPUTS = { pc: 32, address: 32, write: 1, write_lanes: 4, write_data: 32, status: STATUS } as const;
type Io = Bundle<typeof INPUTS & typeof OUTPUTS, Wire>;

/** The registers at the start of each stage. A stage that writes no register has 0 for its target. */
const STAGES = {
  id: { pc: 32, word: 32 },
  ex: { pc: 32, word: 32, control: widthOf(CONTROL), target: 5, a: 32, b: 32 },
  mem: { load: 1, store: 1, size: CONTROL.size, unsigned: 1, target: 5, result: 32, b: 32 },
  wb: { target: 5, result: 32 },
} as const;
type Stages = Bundle<typeof STAGES, Register>;

/** The newest value of a register, given an older one. A load in MEM has none yet, and whatever needs it has waited. */
function forwarded({ mem, wb }: Stages, number: Value, older: Value): Value {
  const newer = choose(
    [
      [number.eq(mem.target), mem.result],
      [number.eq(wb.target), wb.result],
    ],
    older,
  );
  return mux(number.any(), newer, 0);
}

function isTaken({ flow }: Control, a: Value, b: Value): Value {
  const [isNegative, isPositive] = [a.bit(31), a.gtSigned(0)];
  const outcomes: [Flow, Value][] = [
    [Flow.Equal, a.eq(b)],
    [Flow.Unequal, a.ne(b)],
    [Flow.AtMostZero, isPositive.not()],
    [Flow.AboveZero, isPositive],
    [Flow.BelowZero, isNegative],
    [Flow.AtLeastZero, isNegative.not()],
  ];
  return cases(flow, outcomes, 1);
}

/** What EX tells ID. */
interface Ahead {
  readonly isLoading: Value;
  readonly isDividing: Value;
  readonly isStopping: Value;
}

function fetchAndDecode(io: Io, m: Builder, stages: Stages, start: CoreStart, ahead: Ahead): void {
  const { id, ex, mem, wb } = stages;
  const pc = m.register('if_pc', 32, start.entry);
  io.pc.assign(pc);
  const file = m.memory('registers', {
    words: 32,
    width: 32,
    initial: new Array(32).fill(0).with(SP, start.stackPointer),
  });
  m.when(wb.target.any(), () => file.write(wb.target, wb.result)).elseWhen(io.host.write, () =>
    file.write(io.host.register, io.host.data),
  );
  io.status.register.assign(file.read(io.host.register));

  const decoded = decode(m, id.word);
  const control = controlOf(m, 'id_does', decoded);
  const { rs, rt, rd, immediate } = m.name('id_field', fieldsOf(id.word));
  const [a, b] = m.name(
    'id_operand',
    [rs, rt].map((number) => forwarded(stages, number, file.read(number))),
  );
  const needs = (target: Value): Value =>
    target.any().and(control.reads_rs.and(rs.eq(target)).or(control.reads_rt.and(rt.eq(target))));
  const isBranch = m.name('id_branches', control.flow.any());
  const waits = m.name('waits', {
    ex: isBranch.or(ahead.isLoading).and(needs(ex.target)),
    mem: isBranch.and(mem.load).and(needs(mem.target)),
    divider: control.hi_lo.any().and(ahead.isDividing),
  });

  const taken = m.name('taken', isTaken(control, a, b));
  const slot = m.name('slot', id.pc.add(4));
  const far = concat(slot.slice(31, 28), id.word.slice(25, 0), constant(0, 2));
  const goal = cases(
    control.flow,
    [
      [Flow.Jump, far],
      [Flow.JumpRegister, a],
    ],
    slot.add(immediate.signExtend(32).shl(2)),
  );
  const target = cases(
    control.target,
    [
      [Target.Rd, rd],
      [Target.Rt, rt],
      [Target.Ra, RA],
    ],
    0,
  );
  m.when(waits.ex.or(waits.mem).or(waits.divider).or(ahead.isStopping), () =>
    set([ex.control, ex.target], [Test.None, 0]),
  ).otherwise(() => {
    set(ex, { pc: id.pc, word: id.word, control: decoded, target, a, b });
    set(id, { pc, word: io.instruction });
    pc.set(pc.add(4));
    m.when(isBranch, () => {
      m.when(taken, () => pc.set(goal)).elseWhen(control.likely, () => id.word.set(0));
    });
  });
}

function execute(io: Io, m: Builder, stages: Stages, { memory }: CoreStart): Ahead {
  const { ex, mem, wb } = stages;
  const control = controlOf(m, 'ex_does', ex.control);
  const { rs, rt, immediate } = m.name('ex_field', fieldsOf(ex.word));
  const [a, b] = m.name('ex_operand', [forwarded(stages, rs, ex.a), forwarded(stages, rt, ex.b)]);
  const immediates: [Immediate, Value][] = [
    [Immediate.Signed, immediate.signExtend(32)],
    [Immediate.Unsigned, immediate.zeroExtend(32)],
  ];
  const second = m.name('second', cases(control.immediate, immediates, b));

  const { result, less, overflow, ...toAlu } = m.instance('alu', alu);
  const { hi, lo, busy, ...toHiLo } = m.instance('hi_lo', hiLoUnit);
  const { unsigned, size, load, store } = control;
  assign(toAlu, { operation: control.alu, unsigned, word: ex.word, pc: ex.pc, a, b: second, hi, lo });
  assign(toHiLo, { operation: control.hi_lo, unsigned, a, b });

  const stopIf = (condition: Value, cause: Stop): Value => mux(condition, constant(cause, STATUS.cause), Stop.None);
  const isMisaligned = cases(
    size,
    [
      [Size.Word, result.slice(1, 0).any()],
      [Size.Half, result.bit(0)],
    ],
    0,
  );
  const isOutside = result.lt(memory.start).or(result.ge(memory.end));
  const causes: [Test | Test[], Value | Stop][] = [
    [Test.None, stopIf(load.or(store).and(m.name('bad_address', isMisaligned.or(isOutside))), Stop.BadAddress)],
    [Test.Unknown, Stop.UnknownInstruction],
    [Test.SystemCall, Stop.SystemCall],
    [Test.Break, Stop.Trap],
    [Test.Overflow, stopIf(overflow, Stop.Overflow)],
    [Test.TrapEqual, stopIf(a.eq(second), Stop.Trap)],
    [Test.TrapUnequal, stopIf(a.ne(second), Stop.Trap)],
    [Test.TrapLess, stopIf(less, Stop.Trap)],
    [Test.TrapAtLeast, stopIf(less.not(), Stop.Trap)],
  ];
  const cause = m.name('cause', cases(control.test, causes, Stop.None));
  const isMove = isOneOf(control.test, [Test.MoveIfZero, Test.MoveUnlessZero]);
  const declines = m.name('declines', isMove.and(b.any().eq(control.test.eq(Test.MoveIfZero))));
  set(mem, { load, store, size, unsigned, target: mux(declines, 0, ex.target), result, b });

  // The instruction goes no further, those before it finish, and the next one waits in ID.
  const stop = m.register('stop', { cause: STATUS.cause, pc: 32 });
  m.when(cause.any(), () => {
    set(stop, { cause, pc: ex.pc });
    set([mem.load, mem.store, mem.target], 0);
  }).elseWhen(io.host.resume, () => stop.cause.set(Stop.None));
  assign(
    [io.status.stopped, io.status.cause, io.status.pc],
    [stop.cause.any().and(wb.target.eq(0)), stop.cause, stop.pc],
  );
  return {
    isLoading: load,
    isDividing: busy.or(control.hi_lo.eq(HiLo.Divide)),
    isStopping: cause.or(stop.cause).any(),
  };
}

function accessMemory(io: Io, m: Builder, { mem, wb }: Stages): void {
  const { loaded, stored, lanes, ...toAligner } = m.instance('aligner', aligner);
  assign(toAligner, {
    size: mem.size,
    unsigned: mem.unsigned,
    offset: mem.result.slice(1, 0),
    register: mem.b,
    word: io.read_data,
  });
  assign([io.address, io.write, io.write_lanes, io.write_data], [mem.result, mem.store, lanes, stored]);
  // Only sc both loads and stores.
  set(wb, { target: mem.target, result: mux(mem.load, mux(mem.store, 1, loaded), mem.result) });
}

/** Both ports to memory are read in the cycle in which their address is given. */
export function core(start: CoreStart): Module<typeof INPUTS & typeof OUTPUTS> {
  return module('core', { inputs: INPUTS, outputs: OUTPUTS }, (io, m) => {
    const stages = {
      id: m.register('id', STAGES.id),
      ex: m.register('ex', STAGES.ex, { pc: 0, word: 0, control: Test.None, target: 0, a: 0, b: 0 }),
      mem: m.register('mem', STAGES.mem),
      wb: m.register('wb', STAGES.wb),
    };
    accessMemory(io, m, stages);
    fetchAndDecode(io, m, stages, start, execute(io, m, stages, start));
  });
}
