import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, it } from 'vitest';
import { settingsFromOptions } from '../../src/cli/machine-options.ts';
import { experimentOf, TypedDimensions } from '../../src/cli/sweep/experiment-options.ts';
import { trafficSettings } from '../../src/cli/traffic/options.ts';
import { planSweep } from '../../src/experiments/sweep/plan.ts';
import { FIXED, MODELLED } from '../../src/formats/booksim/keys.ts';
import { TraceFile } from '../../src/formats/trace-file.ts';
import { planMachine } from '../../src/machine/settings.ts';
import { TrafficPlan } from '../../src/machine/traffic/plan.ts';
import { knownDesigns } from '../../src/toolchain/plugins/known-designs.ts';
import { scratchFolder } from '../support/tools.ts';
import { changedText, changedTree, expectBothOutcomes, fuzz } from './support.ts';

const path = join(scratchFolder(), 'sample');

async function machine(options) {
  planMachine(await settingsFromOptions(options), knownDesigns().network);
}

async function traffic(options, words = []) {
  const traces = [];
  try {
    const { given } = await trafficSettings(options, words);
    new TrafficPlan(
      given,
      knownDesigns(),
      (file, terminals) => traces[traces.push(new TraceFile(file, terminals)) - 1],
    );
  } finally {
    for (const trace of traces) trace.close();
  }
}

async function sweep() {
  const { experiment } = await experimentOf({ experiment: path, ideal: false }, new TypedDimensions(), []);
  await planSweep(experiment);
}

const BOOKSIM = `// A torus
topology = torus; k = 3; n = 2;
routing_function = dim_order;
num_vcs = 2; vc_buf_size = 4; /* each */
sw_allocator = islip(2);
traffic = hotspot({{0,1},{1,3}});
packet_size = {{1,5}}; packet_size_rate = {{3,1}};
injection_process = on_off({0.5,0.1,-1});
injection_rate = 0.01; seed = 3;
`;
const SETTINGS = `schema: 1
size: 3x2
router: {name: ibr5, vcs: &few 2}
memory.bytes: 2 MiB
ranks: *few
placement:
  - 2
  - 0
topology.missingLinks: [0-1]
overrides:
  - where: {router: [1, 2]}
    set: {router.bufferFlits: 16}
`;
const SETTINGS_TREE = {
  size: '3x2',
  router: { name: 'ibr5', vcs: 2 },
  ranks: 2,
  placement: [2, 0],
  topology: { name: 'mesh', missingLinks: [[0, 1]] },
  overrides: [{ where: { router: [1] }, set: { 'router.bufferFlits': 16 } }],
};
const EXPERIMENT = `program: hello
args: one "t w o"
vary:
  router: [ibr5, ibr3]
together:
  - {size: "2x1,1x2", seed: "1:2:1"}
settings: {memory.bytes: 1MB}
env: {A: 1}
clock: {ibr5: 1200}
`;
const EXPERIMENT_TREE = {
  program: 'hello',
  args: ['one'],
  vary: { router: ['ibr5', 'ibr3'] },
  settings: { size: '2x1', topology: { name: 'mesh' } },
  env: { A: 1 },
};

const json = (tree) => changedTree(tree).map((changed) => JSON.stringify(changed));
const named = (key, options) => () => machine({ ...options, set: [`${key}.file=${path}`] });

describe('a changed file is read or refused', () => {
  it.for([
    [
      'BookSim',
      changedText(BOOKSIM, [...Object.keys({ ...MODELLED, ...FIXED }), 'mesh', 'cmesh', 'anynet', 'randperm']),
      () => traffic({}, [path]),
    ],
    [
      'trace',
      changedText('# made by hand\ncycle,source,destination,flits,priority,note\n0,1,2,4,1,"a, b"\n1200,3,0,1,,c\n'),
      () => traffic({ size: '2x2', trace: path }),
    ],
    ['bare trace', changedText('0 1 2 4\n7 3 0 1\n'), () => traffic({ size: '2x2', trace: path })],
    [
      'task graph',
      changedText('from;to;MB/s\nvld;idct;70\nidct;up samp;0,5\nidct;offchip0;3\n'),
      () => traffic({ size: '2x2', tasks: path }),
    ],
    ['numbered task graph', changedText('0,1,70\n1,2,5\n'), () => traffic({ size: '2x2', tasks: path })],
    ['table of links', changedText('from,to,cycles\n0,1,1\n1,2,3\n'), named('topology')],
    [
      'anynet',
      changedText('router 0 node 0 router 1\nrouter 1 node 1 router 2 5\nnode 2 router 2\n'),
      named('topology'),
    ],
    [
      'graph',
      changedText('routers: 3\nlinks: [[0, 1], [1, 2, 5]]\nnodes: [0, 2]\npositions: [[0, 0], [1, 0], [2, 0]]\n'),
      named('topology'),
    ],
    [
      'route table',
      changedText('router,destination,next,vc\n0,1,1,0\n0,2,1\n1,0,0\n1,2,2\n2,0,1\n2,1,1\n'),
      named('routing', { size: '3x1', routing: 'table' }),
    ],
    [
      'list of routes',
      changedText('# detours\n3 2 0\n1 0 2\n'),
      () => machine({ size: '2x2', routing: 'source', set: ['routing.rule=up-down', `routing.file=${path}`] }),
    ],
    ['energy table', changedText('process: 65 nm\ntable: 90nm\nvolts: 1.2\n'), named('energy', { size: '2x1' })],
    ['settings', fc.oneof(changedText(SETTINGS), json(SETTINGS_TREE)), () => machine({ config: [path] })],
    ['experiment', fc.oneof(changedText(EXPERIMENT), json(EXPERIMENT_TREE)), sweep],
  ])('%s', async ([, texts, read]) => {
    expectBothOutcomes(
      await fuzz(texts, 150, (text) => {
        writeFileSync(path, text);
        return read();
      }),
    );
  });
});

it('the changed text of a setting is read or refused', async () => {
  const samples = [
    ['size', '2x3', traffic],
    ['traffic.load', '0.1,0.2:0.4:0.1', traffic],
    ['traffic.packetFlits', '1:3,2-5:1', traffic],
    ['traffic.priority', '0:9,7:1', traffic],
    ['pattern.nodes', '1:3,2:1', traffic, 'pattern.name=hot-spot'],
    ['tasks.flows', '0>1:30,1>2:0.5', traffic],
    ['memory.bytes', '1.5 MiB', machine],
    ['placement', '[3, 1]', machine, 'ranks=2'],
    ['mobility.moves', '1:4@100;0:5@2000', machine, 'ranks=2'],
    ['topology.missingLinks', '0-1,4-5', machine],
    ['routing.routes', '1 0 3;4 3', machine, 'routing.name=source', 'routing.rule=up-down'],
    ['router.predictor', 'ss', machine, 'router.name=prediction'],
    ['overrides', '[{"where": {"router": [1, 2]}, "set": {"router.vcs": 2}}]', machine],
  ];
  for (const [key, sample, plan, ...others] of samples) {
    const attempt = (text) => plan({ set: ['size=3x2', ...others, `${key}=${text}`] });
    await attempt(sample);
    await fuzz(changedText(sample), 40, attempt);
  }
});
