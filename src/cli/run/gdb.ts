import { GdbServer, LOOPBACK } from '../../debug/gdb/server.ts';
import type { ProgramRun } from '../../machine/program-run.ts';
import type { HostTerminal } from './host-terminal.ts';
import type { PreparedRun } from './prepare.ts';
import { type SessionOptions, wholeNumber } from './session-options.ts';
import type { Companion } from './supervise.ts';

const LAST_PORT = 65535;

export interface GdbSession {
  isReplaying(): boolean;
  /** Call it at cycle 0. */
  attach(run: ProgramRun): Companion['drive'];
  close(): void;
}

export async function listenForGdb(
  options: SessionOptions,
  { elf, checkpoint }: PreparedRun,
  terminal: HostTerminal,
): Promise<GdbSession> {
  const server = await GdbServer.listen(wholeNumber('gdb', options.gdb as string, LAST_PORT));
  const waits = options.gdbWait !== false;
  return {
    isReplaying: server.isReplaying,
    close: () => server.close(),
    attach(run): Companion['drive'] {
      server.adopt(run);
      return async (shouldStop) => {
        const command = `gdb-multiarch -ex "target remote ${LOOPBACK}:${server.port}"`;
        terminal.say(`manymips: ${waits ? 'waiting' : 'listening'} for GDB. Connect with: ${command}`);
        const visit = { elf, cycle: checkpoint?.cycle ?? 0, waits, shouldStop, flush: (): void => terminal.flush() };
        if ((await server.serve(visit)) === 'killed') run.interrupt('GDB has killed it');
      };
    },
  };
}
