import { expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.ts';
import { flattenSettings } from '../../src/base/settings.ts';
import { builtInNetworkDesigns } from '../../src/noc/designs.ts';
import { plan } from './support.ts';

const { routers, topologies, routing } = builtInNetworkDesigns;

test('the default is a 4x4 mesh of ibr3 with four VCs of eight 32-bit flits', () => {
  const { description, flitBits, config } = plan({});
  expect([description, flitBits]).toEqual(['4x4 mesh, xy, ibr3', 32]);
  expect(config.router).toMatchObject({ vcs: 4, bufferFlits: 8, waitForTailCredit: true });
});

test.each([
  ['8X8', '8x8'],
  [' 8 x 4 ', '8x4'],
  ['4×4×2', '4x4x2'],
])('the size %j is read as %s', (size, read) => {
  expect(plan({ size }).config.size).toBe(read);
});

test.each([
  [1, '1x1'],
  [2, '2x1'],
  [12, '4x3'],
  [17, '5x4'],
  [64, '8x8'],
  [16_000, '128x125'],
])('%i ranks alone pick a chip of %s', (minNodes, size) => {
  expect(plan({}, { minNodes }).config.size).toBe(size);
});

test('a ring has exactly as many nodes as there are ranks', () => {
  expect(plan({ 'topology.name': 'ring' }, { minNodes: 7 }).description).toBe('7-node ring, xy, ibr3');
});

test.each([
  [{ 'router.vcs': 2 }, 16],
  [{ 'router.vcs': 8 }, 4],
  [{ size: '4x4x4' }, 6],
  [{ 'router.vcs': 8, 'router.bufferFlits': 5 }, 5],
])('with %j a VC holds %i flits', (given, flits) => {
  expect(plan(given).config.router.bufferFlits).toBe(flits);
});

const needsNoFile = (name) => !['graph', 'source', 'table'].includes(name);

test.each([
  ...routers.names.map((name) => ['router.name', name]),
  ...topologies.names.filter(needsNoFile).map((name) => ['topology.name', name]),
  ...routing.names.filter(needsNoFile).map((name) => ['routing.name', name]),
])('naming only %s = %s works, and the resolved settings resolve to themselves', (key, name) => {
  const { config } = plan({ [key]: name }, { minNodes: 30 });
  expect(JSON.stringify(config)).not.toContain('auto');
  expect(plan(flattenSettings(config), { minNodes: 30 }).config).toEqual(config);
});

test.each([
  [{ size: '8by8' }, {}, /size cannot be "8by8".*such as 8x8/],
  [{ size: '0x4' }, {}, /size cannot be "0x4"/],
  [{ size: 16 }, {}, /ambiguous.*4x4 or 16x1/],
  [{ size: '200x200' }, {}, /40000 nodes: make it at most 16000/],
  [{}, { minNodes: 16_001 }, /at most 16000 nodes/],
  [{ size: '4x4' }, { minNodes: 20 }, /too few for 20 ranks: make it 5x4 or larger/],
  [{ 'link.flitBits': 16 }, {}, /from 32 to 512/],
  [{ 'link.flitBits': 35 }, {}, /whole bytes, such as 32/],
  [{ size: '1x1' }, { controllers: 40 }, /41 ports, and 32 is the most/],
  [{ size: '100x100', 'router.vcs': 32, 'router.bufferFlits': 1024 }, {}, /lower router\.bufferFlits/],
  [{ 'router.name': 'wormhole', 'router.vcs': 2 }, {}, /unknown setting "router\.vcs" for the router wormhole/],
  [
    { 'topology.name': 'torus', 'routing.name': 'odd-even' },
    {},
    /needs a two-dimensional mesh.*xy, dateline, o1turn, valiant, adaptive, up-down/,
  ],
  [{ size: '2x2x2', 'routing.name': 'west-first' }, {}, /works here: .*negative-first/],
])('%j with %j is refused with the cause and a remedy', (given, chip, message) => {
  expect(() => plan(given, chip)).toThrow(InputError);
  expect(() => plan(given, chip)).toThrow(message);
});
