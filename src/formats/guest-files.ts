// The only two ways between the host's files and a guest's: copies in before a run, and copies out after it.
import { accessSync, constants, lstatSync, mkdirSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join, resolve, sep } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import { formatBytes } from '../base/setting-types.ts';
import { type FileSupply, type Files, guestPath, MAX_FILES } from '../runtime/host/file-system.ts';
import { makeFolder, readBytes, withFileErrors, writeAtomically } from './files.ts';

const toGuest = (hostPath: string): string => guestPath(hostPath.split(sep).join('/'));

/** The files below a folder. A link counts only if it leads to a file in that same folder. */
function* filesBelow(folder: string, root: string = realpathSync(folder)): Generator<string> {
  for (const name of readdirSync(folder).sort()) {
    const path = join(folder, name);
    if (lstatSync(path).isDirectory()) yield* filesBelow(path, root);
    else if (statSync(path, { throwIfNoEntry: false })?.isFile() && realpathSync(path).startsWith(join(root, sep)))
      yield path;
  }
}

/** A guest finds an input under its path as typed, and also under its last name in the working folder. */
function readInputs(paths: readonly string[], maxBytes: number): Files {
  const [asTyped, byName] = [new Map<string, Uint8Array>(), new Map<string, Uint8Array>()];
  let total = 0;
  for (const path of paths) {
    withFileErrors('read the input', path, () => {
      const isFolder = statSync(path).isDirectory();
      for (const file of isFolder ? filesBelow(path) : [path]) {
        const data = readBytes(file, 'the input', maxBytes);
        total += data.length;
        if (total > maxBytes || asTyped.size === MAX_FILES / 4) {
          const limits = `${formatBytes(maxBytes)} or ${MAX_FILES / 4} files`;
          throw new InputError(`with ${quote(path)} the inputs pass ${limits}. Give fewer, or raise io.fileBytes.`);
        }
        asTyped.set(toGuest(file), data);
        byName.set(toGuest(join(basename(resolve(path)), resolve(file).slice(resolve(path).length))), data);
      }
    });
  }
  const clashes = (path: string): boolean =>
    path === '/tmp' ||
    [...asTyped.keys()].some((other) => other.startsWith(`${path}/`) || path.startsWith(`${other}/`));
  return new Map([...[...byName].filter(([path]) => !clashes(path)), ...asTyped]);
}

export const newVolume: FileSupply['newVolume'] = () => new (createRequire(import.meta.url)('memfs').Volume)();

export function fileSupply(inputPaths: readonly string[], maxBytes: number): FileSupply {
  return { inputs: readInputs(inputPaths, maxBytes), newVolume };
}

/** Fails before a run, rather than after it, if its files could not be kept. */
export function prepareOutputFolder(folder: string): void {
  withFileErrors('write to the output folder', folder, () => {
    makeFolder(folder);
    accessSync(folder, constants.W_OK);
  });
}

/** Whether a guest's name for a file or folder could mean something else on this host. */
const isUnsafe = (name: string): boolean =>
  process.platform === 'win32' && /[\\:]|^[. ]+$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name);

function saveOne(folder: string, path: string, data: Uint8Array): void {
  const names = path.split('/').slice(1);
  if (names.some(isUnsafe)) throw new InputError(`the name ${quote(path)} is not allowed on this system.`);
  let parent = folder;
  for (const name of names.slice(0, -1)) {
    parent = join(parent, name);
    const existing = lstatSync(parent, { throwIfNoEntry: false });
    if (existing === undefined) mkdirSync(parent);
    else if (!existing.isDirectory()) throw new InputError(`${quote(parent)} is a link or a file, not a folder.`);
  }
  // Renaming into place replaces a link of that name, and never follows it.
  writeAtomically(join(parent, names[names.length - 1]), "the program's file", data);
}

/** Writes the guest's files below `folder`, and nowhere else. Returns a line for each that it could not write. */
export function saveOutputs(folder: string, files: Files): string[] {
  return [...files].flatMap(([path, data]) => {
    try {
      withFileErrors("write the program's file", path, () => saveOne(folder, path, data));
      return [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return [`${quote(path.slice(1))} was not saved: ${error.message}`];
    }
  });
}
