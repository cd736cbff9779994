import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { builtInNetworkDesigns } from '../../../src/noc/designs.ts';
import { CROSS_COMPILER, compile, compileForMpich, MPICH, outputOf, run, runUnderMpich } from '../../support/mpi.ts';
import { describeWith, scratchFolder } from '../../support/tools.ts';

const GROUPS = ['point-to-point', 'collectives', 'objects', 'one-sided'];
const SOURCES = ['rules', ...GROUPS].map((name) => join(import.meta.dirname, 'fixtures', `${name}.c`));
const scratch = scratchFolder();

const allHold = (groups) => groups.map((group) => `${group} hold\n`).join('');

describeWith(MPICH, 'the rules that these tests hold MPI to', () => {
  it('hold under MPICH', () => {
    expect(runUnderMpich(3, compileForMpich(SOURCES, join(scratch, 'rules')), ...GROUPS)).toBe(allHold(GROUPS));
  });
});

describeWith([CROSS_COMPILER], "MPI's rules", () => {
  const elf = join(scratch, 'rules.elf');
  beforeAll(() => void compile(SOURCES, elf));

  function expectToHold(options, groups = GROUPS) {
    const result = run(options, elf, ...groups);
    expect(outputOf(result)).toBe(allHold(groups));
    expect(result.warnings).toEqual([]);
  }

  it.each([
    'ranks=1',
    'ranks=2 mpi.check=true',
    'ranks=5 mpi.eagerBytes=0',
    'ranks=6 mpi.bufferBytes=0',
    'ranks=8 routing.name=adaptive nic.packetFlits=4',
    'ranks=17 placement=shuffled',
  ])('all hold with %s', (options) => expectToHold(options));

  const networks = [
    ...builtInNetworkDesigns.routers.names.map((name) => `router.name=${name}`),
    'routing.name=adaptive',
  ];
  it.each(networks)(
    'hold for point-to-point messages with %s, at an eager limit of 0 and at the default',
    (network) => {
      expectToHold(`ranks=9 ${network} mpi.eagerBytes=0`, ['point-to-point']);
      expectToHold(`ranks=9 ${network}`, ['point-to-point']);
    },
  );
});
