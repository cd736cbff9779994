// The command that installs a compiler for MIPS on each system.
import { existsSync, readFileSync } from 'node:fs';

const BY_SYSTEM: Record<string, string> = {
  darwin: 'brew install zig',
  win32: 'winget install zig.zig',
  debian: 'sudo apt install gcc-mipsel-linux-gnu',
  ubuntu: 'sudo apt install gcc-mipsel-linux-gnu',
  fedora: 'sudo dnf install clang lld',
  arch: 'sudo pacman -S clang lld',
  suse: 'sudo zypper install clang lld',
  alpine: 'sudo apk add clang lld',
};
/** Needs no administrator. It also serves Red Hat's enterprise systems, whose clang has few targets. */
const ANYWHERE = 'conda install -c conda-forge zig';

function readOsRelease(): string {
  return existsSync('/etc/os-release') ? readFileSync('/etc/os-release', 'utf8') : '';
}

export function installHint(platform: string = process.platform, osRelease: string = readOsRelease()): string {
  const distributions = [...osRelease.matchAll(/^ID(?:_LIKE)?=["']?([^"'\n]*)/gm)].flatMap(([, ids]) => ids.split(' '));
  if (distributions.includes('rhel')) return ANYWHERE;
  return [platform, ...distributions].map((system) => BY_SYSTEM[system]).find(Boolean) ?? ANYWHERE;
}
