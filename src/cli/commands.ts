import { Catalog, type Named } from '../base/design.ts';

export interface CommandModule {
  /** Runs the command on the words after its name, and returns the exit status. Bad input throws `InputError`. */
  main(args: string[]): Promise<number>;
}

interface CommandEntry extends Named {
  load(): Promise<CommandModule>;
}

/** Each command is loaded only when it is used, which keeps start-up short. */
export const commands: Catalog<CommandEntry> = new Catalog<CommandEntry>('command', [
  { name: 'run', summary: 'run a built-in program, an ELF or a .c file', load: () => import('./commands/run.ts') },
  {
    name: 'dashboard',
    summary: 'run a program or traffic, and watch the chip at work',
    load: () => import('./commands/dashboard.ts'),
  },
  { name: 'demo', summary: 'run the four applications of the M-Core thesis', load: () => import('./commands/demo.ts') },
  {
    name: 'compare',
    summary: 'find the best design for a program, and the reason',
    load: () => import('./commands/compare.ts'),
  },
  {
    name: 'reproduce',
    summary: "rerun a study, and set our figures beside the paper's",
    load: () => import('./commands/reproduce.ts'),
  },
  { name: 'list', summary: 'show the programs, designs and settings', load: () => import('./commands/list.ts') },
  { name: 'cc', summary: 'compile and link a C program, as mpicc does', load: () => import('./commands/cc.ts') },
  {
    name: 'traffic',
    summary: 'drive the network alone, with a pattern, a trace or a BookSim file',
    load: () => import('./commands/traffic.ts'),
  },
  {
    name: 'plan',
    summary: "fit placement, routes, predictors or buffers to a program's traffic",
    load: () => import('./commands/plan.ts'),
  },
  {
    name: 'check',
    summary: "run the conformance suite on a plug-in's designs",
    load: () => import('./commands/check.ts'),
  },
  {
    name: 'rtl',
    summary: 'write hardware as Verilog, or check it against the emulator',
    load: () => import('./commands/rtl.ts'),
  },
  {
    name: 'model',
    summary: "work out predictors' hit rates, or the least power for a load",
    load: () => import('./commands/model.ts'),
  },
  {
    name: 'doctor',
    summary: 'check that this computer can compile programs',
    load: () => import('./commands/doctor.ts'),
  },
]);
