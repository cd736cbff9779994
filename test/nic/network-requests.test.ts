// The tag register, and the way to the routers' registers.
import { describe, expect, it } from 'vitest';
import { ProgramRun } from '../../src/machine/program-run.ts';
import { planMachine } from '../../src/machine/settings.ts';
import { builtInNetworkDesigns } from '../../src/noc/designs.ts';
import { extendRouter } from '../../src/noc/router/extension.ts';
import { loadProgram } from '../../src/program/elf.ts';
import { assemble } from '../support/assembler.ts';
import { byRank, DMA, finish, NIC, runEverywhere, start, transfer } from '../support/machine.ts';

const [TAG, SELECT, VALUE] = [0x34, 0x38, 0x3c].map((offset) => `${offset - 0x8000}($0)`);
const EXIT = 'li $a0, 0; li $v0, 4001; syscall';
const HEAP = 0x40000;
const store = (value, register) => `li $t0, ${value}; sw $t0, ${register}`;

function packetsOf(program, settings) {
  const seen = [];
  const onPacket = ({ source, priority, messageClass, ordered, createdAt }, packet) =>
    seen.push({
      labels: [source[packet], priority[packet], messageClass[packet], ordered[packet]],
      createdAt: createdAt[packet],
    });
  const run = start(program, settings, { onPacket });
  expect(finish(run).status).toBe('ok');
  return { seen, network: run.chip.interconnect.network };
}

describe('the tag', () => {
  it('is carried by every packet of later commands, replies included, and can be read', () => {
    const sender = `${transfer(1, HEAP, HEAP, 4)}; ${store(0x1_03_c8, TAG)}; ${transfer(1, HEAP, HEAP, 40 | DMA.get)}
      lw $s0, ${TAG}; ${store(0, TAG)}; lw $t1, ${NIC.finishWait}; ${EXIT}`;
    expect(packetsOf(byRank(sender, EXIT), { ranks: 2 }).seen.map(({ labels }) => labels)).toEqual([
      [0, 0, 0, 0],
      [0, 200, 3, 1],
      [1, 200, 3, 1],
      [1, 200, 3, 1],
    ]);
    expect(runEverywhere(byRank(sender, EXIT), { ranks: 2 }).register('s0')).toBe(0x1_03_c8);
  });

  it('keeps long packets on tier 0 and in order, under mixed routing', () => {
    const send = (tag) =>
      `${store(tag, TAG)}; ${transfer(15, HEAP, HEAP, 2000 | DMA.notifyDone)}; lw $t1, ${NIC.finishWait}; ${EXIT}`;
    const settings = { ranks: 16, size: '4x4x2', 'routing.name': 'mixed', 'routing.orderedFlits': 0 };
    const tiersUsed = ({ network }) =>
      new Set(network.linkLoads().flatMap(({ name, flits }) => (flits > 0 ? (name.match(/tier\d/g) ?? []) : [])));
    const [free, ordered] = [0, 1 << 16].map((tag) => packetsOf(byRank(send(tag), EXIT), settings));
    expect([tiersUsed(free), tiersUsed(ordered)]).toEqual([new Set(['tier1']), new Set(['tier0'])]);
    const made = ordered.seen.map(({ createdAt }) => createdAt);
    expect(made).toEqual(made.toSorted((a, b) => a - b));
  });

  it('faults with bits that mean nothing', () => {
    const { status, message } = runEverywhere(`${store(1 << 17, TAG)}; ${transfer(0, HEAP, HEAP, 4)}; ${EXIT}`);
    expect([status, message]).toEqual(['fault', expect.stringContaining('the tag 0x00020000 has unknown bits')]);
  });
});

describe("a router's register", () => {
  const select = (router, port, control) => store(((router << 16) | (port << 8) | control) >>> 0, SELECT);

  /** Runs on rank 1, over routers whose register 128 takes even values. */
  function onPanel(code) {
    const writes = [];
    const withRegister = (recipe) => ({
      vcPolicy(fabric) {
        fabric.controls.add(128, {
          read: (router, port) => 100 * router + port,
          write: (router, port, value) => (value % 2 ? 'it must be even' : void writes.push([router, port, value])),
        });
        return recipe.vcPolicy(fabric);
      },
    });
    const routers = builtInNetworkDesigns.routers.with(
      extendRouter('ibr3', { name: 'mine', summary: '', parts: withRegister }),
    );
    const plan = planMachine(
      { ranks: 4, placement: [3, 2, 1, 0], 'router.name': 'mine' },
      { ...builtInNetworkDesigns, routers },
    );
    const program = loadProgram('test', assemble(byRank(EXIT, `${code}; ${EXIT}`, EXIT)).file);
    const run = new ProgramRun(plan, { program, args: ['test'], environment: [] });
    return { ...finish(run), writes, read: run.chip.cores[1].register(16) };
  }

  it("is reached at the rank's own router, a named one, or all", () => {
    const { writes, read } = onPanel(`${select(0xffff, 1, 128)}; ${store(2, VALUE)}; ${select(0xfffe, 0xff, 128)}
      ${store(4, VALUE)}; ${select(3, 4, 128)}; lw $s0, ${VALUE}`);
    expect(writes).toEqual([
      [2, 1, 2],
      [-1, -1, 4],
    ]);
    expect(read).toBe(304);
  });

  it('reads as -1 and takes any write if the network lacks it', () => {
    expect(onPanel(`${select(0, 0, 129)}; ${store(1, VALUE)}; lw $s0, ${VALUE}`)).toMatchObject({
      status: 'ok',
      read: -1,
    });
  });

  it.each([
    [4, 0, 2, 'there is no router 4; the routers are 0 to 3'],
    [0, 5, 2, 'there is no port 5; the ports are 0 to 4'],
    [0, 0, 3, 'it must be even'],
  ])('faults for router %i, port %i and value %i', (router, port, value, cause) => {
    const { status, message } = onPanel(`${select(router, port, 128)}; ${store(value, VALUE)}`);
    expect([status, message]).toEqual(['fault', expect.stringContaining(cause)]);
  });
});
