import { readFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { StateRegistry } from '../../src/base/state.ts';
import { builtInPrograms } from '../../src/toolchain/built-in-programs.ts';
import { compileProgram } from '../../src/toolchain/compile.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { loadEmulator } from '../support/mpi.ts';
import { describeWith, manymips } from '../support/tools.ts';

const { start, finish } = loadEmulator();
const SEED = Number(process.env.MANYMIPS_TEST_SEED ?? 1);
/** Wide flits and long packets make a move short. */
const CHIP = { size: '3x2', ranks: 4, 'link.flitBits': 256, 'nic.packetFlits': 5 };

/** Moves to nodes that are free by then, at even steps over `cycles`. */
function randomMoves(count, cycles) {
  const random = new Random(SEED, new StateRegistry());
  const nodes = [0, 1, 2, 3, 4, 5];
  return Array.from({ length: count }, (_, place) => {
    const [rank, free] = [random.below(4), 4 + random.below(2)];
    [nodes[rank], nodes[free]] = [nodes[free], nodes[rank]];
    return `${rank}:${nodes[rank]}@${Math.floor((place * cycles) / count)}`;
  });
}

describe('an unchanged MPI program under 100 random moves', () => {
  it.each([
    ['cg 32', {}],
    ['fft 16', { 'mobility.optimize': false, 'router.name': 'wormhole' }],
    ['bitonic 1024', { 'mobility.holdPackets': 0, 'routing.name': 'valiant', 'clock.nocMHz': 1500 }],
    ['stream-stencil 32 1', { 'mobility.cacheEntries': 1, 'mobility.holdPackets': 1, 'router.name': 'dsb' }],
  ])('prints the same, on both engines and after a restore: %s with %j', (line, settings) => {
    const [program, ...args] = line.split(' ');
    const elf = readFileSync(builtInPrograms.get(program).elfPath);
    const still = finish(start(elf, { ...CHIP, ...settings }, { args }));
    const moving = { ...CHIP, ...settings, 'mobility.moves': randomMoves(100, still.cycles) };
    const [fast, reference] = ['fast', 'reference'].map((engine) => start(elf, moving, { args, engine }));
    reference.runUntil(still.cycles >> 1);
    const saved = serialize(reference.state.save());
    const result = finish(fast);
    expect([result.status, result.output, result.warnings]).toEqual(['ok', still.output, []]);
    expect(finish(reference)).toEqual(result);
    fast.state.restore(deserialize(saved));
    expect(finish(fast)).toEqual(result);
    const { moves, forwards, lost } = result.mobility;
    expect([moves.filter(({ downtime }) => downtime > 0).length > 90, forwards > 0, lost]).toEqual([true, true, 0]);
    for (const { cycles } of result.cores)
      expect(Object.values(cycles).reduce((sum, part) => sum + part)).toBe(result.cycles);
  });
});

describe('a move', () => {
  const spinner = 'li $t0, 3000; again: bne $t0, $0, again; addiu $t0, $t0, -1; exit 0';

  it('halts its rank for as long as its state takes to cross the network', () => {
    const settings = { size: '2x1', 'memory.bytes': '64KB', 'mobility.copy': 'all' };
    const still = finish(start(spinner, settings));
    const { cycles, cores, mobility, network } = finish(start(spinner, { ...settings, 'mobility.moves': '0:1@100' }));
    const [{ downtime, stateBytes, haltedAt }] = mobility.moves;
    // Full packets of 8 flits carry 20 bytes, and the last has a header of 3 flits too.
    const flits = 8 * Math.floor(stateBytes / 20) + 3 + (stateBytes % 20) / 4;
    expect([haltedAt, stateBytes, mobility.state.flits, mobility.nodes]).toEqual([100, 65536 + 480, flits, [1]]);
    expect([downtime > flits, downtime < flits + 40]).toEqual([true, true]);
    expect([cycles - still.cycles, cores[0].cycles.waiting]).toEqual([downtime, downtime]);
    expect([still.mobility, network.flits]).toEqual([null, flits + 3 * 2]);
  });

  it.each([
    ['0:1@5', /rank 1 is there\. Node 2 is free/],
    ['0:2@5,1:2@9', /"1:2@9" needs a free node, and rank 0 is there/],
    ['2:3@5', /names no rank/],
    ['0:4@5', /names no node/],
    ['0-2@5', /RANK:NODE@CYCLE/],
  ])('%s is refused', (moves, reason) => {
    expect(() => start(spinner, { size: '2x2', ranks: 2, 'mobility.moves': moves })).toThrow(reason);
  });

  it('is asked for with --migrate, which may repeat, and is reported', () => {
    const { status, stderr } = manymips(
      'run -n 2 --size 2x2 --migrate 0:2@10 --migrate 1:0@20 --migrate 1:3@1e9 hello'.split(' '),
    );
    expect([status, stderr]).toEqual([0, expect.stringMatching(/ended before the cycle of 1 move.*moves +2, with/s)]);
  });
});

describeWith(['mipsel-linux-gnu-gcc'], 'mm_migrate', () => {
  it('moves its caller to a free node, and refuses any other', async () => {
    const elf = await compileProgram({ sources: [packagePath('test/machine/fixtures/wander.c')], flags: [] });
    const [fast, reference] = ['fast', 'reference'].map((engine) =>
      finish(start(elf, { ...CHIP, ranks: 3 }, { engine })),
    );
    expect(fast.output).toBe('6 -1 -1 0\n0: 3 4 5\n0: 1 2 0\n0: 3 4 5\n0: 0 1 2\n');
    expect(reference).toEqual(fast);
  });
});
