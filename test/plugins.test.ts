import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../src/toolchain/package-files.ts';
import { compilePlugin } from '../src/toolchain/plugins/compile.ts';
import { evaluatePlugin } from '../src/toolchain/plugins/evaluate.ts';
import { compare } from './experiments/support.ts';
import { fileWriter, manymips, scratchFolder } from './support/tools.ts';

const folder = scratchFolder();
const example = (name) => packagePath('examples/plugins', name);
const json = (...args) => {
  const { status, stdout } = manymips([args[0], '--json', ...args.slice(1)]);
  return { exit: status, ...JSON.parse(stdout) };
};

const written = fileWriter(folder);

/** An example with one piece of text replaced. */
function spoilt(name, piece, replacement) {
  const text = readFileSync(example(name), 'utf8');
  expect(text).toContain(piece);
  return written(`spoilt-${name}`, text.replace(piece, replacement));
}

const failuresOf = ({ designs }) => designs.flatMap(({ checks }) => checks.flatMap(({ failure }) => failure ?? []));

describe('the example that replaces the allocator', () => {
  const plugin = example('oldest-first.ts');

  test('is under 50 lines', () => {
    expect(readFileSync(plugin, 'utf8').split('\n').length).toBeLessThan(50);
  });

  test('is ibr3 while no packet is old, and shortens the longest wait once some are', () => {
    const { rows } = compare(
      '--vary router=ibr3,oldest-first --vary router.oldCycles=25,1000000 --no-ideal --load 0.55 --warmup 0 --measure 1500',
      ['--plugin', plugin, '--out', join(folder, 'out')],
    );
    const pointOf = ({ runs }) =>
      JSON.parse(readFileSync(join(folder, 'out/runs', `${runs[0]}.json`), 'utf8')).points[0];
    const [ibr3, , some, none] = rows.map(pointOf);
    expect(none).toMatchObject({ packetLatency: ibr3.packetLatency, counters: { oldGrants: 0 } });
    expect(some.counters.oldGrants).toBeGreaterThan(0);
    expect(some.percentiles.p99).toBeLessThan(ibr3.percentiles.p99);
  });
});

