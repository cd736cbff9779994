import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { inIcarus, simulate } from '../src/experiments/rtl/verilog-tools.ts';
import { packagePath } from '../src/toolchain/package-files.ts';
import { installPackage, typeErrors } from './support/installed.ts';
import { describeWith, scratchFolder } from './support/tools.ts';

const folder = scratchFolder();
beforeAll(() => installPackage(folder));

it('both libraries import by name from the packed package, with their types', () => {
  const source = `import { InputError } from 'manymips';
    import { RtlError } from 'manymips/rtl';
    console.log(new InputError('a').name, new RtlError('b').name);`;
  writeFileSync(join(folder, 'use.js'), source);
  expect(execFileSync(process.execPath, ['use.js'], { cwd: folder, encoding: 'utf8' })).toBe('InputError RtlError\n');
  writeFileSync(join(folder, 'use.ts'), `${source}\nconst wrong: number = new RtlError('b').name;`);
  expect(typeErrors(folder, 'use.ts').trim().split('\n')).toEqual([expect.stringMatching(/^use.ts\(4,.*TS2322/)]);
});

describe("the example of the RTL's guide", () => {
  const guide = readFileSync(packagePath('docs', 'rtl.md'), 'utf8');
  const [source, output] = ['ts', 'text'].map((language) => guide.split(`\`\`\`${language}\n`)[1].split('```')[0]);
  let printed = '';
  beforeAll(() => {
    writeFileSync(join(folder, 'fifo.mjs'), source);
    printed = execFileSync(process.execPath, ['fifo.mjs'], { cwd: folder, encoding: 'utf8' });
  });

  it('prints what the guide says', () => expect(printed).toBe(output));

  it('has the types of its ports', () => {
    writeFileSync(join(folder, 'fifo.mts'), `${source}ports.in.date.set(1);`);
    expect(typeErrors(folder, 'fifo.mts').trim().split('\n')).toEqual([
      expect.stringContaining("Property 'date' does not exist"),
    ]);
  });

  describeWith(['iverilog'], 'its Verilog', () => {
    it('passes its test bench', () => {
      const files = readdirSync(join(folder, 'fifo')).map((name) => [
        name,
        readFileSync(join(folder, 'fifo', name), 'utf8'),
      ]);
      expect(simulate(inIcarus(Object.fromEntries(files))).log).toMatch(
        /^PASS: fifo gave the expected outputs for 9 cycles/,
      );
    });
  });
});
