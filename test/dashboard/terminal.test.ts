// The built command in a real terminal. Every step waits for what the screen should show, never for a time.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { manymipsCommand, Tmux } from '../../bench/tmux.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { describeWith, manymips } from '../support/tools.ts';

const TROUBLE = packagePath('test/dashboard/fixtures/trouble.c');
const SIZES = [
  [80, 24],
  [100, 30],
  [200, 50],
];
/** Each key, and something that its page shows once the worker has answered. */
const PAGES = [
  ['1', /Cores now/],
  ['Enter', /Registers[\s\S]*Disassembly/],
  ['o', /Stalls by cause/],
  ['2', /Cores [\d,]{2,} ranks/],
  ['3', /Busiest links/],
  ['4', /cycles 0 to [\s\S]*Packet latency/],
  ['5', /Heaviest flows/],
  ['6', /Nothing has been printed/],
  ['7', /Press c/],
];

/** Starts the dashboard between two looks at the terminal's modes. Its process's number goes into the file `pid`. */
function open(args, { size = [100, 30], before = ':', redirect = '' } = {}) {
  const dashboard = `sh -c 'echo $$ > pid; exec "$@"' - ${manymipsCommand('dashboard', ...args)} ${redirect}`;
  const modes = '[ "$modes" = "$(stty -g)" ] && echo modes kept || echo modes lost';
  const tmux = new Tmux(`${before}; echo earlier; modes=$(stty -g); ${dashboard}; echo status $?; ${modes}`, ...size);
  onTestFinished(() => tmux.close());
  return tmux;
}

async function after(tmux, keys, wanted) {
  tmux.press(...keys.split(' '));
  return tmux.waitFor(wanted);
}

/** Returns all that is in the terminal, with long lines joined. */
async function expectRestored(tmux, status) {
  await tmux.waitFor(/modes (kept|lost)/);
  const text = tmux.command('capture-pane', '-p', '-J', '-S', '-');
  expect(text).toMatch(new RegExp(`^earlier\\n[\\s\\S]*status ${status}\\nmodes kept`));
  expect(tmux.command('display', '-p', '#{alternate_on} #{cursor_flag} #{wrap_flag}').trim()).toBe('0 1 1');
  return text;
}

/** A header, a foot, and between them panels from edge to edge: a wrapped or stale row would break their borders. */
function isWhole(screen, columns, rows) {
  const lines = screen.split('\n').slice(0, -1);
  const isFramed = (line) => line.length === columns && /^[│╭╰].*[│╮╯]$/.test(line);
  return (
    lines.length === rows &&
    lines[0].startsWith(' manymips') &&
    lines.slice(2, -1).every(isFramed) &&
    /q quit$/.test(lines.at(-1))
  );
}

