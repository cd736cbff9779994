// The registers as GDB numbers and names them.
import { REGISTER_NAMES } from '../../cpu-mips/core-state.ts';
import { FLOAT_REGISTER_NAMES } from '../../cpu-mips/named-registers.ts';

const SYSTEM = ['status', 'badvaddr', 'cause'];
const FLOAT_CONTROL = ['fcsr', 'fir'];

/** By number. GDB insists on some that a user-mode core lacks. */
export const GDB_REGISTERS: readonly string[] = [
  ...REGISTER_NAMES,
  ...['status', 'lo', 'hi', 'badvaddr', 'cause', 'pc'],
  ...FLOAT_REGISTER_NAMES,
  ...FLOAT_CONTROL,
];

function feature(name: string, registers: readonly string[]): string {
  const lines = registers.map((register) => {
    const number = GDB_REGISTERS.indexOf(register);
    const type = FLOAT_REGISTER_NAMES.includes(register) ? ' type="ieee_single"' : '';
    const group = FLOAT_CONTROL.includes(register) ? ' group="float"' : '';
    return `<reg name="${number < REGISTER_NAMES.length ? `r${number}` : register}" bitsize="32" regnum="${number}"${type}${group}/>`;
  });
  return `<feature name="org.gnu.gdb.mips.${name}">${lines.join('')}</feature>`;
}

/** Without an operating system, GDB asks for single steps instead of making them out of breakpoints. */
export function targetDescription(): string {
  return [
    '<?xml version="1.0"?><!DOCTYPE target SYSTEM "gdb-target.dtd"><target version="1.0">',
    '<architecture>mips</architecture><osabi>none</osabi>',
    feature('cpu', [...REGISTER_NAMES, 'lo', 'hi', 'pc']),
    feature('cp0', SYSTEM),
    feature('fpu', [...FLOAT_REGISTER_NAMES, ...FLOAT_CONTROL]),
    '</target>',
  ].join('');
}
