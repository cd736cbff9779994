// What the standard output can show.

export interface Screen {
  readonly width: number;
  readonly unicode: boolean;
}

/** Of prose and tables. `usual` is for output that goes to no terminal. */
export function terminalWidth(usual: number = 100): number {
  return Math.min(100, Math.max(40, process.stdout.columns || usual));
}

export function screen(): Screen {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  return {
    width: terminalWidth(80),
    unicode: process.stdout.isTTY === true && /utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || ''),
  };
}
