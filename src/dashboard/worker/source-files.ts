import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Place } from '../../debug/source-map.ts';
import type { SourceExcerpt } from '../protocol.ts';

const MOST_BYTES = 2 ** 22;
const LINES_AROUND = 24;

function linesOf(path: string): string[] | undefined {
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > MOST_BYTES) return undefined;
    return readFileSync(path, 'utf8')
      .replace(/^\uFEFF/, '')
      .split(/\r?\n/);
  } catch {
    return undefined;
  }
}

/** The text of a program's own C files, found by their last name in a few folders. */
export class SourceFiles {
  private readonly files: Map<string, string[] | undefined> = new Map();

  constructor(private readonly folders: readonly string[]) {}

  lineAt(place: Place): string | undefined {
    return this.fileOf(place)?.[(place.line ?? 0) - 1]?.trim();
  }

  around(place: Place): SourceExcerpt | undefined {
    const lines = this.fileOf(place);
    if (lines === undefined || place.line === null) return undefined;
    const firstLine = Math.max(1, place.line - LINES_AROUND);
    return { firstLine, lines: lines.slice(firstLine - 1, place.line + LINES_AROUND) };
  }

  private fileOf({ file, inRuntime }: Place): string[] | undefined {
    if (file === null || inRuntime) return undefined;
    if (!this.files.has(file))
      this.files.set(file, this.folders.map((folder) => linesOf(join(folder, file))).find(Boolean));
    return this.files.get(file);
  }
}
