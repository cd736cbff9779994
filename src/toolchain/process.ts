// Finding and running other programs, without a shell.
import { spawn } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

export interface Finished {
  /** The exit status; not 0 if the program was killed or did not start. */
  status: number;
  stdout: string;
  stderr: string;
}

export interface ToolOptions {
  cwd?: string;
  /** Where the program's output goes: into the result (the default), to our own streams, or all to our stderr. */
  output?: 'capture' | 'inherit' | 'stderr';
}

const STDIO = {
  capture: ['ignore', 'pipe', 'pipe'],
  inherit: ['inherit', 'inherit', 'inherit'],
  stderr: ['ignore', 2, 2],
} as const;

/** A cluster's modules set these to the host's headers and libraries, which must not reach a cross compiler. */
const WITHOUT_HOST_FOLDERS = { CPATH: undefined, C_INCLUDE_PATH: undefined, LIBRARY_PATH: undefined };

export function runTool([program, ...args]: string[], options: ToolOptions = {}): Promise<Finished> {
  const { cwd, output = 'capture' } = options;
  // Captured messages are read by us, so they must not be translated.
  const env = { ...process.env, ...WITHOUT_HOST_FOLDERS, ...(output === 'capture' && { LC_ALL: 'C' }) };
  return new Promise((finish) => {
    const child = spawn(program, args, { cwd, env, stdio: [...STDIO[output]], windowsHide: true });
    const text = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream]?.setEncoding('utf8').on('data', (chunk: string) => {
        text[stream] += chunk;
      });
    }
    child.on('error', (error) => finish({ status: 1, stdout: '', stderr: error.message }));
    child.on('close', (status) => finish({ status: status ?? 1, ...text }));
  });
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function searchPath(): string[] {
  return (process.env.PATH ?? '').split(delimiter).filter((folder) => folder !== '');
}

/** The full path of a program, given its name or a path to it. */
export function findProgram(name: string): string | undefined {
  const places = /[\\/]/.test(name) ? [name] : searchPath().map((folder) => join(folder, name));
  const endings = process.platform === 'win32' ? ['.exe', ''] : [''];
  return places.flatMap((place) => endings.map((ending) => resolve(place + ending))).find(isExecutable);
}

/**
 * Applies `job` to every item, with at most `limit` at a time. The results are in the order of the items. A failure
 * starts no more jobs, and is thrown once those under way have ended.
 */
export async function mapConcurrently<Item, Result>(
  items: readonly Item[],
  limit: number,
  job: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const queue = [...items.entries()];
  const work = async (): Promise<void> => {
    try {
      for (let next = queue.shift(); next; next = queue.shift()) results[next[0]] = await job(next[1], next[0]);
    } finally {
      queue.length = 0;
    }
  };
  const workers = Array.from({ length: limit }, work);
  await Promise.allSettled(workers);
  await Promise.all(workers);
  return results;
}
