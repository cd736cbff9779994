import { unknownName } from '../../base/errors.ts';
import { ExitStatus } from '../exit-status.ts';
import { check } from '../rtl/check.ts';
import { emit } from '../rtl/emit.ts';

const OVERVIEW = `Usage: manymips rtl emit DESIGN --out FOLDER [options]
       manymips rtl check [router|pipeline] [options]

Hardware that is described in TypeScript, with the library manymips/rtl.

Commands:
  emit   write a design as Verilog, with a test bench
  check  compare the RTL router or pipeline with the emulator's

"manymips rtl COMMAND --help" lists the options, and docs/rtl.md shows how to write a module.`;

const ACTIONS: Record<string, (args: string[]) => Promise<number>> = { emit, check };

export async function main([name, ...args]: string[]): Promise<number> {
  if (name === undefined || ['--help', '-h'].includes(name)) {
    console.log(OVERVIEW);
    return ExitStatus.Ok;
  }
  if (!Object.hasOwn(ACTIONS, name)) throw unknownName('command of rtl', name, Object.keys(ACTIONS));
  return ACTIONS[name](args);
}
