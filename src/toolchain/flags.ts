// The flags that every compilation and every link gets, whichever compiler does it.
import { join } from 'node:path';
import { RUNTIME_FOLDER } from '../program/debug-info.ts';
import type { Compiler } from './families.ts';
import { packagePath } from './package-files.ts';

export const GUEST_FOLDER: string = packagePath('src', 'runtime', 'guest');
export const INCLUDE_FOLDER: string = join(GUEST_FOLDER, 'include');

/** Flags given after these override them. */
export function compileFlags({ family, includeFolder }: Compiler): string[] {
  return [
    ...family.target,
    '-O2',
    '-g',
    '-D__manymips__',
    '-ffp-contract=off',
    '-ffunction-sections',
    '-fdata-sections',
    '-fno-stack-protector',
    // Frames are then described in .debug_frame, which takes no node memory.
    '-fno-asynchronous-unwind-tables',
    '-fno-unwind-tables',
    `-ffile-prefix-map=${GUEST_FOLDER}=${RUNTIME_FOLDER}`,
    // A size_t is an unsigned int here, so a harmless %lu must not stop a build that has -Werror.
    '-Wno-error=format',
    '-nostdinc',
    '-isystem',
    INCLUDE_FOLDER,
    '-isystem',
    includeFolder,
  ];
}

export function linkFlags({ family }: Compiler, libraries: string[]): string[] {
  return [
    ...family.link,
    '-nostdlib',
    '-static',
    '-Wl,--gc-sections,--build-id=none,-z,max-page-size=4096',
    '-T',
    join(GUEST_FOLDER, 'link.ld'),
    '-Wl,--start-group',
    ...libraries,
    '-Wl,--end-group',
  ];
}
