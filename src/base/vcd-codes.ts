/** The printable characters, from "!". */
const [FIRST_CHARACTER, CHARACTERS] = [33, 94];

/** The shortest code that stands for signal number `index` in a value change dump (IEEE 1364). */
export function vcdCode(index: number): string {
  const last = String.fromCharCode(FIRST_CHARACTER + (index % CHARACTERS));
  return index < CHARACTERS ? last : vcdCode(Math.floor(index / CHARACTERS) - 1) + last;
}
