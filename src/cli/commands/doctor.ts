// `manymips doctor`: whether this computer can build programs for the cores, and what to install if it cannot.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, printable } from '../../base/errors.ts';
import { cacheFolder, withScratchFolder } from '../../toolchain/cache.ts';
import { compileProgram } from '../../toolchain/compile.ts';
import { candidates, examine, findCompiler } from '../../toolchain/compiler.ts';
import { newCommand, parseCommandLine, printJson } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';

const OLDEST_NODE = '20.19';
const TRIAL_PROGRAM = `#include <math.h>
#include <stdio.h>
int main(int argc, char **argv) { return printf("%s %g\\n", argv[0], log(argc)) < 0; }
`;

interface Finding {
  name: string;
  /** A note is for information only. */
  status: 'ok' | 'missing' | 'note';
  detail: string;
}

/** Each returns what it found, or throws an `InputError` with the remedy. Each needs those before it. */
const CHECKS: Record<string, () => string | Promise<string>> = {
  node(): string {
    const { node } = process.versions;
    if (node.localeCompare(OLDEST_NODE, 'en', { numeric: true }) >= 0) return node;
    throw new InputError(`this is Node ${node}. Install ${OLDEST_NODE} or later from https://nodejs.org`);
  },
  cache: () => printable(cacheFolder()),
  async compiler(): Promise<string> {
    const { version, command } = await findCompiler();
    return `${version} at ${printable(command[0])}`;
  },
  runtime: () =>
    withScratchFolder(async (scratch) => {
      const source = join(scratch, 'trial.c');
      writeFileSync(source, TRIAL_PROGRAM);
      await compileProgram({ sources: [source], flags: [] });
      return 'built, and a program links with it';
    }),
};

async function runChecks(): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const [name, check] of Object.entries(CHECKS)) {
    try {
      findings.push({ name, status: 'ok', detail: await check() });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return [...findings, { name, status: 'missing', detail: error.message }];
    }
  }
  return findings;
}

async function otherCompilers(): Promise<Finding[]> {
  const chosen = await findCompiler();
  const verdicts = await Promise.all([...candidates()].filter(([path]) => path !== chosen.command[0]).map(examine));
  return verdicts.map((verdict) => {
    const path = printable(verdict.command[0]);
    const detail =
      'compiler' in verdict ? `MANYMIPS_CC=${path} works as well` : `${path} will not do: ${verdict.objection}`;
    return { name: 'compiler', status: 'note', detail };
  });
}

export async function main(args: string[]): Promise<number> {
  const command = newCommand('doctor', 'Check that this computer can compile programs, and say what to install.');
  const { json } = parseCommandLine<{ json?: boolean }>(command, args);
  const checks = await runChecks();
  const ready = checks.every(({ status }) => status === 'ok');
  if (ready) checks.push(...(await otherCompilers()));
  const message = ready
    ? 'Ready. Try "manymips run -n 4 yours.c".'
    : 'C programs cannot be compiled yet. Built-in programs and ELF files need no compiler.';
  if (json) {
    printJson({ schema: 1, status: ready ? 'ok' : 'error', message, checks });
  } else {
    for (const { name, status, detail } of checks) console.log(`${status.padEnd(9)}${name.padEnd(10)}${detail}`);
    console.log(`\n${message}`);
  }
  return ready ? ExitStatus.Ok : ExitStatus.BadInput;
}
