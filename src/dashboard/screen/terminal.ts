import { type Look, Screen } from './canvas.ts';

/** The alternate screen, without a cursor, and with no wrapping even if a character is wider than we think. */
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l';
const LEAVE = '\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l';
/** A terminal that knows these shows what lies between them at one stroke. */
const [HOLD, RELEASE] = ['\x1b[?2026h', '\x1b[?2026l'];

/** The whole terminal, from `open` until `close` or the end of the process. It rewrites only the rows that change. */
export class Terminal {
  private shown: string[] = [];

  constructor(
    private readonly stream: NodeJS.WriteStream,
    readonly look: Look,
  ) {}

  get columns(): number {
    return this.stream.columns || 80;
  }

  get rows(): number {
    return this.stream.rows || 24;
  }

  open(): void {
    this.stream.write(ENTER);
    this.stream.on('resize', this.forget);
    process.on('exit', this.close);
  }

  readonly close = (): void => {
    process.off('exit', this.close);
    this.stream.off('resize', this.forget);
    this.stream.write(LEAVE);
  };

  /** Returns a function that ends the subscription. */
  onResize(listener: () => void): () => void {
    this.stream.on('resize', listener);
    return (): void => void this.stream.off('resize', listener);
  }

  blankScreen(): Screen {
    return new Screen(this.columns, this.rows, this.look);
  }

  show(screen: Screen): void {
    const lines = screen.lines();
    const changes = lines.map((line, y) => (line === this.shown[y] ? '' : `\x1b[${y + 1}H${line}`)).join('');
    this.shown = lines;
    if (changes !== '') this.stream.write(HOLD + changes + RELEASE);
  }

  /** Has the next frame written whole. */
  readonly forget = (): void => {
    this.shown = [];
  };
}
