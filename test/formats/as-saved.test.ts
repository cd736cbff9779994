import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readBookSimConfig } from '../../src/formats/booksim/config.ts';
import { readEnergyFile } from '../../src/formats/energy-file.ts';
import { readExperimentFile } from '../../src/formats/experiment-file.ts';
import { readGraphFile } from '../../src/formats/graph-file.ts';
import { readRouteList, readRouteTable } from '../../src/formats/route-files.ts';
import { readSettingsFile } from '../../src/formats/settings-file.ts';
import { readTaskFile } from '../../src/formats/task-graph.ts';
import { forEachTraceRow } from '../../src/formats/trace-rows.ts';
import { planMachine } from '../../src/machine/settings.ts';
import { builtInNetworkDesigns } from '../../src/noc/designs.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { scratchFolder } from '../support/tools.ts';

const folder = join(scratchFolder(), 'my files');
mkdirSync(join(folder, 'sub dir'), { recursive: true });

function saved(contents, name = 'données 1') {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

/** Without the origins that ride on lists. */
const read = async (reader, contents) => JSON.parse(JSON.stringify(await reader(saved(contents))));

function readTrace(path) {
  const rows = [];
  forEachTraceRow(path, ({ cycle, source, destination, flits }) => rows.push([cycle, source, destination, flits]));
  return { rows };
}

const FORMATS = [
  ['settings', readSettingsFile, 'size: 8x8\nrouter:\n  name: "dsb"\n', { size: '8x8', 'router.name': 'dsb' }],
  ['JSON settings', readSettingsFile, '{\n  "ranks": 2,\n  "placement": [1, 0]\n}\n', { ranks: 2, placement: [1, 0] }],
  ['an experiment', readExperimentFile, 'program: "fft"\nargs: [é, b]\n', { program: 'fft', args: ['é', 'b'] }],
  ['an energy table', readEnergyFile, 'process: "0.18 µm"\nvolts: 1.8\n', { 'energy.process': '0.18 µm' }],
  [
    'a BookSim file',
    (path) => readBookSimConfig([path], false).settings,
    'topology = "mesh";\nk = 3;\nrouting_function = dor;\n',
    { size: '3x3', 'topology.name': 'mesh' },
  ],
  ['a trace', readTrace, 'cycle, source, destination, flits\n"7", 1, 2, 4\n', { rows: [[7, 1, 2, 4]] }],
  [
    'a task graph with sizes',
    readTaskFile,
    'from,to,volume\n0,1,2 MiB\n1,2,512KB\n',
    {
      'tasks.flows': [
        [0, 1, 2097152],
        [1, 2, 524288],
      ],
    },
  ],
  ['a task graph', readTaskFile, 'from, to, rate\n"là", "lá", 5\n', { 'tasks.flows': [[0, 1, 5]] }],
  ['a table of links', readGraphFile, '0 1 3\n', { 'topology.links': [[0, 1, 3]] }],
  ['a graph', readGraphFile, 'links:\n  - [0, 1]\n', { 'topology.links': [[0, 1]] }],
  ['an anynet', readGraphFile, 'router 0 node 0 router 1\nrouter 1 node 1\n', { 'topology.nodes': [0, 1] }],
  ['a route table', readRouteTable, '0 2 1\n', { 'routing.entries': [{ router: 0, destination: 2, next: 1 }] }],
  ['a list of routes', readRouteList, '0 1 5\n5 4\n', { 'routing.routes': ['0 1 5', '5 4'] }],
];

const WAYS_TO_SAVE = {
  'as typed': (text) => text,
  'with a byte-order mark and CRLF': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  'with bare carriage returns': (text) => text.replaceAll('\n', '\r'),
  'without its last line break': (text) => text.trimEnd(),
  'in UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'in big-endian UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  'in Windows-1252': (text) => Buffer.from(text, 'latin1'),
  'joined to an empty file that has a mark': (text) => `\n\ufeff${text}`,
  'with the end mark of DOS': (text) => `${text}\x1a`,
  'in a code fence': (text) => `\`\`\`text\n${text}\`\`\`\n`,
  'with no-break and zero-width spaces': (text) => text.replaceAll(' ', '\u00a0').replaceAll('\n', '\u200b\n'),
  'with curly quotes': (text) => text.replace(/"(.*?)"/g, '“$1”'),
  "with a terminal's colours": (text) => text.replace(/.+/g, '\x1b[1;32m$&\x1b[0m'),
  'indented with tabs': (text) => text.replace(/^ +/gm, '\t'),
};

describe.each(FORMATS)('%s', (_, reader, text, expected) => {
  it.each(Object.entries(WAYS_TO_SAVE))('is read %s', async (_way, save) => {
    expect(await read(reader, save(text))).toMatchObject(expected);
  });

  it('is refused if it is a workbook', async () => {
    await expect(read(reader, 'PK\x03\x04\x14\0\0\0')).rejects.toThrow('données 1" is not text, but a workbook');
  });
});

describe('YAML and JSON', () => {
  it.each([
    '// mine\n{"seed": 2, /* or "3" */ "size": "a//b" // last\n}',
    "{'seed': 2, 'size': 'a//b',}",
    '---\nSCHEMA: 1\nseed: 2\nsize: a//b\n---\n',
    '<<: {seed: 2}\nsize: a//b',
  ])('%j is read', async (text) => {
    expect(await read(readSettingsFile, text)).toEqual({ seed: 2, size: 'a//b' });
  });

  it.each([
    ['seed: 1\nsize: 2x2\nseed: 2\n', /line 3: the key "seed" is there twice/],
    ['{"seed": 1,\n"seed": 2}', /line 2: the key "seed" is there twice/],
    ['router: {vcs: 1}\nRouter.VCs: 2\n', /gives "router.vcs" twice/],
    ['seed: 1\n---\nseed: 2\n', /line 2: a second document begins/],
    ['router:\n  name: dsb\n\tvcs: 2\n', /Tabs are not allowed.*line 3/],
    ['{"topology": {"name": [{"toString": 1}]}}', /unknown key "toString"/],
    ['[a]: 1\n', /line 1: a key is not a word/],
    ['seed: *nowhere\n', /has an alias that cannot be used/],
    ['a: &a [*a]\n', /line 1: the alias "a" stands for a value that contains itself/],
  ])('%j is refused', async (text, message) => {
    await expect(read(readSettingsFile, text)).rejects.toThrow(message);
  });

  it('may quote the numbers in a list', async () => {
    const given = await readSettingsFile(saved('{"ranks": "2", "placement": ["1", "0"]}'));
    expect(planMachine(given, builtInNetworkDesigns).nodeOfRank).toEqual([1, 0]);
  });

  it("leave a program's arguments as they were typed", async () => {
    const text = 'args: [007, 1.0, 1e3]\nenv: {V: 1.10}\nvary: {arg1: [0x10]}\nsettings: {placement: [1.0]}';
    expect(await read(readExperimentFile, text)).toMatchObject({
      args: ['007', '1.0', '1e3'],
      env: ['V=1.10'],
      dimensions: [[['arg1', ['0x10']]]],
      settings: { placement: [1] },
    });
  });
});

describe('a table', () => {
  const HEADER = 'cycle,source,destination,flits,note\n';

  it.each([
    ['a row of units', `${HEADER}(cycles),-,-,flits,\n7,1,2,4\n`],
    ['a row of totals', `${HEADER}7,1,2,4\nTotal,,,4\n`],
    ['a line break in a quoted field', `${HEADER}7,1,2,4,"first\n\n8,1,2,4 ""second"""\n`],
    ['a lone quote in a field', `${HEADER}7,1,2,4,5" disk\n`],
    ['a character that two reads divide', `${HEADER}${'\n'.repeat(65_535 - HEADER.length)}７,1,2,4\n`],
  ])('is read with %s', async (_, text) => {
    expect(await read(readTrace, text)).toEqual({ rows: [[7, 1, 2, 4]] });
  });

  it('counts a CRLF that two reads divide as one line break', async () => {
    await expect(read(readTrace, `#${'\r\n'.repeat(40_000)}${HEADER}x,1,2,4`)).rejects.toThrow('line 40002:');
  });

  it.each([
    [readTrace, `${HEADER}7,1,2,4,"open\n8,1,2,4\n`, /line 2: a quote is not closed/],
    [readTrace, `${HEADER}7,1,2,4\nn/a,-,-,-\n`, /line 3: cycle cannot be "n\/a"/],
    [readTrace, 'cycle,sorce,destination,flits\n7,1,2,4\n', /no column source. Did you mean source for "sorce"\?/],
    [readTrace, 'cycle,source,destination,flits,Prioirty\n7,1,2,4,1\n', /"Prioirty". Did you mean priority\?/],
    [readGraphFile, 'from,to,cycle\n0,1,4\n', /"cycle". Did you mean cycles\?/],
    [readTaskFile, 'from,to,volme\nvld,idct,5\n', /no header and no row of numbers. Did you mean volume for "volme"/],
    [readTaskFile, 'from,to,volume\n0,1,2MB\n1,2,5\n', /line 3: it mixes volumes with and without a unit/],
    [readTaskFile, 'from,to,rate\ntotal,idct,x\n', /line 2: volume cannot be "x"/],
  ])('is refused with its cause (%#)', async (reader, text, message) => {
    await expect(read(reader, text)).rejects.toThrow(message);
  });
});

describe('a file that another names', () => {
  it.each(['sub dir/my trace.csv', 'sub dir\\my trace.csv'])('is found beside it as %s', async (typed) => {
    const trace = saved('', 'sub dir/my trace.csv');
    expect(await read(readSettingsFile, `trace.file: ${typed}`)).toEqual({ 'trace.file': trace });
    expect((await read(readExperimentFile, `input: ${typed}`)).input).toEqual([trace]);
  });

  it('may be a program with a space and no ending', async () => {
    const program = saved('', 'my program');
    expect((await read(readExperimentFile, 'program: my program')).program).toBe(program);
  });

  it('may lie in the home folder, and a graph may come through a pipe', () => {
    saved('volts: 0.75', 'mine.yaml');
    const config = saved('energy.file: ~/mine.yaml\ntopology.file: /dev/stdin', 'sub dir/chip.yaml');
    const command = 'echo 0,1 | "$0" "$1" run --json --config "$2" hello';
    const { stdout } = spawnSync('sh', ['-c', command, process.execPath, packagePath('dist/manymips.js'), config], {
      env: { ...process.env, HOME: folder },
    });
    expect(JSON.parse(stdout).config).toMatchObject({ energy: { volts: 0.75 }, topology: { links: [[0, 1]] } });
  });
});
