// Checks what a plug-in's designs return. A mistake there would otherwise surface far away, or pass for a result.
import { InputError, quote } from '../../base/errors.ts';
import type { NodeGrid } from '../../noc/traffic/pattern/pattern.ts';

type Members = Readonly<Record<string, string>>;
type Method = (...args: never[]) => unknown;

/** For each kind of design: the method that makes something, and the members that this must have, with their types. */
const PRODUCTS: Readonly<Record<string, readonly [method: string, members: Members]>> = {
  routers: [
    'plan',
    { resolved: 'object', vcs: 'number', bufferFlits: 'number', onePacketPerVc: 'boolean', build: 'function' },
  ],
  topologies: ['build', { shape: 'object', radix: 'number', routers: 'object', links: 'object', terminals: 'object' }],
  routing: ['build', { startStates: 'number', route: 'function' }],
};

/** Such as "no plan. Give it one, of type function", if a member is missing. */
export function lackIn(value: unknown, members: Members): string | undefined {
  const own = (value ?? {}) as Record<string, unknown>;
  const [member, type] = Object.entries(members).find(([key, wanted]) => typeof own[key] !== wanted) ?? [];
  return member && `no ${member}. Give it one, of type ${type}`;
}

function guardedPattern(name: string, create: (grid: NodeGrid, values: unknown) => Method): Method {
  return (grid: NodeGrid, values: unknown): Method => {
    const destinations = create(grid, values);
    return (...args): unknown => {
      const node = destinations(...args) as number;
      if (Number.isInteger(node) && node >= 0 && node < grid.nodes) return node;
      throw new InputError(`the pattern ${name} sends to ${quote(node)}. Make it a node from 0 to ${grid.nodes - 1}.`);
    };
  };
}

export function guarded<Design extends { name: string }>(kind: string, design: Design): Design {
  const methods = design as unknown as Record<string, Method>;
  const replacing = (name: string, method: Method): Design => Object.create(design, { [name]: { value: method } });
  if (kind === 'patterns')
    return replacing('create', guardedPattern(design.name, methods.create.bind(design) as never));
  if (!Object.hasOwn(PRODUCTS, kind)) return design;
  const [method, members] = PRODUCTS[kind];
  return replacing(method, (...args): unknown => {
    const product = methods[method](...args);
    const lack = lackIn(product, members);
    if (lack === undefined) return product;
    throw new InputError(`what the ${method} of ${design.name} returns has ${lack}.`);
  });
}
