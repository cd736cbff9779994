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
  { name: 'cc', summary: 'compile and link a C program, as mpicc does', load: () => import('./commands/cc.ts') },
  {
    name: 'traffic',
    summary: 'drive the network alone, with a pattern, a trace or a BookSim file',
    load: () => import('./commands/traffic.ts'),
  },
]);
