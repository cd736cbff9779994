// Lets one range check stand for all the loads, or all the stores, that a block makes through one value of a base
// register, as in a function's prologue. If that check fails, the interpreter finds the access that is at fault.
import type { Reg } from '../core-state.ts';
import type { FixedInstruction, OffsetAccess } from './fixed-instruction.ts';

/** Offsets from the base register. The base must be a multiple of `alignment`. */
export interface AccessGroup {
  readonly first: FixedInstruction;
  low: number;
  high: number;
  alignment: number;
}

function widen(group: AccessGroup, { offset, bytes }: OffsetAccess): void {
  const alignment = Math.max(group.alignment, bytes);
  group.alignment = alignment;
  group.low = alignment * Math.floor(Math.min(group.low, offset) / alignment);
  group.high = alignment * Math.ceil(Math.max(group.high, offset + bytes) / alignment);
}

/** The group of each access among `instructions`, all of which must execute together. */
export function groupAccesses(instructions: readonly FixedInstruction[]): Map<FixedInstruction, AccessGroup> {
  const groups = new Map<FixedInstruction, AccessGroup>();
  const [loads, stores] = [new Map<Reg, AccessGroup>(), new Map<Reg, AccessGroup>()];
  for (const instruction of instructions) {
    const { access } = instruction;
    if (access !== undefined && access.offset % access.bytes === 0) {
      const open = access.writing ? stores : loads;
      const group = open.get(access.base) ?? {
        first: instruction,
        low: access.offset,
        high: access.offset,
        alignment: 1,
      };
      widen(group, access);
      open.set(access.base, group);
      groups.set(instruction, group);
    }
    for (const register of instruction.writes) {
      loads.delete(register);
      stores.delete(register);
    }
  }
  return groups;
}
