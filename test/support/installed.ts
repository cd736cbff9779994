import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, writeFileSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { packagePath } from '../../src/toolchain/package-files.ts';

/** Makes `folder` a repository whose one commit is this checkout as it stands, with nothing installed or built. */
export function cloneInto(folder) {
  const filter = (path) => !/^(\.git|node_modules|dist)$|\.tgz$/.test(relative(packagePath(), path));
  cpSync(packagePath(), folder, { recursive: true, filter });
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  for (const args of ['init --quiet', 'add --all', 'commit --quiet --message=all']) {
    execFileSync('git', [...settings.flatMap((each) => ['-c', each]), ...args.split(' ')], { cwd: folder, env: own() });
  }
}

/** The environment without what npm, git and vitest add to it, and without this checkout's tools on the path. */
function own() {
  const isAdded = (name) =>
    /^(npm_(package|lifecycle)_|npm_config_(local_|global_)?prefix|INIT_CWD|GIT_(DIR|WORK|INDEX)|VITEST|NODE_(ENV|PATH))/.test(
      name,
    );
  const kept = Object.entries(process.env).filter(([name]) => !isAdded(name));
  const path = process.env.PATH.split(delimiter).filter((each) => !each.includes('node_modules'));
  return { ...Object.fromEntries(kept), PATH: path.join(delimiter) };
}

/** A user's environment, in which npm's global folder is `prefix` and the cache of manymips is `cache`. */
export function userEnvironment(prefix, cache) {
  const env = own();
  return {
    ...env,
    PATH: `${join(prefix, 'bin')}${delimiter}${env.PATH}`,
    MANYMIPS_CACHE: cache,
    npm_config_prefix: prefix,
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
  };
}

/**
 * Runs a script until a command fails. `output` has both streams, and `onOutput` hears all of it so far. A `signal`, or
 * the `patience` running out, ends all that it has started.
 */
export async function shell(script, { onOutput, signal, patience = 170_000, ...options }) {
  const stdio = ['ignore', 'pipe', 'pipe'];
  const child = spawn('bash', ['-e', '-o', 'pipefail', '-c', script], { stdio, detached: true, ...options });
  const end = () => process.kill(-child.pid, 'SIGKILL');
  const timer = setTimeout(end, patience);
  signal?.addEventListener('abort', end);
  const result = { stdout: '', output: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (result.stdout += text));
  for (const stream of [child.stdout, child.stderr.setEncoding('utf8')]) {
    stream.on('data', (text) => {
      result.output += text;
      onOutput?.(result.output);
    });
  }
  const [status] = await once(child, 'close');
  clearTimeout(timer);
  signal?.removeEventListener('abort', end);
  return { ...result, status };
}

/** What the compiler says about files of a project, under strict options. It is empty if all is well. */
export function typeErrors(folder, ...files) {
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'es2023',
    isolatedModules: true,
    noEmit: true,
    types: ['node'],
    typeRoots: [packagePath('node_modules/@types')],
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  const tsc = packagePath('node_modules/typescript/bin/tsc');
  return spawnSync(process.execPath, [tsc], { cwd: folder, encoding: 'utf8' }).stdout;
}
