import { Code, type Look, Pen, Screen } from './cells.ts';

/** The alternate screen, without a cursor, and with no wrapping even if a character is wider than we think. */
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l';
const LEAVE = '\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l';
/** A terminal that knows these shows what lies between them at one stroke. */
const [HOLD, RELEASE] = ['\x1b[?2026h', '\x1b[?2026l'];

const EMPHASIS = Pen.Bold | Pen.Inverse;
/** All of a pen that shows in a space. */
const GROUND = Pen.Bg | Pen.Inverse;

function penChange(from: Pen, to: Pen): string {
  const startsAfresh = (from & EMPHASIS) !== (to & EMPHASIS);
  const changed = startsAfresh ? to : from ^ to;
  const [fg, bg] = [to & Pen.Fg, (to & Pen.Bg) >> Pen.ColourBits];
  let codes = startsAfresh ? `;0${to & Pen.Bold ? ';1' : ''}${to & Pen.Inverse ? ';7' : ''}` : '';
  if (changed & Pen.Fg) codes += fg === 0 ? ';39' : `;38;5;${fg - 1}`;
  if (changed & Pen.Bg) codes += bg === 0 ? ';49' : `;48;5;${bg - 1}`;
  return `\x1b[${codes.slice(1)}m`;
}

/** What turns one frame into the next, on a terminal whose pen is plain. Nothing is erased, so nothing flickers. */
function changesBetween(old: Screen | undefined, { codes, pens, columns }: Screen): string {
  let text = '';
  let pen = Pen.Plain;
  let cursor = -1;
  for (let at = 0; at < codes.length; at++) {
    const code = codes[at];
    if (code === Code.Covered || (old !== undefined && code === old.codes[at] && pens[at] === old.pens[at])) continue;
    if (at !== cursor || at % columns === 0) text += `\x1b[${Math.floor(at / columns) + 1};${(at % columns) + 1}H`;
    const matters = code === Code.Space && (pen & Pen.Inverse) === 0 ? GROUND : -1;
    if (((pen ^ pens[at]) & matters) !== 0) {
      text += penChange(pen, pens[at]);
      pen = pens[at];
    }
    text += String.fromCodePoint(code);
    cursor = at + 1;
  }
  return pen === Pen.Plain ? text : `${text}\x1b[0m`;
}

/** The whole terminal, from `open` until `close` or the end of the process. It rewrites only the cells that change. */
export class Terminal {
  private shown: Screen | undefined;

  constructor(
    private readonly keyboard: NodeJS.ReadStream,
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
    this.keyboard.setRawMode(true);
    this.stream.write(ENTER);
    this.stream.on('resize', this.forget);
    process.on('exit', this.close);
  }

  readonly close = (): void => {
    process.off('exit', this.close);
    this.stream.off('resize', this.forget);
    this.stream.write(LEAVE);
    this.keyboard.setRawMode(false);
  };

  /** Hands the terminal back to the shell, and returns when the job is in the foreground again. */
  suspend(): void {
    if (process.platform === 'win32') return;
    this.close();
    // As the terminal would, it stops the whole job: a wrapper such as npm too.
    process.kill(0, 'SIGTSTP');
    this.open();
    this.forget();
  }

  /** Returns a function that ends the subscription. */
  onResize(listener: () => void): () => void {
    this.stream.on('resize', listener);
    return (): void => void this.stream.off('resize', listener);
  }

  blankScreen(): Screen {
    return new Screen(this.columns, this.rows, this.look);
  }

  show(screen: Screen): void {
    const changes = changesBetween(this.shown, screen);
    this.shown = screen;
    if (changes !== '') this.stream.write(HOLD + changes + RELEASE);
  }

  /** Has the next frame written whole. */
  readonly forget = (): void => {
    this.shown = undefined;
  };
}
