import { Tmux } from '../../bench/tmux.ts';
import { shellWord } from '../../src/base/shell.ts';

/** Runs a command that opens the dashboard, and leaves it once the screen is as `wanted`. Gives its exit status. */
export async function visitDashboard(command, wanted, { cwd, env }) {
  const exports = ['PATH', 'MANYMIPS_CACHE'].map((name) => `export ${name}=${shellWord(env[name])}`);
  const script = [`cd ${shellWord(cwd)}`, ...exports, `bash -c ${shellWord(command)}`, 'echo "ended with $?"'];
  const tmux = new Tmux(script.join('; '), 120, 40);
  const ended = /ended with (\d+)/;
  try {
    const screen = await tmux.waitFor((text) => wanted.test(text) || ended.test(text));
    if (ended.test(screen)) throw new Error(`${command} never showed ${wanted}:\n${screen}`);
    tmux.press('q');
    const output = await tmux.waitFor(ended);
    return { status: Number(ended.exec(output)[1]), output };
  } finally {
    tmux.close();
  }
}
