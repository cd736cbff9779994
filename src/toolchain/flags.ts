// The flags that every compilation and every link gets, whichever compiler does it.
import type { Compiler } from './compiler.ts';
import { packagePath } from './package-files.ts';

export const GUEST_FOLDER: string = packagePath('src', 'runtime', 'guest');
/** What debug information calls GUEST_FOLDER, so that an ELF is the same wherever manymips is installed. */
const GUEST_FOLDER_ALIAS = '/manymips-runtime';

/** Flags given after these override them. */
export function compileFlags({ family, includeFolder }: Pick<Compiler, 'family' | 'includeFolder'>): string[] {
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
    `-ffile-prefix-map=${GUEST_FOLDER}=${GUEST_FOLDER_ALIAS}`,
    '-nostdinc',
    '-isystem',
    packagePath('src', 'runtime', 'guest', 'include'),
    '-isystem',
    includeFolder,
  ];
}

export function linkFlags({ family }: Pick<Compiler, 'family'>, libraries: string[]): string[] {
  return [
    ...family.link,
    '-nostdlib',
    '-static',
    '-Wl,--gc-sections,--build-id=none,-z,max-page-size=4096',
    '-T',
    packagePath('src', 'runtime', 'guest', 'link.ld'),
    '-Wl,--start-group',
    ...libraries,
    '-Wl,--end-group',
  ];
}
