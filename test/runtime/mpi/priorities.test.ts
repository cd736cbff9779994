import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { packagePath } from '../../../src/toolchain/package-files.ts';
import { CROSS_COMPILER, compile, outputOf, run } from '../../support/mpi.ts';
import { describeWith, scratchFolder } from '../../support/tools.ts';

const scratch = scratchFolder();
const [ways, controlLoop] = ['ways.elf', 'control-loop.elf'].map((name) => join(scratch, name));

describeWith([CROSS_COMPILER], "a message's priority", () => {
  beforeAll(() => {
    compile([join(import.meta.dirname, 'fixtures', 'priorities.c')], ways);
    compile([packagePath('programs', 'control-loop.c')], controlLoop);
  });

  it.each([
    ['send', 4, ''],
    ['send', 600, ''],
    ['send', 4096, ''],
    ['early', 600, ''],
    ['early', 4096, ''],
    ['ssend', 4, ''],
    ['bsend', 4096, ''],
    ['isend', 4096, ''],
    ['start', 600, ''],
    ['burst', 4, ''],
    ['burst', 600, ' mpi.bufferBytes=1024'],
    ['iallreduce', 600, ' ranks=5'],
    ['window', 4, ''],
  ])('holds for every packet of %s with %i bytes%s', (way, bytes, settings) => {
    const result = run(`ranks=2 router.name=priority${settings}`, ways, way, bytes);
    outputOf(result);
    const { packets } = result.region.network;
    expect(packets).toBeGreaterThan(Math.max(1, bytes / 20));
    expect(result.network.byPriority).toMatchObject([{ priority: 9, packets }, { priority: 0 }]);
  });

  describe('in a control loop that crosses bulk traffic', () => {
    const play = (router, priority) => {
      const result = run(`ranks=8 size=8x1 router.vcs=2 router.name=${router}`, controlLoop, priority, 5);
      expect(outputOf(result)).toContain('(checked)');
      return result;
    };

    it('is reported by any router, and changes nothing in one that ignores it', () => {
      const [plain, urgent] = [0, 9].map((priority) => play('ibr3', priority));
      expect(plain.network.byPriority).toBeNull();
      expect(urgent.network.byPriority.map(({ priority }) => priority)).toEqual([9, 0]);
      expect(urgent.region.cycles / plain.region.cycles).toBeCloseTo(1, 1);
    });

    it('speeds the loop up, and stealing does so further', () => {
      const [plain, ranked, stealing] = [play('priority', 0), play('priority', 9), play('vc-steal', 9)];
      expect(ranked.region.cycles).toBeLessThan(0.75 * plain.region.cycles);
      expect(stealing.region.cycles).toBeLessThan(ranked.region.cycles);
      expect(stealing.network.counters.inversions).toBeLessThan(ranked.network.counters.inversions);
    });
  });
});
