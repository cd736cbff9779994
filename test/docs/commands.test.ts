// Follows each page of the manual in a folder of its own, as a reader would: every command is run, in order.
import { EventEmitter, once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { commands } from '../../src/cli/commands.ts';
import { cacheFolder } from '../../src/toolchain/cache.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { startSlurm, until } from '../experiments/slurm-cluster.ts';
import { cloneInto, shell, userEnvironment } from '../support/installed.ts';
import { CROSS_COMPILER } from '../support/mpi.ts';
import { blocksOf, fileIn, pages, spansOf } from '../support/pages.ts';
import { visitDashboard } from '../support/terminal.ts';
import { describeWith, manymips, scratchFolder } from '../support/tools.ts';
import { ADAPTATIONS, adapted } from './adaptations.ts';
import { linesNotShown, mentionsOf, stepsOf } from './steps.ts';

const TOOLS = [CROSS_COMPILER, 'qemu-mipsel', 'make', 'git', 'tmux', 'gdb-multiarch', 'iverilog', 'sbatch'];
const root = scratchFolder();
const slurmFolder = scratchFolder();
/** A command that the text of several pages names is run once. */
const mentioned = new Set();
const isNoRepeat = ({ command, isInProse }) => !isInProse || (!mentioned.has(command) && mentioned.add(command));
/** test/package.test.ts runs the commands of installing.md. */
const followed = pages.filter((page) => page !== 'docs/installing.md');
const steps = new Map(followed.map((page) => [page, stepsOf(page, commands.names).filter(isNoRepeat)]));

/** The README's reader has a bare clone. Any other has manymips installed, and the files that the manual shows. */
function furnish(page, { cwd, env }) {
  if (page === 'README.md') cloneInto(cwd);
  else {
    for (const folder of [join(cwd, 'node_modules'), join(env.npm_config_prefix, 'bin')]) {
      mkdirSync(folder, { recursive: true });
    }
    symlinkSync(packagePath(), join(cwd, 'node_modules', 'manymips'));
    symlinkSync(packagePath('dist', 'manymips.js'), join(env.npm_config_prefix, 'bin', 'manymips'));
    for (const name of ['examples', 'programs', 'test']) symlinkSync(packagePath(name), join(cwd, name));
  }
  cpSync(packagePath('test/docs/fixtures'), cwd, { recursive: true });
  writeFileSync(join(cwd, 'ring.c'), fileIn('docs/tutorial.md', 'ring.c'));
  for (const { label, code } of blocksOf(page).filter(({ label }) => label?.includes('.'))) {
    // The recipe for a router imports as if it lay among the others.
    writeFileSync(join(cwd, label), code.replace(/from '(?=\.\.?\/)/g, `from '${packagePath('src/noc/router')}/`));
  }
}

/** Plays a session of GDB against the run, at the address that the run itself announces. */
async function withGdb(command, session, place) {
  const [stop, announcements] = [new AbortController(), new EventEmitter()];
  const onOutput = (text) => announcements.emit(/127\.0\.0\.1:\d+"/.test(text) ? 'address' : 'other', text);
  const run = shell(command, { ...place, onOutput, signal: stop.signal });
  const [said] = await Promise.race([once(announcements, 'address'), run.then(({ output }) => expect.fail(output))]);
  const [address] = /127\.0\.0\.1:\d+/.exec(said);
  const [start, ...lines] = session.split('\n');
  const typed = lines.flatMap((line) => (line.startsWith('(gdb) ') ? `-ex '${line.slice(6)}'` : []));
  const gdb = await shell(`${start.slice(2).replace(/127\.0\.0\.1:\d+/, address)} -batch ${typed.join(' ')}`, place);
  if (gdb.status !== 0) stop.abort();
  const code = lines.filter((line) => !line.startsWith('(gdb) ')).join('\n');
  expect(linesNotShown({ label: 'sample', code }, gdb.stdout), gdb.output).toEqual([]);
  return run;
}

/** Slurm must accept the array. Its tasks are then cancelled: test/experiments/execution.test.ts sees some through. */
async function withSlurm(command, { cwd, env }) {
  const cluster = await startSlurm(slurmFolder);
  try {
    const result = await shell(command, { cwd, env: { ...env, SLURM_CONF: cluster.env.SLURM_CONF } });
    expect(result.output).toMatch(/submitted .* as Slurm job \d+/);
    cluster.ask('scancel', '--me');
    await until('the queue is empty', () => cluster.ask('squeue', '--noheader') === '');
    return result;
  } finally {
    await cluster.stop();
  }
}

function perform(command, { gdb }, place) {
  if (gdb !== undefined) return withGdb(command, gdb, place);
  if (/ --slurm /.test(command)) return withSlurm(command, place);
  if (/^manymips dashboard/.test(command)) return visitDashboard(command, /q quit/, place);
  return shell(command, place);
}

describe('the manual', () => {
  test('has no block of a kind that would be passed over', () => {
    const isKnown = ({ language, label, code }) =>
      /^(sh|c|yaml|js|ts|text)$/.test(language) &&
      (language !== 'js' || label !== undefined) &&
      (language !== 'text' || label === 'gdb' || !/^(\$ |manymips |npm |npx |node )/m.test(code));
    expect(
      pages.flatMap((page) => blocksOf(page).flatMap((block) => (isKnown(block) ? [] : { page, ...block }))),
    ).toEqual([]);
  });

  test('uses every file that it shows, and every adaptation', () => {
    const textOf = (page) =>
      steps
        .get(page)
        .map(({ command }) => adapted(command))
        .join() + blocksOf(page).map(({ code }) => code);
    const isUnused = (page, label) => label?.includes('.') && !textOf(page).includes(label);
    expect(followed.flatMap((page) => blocksOf(page).filter(({ label }) => isUnused(page, label)))).toEqual([]);
    const all = [...steps.values()].flat();
    expect(ADAPTATIONS.filter(({ from }) => !all.some(({ command }) => from.test(command)))).toEqual([]);
  });

  test('names only options and npm scripts that exist', () => {
    const mentions = pages.flatMap((page) => mentionsOf(page, commands.names).map((each) => ({ page, ...each })));
    const names = new Set(mentions.map(({ name }) => name));
    const help = new Map([...names].map((name) => [name, manymips([...name.split(' '), '--help']).stdout]));
    const lacks = ({ name, words }) => words.match(/(?<= )--[\w-]+/g)?.some((flag) => !help.get(name).includes(flag));
    expect(mentions.filter((mention) => help.get(mention.name) === '' || lacks(mention))).toEqual([]);
    const { scripts } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
    const named = pages.flatMap(spansOf).flatMap((span) => /npm run ([\w:]+)/.exec(span)?.[1] ?? []);
    expect(named.filter((name) => !(name in scripts))).toEqual([]);
  });
});

describeWith(TOOLS, 'the commands of', () => {
  // The built runtime is taken over, but no run of a sweep.
  beforeAll(() =>
    cpSync(cacheFolder(), join(root, 'cache'), {
      recursive: true,
      filter: (path) => /(?<!\/runs|\.lock|\.part)$/.test(path),
    }),
  );

  describe.each(followed.filter((page) => steps.get(page).length > 0))('%s', (page) => {
    const name = page.replaceAll('/', ' ');
    // The pages share a cache, as a reader's commands do. So a sweep that two of them show is simulated once.
    const place = { cwd: join(root, name), env: userEnvironment(join(root, `${name} global`), join(root, 'cache')) };
    beforeAll(() => furnish(page, place));

    for (const step of steps.get(page)) {
      const command = adapted(step.command);
      test(command, async () => {
        for (const [file, text] of Object.entries(step.files ?? {})) writeFileSync(join(place.cwd, file), text);
        const { status, output } = await perform(command, step, place);
        expect(status, output).toBe(step.status ?? 0);
        for (const block of step.shows ?? []) expect(linesNotShown(block, output), output).toEqual([]);
      });
    }
  });
});
