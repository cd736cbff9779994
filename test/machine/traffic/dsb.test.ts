// The experiment of Sato, Sasakawa and Kise, "Enhancement of Pipeline Bypassing Method for Distributed Shared-Buffer
// NoC Router", on shorter runs: an 8x8 mesh whose routers hold 200 flits.
import { describe, expect, it } from 'vitest';
import { traffic } from './support.ts';

const CHIP = '--size 8x8 --no-send-to-self --warmup 1000';
const DSB = '--set router.vcs=5 --set router.bufferFlits=4 --set router.memories=5 --set router.memoryFlits=20';
const ROUTERS = ['dsb', 'dsb-bypass1', 'dsb-bypass2'];
/** The paper leaves out the cycles that a packet takes to its first router. */
const INJECTION_CYCLES = 2;

describe('the DSB routers', () => {
  it.each([
    ['uniform', 17.2, 36.1],
    ['bit-complement', 17.9, 37.1],
    ['tornado', 17.9, 37.0],
  ])('cut latency on light %s traffic as the paper found, by %f and %f percent', (pattern, ...cuts) => {
    const [plain, ...bypassing] = ROUTERS.map(
      (router) =>
        traffic(`${CHIP} ${DSB} --router ${router} --pattern ${pattern} --load 0.005 --measure 30000`).points[0],
    );
    for (const [index, { packetLatency, counters, network }] of bypassing.entries()) {
      const cut = 100 * (1 - (packetLatency - INJECTION_CYCLES) / (plain.packetLatency - INJECTION_CYCLES));
      expect(Math.abs(cut - cuts[index])).toBeLessThan(2);
      expect(counters.bypassedFlits / network.flitHops).toBeGreaterThan(0.99);
    }
  });

  it('saturate within 2% of one another, and above ibr3 with the same storage', () => {
    const throughput = (router) => traffic(`${CHIP} ${router} --load 1 --measure 3000`).points[0].accepted;
    const shared = ROUTERS.map((router) => throughput(`${DSB} --router ${router}`));
    expect(Math.max(...shared) / Math.min(...shared)).toBeLessThan(1.02);
    expect(Math.min(...shared)).toBeGreaterThan(
      throughput('--router ibr3 --set router.vcs=8 --set router.bufferFlits=5'),
    );
  });
});
