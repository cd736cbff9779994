// What is drawn over the middle of the screen.
import type { ReactElement } from 'react';
import { greatest } from '../../base/numbers.ts';
import { type Binding, RUN_KEYS, VIEW_KEYS } from '../keys.ts';
import type { Canvas, Line } from '../screen/canvas.ts';
import { type Paint, Picture } from '../screen/stage.tsx';
import { ACCENT, BOLD, Colour, DIM } from '../screen/theme.ts';
import { border, list, prose } from '../screen/widgets.ts';
import type { Choice } from '../state.ts';
import { doingLegends, loadLegends } from './parts.tsx';

const HELP_WIDTH = 80;
const WIDEST_LIST = 120;
/** If the list cuts summaries short, the selected one stands in full below it. */
const SUMMARY_ROWS = 2;

const OTHER_KEYS = [
  { label: '?', help: 'this help' },
  { label: 'q', help: 'quit, and print the summary' },
];

function Overlay({ paint }: { readonly paint: Paint }): ReactElement {
  return <Picture position="absolute" width="100%" height="100%" paint={paint} />;
}

function keyLines(title: string, bindings: readonly Pick<Binding, 'label' | 'help'>[]): Line[] {
  return [[[title, BOLD]], ...bindings.map(({ label, help }): Line => [[label.padEnd(8), ACCENT], help])];
}

export function Help(): ReactElement {
  const paint = (canvas: Canvas): void => {
    const [runs, views] = [keyLines('Run', [...RUN_KEYS, ...OTHER_KEYS]), keyLines('Look', VIEW_KEYS)];
    const rows = Math.max(runs.length, views.length);
    const inside = border(canvas.centred(HELP_WIDTH, rows + 6), ['Keys'], [['any key closes this']], Colour.Teal).part(
      1,
      0,
    );
    inside.lines(runs);
    inside.part(Math.floor(inside.width / 2), 0).lines(views);
    inside
      .part(0, rows + 1)
      .lines([
        doingLegends(canvas.look)[0],
        loadLegends(canvas.look)[0],
        [['Slow or stepped: ● is the head of a packet on a link, • another flit.', DIM]],
      ]);
  };
  return <Overlay paint={paint} />;
}

export function ChoiceList({
  title,
  note,
  choices,
  selected,
}: {
  readonly title: Line;
  readonly note: string;
  readonly choices: readonly Choice[];
  readonly selected: number;
}): ReactElement {
  const nameWidth = greatest(choices.map(({ name }) => name.length)) + 2;
  const lines = choices.map(
    ({ name, summary }, index): Line => [
      index === selected ? '▶' : ' ',
      [name.padEnd(nameWidth), BOLD],
      [summary, DIM],
    ],
  );
  const longest = greatest(choices.map(({ summary }) => summary.length));
  const width = Math.min(WIDEST_LIST, nameWidth + longest + 4);
  const paint = (canvas: Canvas): void => {
    const isCut = nameWidth + longest + 3 > Math.min(width, canvas.width);
    const footRows = isCut ? SUMMARY_ROWS + 1 : 0;
    const inside = border(canvas.centred(width, lines.length + footRows + 2), title, [[note]], Colour.Teal);
    list(inside.part(0, 0, inside.width, inside.height - footRows), lines, selected);
    if (isCut) prose(inside.part(1, inside.height - SUMMARY_ROWS, inside.width - 2), [[choices[selected].summary, {}]]);
  };
  return <Overlay paint={paint} />;
}
