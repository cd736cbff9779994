import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../src/toolchain/package-files.ts';

/** Makes `folder` a project that has installed the packed tarball. The dependencies are links to our own. */
export function installPackage(folder) {
  const [modules, home] = [join(folder, 'node_modules'), join(folder, 'node_modules', 'manymips')];
  mkdirSync(home, { recursive: true });
  const packed = execFileSync('npm', ['pack', '--silent', '--pack-destination', folder], { cwd: packagePath() });
  execFileSync('tar', ['-xzf', join(folder, String(packed).trim()), '-C', home, '--strip-components=1']);
  for (const name of Object.keys(JSON.parse(readFileSync(join(home, 'package.json'), 'utf8')).dependencies)) {
    symlinkSync(packagePath('node_modules', name), join(modules, name));
  }
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
}

/** What the compiler says about a file of such a project, under strict options. It is empty if all is well. */
export function typeErrors(folder, file) {
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'es2023',
    isolatedModules: true,
    noEmit: true,
    types: ['node'],
    typeRoots: [packagePath('node_modules/@types')],
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: [file] }));
  const tsc = packagePath('node_modules/typescript/bin/tsc');
  return spawnSync(process.execPath, [tsc], { cwd: folder, encoding: 'utf8' }).stdout;
}
