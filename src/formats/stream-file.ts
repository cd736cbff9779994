import { closeSync, fstatSync, ftruncateSync, openSync, writeFileSync } from 'node:fs';
import { withFileErrors } from './files.ts';

const WRITE_CHARACTERS = 2 ** 16;

/** A text file that is written as a run goes. An older file of its name stays intact until there is text to write. */
export class StreamFile {
  private readonly descriptor: number;
  private held: string = '';
  private isBegun: boolean = false;

  /** Fails at once if `path` cannot be written. `what` names the file in errors. */
  constructor(
    private readonly path: string,
    private readonly what: string,
  ) {
    this.descriptor = withFileErrors(`write ${what}`, path, () => openSync(path, 'a'));
  }

  write(text: string): void {
    this.held += text;
    if (this.held.length >= WRITE_CHARACTERS) this.flush();
  }

  close(): void {
    this.flush();
    closeSync(this.descriptor);
  }

  private flush(): void {
    withFileErrors(`write ${this.what}`, this.path, () => {
      if (!this.isBegun && fstatSync(this.descriptor).isFile()) ftruncateSync(this.descriptor);
      this.isBegun = true;
      writeFileSync(this.descriptor, this.held);
      this.held = '';
    });
  }
}
