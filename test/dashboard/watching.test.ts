import { describe, expect, it } from 'vitest';
import { sum } from '../../src/base/numbers.ts';
import { History } from '../../src/dashboard/worker/history.ts';
import { Observer } from '../../src/dashboard/worker/observer.ts';
import { ProgramSubject } from '../../src/dashboard/worker/program-subject.ts';
import { doingIn } from '../../src/debug/activity.ts';
import { Doing } from '../../src/debug/doing.ts';
import { findProgram } from '../../src/experiments/program-source.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { describeWith, manymips } from '../support/tools.ts';

const WHOLE_RUN = { cycles: Number.POSITIVE_INFINITY, end: Number.POSITIVE_INFINITY };

async function watch(name, args, settings, engine = 'fast') {
  const { program, command } = await findProgram({ name }, settings.ranks);
  const launch = { program, args: [command, ...args], environment: [] };
  const job = { settings, launch, engine, translation: 'hot', inputs: new Map(), sourceFolders: [] };
  const subject = new ProgramSubject({ ...job, timeoutSeconds: Number.POSITIVE_INFINITY });
  const observer = new Observer(subject);
  const advance = (cycles, query) => {
    subject.runUntil(subject.cycle + cycles, () => false);
    observer.sample();
    return observer.frame(query, true);
  };
  return { subject, advance };
}

const story = ({ why }) => why.reasons.map(({ text }) => text).join('\n');

describe('a watched run', () => {
  it.each([
    ['fast', 'dsb'],
    ['reference', 'ideal'],
  ])('on the %s engine and %s is the same run, and its figures add up', async (engine, router) => {
    const { host: _, ...expected } = JSON.parse(
      manymips(['run', '--json', '-n', '4', '--router', router, 'all-to-all']).stdout,
    );
    const { subject, advance } = await watch('all-to-all', [], { ranks: 4, 'router.name': router }, engine);
    const query = { cores: true, core: 1, why: 2, router: 0, matrix: { side: 2 } };
    let frame = advance(1, query);
    while (frame.verdict === undefined) frame = advance(331, query);
    const { host, ...result } = subject.conclude(0).result;
    expect(JSON.parse(JSON.stringify(result))).toEqual(expected);
    const { cycles, instructions, network, cores } = expected;
    expect(frame.total).toMatchObject({
      cycles,
      instructions,
      flits: network.flits,
      packetLatency: network.packetLatency,
    });
    expect(frame.total.peakLinkLoad).toBe(network.busiestLink.utilisation);
    expect(frame.total.buckets.waiting).toBe(sum(cores.map((core) => core.cycles.waiting)));
    expect(sum(subject.read().spent)).toBe(4 * cycles);
    expect(sum(frame.matrix.flits.map(sum))).toBe(network.flits);
  });

  it('follows a rank that moves, on the map and in the matrix', async () => {
    const settings = { ranks: 3, size: '2x2', 'mobility.moves': ['1:3@1000'] };
    const { advance } = await watch('all-to-one', [], settings);
    expect(advance(500, {}).nodeOfRank).toEqual([0, 1, 2]);
    const { nodeOfRank, matrix, verdict } = advance(1e7, { matrix: { side: 3 } });
    expect([verdict.status, nodeOfRank]).toEqual(['ok', [0, 3, 2]]);
    // Its kilobyte is 256 flits and their heads.
    expect(matrix.flits[1][0]).toBeGreaterThan(256);
  });

  it('traces a wait to the router in which its packet is held up', async () => {
    const { advance } = await watch('all-to-all', ['4096'], { ranks: 9, 'router.vcs': 1 });
    let frame = advance(1, { why: 0 });
    while (frame.verdict === undefined && !/, waiting for a free VC/.test(story(frame)))
      frame = advance(97, { why: 0 });
    const { router, text } = frame.why.reasons.at(-1);
    const [, source, destination] = /from rank (\d+) to rank (\d+)/.exec(text).map(Number);
    const fronts = advance(0, { router }).router.ports.flatMap(({ vcs }) => vcs.map(({ front }) => front));
    expect(story(frame)).toMatch(/^Rank 0 is waiting in MPI_Waitall/);
    expect(fronts).toContainEqual(
      expect.objectContaining({ hold: 'vc', packet: expect.objectContaining({ source, destination }) }),
    );
  });
});

describeWith(['mipsel-linux-gnu-gcc'], 'a wait for a rank that computes', () => {
  it('is traced along the ranks that have not sent', async () => {
    const { advance } = await watch(packagePath('test/dashboard/fixtures/trouble.c'), ['late'], { ranks: 3 });
    const frame = advance(50_000, { why: 0 });
    expect([...frame.doing]).toEqual([Doing.Receiving, Doing.Receiving, Doing.Computing]);
    expect(story(frame).split('\n')).toEqual([
      'Rank 0 is waiting in MPI_Recv for rank 1 to send tag 7, called from main (trouble.c:16).',
      'Rank 1 has not sent it, and is waiting in MPI_Recv for rank 2 to send tag 7, called from main (trouble.c:16).',
      'Rank 2 has not sent it, and is computing in main (trouble.c:15).',
    ]);
    expect(frame.output.lines.map(({ text }) => text)).toContainEqual(expect.stringContaining('add < FILE'));
  });
});

it.each([
  ['MPI_Isend', false, Doing.Sending],
  ['MPI_Recv', true, Doing.Receiving],
  ['MPI_Waitall', true, Doing.Sending],
  ['MPI_Sendrecv', false, Doing.Receiving],
  ['MPI_Iallreduce', true, Doing.Collective],
  ['MPI_Finalize', false, Doing.Collective],
  ['MPI_Initialized', false, undefined],
  ['MPI_Wtime', false, undefined],
])('counts %s, with sending %s, as %s', (call, sending, doing) => {
  expect(doingIn({ call, sending })).toBe(doing);
});

it('keeps a long history in few samples, with its newest part exact', () => {
  const history = new History(1);
  for (let cycle = 1; cycle <= 20_000; cycle++) {
    const spent = new Float64Array(Doing.Count);
    spent[Doing.Computing] = Math.min(cycle, 15_000);
    spent[Doing.Receiving] = cycle - spent[Doing.Computing];
    const totals = { flits: Math.floor(cycle / 2), packets: cycle, packetCycles: 7 * cycle };
    history.add({ cycle, instructions: spent[Doing.Computing], totals, doing: new Uint8Array(1), spent });
  }
  const whole = history.view({ span: WHOLE_RUN, columns: 4, lanes: 8 });
  expect(history.samples.length).toBeLessThan(1200);
  expect([...whole.marks].map((mark) => mark >> 1)).toEqual([...Array(3).fill(Doing.Computing), Doing.Receiving]);
  expect([...whole.latency].map(Math.round)).toEqual([7, 7, 7, 7]);
  expect([...history.view({ span: { ...WHOLE_RUN, cycles: 4 }, columns: 4, lanes: 0 }).flits]).toEqual([0, 1, 0, 1]);
});
