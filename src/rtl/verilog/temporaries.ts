// Which values need a wire that the description gave no name: Verilog can slice only a name, and logic that is shared
// or very long should stand on a line of its own.
import type { Module } from '../graph/module.ts';
import { allStatements, MemoryRead, operandsOf, Signal, Wire } from '../graph/signals.ts';
import type { Value } from '../graph/value.ts';

/** In operations and names. */
const MOST_REPEATED = 3;
const MOST_IN_ONE_EXPRESSION = 160;

/** The values that need a temporary, and all that the module's own logic reads. */
export function surveyOf({ values, statements }: Module): { temporaries: Value[]; read: ReadonlySet<Value> } {
  const uses = new Map<Value, number>();
  const sliced = new Set<Value>();
  const use = (value: Value): unknown => uses.set(value, (uses.get(value) ?? 0) + 1);
  for (const value of values) {
    for (const read of value instanceof Wire && value.driver ? [value.driver] : value.operands) use(read);
    if (value.operation === 'slice') sliced.add(value.operands[0]);
    if (value instanceof MemoryRead && value.memory.hasGap) use(value.operands[0]);
  }
  for (const statement of allStatements(statements)) {
    for (const read of operandsOf(statement)) use(read);
    if (statement.kind !== 'write') continue;
    if (statement.memory.hasGap || statement.lanes !== undefined) use(statement.address);
    if (statement.lanes !== undefined) sliced.add(statement.data).add(statement.lanes);
  }

  const sizes = new Map<Value, number>();
  const temporaries = values.filter((value) => {
    if (value instanceof Signal) return false;
    const isLeaf = value.operation === 'slice' || value.operation === 'constant';
    const size = isLeaf ? 1 : value.operands.reduce((sum, operand) => sum + (sizes.get(operand) ?? 1), 1);
    const isRepeated = (uses.get(value) ?? 0) > 1 && (size > MOST_REPEATED || value instanceof MemoryRead);
    const needsName = sliced.has(value) || isRepeated || size > MOST_IN_ONE_EXPRESSION;
    if (!needsName) sizes.set(value, size);
    return needsName;
  });
  return { temporaries, read: new Set(uses.keys()) };
}
