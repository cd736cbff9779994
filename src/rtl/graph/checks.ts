// The checks that need a whole module. Its instances have passed them already, so each costs only its own size.
import { RtlError } from '../errors.ts';
import type { Contents, Module } from './module.ts';
import { postOrder } from './order.ts';
import { allStatements, MemoryRead, type Owner, operandsOf, Signal, type Statement, Wire } from './signals.ts';
import type { Value } from './value.ts';

const MOST_NAMED = 12;

function requireDriven(wires: readonly Wire[], { registers }: Contents, statements: readonly Statement[]): void {
  const loose = wires.filter((wire) => wire.driver === undefined);
  if (loose.length > 0) {
    const others = loose.length > 1 ? `, and so ${loose.length > 2 ? 'are' : 'is'} ${loose.length - 1} more` : '';
    throw new RtlError(`${loose[0].describe()} is undriven${others}. Give it a value with assign().`);
  }
  const set = new Set(statements.map((statement) => statement.kind === 'set' && statement.register));
  const idle = registers.find((register) => !set.has(register));
  if (idle !== undefined) throw new RtlError(`${idle.describe()} is undriven: nothing ever calls its set().`);
}

function requireOwn(value: Value, owner: Owner): void {
  const part = value instanceof MemoryRead ? value.memory : value instanceof Signal ? value : undefined;
  if (part === undefined || part.owner === owner) return;
  throw new RtlError(
    `${owner.name} reads ${part.describe()}, which is part of another module. Pass it through a port.`,
  );
}

function loopError(circle: readonly Value[]): never {
  const names = circle.filter((value) => value instanceof Signal).map((signal) => signal.describe());
  const shown = names.length > MOST_NAMED ? [...names.slice(0, MOST_NAMED), '...'] : names;
  const loop = [...shown.slice(1), names[0]].join(', which depends on ');
  throw new RtlError(`combinational loop: ${names[0]} depends on ${loop}. Break it with a register.`);
}

/** Throws for the first mistake. A loop is one between whole wires, even if it uses other bits on the way round. */
export function checkModule(contents: Contents, owner: Owner): Pick<Module, 'throughPaths' | 'values'> {
  const { inputs, outputs, instances } = contents;
  const statements = allStatements(contents.statements);
  const driven = [...outputs, ...contents.wires, ...instances.flatMap((instance) => instance.inputs)];
  requireDriven(driven, contents, statements);

  const throughInstance = new Map<Value, Wire[]>();
  for (const instance of instances) {
    for (const [port, output] of instance.outputs.entries()) {
      throughInstance.set(
        output,
        instance.module.throughPaths[port].map((input) => instance.inputs[input]),
      );
    }
  }
  const reads = (value: Value): readonly Value[] => {
    requireOwn(value, owner);
    return value instanceof Wire && value.driver ? [value.driver] : (throughInstance.get(value) ?? value.operands);
  };
  const values = postOrder([...driven, ...statements.flatMap(operandsOf)], reads, loopError);

  // For each value, the set of inputs that reach it, as bits.
  const reached = new Map<Value, bigint>(inputs.map((input, port) => [input, 1n << BigInt(port)]));
  for (const value of values) {
    reached.set(
      value,
      reads(value).reduce((set, read) => set | (reached.get(read) ?? 0n), reached.get(value) ?? 0n),
    );
  }
  const members = (set: bigint = 0n): number[] =>
    [...set.toString(2)].reverse().flatMap((digit, port) => (digit === '1' ? [port] : []));
  return { values, throughPaths: outputs.map((output) => members(reached.get(output))) };
}
