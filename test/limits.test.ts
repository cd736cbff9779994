// Takes each figure from docs/limits.md, goes just past it, and expects a refusal that gives the same figure.
import { spawnSync } from 'node:child_process';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { writeCheckpoint } from '../src/formats/checkpoint.ts';
import { packagePath } from '../src/toolchain/package-files.ts';
import { manymips, scratchFolder } from './support/tools.ts';

const cwd = scratchFolder();
const page = readFileSync(packagePath('docs/limits.md'), 'utf8');
const ROWS = [...page.matchAll(/^\| (.*?) +\| (\d.*?) +\|/gm)].map(([, what, figure]) => [what, figure]);

function numberOf(figure) {
  const [, digits, power = 1, unit] = /^([\d,]+)(?:\^(\d+))?(?: ([KMG])B)?$/.exec(figure);
  return Number(digits.replaceAll(',', '')) ** Number(power) * 1024 ** ('KMG'.indexOf(unit) + 1);
}

function saved(text, name = 'file') {
  writeFileSync(join(cwd, name), text);
  return name;
}

/** It takes no room on the disk. */
function sized(bytes, name = 'file') {
  truncateSync(join(cwd, saved('', name)), bytes);
  return name;
}

const lines = (count, line) => Array.from({ length: count }, (_, place) => line(place)).join('\n');
const config = (text) => `run --config ${saved(text)} hello`;
const graph = (name) => `traffic --set topology.file=${name}`;
const routes = (kind, name) => `traffic --routing ${kind} --set routing.file=${name}`;
const checkpoint = (parts) => () =>
  writeCheckpoint(join(cwd, 'file'), { elf: [], stdin: [], inputs: new Map(), ...parts });

