// The experiment of Sato, Sasakawa and Kise: an 8x8 mesh, packets of 4 flits, and 200 flits in each router.
import { expect, test } from 'vitest';
import { mean } from '../../../src/base/numbers.ts';
import { accepted, packet, plan, play, traffic } from '../support.ts';

const FORMS = ['dsb', 'dsb-bypass1', 'dsb-bypass2'];
const paper = (name) =>
  plan({ size: '8x8', 'router.name': name, 'router.vcs': 5, 'router.bufferFlits': 4, 'router.memoryFlits': 20 });
const baseline = plan({ size: '8x8', 'router.name': 'ibr3', 'router.vcs': 8, 'router.bufferFlits': 5 });
const INJECTION = 2;

test.each([
  ['uniform', undefined, [17.2, 36.1]],
  ['complement', (node) => 63 - node, [17.9, 37.1]],
  ['tornado', (node) => ((node + 3) % 8) + 8 * (((node >> 3) + 3) % 8), [17.9, 37.0]],
])('at the lowest load of %s traffic, the bypasses cut latency as in the paper', (_name, destinationOf, cuts) => {
  const script = traffic({ nodes: 64, load: 0.005, cycles: 10_000, destinationOf });
  const [plain, ...bypassing] = FORMS.map((name) => play(paper(name), script));
  bypassing.forEach(({ latencies, network }, form) => {
    const cut = 100 * (1 - (mean(latencies) - INJECTION) / (mean(plain.latencies) - INJECTION));
    expect(Math.abs(cut - cuts[form])).toBeLessThan(2);
    expect(network.counters().bypassedFlits / network.totals().flitHops).toBeGreaterThan(0.99);
  });
});

test('the three forms saturate within 2% of one another, and above ibr3 with the same storage', () => {
  const script = traffic({ nodes: 64, load: 0.6, cycles: 2000 });
  const rates = FORMS.map((name) => accepted(paper(name), script, 2000));
  expect(paper('dsb').storageBits).toBe(baseline.storageBits);
  expect(Math.max(...rates) / Math.min(...rates)).toBeLessThan(1.02);
  expect(Math.min(...rates)).toBeGreaterThan(accepted(baseline, script, 2000));
});

test.each(FORMS)('%s sends one flit a cycle by each output, and stamps again what finds no memory', (name) => {
  const script = traffic({ nodes: 64, load: 0.6, cycles: 300, flits: 1 });
  const { arrivals, network } = play(paper(name), script);
  const { stamps, voidStamps } = network.counters();
  expect(new Set(script.map(({ destination }, line) => `${destination} ${arrivals[line]}`)).size).toBe(script.length);
  expect(stamps - voidStamps).toBe(network.totals().flitHops);
});

test('two flits that are stamped together need two memories', () => {
  const crossing = [packet(4, 6), packet(1, 9)];
  const withMemories = (count) => play(plan({ 'router.name': 'dsb', 'router.memories': count }), crossing);
  expect(withMemories(2).latencies).toEqual([17, 17]);
  expect(withMemories(1).latencies).toEqual([17, 19]);
  expect(withMemories(1).network.counters().voidStamps).toBe(1);
});

test('of two flits that bypass to one output together, the second takes one cycle more', () => {
  const { latencies, network } = play(plan({ 'router.name': 'dsb-bypass2' }), [packet(4, 5, 2), packet(6, 5, 1, 1)]);
  expect(latencies.toSorted((a, b) => a - b)).toEqual([8, 10]);
  expect(network.counters().bypassedFlits).toBe(6);
});

test('a bypass is refused without a memory for each input', () => {
  expect(() => plan({ 'router.name': 'dsb-bypass1', 'router.memories': 4 })).toThrow(/make it 5 or more, or use dsb/);
});
