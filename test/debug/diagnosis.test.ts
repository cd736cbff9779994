import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { compileProgram } from '../../src/toolchain/compile.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { finish, start } from '../support/machine.ts';
import { describeWith } from '../support/tools.ts';

const source = packagePath('test/debug/fixtures/mistakes.c');
const lines = readFileSync(source, 'utf8').split('\n');
const at = (mark) => `mistakes.c:${lines.findIndex((line) => line.endsWith(`/* ${mark} */`)) + 1}`;

describeWith(['mipsel-linux-gnu-gcc'], 'a diagnosis', () => {
  let file: Uint8Array;
  beforeAll(async () => {
    file = await compileProgram({ sources: [source], flags: [] });
  });
  const run = (mistake, settings = {}) => finish(start(file, { ranks: 4, ...settings }, { args: [mistake] }));

  it('of a null pointer names rank, cycle, PC and line, with a backtrace', () => {
    const { status, message, cycles } = run('null');
    const [headline, ...backtrace] = message.split('\n');
    expect(status).toBe('fault');
    expect(headline).toMatch(`rank 2 faulted in cycle ${(cycles - 1).toLocaleString('en')} at PC 0x0001`);
    expect(headline).toMatch(`in peek (${at('peek')}): a 4-byte load from 0x00000000, which is a null pointer`);
    expect(backtrace).toEqual([
      `  in peek (${at('peek')})`,
      `  called from fault (${at('null')})`,
      `  called from main (${at('main')})`,
    ]);
  });

  it('names a function that the compiler has inlined', () => {
    expect(run('inline').message.split('\n').slice(1, 3)).toEqual([
      `  in poke (${at('poke')})`,
      `  called from fault (${at('inline')})`,
    ]);
  });

  it('leaves out the insides of MPI', () => {
    expect(run('peer').culprit.backtrace.map((place) => place.function)).toEqual(['MPI_Send', 'fault', 'main']);
  });

  it('warns of a rank that forgets MPI_Finalize', () => {
    expect(run('forget').warnings).toEqual(['rank 2: it exited without calling MPI_Finalize.']);
  });

  it.each([
    ['wild', 'store to 0x40000000, which is outside node memory'],
    ['library', 'null pointer'],
    ['call', 'a jump to 0x00000000'],
    ['divide', 'integer division by zero'],
    ['assert', 'failed an assertion'],
    ['dma', 'bad DMA'],
  ])("of the fault '%s' names the user's line", (mistake, cause) => {
    const [headline, ...backtrace] = run(mistake).message.split('\n');
    expect(headline).toContain(`in fault (${at(mistake)}): `);
    expect(headline).toContain(cause);
    expect(backtrace).toContain(`  called from main (${at('main')})`);
  });

  it('of an endless recursion is short, and names the setting', () => {
    const { message } = run('stack');
    expect(message).toMatch(/stack overflow.*memory\.bytes=1MB/);
    expect(message).toMatch(
      new RegExp(`descend \\(${at('descend')}\\), 2,\\d+ times over\\n.*fault.*\\n.*main[^\\n]*$`),
    );
  });

  it('of too small a heap names a size that is enough, and auto finds the least', () => {
    expect(run('heap').warnings).toEqual([
      expect.stringMatching(/^rank 2: .* did not fit in the node's 512 KB.*memory\.bytes=1MB/),
    ]);
    const { status, leastMemoryBytes, cores } = run('heap', { 'memory.bytes': 'auto' });
    expect([status, cores[2].memory.heap > 900_000, cores[1].memory.heap < 100_000]).toEqual(['ok', true, true]);
    expect([0, 8192].map((less) => run('heap', { 'memory.bytes': leastMemoryBytes - less }).status)).toEqual([
      'ok',
      'fault',
    ]);
  });

  it('of MPI_Abort gives its code and line', () => {
    expect(run('abort')).toMatchObject({
      status: 'exit',
      exitCode: 42,
      message: expect.stringContaining(`fault (${at('abort')})`),
    });
  });

  it('of a rank that leaves early ends the others', () => {
    expect(run('leave')).toMatchObject({
      status: 'exit',
      exitCode: 3,
      message: expect.stringMatching(/^rank 2 exited with status 3.*stopped 3 ranks/),
    });
  });

  it('of a circle of 1,024 waiting ranks takes a few lines', () => {
    const { status, message } = run('ring', { ranks: 1024 });
    expect([status, message.split('\n').length]).toEqual(['deadlock', 6]);
    expect(message).toMatch(/1,024 ranks wait for one another in a circle.*the program is at fault/);
    expect(message).toContain(
      `rank 1023: waiting in MPI_Recv for rank 0 to send tag 7, called from main (${at('ring')})`,
    );
  });

  it('of sends that rely on buffering names settings under which they work', () => {
    const advice = [...run('unsafe', { ranks: 2 }).message.matchAll(/--set (\S+)=(\w+)/g)];
    const settings = Object.fromEntries(advice.map(([, key, value]) => [key, value]));
    expect(run('unsafe', { ranks: 2, ...settings }).status).toBe('ok');
  });

  it('of a message that is never sent shows where its sender is', () => {
    const [, first, second] = run('unsent').message.split('\n');
    expect(first).toBe(`  rank 1: waiting in MPI_Recv for rank 3 to send tag 5, called from main (${at('unsent')})`);
    expect(second).toMatch(/^ {2}rank 3: waiting in MPI_Finalize/);
  });

  it('warns of ranks that only poll, but not of one that computes', () => {
    expect(run('poll', { maxCycles: 1_500_000 }).warnings).toEqual([
      expect.stringContaining(`ranks 0-3 in MPI_Iprobe at ${at('poll')}`),
    ]);
    expect(run('spin', { maxCycles: 1_500_000 }).warnings).toEqual([]);
  });

  it('at a limit says where each rank is', () => {
    const { message } = run('spin', { maxCycles: 100_000 });
    expect(message).toMatch(/ranks 1-3: waiting in MPI_Finalize/);
    expect(message).toMatch(`rank 0: computing in main (${at('spin')})`);
  });
});
