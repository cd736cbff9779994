import type { BoxProps } from 'ink';
import type { ReactElement } from 'react';
import type { Frame } from '../protocol.ts';
import type { Canvas } from '../screen/canvas.ts';
import { ALARM, Colour, DIM } from '../screen/theme.ts';
import { type Paragraph, prose, withoutTabs, wrapped } from '../screen/widgets.ts';
import { Panel, type ViewProps } from './parts.tsx';

/** What went wrong. The lines after the first are left to the summary if the run has cores, whose own story follows. */
function verdictParagraphs({ verdict, why }: Frame): Paragraph[] {
  const [headline, ...rest] = verdict?.message?.split('\n') ?? [];
  if (headline === undefined) return [];
  const isNetworks = why === undefined || (verdict?.status === 'deadlock' && verdict.rank === undefined);
  return [[headline, ALARM], ...(isNetworks ? rest.slice(0, 1).map((line): Paragraph => [line.trim(), {}]) : [])];
}

function reasonParagraphs({ why }: Frame, showsLine: boolean): Paragraph[] {
  if (why === undefined) return [];
  const [first, ...rest] = why.reasons;
  const line: Paragraph[] =
    why.line === undefined || !showsLine ? [] : [[`▶ ${withoutTabs(why.line)}`, { fg: Colour.Teal }]];
  return [
    [first.text, {}],
    ...line,
    ...rest.map(({ text, router }): Paragraph => [`→ ${text}`, router === undefined ? {} : { fg: Colour.Orange }]),
  ];
}

/** Why the rank under the cursor waits, under the reason why the run ended, if it ended badly. */
export function WhyPanel({ view: { state, sight }, ...box }: BoxProps & { readonly view: ViewProps }): ReactElement {
  const { frame } = sight;
  const { rank } = state;
  const trouble = verdictParagraphs(frame);
  const paint = (canvas: Canvas): void => {
    state.needs.why = rank;
    const free: Paragraph[] =
      rank === undefined && state.hasCores ? [[`No rank runs on node ${state.node}.`, DIM]] : [];
    const story = (showsLine: boolean): Paragraph[] => [...trouble, ...free, ...reasonParagraphs(frame, showsLine)];
    prose(canvas, story(wrapped(story(true), canvas.width).length <= canvas.height));
  };
  const subtitle = rank === undefined ? undefined : `rank ${rank}`;
  return (
    <Panel
      {...box}
      title="Why?"
      subtitle={subtitle}
      colour={trouble.length > 0 ? Colour.Red : undefined}
      paint={paint}
    />
  );
}
