import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { installPackage, typeErrors } from './support/installed.ts';
import { scratchFolder } from './support/tools.ts';

const folder = scratchFolder();
beforeAll(() => installPackage(folder));

test('both libraries import by name from the packed package, with their types', () => {
  const source = `import { InputError } from 'manymips';
    import { RtlError } from 'manymips/rtl';
    console.log(new InputError('a').name, new RtlError('b').name);`;
  writeFileSync(join(folder, 'use.js'), source);
  expect(execFileSync(process.execPath, ['use.js'], { cwd: folder, encoding: 'utf8' })).toBe('InputError RtlError\n');
  writeFileSync(join(folder, 'use.ts'), `${source}\nconst wrong: number = new RtlError('b').name;`);
  expect(typeErrors(folder, 'use.ts').trim().split('\n')).toEqual([expect.stringMatching(/^use.ts\(4,.*TS2322/)]);
});