describeWith(['tmux'], 'the dashboard', () => {
  it.each([16, 256, 1024])('fits every page of %i cores into every size, as the terminal is resized', async (ranks) => {
    const tmux = open(['-n', `${ranks}`, '--pause-at', '2000', 'stencil']);
    await tmux.waitFor(/cycle 2,000 +PAUSED/);
    tmux.command('pipe-pane', `cat > ${join(tmux.folder, 'raw')}`);
    tmux.command('resize-window', '-x', '60', '-y', '15');
    await tmux.waitFor(/needs 80x24, not 60x15/);
    for (const [columns, rows] of SIZES) {
      tmux.command('resize-window', '-x', `${columns}`, '-y', `${rows}`);
      for (const [key, sign] of PAGES)
        await after(tmux, key, (screen) => sign.test(screen) && isWhole(screen, columns, rows));
    }
    // Flicker comes of erasing. All that is sent is colours, moves of the cursor, and synchronisation.
    const controls = readFileSync(join(tmux.folder, 'raw'), 'utf8').split('\x1b').slice(1, -1);
    expect(controls.length).toBeGreaterThan(1000);
    expect(controls.filter((control) => !/^\[([\d;]+m|\d+;\d+H|\?2026[hl])[^\n]*$/.test(control))).toEqual([]);
  });

  it('steps, goes on and back, sorts, filters, compares, and ends with the result of run', async () => {
    const args = ['--json', '-n', '16', 'all-to-all', '64'];
    const { host: _, ...expected } = JSON.parse(manymips(['run', ...args]).stdout);
    const rival = JSON.parse(manymips(['run', '--router', 'wormhole', ...args]).stdout);
    const [cycles, rivalCycles] = [expected, rival].map((result) => result.cycles.toLocaleString('en'));
    const tmux = open(['--pause-at', '0', ...args]);
    await tmux.waitFor(/cycle 0 +PAUSED/);
    await after(tmux, 's s S', /cycle 102 +PAUSED/);
    await after(tmux, 'g 9k Enter', /cycle 9,000 +PAUSED/);
    await after(tmux, 'g 50 Enter', /cycle 50 +PAUSED/);
    await after(tmux, 'b b', /cycle 48 +PAUSED[\s\S]* 0 .*●.* 9\.00k /);
    await after(tmux, ']', /cycle 330 +PAUSED/);
    await after(tmux, '} B', /cycle 8,900 +PAUSED/);
    await after(tmux, 'g soon Enter', /"soon" is not a cycle/);
    await after(tmux, 'Right Down', /Why\? rank 5/);
    await after(tmux, '?', /any key closes this/);
    await after(tmux, 'x - Space', /REPLAYING\n.*slow: 10 cyc\/s/);
    await after(tmux, 'Space', /PAUSED/);
    await after(tmux, 'r', /cycle 0 +PAUSED/);
    await after(tmux, '2 i / 3-5,9 Enter', /4 ranks matching.*\n.*\n│ +9 .*\n│ +5 .*\n│ +4 .*\n│ +3 /);
    await after(tmux, 'Down Enter', /Rank 5 node 5/);
    await after(tmux, '++++++++ Space', new RegExp(`cycle ${cycles} +FINISHED`));
    await after(tmux, 'c Down Enter', new RegExp(`wormhole finished[\\s\\S]*cycles +${cycles} +${rivalCycles} +.*%`));
    await after(tmux, '{', /cycle 0 +PAUSED/);
    tmux.press('q');
    const { host, ...result } = JSON.parse(/^\{$[\s\S]*^\}$/m.exec(await expectRestored(tmux, 0))[0]);
    expect(result).toEqual(expected);
  });

  it('offers the programs, draws in plain ASCII without colour, and leaves on Ctrl-C', async () => {
    const tmux = open(['--pause-at', '3000'], { before: 'export NO_COLOR=1 LC_ALL=C' });
    await tmux.waitFor(/64 cores[\s\S]*>stencil/);
    await after(tmux, 'End', /64 cores[\s\S]*>traffic/);
    await after(tmux, 'Up', /16 cores[\s\S]*>streams/);
    await after(tmux, 'Home Down Down Down', /64 cores[\s\S]*>stencil/);
    await after(tmux, 'Left Down Enter', /nqueens +16 ranks[\s\S]*PAUSED[\s\S]* 15 +(run|send|recv|coll)/);
    const coded = tmux.command('capture-pane', '-p', '-e');
    expect(coded).not.toMatch(/[34]8;5|[^\p{ASCII}]/u);
    expect(tmux.screen().replace(/Why\?|\? help/g, '')).not.toContain('?');
    tmux.press('C-c');
    expect(await expectRestored(tmux, 130)).toContain('stopped after 3,000 cycles');
  });

  it('shows a traffic run in colour, with the figures of traffic, and leaves on SIGTERM', async () => {
    const args = ['--load', '0.1,0.3', '--measure', '2000'];
    const rows = manymips(['traffic', ...args]).stdout.match(/^ 0\.[13]000 .*$/gm);
    const tmux = open(['traffic', ...args]);
    await tmux.waitFor(/uniform traffic.*FINISHED/);
    expect(tmux.command('capture-pane', '-p', '-e')).toContain('48;5;');
    await after(
      tmux,
      '2',
      new RegExp(rows.map((row) => row.trim().split(/ +/).slice(0, 3).join(' +')).join('.*\\n.*')),
    );
    process.kill(Number(readFileSync(join(tmux.folder, 'pid'), 'utf8')), 'SIGTERM');
    expect(await expectRestored(tmux, 143)).toContain(rows.join('\n'));
  });

  it('hands the terminal to the shell on Ctrl-Z, and takes it back', async () => {
    const tmux = new Tmux('PS1="ready " sh -i', 100, 30);
    onTestFinished(() => tmux.close());
    tmux.press(manymipsCommand('dashboard', '-n', '4', '--pause-at', '0', 'hello'), 'Enter');
    await tmux.waitFor(/cycle 0 +PAUSED/);
    await after(tmux, 'C-z', /Stopped[\s\S]*ready/);
    await after(tmux, 'fg Enter', (screen) => isWhole(screen, 100, 30));
    await after(tmux, 's', /cycle 1 +PAUSED/);
  });

  it('restores the terminal before it reports an error', async () => {
    const text = await expectRestored(open(['--packet-log', 'missing/log.csv', 'hello']), 2);
    expect(text).toMatch(/manymips: cannot write the packet log.*\nstatus/);
  });
});

describeWith(['tmux', 'mipsel-linux-gnu-gcc'], 'the dashboard on a program in trouble', () => {
  it('explains a deadlock, and keeps escape sequences as text on the screen and after it', async () => {
    const tmux = open(['-n', '4', TROUBLE, 'circle'], { size: [200, 50], before: 'echo 42 > in', redirect: '< in' });
    await tmux.waitFor(
      /DEADLOCK[\s\S]*Rank 0 is waiting in MPI_Recv for rank 1[\s\S]*▶ MPI_Recv\(&value[\s\S]*closes a circle/,
    );
    await after(tmux, 'f', /Rank 3 node 3/);
    await after(tmux, 'Escape', /Rank 0 node 0/);
    expect(await after(tmux, '6', /read 42/)).toContain('from 3 \\x1b[2J\\x1b]2;owned\\x07 end');
    tmux.press('q');
    expect(await expectRestored(tmux, 125)).toContain('from 3 \\x1b[2J\\x1b]2;owned\\x07 end');
    expect(tmux.command('display', '-p', '#{pane_title}')).not.toContain('owned');
  });

  it('opens the core that faulted, at its line', async () => {
    const tmux = open(['-n', '4', TROUBLE, 'fault']);
    await tmux.waitFor(/FAULT[\s\S]*Rank 2 node 2[\s\S]*null[\s\S]*▶ 13 /);
  });
});

describe('the dashboard without a terminal', () => {
  it.each([
    [
      ['-n', '4', '--speed', '1', '-q', 'hello'],
      ['run', '-n', '4', '-q', 'hello'],
    ],
    [
      ['--size', '2x2', 'traffic', '--measure', '500'],
      ['traffic', '--size', '2x2', '--measure', '500'],
    ],
    [
      ['--pattern', 'transpose', '--measure', '500'],
      ['traffic', '--pattern', 'transpose', '--measure', '500'],
    ],
  ])('does with %j what %j does', (args, same) => {
    expect(manymips(['dashboard', ...args])).toEqual({ ...manymips(same), status: 0 });
  });

  it.each([
    [[], /Name a program/],
    [['--rewind-memory', 'lots', 'hello'], /--rewind-memory cannot be "lots"/],
    [['--speed', 'fast', 'hello'], /--speed cannot be "fast"/],
  ])('refuses %j', (args, reason) => {
    expect(manymips(['dashboard', ...args])).toMatchObject({ status: 2, stderr: expect.stringMatching(reason) });
  });
});
