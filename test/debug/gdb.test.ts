import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { Debuggee } from '../../src/debug/gdb/debuggee.ts';
import { framed, PacketReader } from '../../src/debug/gdb/packets.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { racingProgram } from '../machine/racing-programs.ts';
import { ENGINES, finish, start } from '../support/machine.ts';
import { describeWith, manymips, scratchFolder } from '../support/tools.ts';

/** Starts a run that waits for GDB. */
async function serve(args) {
  const child = spawn(process.execPath, [packagePath('dist/manymips.js'), 'run', '--json', '--gdb', '0', ...args], {
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: 150_000,
  });
  const text = { stdout: '', stderr: '' };
  for (const name of Object.keys(text))
    child[name].on('data', (data) => Object.assign(text, { [name]: text[name] + data }));
  const ended = once(child, 'close').then(([status]) => ({ status, ...JSON.parse(text.stdout) }));
  while (!/:\d+"/.test(text.stderr) && child.exitCode === null) await Promise.race([once(child.stderr, 'data'), ended]);
  return { port: Number(/127\.0\.0\.1:(\d+)"/.exec(text.stderr)[1]), ended };
}

/** Returns what GDB printed for each command, and the run's result. */
async function debug(args, commands) {
  const { port, ended } = await serve(args);
  const script = [`target remote 127.0.0.1:${port}`, ...commands.flatMap((command) => ['echo @@', command])];
  const words = ['-nx', '-batch', ...script.flatMap((command) => ['-ex', command])];
  const { stdout } = await promisify(execFile)('sh', ['-c', 'gdb-multiarch "$@" 2>&1; true', 'sh', ...words]);
  return { said: stdout.split('@@').slice(1), result: await ended };
}

/** `steps` are commands, each with a pattern for what GDB then prints if that matters. */
async function expectSession(args, steps) {
  const { said, result } = await debug(
    args,
    steps.map(([command]) => command),
  );
  for (const [place, [command, pattern]] of steps.entries())
    expect(`${command}\n${said[place]}`).toMatch(pattern ?? command);
  return result;
}

describeWith(['gdb-multiarch', 'mipsel-linux-gnu-gcc'], 'GDB', () => {
  const folder = scratchFolder();
  const elf = join(folder, 'ring');
  const withoutHost = ({ host, ...result }) => result;

  beforeAll(() => {
    expect(manymips(['cc', '-O0', packagePath('test/debug/fixtures/ring.c'), '-o', elf]).status).toBe(0);
  });

  it('sees ranks as threads, goes forwards and backwards, and leaves the result as it was', async () => {
    const result = await expectSession(
      ['-n', '4', elf],
      [
        ['break main'],
        ...[1, 2, 3, 4].map((thread) => ['continue', `Thread ${thread} hit Breakpoint 1, main`]),
        ['delete'],
        ['break twice if x == 3'],
        ['continue', 'Thread 3 hit Breakpoint 2, twice (x=3)'],
        ['backtrace', /#1 .* in main .*ring\.c:16/],
        ['info threads', 'rank 3, waiting in MPI_Recv for any rank to send tag 7'],
        ['thread apply 1 2 -q print token', /= 1\n.*= 3\n/],
        ['finish', /Value returned is .* = 6/],
        ['watch token'],
        ['continue', /Old value = 0\nNew value = 7/],
        ['reverse-continue', /Old value = 7\nNew value = 0\n.*ring\.c:16/],
        ['delete'],
        ['watch got[0]'],
        ['reverse-continue', /Old value = 3\nNew value = 0/],
        ['backtrace', 'MPI_Recv'],
        ['continue', /Old value = 0\nNew value = 3/],
        ['delete'],
        ['rwatch got[0]'],
        ['continue', /Value = 3/],
        ['delete'],
        ['tbreak ring.c:18 thread 3'],
        ['continue'],
        ['reverse-next', /^17\t/m],
        ['reverse-step', /^16\t/m],
        ['next', /^17\t/m],
        ['reverse-continue', 'No more reverse-execution history'],
        ['monitor cycle', 'cycle 0'],
        ['continue', 'exited normally'],
      ],
    );
    expect(withoutHost(result)).toEqual(withoutHost(JSON.parse(manymips(['run', '--json', '-n', '4', elf]).stdout)));
  });

  it('halts at a fault, and can go back from it', async () => {
    const result = await expectSession(
      ['-n', '4', elf, 'fault'],
      [
        ['continue', /null pointer.*Thread 3 received signal SIGSEGV.*ring\.c:22/s],
        ['break twice'],
        ['reverse-continue', /hit Breakpoint 1, twice \(x=7\)/],
        ['delete'],
        ['continue', 'SIGSEGV'],
        ['continue', 'Program terminated with signal SIGSEGV'],
      ],
    );
    expect(result.status).toBe('fault');
  });

  it('writes memory and registers, which a checkpoint then repeats', async () => {
    const file = join(folder, 'written.ckpt');
    await expectSession(
      ['-n', '4', '--save', file, elf, 'stuck'],
      [
        ['break ring.c:17 thread 2'],
        ['continue'],
        ['print twice(21)', '= 42'],
        ['set var token = 50'],
        ['set var *(int *)twice = 0', 'Cannot access memory'],
        ['delete'],
        ['continue', /deadlock.*Thread 3 received signal SIGSTOP/s],
        ['tbreak twice'],
        ['reverse-continue', 'x=101'],
        ['kill'],
      ],
    );
    for (const more of [[], ['--packet-log', join(folder, 'replayed.csv')]]) {
      const { stdout, status } = manymips(['run', '--restore', file, ...more]);
      expect([status, stdout.split('\n').sort().join()]).toEqual([
        125,
        ',rank 0 has 1,rank 1 has 50,rank 2 has 101,rank 3 has 203',
      ]);
    }
  });
});

describe('the GDB server', () => {
  it('drops a peer that asks for a long answer again and again without reading it', async () => {
    const { port, ended } = await serve(['-n', '1', 'hello']);
    const greedy = connect(port, '127.0.0.1').on('error', () => {});
    greedy.write(framed('m10000,2000'));
    await once(greedy, 'readable');
    const asking = setInterval(() => greedy.write('-'.repeat(60_000)), 20);
    await new Promise((resolve) => greedy.on('close', resolve));
    clearInterval(asking);
    connect(port, '127.0.0.1').resume().write(framed('c'));
    expect(await ended).toMatchObject({ status: 'ok' });
  });

  it('survives nonsense, stops at an interrupt, and reaches no file but the program', async () => {
    const { port, ended } = await serve(['-n', '2', 'nqueens', '15']);
    const socket = connect(port, '127.0.0.1').setEncoding('latin1');
    const reader = new PacketReader();
    const ask = async (packet, after = '') => {
      socket.write(framed(packet) + after, 'latin1');
      for (;;)
        for (const arrival of reader.read((await once(socket, 'data'))[0]))
          if (arrival.packet !== undefined) return arrival.packet;
    };
    socket.write(`GET / HTTP/1.1\r\n\r\n$g#00${'x'.repeat(1000)}`);
    const refused = [
      'm0,4',
      'mzz,4',
      'Hg99',
      'pff',
      'Z0,4,4',
      'Z2,10000,ffffffff',
      'M10000,1:00',
      'vCont;s:63',
      'Pzz=00000000',
    ];
    for (const packet of refused) expect(`${packet} ${await ask(packet)}`).toMatch(/ E\w\w$/);
    expect(await ask(`vFile:open:${Buffer.from(packagePath('package.json')).toString('hex')},0,0`)).toBe('F-1,2');
    expect(await ask('qUnheardOf')).toBe('');
    expect(await ask('c', '\x03')).toMatch(/^T02/);
    expect(await ask('vKill;1')).toBe('OK');
    expect(await ended).toMatchObject({ status: 'limit', message: expect.stringContaining('GDB has killed it') });
  });
});

describe('a breakpoint in a program that races with DMA', () => {
  it('is met once for each execution, forwards and backwards, on every engine', async () => {
    const { file, settings } = racingProgram(2);
    const plain = start(file, settings, ENGINES[0]);
    const executions = [];
    const attempt = {};
    plain.chip.probe = {
      before: ({ pc, instructions }) => Object.assign(attempt, { pc, instructions }),
      after({ rank, instructions }) {
        if (instructions > attempt.instructions) executions.push({ pc: attempt.pc, at: `${plain.cycle} ${rank}` });
        attempt.instructions = Number.POSITIVE_INFINITY;
      },
    };
    const result = finish(plain);
    const isStore = (pc) => plain.chip.memoryOf(0).word(pc) >>> 26 === 0x28;
    const { pc } = executions.findLast((each) => each.pc < plain.chip.image.text.end && isStore(each.pc));
    const expected = executions.filter((each) => each.pc === pc).map(({ at }) => at);
    expect(expected.length).toBeGreaterThan(3);

    for (const engine of [ENGINES[0], ENGINES[2]]) {
      const run = start(file, settings, engine);
      const debuggee = new Debuggee(run, async () => false);
      const [forwards, backwards] = [[], []];
      await debuggee.goTo(0);
      for (;;) {
        debuggee.traps.breakpoints.add(pc);
        const { reason, rank } = await debuggee.resume(() => true);
        if (reason === 'end') break;
        forwards.push(`${run.cycle} ${rank}`);
        debuggee.traps.breakpoints.clear();
        await debuggee.resume(() => false, rank);
      }
      while (backwards.length < 4)
        backwards.unshift(`${(await debuggee.resumeBackwards()).rank} ${run.cycle}`.split(' ').reverse().join(' '));
      expect([forwards, backwards]).toEqual([expected, expected.slice(-4)]);
      debuggee.release();
      expect(finish(run)).toEqual(result);
    }
  });
});