describe('the deflection router', () => {
  const plugin = example('deflection.ts');

  test('takes two cycles a hop when it is alone, and deflects the younger of two flits', () => {
    // Both reach router 1 in one cycle. The one from node 2 is turned away, and comes back two hops later.
    const trace = written('meeting.csv', '0,0,1,1\n0,2,1,1\n100,0,15,4\n');
    const log = join(folder, 'log.csv');
    const { points } = json(
      'traffic',
      '--plugin',
      plugin,
      '--router',
      'deflection',
      '--trace',
      trace,
      '--packet-log',
      log,
    );
    const arrivals = readFileSync(log, 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((row) => Number(row.split(',')[4]));
    expect(arrivals).toEqual([2 * 2, 2 * 4, 100 + 2 * 7 + 3]);
    expect(points[0].counters.deflections).toBe(1);
  });

  test('runs a program from a folder with spaces, with a file of its own beside it', () => {
    mkdirSync(join(folder, 'my ideas'));
    copyFileSync(plugin, join(folder, 'my ideas/router.ts'));
    const outer = written('my ideas/all.js', "\ufeffexport { default } from './router.ts';\r\n");
    const run = json('run', '--plugin', outer, '--router', 'deflection', '-n', '4', 'fft', '16');
    expect(run).toMatchObject({ exit: 0, status: 'ok', config: { router: { name: 'deflection', hopCycles: 2 } } });
  });
});

describe('check', () => {
  test.each([
    ['oldest-first.ts', ['--router', 'oldest-first', '--topology', 'torus', '--routing', 'adaptive']],
    ['deflection.ts', ['--router', 'deflection', '--topology', 'mesh']],
    ['hypercube.js', ['--topology', 'hypercube', '--router', 'dsb']],
  ])('passes %s', (name, options) => {
    const result = json('check', '--plugin', example(name), ...options);
    expect(failuresOf(result)).toEqual([]);
    expect(result).toMatchObject({ exit: 0, status: 'ok' });
    expect(result.designs[0].checks.at(-1).check).toMatch(/MPI program/);
  });

  test('finds a tie that is settled by a row of the packet table', () => {
    const plugin = spoilt('deflection.ts', 'packets.source[held[a]] - packets.source[held[b]]', 'held[a] - held[b]');
    const result = json('check', '--plugin', plugin, '--router', 'deflection', '--topology', 'mesh');
    expect(result).toMatchObject({ exit: 1, status: 'failed' });
    expect(failuresOf(result).join()).toMatch(/4x4 mesh, xy, deflection: another order gave another result/);
  });

  test('finds a pattern that leaves the chip, or keeps state', () => {
    const pattern = (name, body) => `{ name: '${name}', summary: '', settings: {}, create: ${body} }`;
    const plugin = written(
      'patterns.js',
      `let turn = 0; export default { patterns: [
        ${pattern('next', '() => (source) => source + 1')},
        ${pattern('turns', '({ nodes }) => () => Math.floor(turn++ / 7) % nodes')},
        ${pattern('home', '() => () => 0')} ] };`,
    );
    const { designs } = json('check', '--plugin', plugin);
    expect(designs.map((design) => failuresOf({ designs: [design] }))).toEqual([
      Array(2).fill(expect.stringMatching(/sends to "16". Make it a node from 0 to 15/)),
      [expect.stringMatching(/keeps state/)],
      [],
    ]);
  });
});

test('a topology, a routing and a pattern are listed, and work together', () => {
  const plugin = ['--plugin', example('hypercube.js')];
  expect(json('list', ...plugin).topologies.at(-1).name).toBe('hypercube');
  const { points } = json(
    'traffic',
    ...plugin,
    ...'--routing e-cube --pattern bit-flips --set pattern.bits=1 --measure 200'.split(' '),
  );
  expect(points[0].hops).toBe(2);
});

describe('a plug-in that cannot be used', () => {
  const router = (members) => `export default { routers: [{ ${members} }] };`;
  const SOUND = "summary: '', settings: {}, counters: {}, plan() {}";

  test.each([
    ['const x = ;', /does not compile: .*bad.ts, line 1: Unexpected ";"/],
    ["import './gone.ts';", /does not compile: .*Could not resolve "\.\/gone.ts"/],
    ['export const mine = 1;', /unknown kind of design "mine".*export default definePlugin/],
    ['', /exports no design/],
    ['export default { router: [] };', /Did you mean routers\?/],
    ['export default { routers: {} };', /routers must be a list/],
    [router(`name: 'My Router', ${SOUND}`), /named "My Router". Use up to 40 small letters/],
    [router("name: 'mine', summary: '', settings: {}, counters: {}"), /mine has no plan/],
    [router(`name: 'mine', ${SOUND}, settings: { depth: 4 }`), /setting "depth" of mine is not declared/],
    ["\n\nthrow new Error('no \\x1b[2J');", /failed at .*bad.ts, line 3: no \\x1b\[2J$/],
    ["import { definePlugn } from 'manymips';\ndefinePlugn({});", /line 2: .*definePlugn\) is not a function/],
  ])('is refused in one line: %s', (text, message) => {
    expect(() => evaluatePlugin(compilePlugin(written('bad.ts', text)), ['routers'])).toThrow(message);
  });

  test('is refused if it is missing, or takes a name that is in use', () => {
    expect(() => compilePlugin(join(folder, 'gone.ts'))).toThrow(/cannot read the plug-in/);
    expect(() => compilePlugin('notes.txt')).toThrow(/Name a .ts or .js file/);
    const clash = json('list', '--plugin', written('clash.js', router(`name: 'ibr3', ${SOUND}`)));
    expect(clash).toMatchObject({ exit: 2, message: expect.stringMatching(/already a router ibr3/) });
  });

  test.each([
    ['routers', 'counters: {}, plan: () => ({})', '--router', /plan of mine returns has no resolved/],
    ['topologies', "routing: 'up-down', build: () => ({})", '--topology', /build of mine returns has no shape/],
    ['routing', 'unmetNeed() {}, build: () => ({ route() {} })', '--routing', /has no startStates/],
    ['patterns', 'create: () => () => new URL(import.meta.url).protocol', '--pattern', /sends to "file:"/],
  ])('is refused for what one of its %s returns', (kind, members, option, message) => {
    const plugin = written(
      `${kind}.js`,
      `export default { ${kind}: [{ name: 'mine', summary: '', settings: {}, ${members} }] };`,
    );
    expect(json('traffic', '--plugin', plugin, option, 'mine')).toMatchObject({
      exit: 2,
      message: expect.stringMatching(message),
    });
  });

  test('is blamed for a crash in mid-run, with its line, in a sweep too', () => {
    const plugin = spoilt('oldest-first.ts', 'oldGrants.value++', 'oldGrants.of.course++');
    const words = '--router oldest-first --set router.oldCycles=0 --measure 50';
    const blame = expect.stringMatching(
      /^the plug-in .* failed at .*spoilt-oldest-first.ts, line 23: Cannot read[^\n]*$/,
    );
    expect(json('traffic', '--plugin', plugin, ...words.split(' '))).toMatchObject({ exit: 2, message: blame });
    const { rows } = compare(`${words} --vary seed=1 --no-ideal`, ['--plugin', plugin, '--out', join(folder, 'crash')]);
    expect(rows[0].message).toEqual(blame);
  });
});
