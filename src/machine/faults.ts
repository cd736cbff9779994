import type { Core } from '../cpu-mips/core.ts';
import { DEVICE_BASE, DEVICE_BYTES, Fcsr, Reg, State, Stop } from '../cpu-mips/core-state.ts';
import { disassemble } from '../cpu-mips/instructions/table.ts';
import { type AddressMap, hex } from '../memory/address-map.ts';
import { roomySize } from '../runtime/host/process-image.ts';

/** The code that compilers give the trap or break with which they guard a division. */
const DIVISION_BY_ZERO = 7;
const FLOAT_EXCEPTIONS = [
  'inexact result',
  'underflow',
  'overflow',
  'division by zero',
  'invalid operation',
  'unimplemented operation',
];

function badAccess(what: string, core: Core, map: AddressMap): string {
  const [address, bytes] = [core.read(State.StopAddress), core.read(State.StopOperand)];
  let objection = map.objection(address, bytes);
  if (address >= DEVICE_BASE && address < DEVICE_BASE + DEVICE_BYTES)
    objection = 'which is the NIC: only aligned lw and sw reach it';
  else if (address % bytes !== 0 && map.canRead(address, 1)) objection = `which is not a multiple of ${bytes}`;
  return `${what} ${hex(address)}, ${objection}`;
}

function stackOverflow(core: Core, { memory }: AddressMap): string {
  const lacking = core.read(State.StackLimit) - (core.read(State.StopAddress) | 0);
  const size = memory.end - memory.start + lacking;
  const remedy = size > 2 ** 30 ? '' : ` Unless the recursion is endless, add --set memory.bytes=${roomySize(size)}`;
  return `stack overflow: the stack has grown down to the heap, which ends at ${hex(core.read(State.StackLimit))}.${remedy}`;
}

/** Why a core has stopped with a fault, in words. */
export function describeFault(stop: Stop, core: Core, map: AddressMap, wordAtPc: () => number): string {
  const bytes = core.read(State.StopOperand);
  const size = `${bytes === 8 ? 'an' : 'a'} ${bytes}-byte`;
  const instruction = (): string => disassemble(wordAtPc(), core.pc);
  switch (stop) {
    case Stop.BadLoad:
      return badAccess(`${size} load from`, core, map);
    case Stop.BadStore:
      return badAccess(`${size} store to`, core, map);
    case Stop.BadFetch:
      return badAccess('a jump to', core, map);
    case Stop.StackOverflow:
      return stackOverflow(core, map);
    case Stop.Overflow:
      return `integer overflow in "${instruction()}"`;
    case Stop.FloatException: {
      const cause = (core.register(Reg.Fcsr) & Fcsr.Cause) >> Fcsr.CauseShift;
      return `an enabled floating-point exception: ${FLOAT_EXCEPTIONS.filter((_, bit) => cause & (1 << bit)).join(', ')}`;
    }
    case Stop.Trap:
    case Stop.Breakpoint: {
      const guardsDivision = new RegExp(`^(teq .*, ${DIVISION_BY_ZERO}|break ${DIVISION_BY_ZERO}, 0)$`).test(
        instruction(),
      );
      return guardsDivision
        ? 'integer division by zero'
        : `a trap, "${instruction()}"; compilers put one where behaviour is undefined, such as a use of a null pointer`;
    }
    default:
      return `${hex(wordAtPc())} is not an instruction of user-mode MIPS32r2 with FR=0`;
  }
}
