import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { flattenSettings } from '../../src/base/settings.ts';
import { readBookSimConfig } from '../../src/formats/booksim/config.ts';
import { withFilesRead } from '../../src/formats/named-files.ts';
import { readSettingsFile } from '../../src/formats/settings-file.ts';
import { planMachine } from '../../src/machine/settings.ts';
import { builtInNetworkDesigns } from '../../src/noc/designs.ts';
import { packet, play } from '../noc/support.ts';
import { scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
let files = 0;

function saved(text, name = `file${files++}`) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const machine = async (given) => planMachine(await withFilesRead(given), builtInNetworkDesigns);
const graphOf = async (text) => (await machine({ 'topology.file': saved(text) })).network.topology;

test.each([
  'schema: 1\nlinks:\n  - [0, 1]\n  - [1, 2, 5]\n',
  '{"links": [[0, 1], [1, 2, 5]]}',
  '\ufeffMy chip\r\n\r\nTo;From;Cycles\r\n1;0;\r\n2;1;5\r\n',
  '0 1\n1 2 5\n',
  'Router 0 Node 0 Router 1\nrouter 1 node 1 router 2 5\nrouter 2 router 1 5\nnode 2 router 2',
])('%j is a line of three routers', async (text) => {
  const { links, shape } = await graphOf(text);
  expect(links.map(({ from, to, cycles }) => `${from}>${to}:${cycles}`).join(' ')).toBe('0>1:1 1>0:1 1>2:5 2>1:5');
  expect(shape).toEqual([3]);
});

test("a delay in BookSim's listing holds in one direction only", async () => {
  const { links } = await graphOf('router 0 node 0 router 1 10\nrouter 1 node 1');
  expect(links.map(({ cycles }) => cycles)).toEqual([10, 1]);
});

test("a BookSim file's anynet is found beside it, and routed up*/down*", async () => {
  saved('router 0 node 0 node 1 router 1\nrouter 1 node 2\n', 'listing');
  const file = saved('topology = anynet; network_file = listing; routing_function = min;');
  const { network } = await machine(readBookSimConfig([file], false).settings);
  expect(network.description).toBe('3-node graph, up-down, ibr5');
});

test("a result's settings rerun it without the file", async () => {
  const first = await machine({ 'topology.file': saved('0,1\n1,2\n') });
  const config = JSON.parse(JSON.stringify(first.config));
  expect(JSON.stringify(config)).not.toContain(folder);
  expect((await machine(flattenSettings(config))).network.topology).toEqual(first.network.topology);
});

test('a file that a settings file names is found beside it', async () => {
  saved('0,1\n', 'pair.csv');
  expect((await machine(await readSettingsFile(saved('topology:\n  file: pair.csv')))).ranks).toBe(2);
});

test('a graph is the network of all tiers of a stack, or of some, and the result reruns without its file', async () => {
  saved('links: [[0, 4], [1, 4], [2, 4], [3, 4]]\nnodes: [0, 1, 2, 3]\n', 'star.yaml');
  saved('from,to\n0,1\n', 'bridge.csv');
  const stack = 'topology.name: xnots\nsize: 2x2x3\ntier.topology.file: star.yaml\n';
  const overrides = 'overrides: [{where: {tier: 2}, set: {tier: {topology: {file: bridge.csv}}}}]';
  const { network, config } = await machine(await readSettingsFile(saved(stack + overrides)));
  expect(network.topology.stack.networks.map(({ topology }) => topology.routers.length)).toEqual([5, 5, 2]);
  // Two pillars, and between them the bridge's two routers or the star's three.
  expect(play(network, [packet(0, 1), packet(0, 3)]).hops).toEqual([4, 5]);
  expect(network.dependencies().verdict).toBe('acyclic');
  expect(JSON.stringify(config)).not.toContain(folder);
  const again = await machine(flattenSettings(JSON.parse(JSON.stringify(config))));
  expect(again.network.topology.links).toEqual(network.topology.links);
});

const STACK = { 'topology.name': 'xnots', size: '2x1x2' };
const TABLE = { size: '3x1', 'routing.name': 'table' };
const SOURCE = { 'routing.name': 'source', 'routing.rule': 'up-down' };
const ENTRIES = 'router,destination,next\n0,1,1\n0,2,1\n1,0,0\n2,0,1\n2,1,1\n';

test.each([
  ['topology', {}, 'links:\n  - [0, 1]\n  - [2, 3]\n', /line 3: the graph is disconnected/],
  [
    'topology',
    {},
    '{"routers": 2, "links": [\n[0, 1],\n[1, 2]]}',
    /line 3: the link 1-2 names router 2, which is unknown/,
  ],
  ['topology', {}, 'links:\n  - [0, 1]\n  - [1, x]\n', /line 3: topology.links cannot hold/],
  ['topology', {}, 'schema: 2\nlinks: [[0, 1]]', /has schema "2"/],
  ['topology', {}, 'schema: 1\nlnks: [[0, 1]]', /unknown key "lnks". Did you mean links/],
  ['topology', {}, 'from,to\n0,1\n\n1,9\n', /line 4: the link 1-9 names router 9/],
  ['topology', {}, 'router 0 node 0\nrouter 1 node 1\n', /line 2: the graph is disconnected/],
  ['topology', {}, 'router 0 node 0 router 1\nrouter 1 node 5\n', /line 2: node 5 is unknown/],
  ['topology', {}, 'router 0 node 0 router 1\nrouter 1 node 0\n', /line 2: node 0 is already at router 0/],
  ['topology', {}, 'router 0 node 0\nrouter 0 switch 1\n', /line 2: "switch 1" is not understood/],
  ['tier.topology', STACK, 'from,to\n0,1\n1,0\n', /line 3: the link 1-0 is there twice/],
  ['tier.topology', STACK, '0,1\n1,2\n', /has 3 nodes, and the stack has 2 pillars/],
  ['routing', TABLE, ENTRIES, /line 3: the table has a gap: router 1 has no entry/],
  ['routing', TABLE, `${ENTRIES}1,2,0\n`, /line 7: the table has a loop/],
  ['routing', SOURCE, '# detours\n0 1\n0 4 6\n', /line 3: the route "0 4 6" has a gap/],
  ['routing', SOURCE, '0,1,5,4,0\n', /line 1: .* has a loop/],
  ['tasks', {}, 'source,destination,volume\n0,1,5\n1,idct,5\n', /line 3: it mixes numbers and names/],
])('a faulty %s file is refused with its place (%#)', async (section, given, text, message) => {
  const path = saved(text);
  const refusal = await machine({ ...given, [`${section}.file`]: path }).catch((error) => error);
  expect(refusal.message).toMatch(message);
  expect(refusal.message).toContain(path);
});

test('a placement that uses a node twice is refused with its line', async () => {
  const given = await readSettingsFile(saved('ranks: 3\nplacement:\n  - 2\n  - 0\n  - 2\n', 'twice.yaml'));
  await expect(machine(given)).rejects.toThrow(/twice.yaml", line 5: placement puts ranks 0 and 2 both on node 2/);
});

test("a task graph's names are numbered as they appear, and memory controllers are left out", async () => {
  const path = saved('From\tTo\tBandwidth (MB/s)\nVLD\tIDCT\t70\nidct\toffchip0\t9\nidct\tup samp\t0,5\n');
  const flows = (await withFilesRead({ 'tasks.file': path }))['tasks.flows'];
  expect(JSON.stringify(flows)).toBe('[[0,1,70],[1,2,0.5]]');
});
