import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe } from 'vitest';
import { packagePath } from '../../src/toolchain/package-files.ts';

const installed = new Map();

function isInstalled(tool) {
  // csmith leaves a file where it runs, even for this.
  if (!installed.has(tool)) installed.set(tool, spawnSync(tool, ['--version'], { cwd: tmpdir() }).error === undefined);
  return installed.get(tool);
}

/** A suite that needs outside programs. Without them it is skipped with a notice, except in CI, where it fails. */
export function describeWith(tools, title, body) {
  const missing = tools.filter((tool) => !isInstalled(tool));
  if (missing.length === 0) return describe(title, body);
  const notice = `"${title}" needs ${missing.join(' and ')}, which .ci/run installs`;
  if (process.env.CI) throw new Error(notice);
  process.stderr.write(`skipped: ${notice}\n`);
  return describe.skip(title, body);
}

/** A folder that is removed after the tests of this file. Call it outside a test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'manymips-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Gives a function that writes a file in `folder`, and returns its path. */
export function fileWriter(folder) {
  return (name, contents = '') => {
    writeFileSync(join(folder, name), contents);
    return join(folder, name);
  };
}

/** Runs the built command line. */
export function manymips(args, options = {}) {
  const { status, stdout, stderr, error } = spawnSync(process.execPath, [packagePath('dist/manymips.js'), ...args], {
    encoding: 'utf8',
    timeout: 170_000,
    maxBuffer: 2 ** 28,
    ...options,
  });
  if (error) throw error;
  return { status, stdout, stderr };
}
