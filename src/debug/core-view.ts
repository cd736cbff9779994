// One core as a debugger would show it. The chip's cores must be at its cycle.
import { printable } from '../base/errors.ts';
import { REGISTER_NAMES, Reg, State } from '../cpu-mips/core-state.ts';
import { disassemble } from '../cpu-mips/instructions/table.ts';
import { Activity, type Chip } from '../machine/chip.ts';
import { type CoreFigures, coreFigures } from '../machine/result.ts';
import type { NicView } from '../nic/inspection.ts';
import { ANY, NONE } from '../runtime/host/mpi-state.ts';
import { CALL_BYTES, ownPlace, type Place, type SourceMap } from './source-map.ts';

const INSTRUCTIONS_AROUND = 24;
const MOST_FRAMES = 32;

/** The MPI call that a rank is in. The message is known only while the rank waits for it. */
export interface CallView {
  readonly name: string;
  readonly peer: number | 'any' | null;
  readonly tag: number | 'any' | null;
  readonly bytes: number | null;
  readonly caller: Place;
}

export interface CoreView extends CoreFigures {
  readonly pc: number;
  readonly registers: readonly (readonly [name: string, value: number])[];
  /** The even floating-point registers, each read with the next as a double. */
  readonly doubles: readonly number[];
  readonly code: readonly { readonly address: number; readonly text: string }[];
  /** Innermost first. */
  readonly backtrace: readonly Place[];
  /** The innermost place that the user wrote. */
  readonly place: Place;
  readonly call: CallView | null;
  readonly dma: NicView;
  readonly memoryBytes: number;
  readonly stackBytes: number;
}

function fieldOf(value: number): number | 'any' | null {
  if (value === NONE) return null;
  return value === ANY ? 'any' : value;
}

export function callView(chip: Chip, source: SourceMap, rank: number): CallView | null {
  const record = chip.callInProgress(rank);
  if (record === undefined) return null;
  const call = { name: printable(record.call), caller: source.placeAt(record.returnAddress - CALL_BYTES) };
  if (chip.activity[rank] !== Activity.Blocked || record.peer === NONE)
    return { ...call, peer: null, tag: null, bytes: null };
  return { ...call, peer: fieldOf(record.peer), tag: fieldOf(record.tag), bytes: record.bytes };
}

export function coreView(chip: Chip, source: SourceMap, rank: number): CoreView {
  const core = chip.cores[rank];
  const { map } = chip.image;
  const memory = chip.memoryOf(rank);
  const backtrace = source.backtrace(rank);
  const floatWord = (_: string, number: number): number => core.read(State.FloatRegisters + 4 * number);
  const first = (core.pc & ~3) - 4 * INSTRUCTIONS_AROUND;
  const addresses = Array.from({ length: 2 * INSTRUCTIONS_AROUND + 1 }, (_, index) => first + 4 * index);
  return {
    ...coreFigures(chip, core),
    pc: core.pc,
    registers: [...REGISTER_NAMES, 'hi', 'lo'].map((name, number) => [name, core.register(number) >>> 0]),
    doubles: [...new Float64Array(Uint32Array.from(REGISTER_NAMES, floatWord).buffer)],
    code: addresses
      .filter((address) => map.canRead(address, 4))
      .map((address) => ({ address, text: disassemble(memory.word(address), address) })),
    backtrace: backtrace.slice(0, MOST_FRAMES),
    place: ownPlace(backtrace),
    call: callView(chip, source, rank),
    dma: chip.interconnect.nics.inspect(rank),
    memoryBytes: map.memory.end - map.memory.start,
    stackBytes: Math.max(0, map.memory.end - (core.register(Reg.Sp) >>> 0)),
  };
}
