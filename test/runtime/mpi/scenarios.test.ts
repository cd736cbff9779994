import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { CROSS_COMPILER, compile, outputOf, run } from '../../support/mpi.ts';
import { describeWith, scratchFolder } from '../../support/tools.ts';

const fixture = (name) => join(import.meta.dirname, 'fixtures', name);
const scratch = scratchFolder();
const elf = join(scratch, 'scenarios.elf');

const play = (options, scenario, number = 0) => run(options, elf, scenario, number);
const printed = (...args) => Number(outputOf(play(...args)));

/** The place of the line in scenarios.c that ends in this label. */
function place(label) {
  const lines = readFileSync(fixture('scenarios.c'), 'utf8').split('\n');
  return `scenarios.c:${lines.findIndex((line) => line.includes(`/* line: ${label} */`)) + 1}`;
}

describeWith([CROSS_COMPILER], 'MPI on the chip', () => {
  beforeAll(() => void compile([fixture('scenarios.c')], elf));

  describe('costs', () => {
    it('at most 400 cycles for one word between neighbours', () => {
      expect(printed('ranks=16', 'ping_pong', 4)).toBeLessThanOrEqual(400);
    });

    it('little more for 64 KB than its packets do', () => {
      const flits = Math.ceil(65536 / 20) * 8;
      const cycles = printed('ranks=16', 'ping_pong', 65536);
      expect(cycles).toBeGreaterThan(flits);
      expect(flits / cycles).toBeGreaterThanOrEqual(0.9);
    });

    it('a fixed amount for each round of a barrier, plus the distance', () => {
      for (const side of [2, 8, 16]) {
        const rounds = Math.log2(side * side);
        const hopCycles = 3 * 2 * (side - 1);
        const perRound = (printed(`ranks=${side * side}`, 'barriers') - hopCycles) / rounds;
        expect(perRound).toBeGreaterThan(60);
        expect(perRound).toBeLessThan(120);
      }
    });
  });

  it('keeps every rank in a barrier until the last has come', () => {
    outputOf(play('ranks=7', 'late_barrier'));
  });

  describe('under load', () => {
    it('lets 1,023 ranks flood one, in bounded memory and with a bounded event queue', () => {
      const result = play('ranks=1024', 'flood_from_anyone', 6);
      outputOf(result);
      expect(result.cores[0].memory.mpiBuffers).toBeLessThan(128 * 1024);
      expect(result.cores[0].nic.peakEvents).toBeLessThanOrEqual(5 * 1023);
    });

    it.each([0, 1024])('holds no more for a longer flood, at an eager limit of %d', (limit) => {
      const options = `ranks=16 routing.name=adaptive mpi.eagerBytes=${limit} mpi.bufferBytes=2048`;
      const result = play(options, 'flood_by_rank', 100);
      outputOf(result);
      for (const { memory } of result.cores) expect(memory.mpiBuffers).toBeLessThan(5000);
    });

    it('answers 1,023 gets at one node over one VC', () => {
      outputOf(play('ranks=1024 router.vcs=1', 'gets_from_one'));
    });

    it('finds a message behind more than the receiver has room for', () => {
      outputOf(play('ranks=2 mpi.bufferBytes=1000', 'needed_last'));
    });

    it('keeps the order of bursts when signals overtake each other', () => {
      outputOf(play('ranks=9 routing.name=valiant nic.packetFlits=4 clock.nocMHz=50', 'uneven_bursts'));
    });
  });

  describe('buffering', () => {
    it.each([3, 100])('delivers a burst of %d messages while their sender computes', (messages) => {
      expect(printed('ranks=2', 'burst_then_compute', messages)).toBeLessThan(100_000);
    });

    it('delivers the last message of a burst that its receiver caught up with', () => {
      expect(printed('ranks=2 mpi.eagerBytes=16000', 'long_copy_then_compute', 16000)).toBeLessThan(100_000);
    });

    it("uses the sender's pool and the receiver's before a send blocks", () => {
      outputOf(play('ranks=2', 'send_first', 50));
      expect(play('ranks=2', 'send_first', 100).status).toBe('deadlock');
    });

    it('is off at an eager limit of 0', () => {
      expect(play('ranks=2 mpi.eagerBytes=0', 'send_first', 1).status).toBe('deadlock');
    });
  });

  it('serves locks and atomic updates in any call', () => {
    outputOf(play('ranks=2 maxCycles=100000', 'served_in_any_call'));
  });

  describe('the DMA library', () => {
    it('works beside MPI', () => {
      outputOf(play('ranks=5', 'dma_beside_mpi'));
    });

    it('works without it, and links none of it', () => {
      const alone = compile([fixture('dma-alone.c')], join(scratch, 'dma-alone.elf'));
      const lines = outputOf(run('ranks=3', alone)).trim().split('\n');
      expect(lines.sort()).toEqual(['from 0 to 1', 'from 1 to 2', 'from 2 to 0']);
      expect(readFileSync(alone).includes('mmpi_')).toBe(false);
    });
  });

  describe('--check', () => {
    it('turns a reliance on buffering into a deadlock', () => {
      const { status, message } = play('ranks=2 mpi.check=true', 'send_first', 1);
      expect(status).toBe('deadlock');
      expect(message).toContain('MPI_Send');
    });

    it('names the lines of unfinished requests and unreceived messages', () => {
      const { status, warnings } = play('ranks=2 mpi.check=true', 'leftovers');
      expect(status).toBe('ok');
      expect(warnings).toEqual([
        expect.stringContaining(`MPI_Isend at ${place('never waited')} was never completed`),
        expect.stringContaining(`MPI_Send at ${place('never received')} sent to rank 0 with tag 9 was never received`),
      ]);
      expect(play('ranks=2', 'leftovers')).toMatchObject({ status: 'ok', warnings: [] });
    });

    it.each([
      ['calls', 0, /do not match: rank \d called MPI_(Reduce|Bcast) at scenarios.c:\d+/],
      ['sizes', 1, /the data is (4 bytes here.* with 8|8 bytes here.* with 4)/],
      ['operators', 2, /MPI_SUM here.* with MPI_MAX|MPI_MAX here.* with MPI_SUM/],
      ['roots', 3, /the root is (1 here.* with root 0|0 here.* with root 1)/],
    ])('stops at collectives whose %s differ', (_, way, pattern) => {
      const { status, message } = play('ranks=2 mpi.check=true', 'mismatch', way);
      expect(status).toBe('fault');
      expect(message).toMatch(pattern);
      expect(message).toContain(place('reduce'));
    });
  });

  it('ends the run at an error, and says what it was', () => {
    const { status, message } = play('ranks=2', 'truncated');
    expect(status).toBe('fault');
    expect(message).toContain('MPI_Recv: rank 0 sent 8 bytes with tag 3, but the receive has room for only 4');
  });

  it("ends the run with MPI_Abort's code", () => {
    expect(play('ranks=3', 'aborts', 5)).toMatchObject({ status: 'exit', exitCode: 5 });
  });
});
