// The package as a stranger gets it: by the commands of docs/installing.md, with a real npm, outside the checkout.
import { mkdirSync, readdirSync, readFileSync, realpathSync, renameSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { packagePath } from '../src/toolchain/package-files.ts';
import { cloneInto, shell, typeErrors, userEnvironment } from './support/installed.ts';
import { CROSS_COMPILER } from './support/mpi.ts';
import { blocksOf, fileIn } from './support/pages.ts';
import { visitDashboard } from './support/terminal.ts';
import { describeWith, scratchFolder } from './support/tools.ts';

const INSTALL_MILLISECONDS = 600_000;
/** In the order of the page's blocks. `project` is the folder that a block makes. */
const WAYS = [
  { title: 'a global install of the packed file' },
  { title: 'a global install from a git URL' },
  { title: 'a project with the packed file', project: 'from-file' },
  { title: 'a project with a git URL', project: 'from-git' },
];
const scripts = blocksOf('docs/installing.md').map(({ code }) => code);
const root = realpathSync(scratchFolder());
const clone = join(root, 'manymips');
const prefixOf = (index) => join(root, `global ${index}`);
const environmentOf = (index) => userEnvironment(prefixOf(index), join(root, 'the cache'));

async function succeed(script, options) {
  const { status, stdout, output } = await shell(script, options);
  expect(status, `${script}\n${output}`).toBe(0);
  return stdout;
}

function filesIn(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => relative(folder, join(parentPath, name)))
    .filter((path) => !path.startsWith('node_modules/'));
}

it('the lockfile names no registry', () => {
  const { packages } = JSON.parse(readFileSync(packagePath('package-lock.json'), 'utf8'));
  expect(Object.keys(packages).filter((name) => 'resolved' in packages[name])).toEqual([]);
});

describeWith([CROSS_COMPILER, 'tmux', 'git'], 'the package', () => {
  beforeAll(async () => {
    expect(scripts).toHaveLength(WAYS.length);
    cloneInto(clone);
    for (const [index, script] of scripts.entries()) {
      await succeed(script, { cwd: clone, env: environmentOf(index), patience: INSTALL_MILLISECONDS });
    }
    // Nothing that is installed may lean on the clone.
    renameSync(clone, `${clone} moved`);
  }, INSTALL_MILLISECONDS);

  describe.each(WAYS.map((way, index) => ({ ...way, index })))('$title', ({ project, index }) => {
    const place = { cwd: join(root, project ?? `my work ${index}`), env: environmentOf(index) };
    const home = join(project ? place.cwd : join(prefixOf(index), 'lib'), 'node_modules', 'manymips');
    const manymips = project ? 'npx --no manymips' : 'manymips';
    const write = (name, text) => writeFileSync(join(place.cwd, name), text);
    beforeAll(() => {
      mkdirSync(place.cwd, { recursive: true });
      write('ring.c', fileIn('docs/tutorial.md', 'ring.c'));
    });

    it('holds what the manual lists, and no path of the computer that made it', () => {
      const files = filesIn(home);
      const tops = new Set(files.map((path) => /^src\/runtime\/guest|^[^/]+/.exec(path)[0]));
      const listed = ['LICENSE', 'README.md', 'dist', 'docs', 'examples', 'package.json', 'programs'];
      expect([...tops].sort()).toEqual([...listed, 'src/runtime/guest']);
      const paths = [`${root}/`, `${packagePath()}/dist`, `${packagePath()}/src`, '/git-clone'];
      const namesOne = (file) => paths.some((path) => readFileSync(join(home, file)).includes(path));
      expect(files.filter(namesOne)).toEqual([]);
    });

    it('runs a built-in program', async () => {
      // 92 is the known count for eight queens.
      const output = await succeed(`${manymips} run -n 4 nqueens 8`, place);
      expect(output).toMatch(/\b92\b/);
    });

    it('compiles a C file, to run and to keep', async () => {
      const script = `${manymips} run -n 4 ring.c; ${manymips} cc ring.c -o 'my ring.elf'; ${manymips} run -n 5 'my ring.elf'`;
      // Each of four laps adds every rank's number.
      expect(await succeed(script, place)).toBe(`the token holds ${4 * 6}\nthe token holds ${4 * 10}\n`);
    });

    it('sweeps, and draws the report', async () => {
      const script = `${manymips} compare --json -n 4 --vary router=ibr5,ibr3 --no-ideal --out results one-to-one`;
      const { rankings, host } = JSON.parse(await succeed(script, place));
      expect([host.ran, rankings[0].winners]).toEqual([2, ['ibr3']]);
      expect(readFileSync(join(place.cwd, 'results', 'report.html'), 'utf8')).toContain('<svg');
    });

    it('opens the dashboard, and leaves it', async () => {
      const wanted = /manymips[\s\S]*FINISHED[\s\S]*q quit/;
      const { status, output } = await visitDashboard(`${manymips} dashboard -n 4 ring.c`, wanted, place);
      expect([status, output]).toEqual([0, expect.stringContaining('the token holds 24')]);
    });

    if (project === undefined) return;

    it('is a library for scripts', async () => {
      write('first.mjs', fileIn('docs/library.md', 'first.mjs'));
      expect(await succeed('node first.mjs', place)).toBe(fileIn('docs/library.md', 'output'));
      write('fifo.mjs', fileIn('docs/rtl.md', 'fifo.mjs'));
      expect(await succeed('node fifo.mjs', place)).toBe(fileIn('docs/rtl.md', 'output'));
    });

    it('serves TypeScript in a CommonJS project, and a script on stdin', async () => {
      const source = (folder) => `import { sweep } from 'manymips';
        sweep({ program: 'one-to-one', vary: { router: ['ibr5', 'ibr3'] }, ideal: false, out: '${folder}' })
          .then(({ rankings }) => console.log(...rankings[0].winners));`;
      write('script.ts', source('one'));
      write('piped.txt', source('other'));
      const script = `'${packagePath('node_modules/.bin/tsx')}' script.ts; node --input-type=module < piped.txt`;
      expect(await succeed(script, place)).toBe('ibr3\nibr3\n');
    });

    it("has types, which pass the manual's examples and catch mistakes", () => {
      write('first.mts', `${fileIn('docs/library.md', 'first.mjs')}run.step('one');`);
      write('fifo.mts', `${fileIn('docs/rtl.md', 'fifo.mjs')}ports.in.date.set(1);`);
      write('plugin.mts', readFileSync(join(home, 'examples/plugins/oldest-first.ts')));
      expect(typeErrors(place.cwd, 'first.mts', 'fifo.mts', 'plugin.mts').trim().split('\n').sort()).toEqual([
        expect.stringMatching(/^fifo.mts.*Property 'date' does not exist/),
        expect.stringMatching(/^first.mts.*'string' is not assignable to parameter of type 'number'/),
      ]);
    });
  });

  it('says what a global install from a git URL lacks', async () => {
    const env = { ...environmentOf(0), _PACOTE_NO_PREPARE_: 'git+file:///x', npm_config_global: 'true' };
    const { status, output } = await shell('node scripts/ready-cli.js --trust-install', { cwd: `${clone} moved`, env });
    expect([status, output]).toEqual([1, expect.stringContaining('Add --install-links')]);
  });
});
