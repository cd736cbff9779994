// Files that users have kept must go on working. docs/formats.md says how a sample is added.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { EXPECTED, furnish, runScript, SAMPLES, STORED_FORMATS, sampleFolder } from '../../scripts/stored-formats.ts';
import { commands } from '../../src/cli/commands.ts';
import { CROSS_COMPILER } from '../support/mpi.ts';
import { pages, spansOf, textOf } from '../support/pages.ts';
import { describeWith, manymips, scratchFolder } from '../support/tools.ts';
import { differences, fieldsOf } from './comparison.ts';

const root = scratchFolder();
let folders = 0;

function place(...samples) {
  const folder = join(root, `${folders++}`);
  furnish(folder, ...samples);
  return folder;
}

function succeed(script, folder) {
  const { status, stdout, stderr } = runScript(script, folder);
  expect(status, stderr + stdout).toBe(0);
  return stdout;
}

const named = (name) => STORED_FORMATS.find((format) => format.name === name);
const versionsOf = ({ name }) => (existsSync(join(SAMPLES, name)) ? readdirSync(join(SAMPLES, name)).map(Number) : []);
const CHECKPOINT_VERSION_AT = 20;

/** For each place of a version: how to read it in what manymips writes, and how to put another there. */
const MARKS = {
  key: {
    read: (path) => Number(/schema"?: ?(\d+)/.exec(readFileSync(path, 'utf8'))[1]),
    write: (path, version) => {
      const text = readFileSync(path, 'utf8');
      const isJson = text.startsWith('{');
      writeFileSync(
        path,
        isJson ? JSON.stringify({ ...JSON.parse(text), schema: version }) : text.replace(/(?<=schema: )\d+/, version),
      );
    },
  },
  comment: {
    read: (path) => Number(/^# schema: (\d+)/.exec(readFileSync(path, 'utf8'))?.[1] ?? 1),
    write: (path, version) => writeFileSync(path, `# schema: ${version}\n${readFileSync(path)}`),
  },
  header: {
    read: (path) => readFileSync(path).readUInt32LE(CHECKPOINT_VERSION_AT),
    write: (path, version) =>
      writeFileSync(path, readFileSync(path).fill(version, CHECKPOINT_VERSION_AT, CHECKPOINT_VERSION_AT + 1)),
  },
  section: {
    read: (path) => {
      const dump = execFileSync('mipsel-linux-gnu-readelf', ['-p', '.manymips.schema', path], { stdio: 'pipe' });
      return Number(/\] +(\d+)/.exec(dump)?.[1] ?? 1);
    },
    write: (path, version) => {
      writeFileSync(`${path}.schema`, `${version}`);
      execFileSync('mipsel-linux-gnu-objcopy', [`--add-section=.manymips.schema=${path}.schema`, path]);
    },
  },
};

describe('the list of stored formats', () => {
  it('has a sample of every version of each, and no other sample', () => {
    const wanted = STORED_FORMATS.flatMap((format) =>
      Array.from({ length: format.version }, (_, before) => join(sampleFolder(format, before + 1), format.file)),
    );
    expect(
      wanted.filter((path) => !existsSync(path)),
      'run "npm run samples"',
    ).toEqual([]);
    expect(readdirSync(SAMPLES).filter((name) => !named(name))).toEqual(['shared']);
  });

  it('is that of the manual', () => {
    const rows = [...textOf('docs/formats.md').matchAll(/^\| `([\w-]+)` +\| +(\d+) +\|/gm)];
    expect(rows.map(([, name, version]) => `${name} ${version}`).sort()).toEqual(
      STORED_FORMATS.map(({ name, version }) => `${name} ${version}`).sort(),
    );
  });

  it('has every option and setting that names a file, and the JSON of every command', () => {
    const scripts = STORED_FORMATS.flatMap(({ make, open }) => [make, open]).join('\n');
    // These take any file of the user's, or are another way to name one that is listed.
    const others = ['--source', '--experiment'];
    const kinds = { plan: 'placement', model: 'hit-rates', rtl: 'check' };
    const missing = commands.names.flatMap((name) => {
      const help = name === 'cc' ? '' : manymips([name, kinds[name] ?? [], '--help'].flat()).stdout;
      const options = help.match(/--[\w-]+(?= <(file|csv|json)>)/g) ?? [];
      // The dashboard prints what run does.
      const lacksJson =
        /^ +--json/m.test(help) && name !== 'dashboard' && !new RegExp(`manymips ${name} .*--json`).test(scripts);
      return [
        ...options.filter((flag) => !others.includes(flag) && !scripts.includes(`${flag} `)),
        ...(lacksJson ? [name] : []),
      ];
    });
    expect(missing).toEqual([]);
    const keys = pages.flatMap(spansOf).flatMap((span) => /\w+(?=\.file\b)/.exec(span) ?? []);
    expect(keys.filter((key) => !scripts.includes(`${key}.file=`) && !scripts.includes(`--${key} `))).toEqual([]);
  });
});

describeWith([CROSS_COMPILER], 'a stored', () => {
  describe.each(STORED_FORMATS)('$name', (format) => {
    const { version, file, make, open, repeats, mark } = format;

    if (open !== undefined) {
      it.each(versionsOf(format))('of version %i opens, and gives what it gave', (each) => {
        const sample = sampleFolder(format, each);
        const expected = readFileSync(join(sample, repeats ? file : EXPECTED), 'utf8');
        expect(differences(expected, succeed(open, place(sample)))).toEqual([]);
      });
    }

    if (open !== undefined && mark !== undefined) {
      it('of a later version is refused', () => {
        const folder = place(sampleFolder(format, version));
        MARKS[mark].write(join(folder, file), version + 1);
        const { status, stdout, stderr } = runScript(open, folder);
        const message = new RegExp(
          `${file}.* \\W*${version + 1}\\W*, and this manymips reads ${version}\\. Upgrade manymips`,
        );
        expect([status, stdout + stderr]).toEqual([2, expect.stringMatching(message)]);
      });
    }

    if (make !== undefined) {
      it('is still written in that version, with all its fields', () => {
        const folder = place();
        succeed(make, folder);
        if (mark !== undefined) expect(MARKS[mark].read(join(folder, file))).toBe(version);
        const written = fieldsOf(join(folder, file));
        expect(fieldsOf(join(sampleFolder(format, version), file)).filter((field) => !written.includes(field))).toEqual(
          [],
        );
      });
    }
  });

  it('checkpoint comes to the same end when it is replayed, as by a release that keeps its state otherwise', () => {
    const folder = place(sampleFolder(named('checkpoint'), 1));
    const { stdout, stderr } = runScript(`${named('checkpoint').open} --packet-log log.csv`, folder);
    expect(stderr).toContain('replaying');
    expect(differences(readFileSync(join(folder, EXPECTED), 'utf8'), stdout)).toEqual([]);
  });

  it('checkpoint ends as its run does today, with the sums that arithmetic gives', () => {
    const { open, make } = named('checkpoint');
    const folder = place(sampleFolder(named('checkpoint'), 1));
    const { host, ...restored } = JSON.parse(succeed(open, folder));
    const whole = JSON.parse(succeed(make.replace(/--save \S+ --at-cycle \d+/, '--json'), folder));
    expect({ ...restored, host: whole.host }).toEqual(whole);
    expect(restored.output).toBe(`begun\n4 ranks: sum ${63 * (0 + 1 + 2 + 3)}, given ${7 * 3 + 500 + 4000}\n`);
  });

  it("sweep's folder takes further runs, and keeps those that it has", () => {
    const { make, file } = named('sweep-run');
    const folder = place(sampleFolder(named('sweep-run'), 1));
    const text = readFileSync(join(folder, file), 'utf8');
    const old = `out/runs/${JSON.parse(text).key}.json`;
    succeed(`mkdir -p out/runs; cp ${file} ${old}; ${make.split(';')[0].replace('dsb', 'ibr5')}`, folder);
    expect([readdirSync(join(folder, 'out/runs')).length, readFileSync(join(folder, old), 'utf8')]).toEqual([2, text]);
  });
});
