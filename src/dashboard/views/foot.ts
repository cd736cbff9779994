// The last row of the screen: a prompt, or the keys that are of use, after a bar if the run has gone back.
import { applies, type Binding, RUN_KEYS, VIEW_KEYS } from '../keys.ts';
import type { Frame } from '../protocol.ts';
import { type Canvas, type Line, textOf } from '../screen/canvas.ts';
import { compact } from '../screen/numbers.ts';
import { ACCENT, BOLD, Colour, DIM } from '../screen/theme.ts';
import { bar } from '../screen/widgets.ts';
import type { DashboardState, Sight } from '../state.ts';

/** This many of the keys that control the run come before those of the page. */
const FIRST_HINTS = 4;
const BAR_SHARE = 0.2;

function hintOf({ label, hintLabel = label, hint }: Pick<Binding, 'label' | 'hintLabel' | 'hint'>): Line {
  return [
    [` ${hintLabel}`, ACCENT],
    [` ${hint} `, DIM],
  ];
}

/** Where the present cycle lies in all that has been run. */
function seekBar({ cycle, past }: Frame, width: number): Line {
  const [before, after] = bar(cycle / past.furthest, width, Colour.Purple);
  return [[' 0 ', DIM], before, ['●', BOLD], after, [` ${compact(past.furthest)} `, DIM]];
}

export function drawFoot(canvas: Canvas, state: DashboardState, { frame }: Sight): void {
  const { prompt } = state;
  if (prompt !== undefined) {
    canvas.line(1, 0, [[`${prompt.label} `, ACCENT], prompt.text, [' ', { inverse: true }]]);
    return;
  }
  const end = canvas.lineAtRight(0, [...hintOf({ label: '?', hint: 'help' }), ...hintOf({ label: 'q', hint: 'quit' })]);
  const isBack = frame.cycle < frame.past.furthest;
  const runKeys = RUN_KEYS.filter(({ needsMotion }) => !(frame.verdict !== undefined && needsMotion));
  const first = isBack ? runKeys.filter(({ isForRewinding }) => isForRewinding) : runKeys.slice(0, FIRST_HINTS);
  let x = isBack ? canvas.line(0, 0, seekBar(frame, Math.floor(BAR_SHARE * canvas.width))) : 0;
  for (const binding of new Set([...first, ...VIEW_KEYS, ...runKeys])) {
    const hint = hintOf(binding);
    if (binding.hint !== undefined && applies(binding, state) && x + textOf(hint).length <= end)
      x = canvas.line(x, 0, hint);
  }
}
