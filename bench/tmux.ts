// A real terminal, for the dashboard's benchmark and tests: one tmux server with one window.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { shellWord } from '../src/base/shell.ts';
import { packagePath } from '../src/toolchain/package-files.ts';

const PATIENCE_MILLISECONDS = 150_000;

export function manymipsCommand(...args: string[]): string {
  return [process.execPath, packagePath('dist', 'manymips.js'), ...args].map(shellWord).join(' ');
}

export class Tmux {
  readonly folder: string = mkdtempSync(join(tmpdir(), 'manymips-tmux-'));
  /** Ends the server if this process ends first, however it does: its input is a pipe that only we hold. */
  private readonly keeper: ChildProcess = spawn(
    'sh',
    ['-c', 'read -r _ || { tmux -S "$0/socket" kill-server; rm -rf "$0"; }', this.folder],
    { detached: true, stdio: ['pipe', 'ignore', 'ignore'] },
  );

  /** Runs a shell script in `folder`, and keeps the window open afterwards. */
  constructor(script: string, columns: number, rows: number) {
    const shell = `unset NO_COLOR LC_CTYPE; export LC_ALL=C.UTF-8; ${script}; exec cat`;
    this.command(
      '-f',
      '/dev/null',
      'new-session',
      '-d',
      '-c',
      this.folder,
      '-x',
      `${columns}`,
      '-y',
      `${rows}`,
      'sh',
      '-c',
      shell,
    );
  }

  command(...args: string[]): string {
    return execFileSync('tmux', ['-u', '-S', join(this.folder, 'socket'), ...args], { encoding: 'utf8' });
  }

  /** Gives a way to run commands through one lasting client, which is quicker than starting one for each. */
  connect(): (command: string) => Promise<string> {
    const args = ['-u', '-S', join(this.folder, 'socket'), '-C', 'attach', '-f', 'no-output,ignore-size'];
    const client = spawn('tmux', args, { stdio: ['pipe', 'pipe', 'ignore'] });
    const lines = createInterface({ input: client.stdout })[Symbol.asyncIterator]();
    return async (command): Promise<string> => {
      client.stdin.write(`${command}\n`);
      let reply = '';
      // A reply to one of the client's own commands ends with a line whose last word is 1.
      for (
        let line = await lines.next();
        !line.done && !/^%(end|error) .* 1$/.test(line.value);
        line = await lines.next()
      )
        reply += `${line.value}\n`;
      return reply;
    };
  }

  press(...keys: string[]): void {
    this.command('send-keys', ...keys);
  }

  screen(): string {
    return this.command('capture-pane', '-p');
  }

  /** Returns the first screen that is as wanted. */
  async waitFor(wanted: RegExp | ((screen: string) => boolean), pollMilliseconds: number = 75): Promise<string> {
    const deadline = performance.now() + PATIENCE_MILLISECONDS;
    for (;;) {
      const screen = this.screen();
      if (wanted instanceof RegExp ? wanted.test(screen) : wanted(screen)) return screen;
      if (performance.now() > deadline) throw new Error(`the screen never showed ${wanted}:\n${screen}`);
      await setTimeout(pollMilliseconds);
    }
  }

  close(): void {
    this.keeper.stdin?.end('closed\n');
    this.command('kill-server');
    rmSync(this.folder, { recursive: true, force: true });
  }
}