/** By row, the commands or calls that ask for `n` of it. */
const ASKING = {
  Nodes: (n) => `run --size ${n}x1 hello`,
  Ranks: (n) => `run -n ${n} hello`,
  Dimensions: (n) => `run --size ${Array(n).fill(1).join('x')} hello`,
  'Ports of a router': (n) => graph(saved(lines(n - 1, (place) => `0,${place + 1}`))),
  'Routers of a graph': (n) => graph(saved(`routers: ${n}\nlinks: [[0, 1]]`)),
  'Flits in all buffers': (n) =>
    `traffic --size ${Math.ceil(n / (5 * 32 * 1024 * 10))}x10 --set router.vcs=32 --set router.bufferFlits=1024`,
  'Memory of a node': (n) => `run --set memory.bytes=${n} hello`,
  'Memory of all nodes': (n) => `run -n ${Math.ceil(n / 2 ** 30)} --set memory.bytes=1GB hello`,
  'Off-chip memory': (n) => `run --set offchip.bytes=${n} hello`,
  '`--max-cycles`': (n) => `run --max-cycles ${n} hello`,
  '`--warmup`': (n) => `traffic --warmup ${n}`,
  '`--measure`': (n) => `traffic --measure ${n}`,
  'Last cycle of a trace': (n) => `traffic --trace ${saved(`${n},0,1,1`)}`,
  'Flits of a packet': (n) => `traffic --packet-flits ${n}`,
  'Loads of one `traffic`': (n) => `traffic --load 0.0001:${n / 10_000}:0.0001`,
  'Points of a sweep': (n) => [
    `compare --vary seed=1:${n}:1 hello`,
    `compare --vary seed=${Array(3000).fill(`1:${n - 1}:1`)} hello`,
    `compare --vary seed=1 --repeats ${n} hello`,
  ],
  'Keys that an experiment varies': (n) => `compare ${saved(`vary:\n${lines(n, (key) => ` arg${key}: 1`)}`, 'a.yaml')}`,
  '`--jobs`': (n) => `compare --jobs ${n} hello`,
  '`--shards`': (n) => `compare --slurm --out results --shards ${n} hello`,
  'An ELF': (n) => `run ./${sized(n)}`,
  'A source or object file': (n) => [`run ${sized(n, 'a.c')}`, `cc ${sized(n, 'a.o')}`],
  'A plug-in': (n) => `run --plugin ${sized(n, 'a.js')} hello`,
  JSON: (n) => [`run --config ${sized(n)} hello`, 'compare --experiment file', 'traffic --set energy.file=file'],
  YAML: (n) => config('seed: 1 #'.padEnd(n)),
  'A BookSim file': (n) => `traffic ${sized(n)}`,
  'A graph': (n) => graph(sized(n)),
  'A task graph': (n) => `traffic --tasks ${sized(n)}`,
  'A route table or list': (n) => ['table', 'source'].map((kind) => routes(kind, sized(n))),
  'Program and input in a checkpoint': (n) => checkpoint({ elf: { length: n } }),
  'Settings in a checkpoint': (n) => checkpoint({ name: 'a'.repeat(n) }),
  'A line of a table': (n) => `traffic --trace ${saved(`${'0,1,2,4'.padEnd(n)}\n`)}`,
  'Title lines above a table': (n) => `traffic --trace ${saved(`${'title\n'.repeat(n)}0,1,2,4`)}`,
  'Rows of a task graph': (n) => `traffic --tasks ${saved('0,1,1\n'.repeat(n))}`,
  'Rows of a route table or list': (n) => ['table', 'source'].map((kind) => routes(kind, saved('0 1 1\n'.repeat(n)))),
  'Rows of a table of links': (n) => graph(saved('0,1\n'.repeat(n))),
  'Nesting in YAML or JSON': (n) =>
    [
      `{"a": ${'['.repeat(n - 1)}${']'.repeat(n - 1)}}`,
      lines(n, (depth) => `${' '.repeat(depth)}a:`),
      '['.repeat(500_000),
    ].map((text, place) => `run --config ${saved(text, `file${place}`)} hello`),
  'Values in YAML or JSON': (n) => [
    config(`{"a": [${'0,'.repeat(n - 3)}0]}`),
    `run --config ${saved(`a: &a [${'0,'.repeat(n / 100)}0]\nb: [${'*a,'.repeat(99)}]`, 'aliases')} hello`,
  ],
  'Aliases in YAML': (n) => config(`a: &a 1\nb: [${'*a,'.repeat(n)}]`),
  'Settings in a file': (n) => config(lines(n, (key) => `key${key}: 1`)),
  'Values in one item of a list': (n) => config(`{"placement": [[${'0,'.repeat(n - 2)}0]]}`),
  'Characters of one setting': (n) => config(`{"placement": "${'0'.repeat(n)}"}`),
};

function refusalOf(request) {
  if (typeof request === 'function') {
    try {
      return `${request()} was returned`;
    } catch ({ message }) {
      return message;
    }
  }
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=700' };
  const { status, stdout, stderr } = manymips(request.split(' '), { cwd, env });
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(/^manymips: .*\n$/)]);
  return stderr;
}

it('the page has a row for each limit that is tried here', () => {
  expect(ROWS.map(([what]) => what)).toEqual(Object.keys(ASKING));
});

it.each(ROWS)('%s: more than %s is refused', (what, figure) => {
  const spellings = new RegExp(`(?<![\\d,])(${figure.replace('^', '\\^')}|${figure.replaceAll(',', '')})(?!,?\\d)`);
  for (const request of [ASKING[what](numberOf(figure) + 1)].flat()) expect(refusalOf(request)).toMatch(spellings);
});

it('millions of bad items are refused at the first', () => {
  const text = `{"topology.name": "graph", "topology.links": [${'[0,1],'.repeat(100_000)}${'{},'.repeat(3e6)}1]}`;
  expect(refusalOf(config(text))).toContain('item 100001 of topology.links');
});

it('a pipe that never ends is refused', () => {
  const command = ['-c', 'yes | "$0" "$1" traffic /dev/stdin', process.execPath, packagePath('dist/manymips.js')];
  expect(String(spawnSync('sh', command).stderr)).toContain('no end in sight, and the limit is 1 MB');
});
