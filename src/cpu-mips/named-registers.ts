// A core's registers by name, for debuggers.
import type { Core } from './core.ts';
import { REGISTER_NAMES, State } from './core-state.ts';

const wordsFrom = (start: State, names: readonly string[]): [string, number][] =>
  names.map((name, number) => [name, start + 4 * number]);

export const FLOAT_REGISTER_NAMES: readonly string[] = REGISTER_NAMES.map((_, number) => `f${number}`);

const PLACES: ReadonlyMap<string, number> = new Map([
  ...wordsFrom(State.Registers, [...REGISTER_NAMES, 'hi', 'lo', 'fcsr']),
  ...wordsFrom(State.FloatRegisters, FLOAT_REGISTER_NAMES),
  ['pc', State.Pc],
]);

/** A register that the core lacks reads as 0. */
export function readRegister(core: Core, name: string): number {
  const place = PLACES.get(name);
  return place === undefined ? 0 : core.read(place);
}

export function isWritableRegister(name: string): boolean {
  return PLACES.has(name) && name !== 'zero';
}

/** Writing the PC abandons a branch whose delay slot was next. */
export function writeRegister(core: Core, name: string, value: number): void {
  if (isWritableRegister(name)) core.write(PLACES.get(name) as number, value);
  if (name === 'pc') core.write(State.NextPc, value + 4);
}
