import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { withFilesRead } from '../../src/formats/named-files.ts';
import { formatEnergy } from '../../src/noc/energy.ts';
import { finish, start } from '../support/machine.ts';
import { packet, plan, play } from './support.ts';

const PAPER_ROUTER = { 'router.bufferFlits': 4, 'link.flitBits': 128 };
const networkOf = (given) => play(plan(given), [packet(0, 15, 10)]).network;
const notesOf = (given) => networkOf(given).energy.report(100).notes.join(' ');

test("the paper's router leaks 920 uW, part by part, for as long as the clock says", () => {
  const { components, leakagePj } = networkOf({ ...PAPER_ROUTER, 'clock.nocMHz': 500 }).energy.report(1000);
  const microwatts = (pj) => pj / 2 / 16;
  expect(microwatts(leakagePj)).toBeCloseTo(920, 9);
  expect(
    ['buffers', 'vcControl', 'outputLatches', 'crossbars'].map((part) => microwatts(components[part].leakagePj)),
  ).toEqual([20 * 22.8, 20 * 4.8, 23.6, 344.4].map((each) => expect.closeTo(each, 9)));
});

test('the notes say what is mixed, replaced and left out', () => {
  expect(notesOf({})).toMatch(/90 nm and leakage for 45 nm.*Left out: cores/);
  expect(notesOf({ 'energy.table': '180nm' })).toMatch(/^Left out.*all leakage/);
  expect(notesOf({ 'energy.table': '180nm', 'energy.vcControlUw': 1 })).toMatch(
    /180 nm and leakage for an unnamed process.*own: vcControlUw\..*the leakage of buffers/,
  );
});

test('a new clock and supply price only the time and the flits that follow', () => {
  const network = networkOf(PAPER_ROUTER);
  const before = network.energy.report(1000);
  network.clock.retune(250, 999);
  network.energy.setSupply(0.5, 1000);
  network.offer(network.packets.create(0, 15, 10, 1000));
  Object.assign(network.site.terminals, { sent() {}, deliver() {} });
  for (let cycle = 1000; network.busy; cycle++) network.step(cycle);
  const after = network.energy.report(2000);
  expect(after.dynamicPj / before.dynamicPj).toBeCloseTo(1 + 0.25, 12);
  expect(after.leakagePj / before.leakagePj).toBeCloseTo(1 + 4 * 0.5, 12);
});

test("the region's energy is that of the region's time and flits", () => {
  const { region, network } = finish(start(readFileSync('programs/elf/all-to-all.elf'), { ...PAPER_ROUTER, ranks: 4 }));
  expect(region.network.energy.leakagePj).toBeCloseTo((4 * 920 * region.cycles) / 1000, 6);
  expect(region.network.flitHops).toBeLessThan(network.flitHops);
  // Flits that are on their way at an edge are priced as far as they have come, and counted where they arrive.
  const routerFlits = region.network.energy.components.routers.dynamicPj / (128 * 0.183);
  expect(routerFlits / region.network.flitHops).toBeCloseTo(1, 1);
});

describe('a table in a file', () => {
  const folder = mkdtempSync(join(tmpdir(), 'manymips-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const withFile = (text, given = {}) => {
    writeFileSync(join(folder, 'table.yaml'), text);
    return withFilesRead({ ...given, 'energy.file': join(folder, 'table.yaml') });
  };

  test('starts from nothing, and yields to a key', async () => {
    const text = '\ufeffprocess: 7 nm\r\nRouterPjPerBit: 2\r\nvcControlUw: 9\r\n';
    const energy = networkOf(await withFile(text, { 'energy.vcControlUw': 1 })).energy.report(1000);
    expect([energy.dynamicPj, energy.leakagePj]).toEqual([10 * 32 * 7 * 2, 16 * 20]);
    expect(energy.notes).toEqual([expect.stringMatching(/^Left out.*wires.*buffers/)]);
  });

  test('is refused with its name if it has a wrong key or value', async () => {
    await expect(withFile('volt: 1')).rejects.toThrow(/table.yaml.*Did you mean volts/);
    await expect(withFile('volts: high')).rejects.toThrow(/table.yaml.*energy.volts cannot be "high"/);
  });
});

test('energies are written with three figures', () => {
  expect([0, 12.34, 999.9, 1234, 5e6].map(formatEnergy)).toEqual(['0 pJ', '12.3 pJ', '1.00 nJ', '1.23 nJ', '5.00 uJ']);
});
