// Ink runs the components, lays them out and reads the keys. The cells are painted here: Ink's own text output takes
// over 100 ms for a coloured frame of 200 x 50, and keeps every string that it has measured.
import { Writable } from 'node:stream';
import { Box, type BoxProps, type DOMElement, type Key, render, useInput } from 'ink';
import {
  createContext,
  type ReactElement,
  type ReactNode,
  useCallback,
  useContext,
  useEffect,
  useLayoutEffect,
  useReducer,
  useRef,
} from 'react';
import { Canvas } from './canvas.ts';
import type { Look } from './cells.ts';
import { Terminal } from './terminal.ts';

export type Paint = (canvas: Canvas) => void;

/** The terminal's two ends, and what it can show. */
export interface Console {
  readonly input: NodeJS.ReadStream;
  readonly output: NodeJS.WriteStream;
  readonly look: Look;
}

/** What is on stage. Its state is its own, and is drawn afresh after every key and every change that it announces. */
export interface Play {
  view(columns: number, rows: number): ReactNode;
  /** A character, or a name such as "up", "enter" or "ctrl-c". */
  press(key: string): void;
  /** Returns a function that ends the subscription. */
  subscribe?(redraw: () => void): () => void;
  afterPaint?(): void;
}

const KEY_NAMES: Partial<Record<keyof Key, string>> = {
  upArrow: 'up',
  downArrow: 'down',
  leftArrow: 'left',
  rightArrow: 'right',
  pageUp: 'pageup',
  pageDown: 'pagedown',
  home: 'home',
  end: 'end',
  escape: 'escape',
  backspace: 'backspace',
  delete: 'backspace',
};
const CONTROL_NAMES: Record<string, string> = {
  '\r': 'enter',
  '\n': 'enter',
  '\t': 'tab',
  '\x7f': 'backspace',
  '\x03': 'ctrl-c',
  '\x1a': 'ctrl-z',
};

/** Keys that are typed quickly arrive as one text. */
function keysOf(input: string, key: Key): string[] {
  if (key.tab) return [key.shift ? 'shift-tab' : 'tab'];
  const named = Object.entries(KEY_NAMES).find(([flag]) => key[flag as keyof Key]);
  if (named !== undefined) return [named[1]];
  if (key.ctrl) return [`ctrl-${input}`];
  return [...(key.meta ? ['escape'] : []), ...[...input].map((character) => CONTROL_NAMES[character] ?? character)];
}

const Pictures = createContext(new Map<DOMElement, Paint>());

/** A box whose cells `paint` fills once Ink has placed it. A later picture covers an earlier one. */
export function Picture({ paint, ...box }: BoxProps & { readonly paint: Paint }): ReactElement {
  const pictures = useContext(Pictures);
  const element = useRef<DOMElement>(null);
  useLayoutEffect(() => {
    const node = element.current as DOMElement;
    pictures.set(node, paint);
    return (): void => void pictures.delete(node);
  });
  return <Box ref={element} flexShrink={0} {...box} />;
}

function canvasOf(node: DOMElement, whole: Canvas): Canvas {
  let [x, y] = [0, 0];
  for (let at: DOMElement | undefined = node; at?.yogaNode !== undefined; at = at.parentNode) {
    x += at.yogaNode.getComputedLeft();
    y += at.yogaNode.getComputedTop();
  }
  return whole.part(x, y, node.yogaNode?.getComputedWidth(), node.yogaNode?.getComputedHeight());
}

function Stage({ play, terminal }: { readonly play: Play; readonly terminal: Terminal }): ReactElement {
  const pictures = useContext(Pictures);
  const [, redraw] = useReducer((frames: number) => frames + 1, 0);
  useEffect(() => terminal.onResize(redraw), [terminal]);
  useEffect(() => {
    // Something may have changed since the first frame was drawn.
    redraw();
    return play.subscribe?.(redraw);
  }, [play]);
  const onInput = useCallback(
    (input: string, key: Key): void => {
      for (const name of keysOf(input, key)) {
        if (name === 'ctrl-l') terminal.forget();
        else if (name === 'ctrl-z') terminal.suspend();
        else play.press(name);
      }
      redraw();
    },
    [play, terminal],
  );
  useInput(onInput);
  useLayoutEffect(() => {
    const screen = terminal.blankScreen();
    for (const [node, paint] of pictures) paint(canvasOf(node, new Canvas(screen)));
    terminal.show(screen);
    play.afterPaint?.();
  });
  const { columns, rows } = terminal;
  // Out of the flow, the stage gives Ink's own output no height, and so costs it nothing.
  return (
    <Box position="absolute" width={columns} height={rows} flexDirection="column">
      {play.view(columns, rows)}
    </Box>
  );
}

/** Shows a play until `ended` settles or the play throws, and leaves the terminal as it was. */
export async function perform<Result>(
  play: Play,
  { input, output, look }: Console,
  ended: Promise<Result>,
): Promise<Result> {
  const terminal = new Terminal(input, output, look);
  const nowhere = Object.assign(new Writable({ write: (_chunk, _encoding, done): void => done() }), { columns: 1 });
  terminal.open();
  const ink = render(<Stage play={play} terminal={terminal} />, {
    stdin: input,
    stdout: nowhere as NodeJS.WriteStream,
    exitOnCtrlC: false,
    patchConsole: false,
    debug: true,
  });
  try {
    return await Promise.race([ended, ink.waitUntilExit().then(() => ended)]);
  } finally {
    ink.unmount();
    terminal.close();
  }
}
