import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { BUILT_IN_PREDICTORS } from '../../src/noc/router/prediction/predictors.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { byRank, DMA, NIC, runEverywhere, transfer } from '../support/machine.ts';
import { outputOf, run } from '../support/mpi.ts';

const [SELECT, VALUE] = [0x38, 0x3c].map((offset) => `${offset - 0x8000}($0)`);
const [CLOCK_MHZ, OPERATING_POINT] = [4, 8];
const everywhere = (register) => `li $k0, ${0xfffeff00 + register}; sw $k0, ${SELECT}`;
const write = (register, value) => `${everywhere(register)}; li $k0, ${value}; sw $k0, ${VALUE}`;
const operateAt = (mode, mhz) => write(OPERATING_POINT, (mode << 24) | mhz);
const spin = (label, turns) => `li $t0, ${turns}; ${label}: addiu $t0, $t0, -1; bne $t0, $0, ${label}; nop`;
const put = (peer, bytes) => transfer(peer, 'data', 'data', bytes | DMA.notifyPeer);
const VARIABLE = { ranks: 4, 'router.name': 'variable-pipeline' };

describe("a program that changes the network's clock", () => {
  test.each([100, 614, 1000])(
    'runs alike on every engine, with cores at %d MHz and packets on their way',
    (coreMHz) => {
      const steps = [
        [1, 37],
        [2, 500],
        [3, 7],
        [3, 614],
        [1, 411],
      ];
      const governs = steps.map(
        ([mode, mhz], step) => `${operateAt(mode, mhz)}; ${spin(`wait${step}`, 60 * step + 5)}`,
      );
      const program = byRank(
        `${governs.join('\n')}; ${spin('settle', 900)}; ${everywhere(CLOCK_MHZ)}; lw $s0, ${VALUE}; exit 0`,
        `${put(2, 2000)}; ${spin('pause', 700)}; ${put(2, 40)}; lw $t1, ${NIC.finishWait}; exit 0`,
        `lw $t1, ${NIC.eventWait}; lw $t1, ${NIC.eventWait}; exit 0`,
        'exit 0',
      );
      const result = runEverywhere(program, { ...VARIABLE, 'clock.coreMHz': coreMHz, 'router.transitionNs': 20 });
      expect([result.status, result.register('s0')]).toEqual(['ok', 411]);
      expect(result.network.counters.clockChanges).toBeGreaterThanOrEqual(4);
    },
  );

  test('sees a packet take as many cycles as before, and that much more time', () => {
    const sendAt = (mhz) => {
      const sender = `${write(CLOCK_MHZ, mhz)}; ${spin('settle', 50)}; ${put(1, 4)}; exit 0`;
      const receiver = `lw $t1, ${NIC.eventWait}; lw $s0, ${NIC.cycleLow}; exit 0`;
      return runEverywhere(byRank(sender, receiver), { ...VARIABLE, ranks: 2 });
    };
    const [fast, slow] = [50, 10].map(sendAt);
    const cycles = fast.network.packetLatency;
    expect([slow.network.packetLatency, 1e9 * slow.network.packetLatencySeconds]).toEqual([
      cycles,
      expect.closeTo(100 * cycles),
    ]);
    // The packet waits for an edge of the network's clock before its time starts.
    expect(Math.abs(slow.register('s0', 1) - fast.register('s0', 1) - 80 * cycles)).toBeLessThan(100);
  });

  test('faults if it asks for more than the mode can meet', () => {
    expect(runEverywhere(`${operateAt(1, 600)}; exit 0`, { ...VARIABLE, ranks: 1 })).toMatchObject({
      status: 'fault',
      message: expect.stringMatching(/mode 1 cannot run at 600 MHz on 1200 mV; it takes a clock of 411 MHz, or mode 3/),
    });
  });
});

test('the C header numbers the predictors as the router does', () => {
  const header = readFileSync(packagePath('src/runtime/guest/include/manymips/router.h'), 'utf8');
  const named = [...header.matchAll(/#define MM_PREDICT_(\w+) (\d+)/g)].map(([, name, number]) => [
    name,
    BUILT_IN_PREDICTORS[number].name,
  ]);
  expect(Object.fromEntries(named)).toEqual({
    NONE: 'none',
    STRAIGHT: 'ss',
    LATEST_PORT: 'lp',
    FINITE_CONTEXT: 'fcm',
    PATTERN_MATCHING: 'spm',
    RANDOM: 'random',
    CUSTOM: 'custom',
    LEAST_RECENT: 'lru',
    LEAST_RECENT_OR_LATEST: 'lru-lp',
    ORACLE: 'oracle',
    ADAPTIVE: 'adaptive',
  });
});

describe('with its hints, the program phases', () => {
  function withoutAndWith(router) {
    const [plain, hinted] = [0, 1].map((hints) => run(`ranks=9 router.name=${router}`, 'phases', 1, hints));
    expect(outputOf(hinted)).toBe(outputOf(plain));
    return [plain, hinted];
  }

  test('needs under a third of the power in variable-pipeline routers, in much the same time', () => {
    const [plain, hinted] = withoutAndWith('variable-pipeline');
    expect([plain, hinted].map(({ network }) => network.details.pipeline.relativePower < 1 / 3)).toEqual([false, true]);
    expect(hinted.network.energy.totalPj).toBeLessThan(0.9 * plain.network.energy.totalPj);
    expect(hinted.region.cycles).toBeLessThan(1.01 * plain.region.cycles);
  });

  test('is guessed right more often in prediction routers', () => {
    const [plain, hinted] = withoutAndWith('prediction').map(
      ({ network }) => network.counters.hits / network.counters.heads,
    );
    expect(hinted - plain).toBeGreaterThan(0.02);
  });
});
