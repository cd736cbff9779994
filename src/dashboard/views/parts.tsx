// What the views have in common.
import type { BoxProps } from 'ink';
import type { ReactElement } from 'react';
import { sum } from '../../base/numbers.ts';
import { percent } from '../../base/text.ts';
import { BUCKET_NAMES } from '../../machine/bucket-names.ts';
import type { CycleBuckets } from '../../machine/result.ts';
import { HOLDS } from '../../noc/inspection.ts';
import { holdsOf } from '../holds.ts';
import type { Figures, Frame } from '../protocol.ts';
import type { Canvas, Line, Piece } from '../screen/canvas.ts';
import type { Look } from '../screen/cells.ts';
import { compact } from '../screen/numbers.ts';
import { type Paint, Picture } from '../screen/stage.tsx';
import {
  BUCKET_COLOURS,
  type Colour,
  DOINGS,
  HEAT,
  HOLD_LOOKS,
  LEAST_LOADS,
  LEAST_SLEEPS,
  type Mark,
  SLEEP,
} from '../screen/theme.ts';
import { aside, border, type Meter } from '../screen/widgets.ts';
import type { DashboardState, Sight } from '../state.ts';

export interface ViewProps {
  readonly state: DashboardState;
  readonly sight: Sight;
  /** Of the whole terminal. */
  readonly columns: number;
  readonly rows: number;
}

/** For a box that shares what room is left with its like. */
export const SHARE: BoxProps = { flexGrow: 1, flexBasis: 0 };

interface PanelProps extends BoxProps {
  readonly title: string;
  readonly subtitle?: string;
  /** The first of these that fits stands in the bottom border. */
  readonly notes?: (look: Look) => readonly Line[];
  readonly colour?: Colour;
  /** Whether the contents reach from border to border. */
  readonly isFull?: boolean;
  readonly paint: Paint;
}

export function Panel({ title, subtitle, notes, colour, isFull, paint, ...box }: PanelProps): ReactElement {
  const paintAll = (canvas: Canvas): void => {
    const inside = border(
      canvas,
      subtitle === undefined ? [title] : [title, aside(subtitle)],
      notes?.(canvas.look),
      colour,
    );
    if (inside.height > 0) paint(isFull ? inside : inside.part(1, 0, inside.width - 2));
  };
  return <Picture {...box} paint={paintAll} />;
}

/** What the rates of a frame are over. */
export function windowText({ isWholeRun, window }: Frame): string {
  return isWholeRun ? 'whole run' : `last ${compact(window.cycles)} cycles`;
}

function swatch({ colour, unicode }: Look, mark: Mark): Piece {
  return [colour && unicode ? '■' : mark.glyph, { fg: mark.colour }];
}

export function doingLegends(look: Look): Line[] {
  const doings = [...DOINGS.slice(1), DOINGS[0]];
  const legend = (name: 'name' | 'short'): Line =>
    doings.flatMap((doing, index) => [index === 0 ? '' : ' ', swatch(look, doing), ` ${doing[name]}`]);
  // A name stands for itself where it has its colour, or starts with its character.
  const briefest = doings.map(({ short, colour, glyph }, index): Piece => {
    const mark = look.colour || short.startsWith(glyph) ? '' : glyph;
    return [`${index === 0 ? '' : ' '}${mark}${short}`, { fg: colour }];
  });
  return [legend('name'), legend('short'), briefest, briefest.slice(0, -1), briefest.slice(0, -2)];
}

export function loadLegends(look: Look): Line[] {
  const legend = (...labelled: number[]): Line =>
    HEAT.flatMap((mark, level): Piece[] => {
      const label = labelled.includes(level) ? `${level === 0 ? '' : ' '}${100 * LEAST_LOADS[level]}%` : '';
      return [label, swatch(look, mark)];
    });
  return [['load ', ...legend(0, 4, 6, 8, 10)], legend(0, 4, 6, 10), legend(0, 6)];
}

export function scaleLegends(least: string, most: string): (look: Look) => Line[] {
  return (look) => [[`${least} `, ...HEAT.map((mark) => swatch(look, mark)), ` ${most}`]];
}

export function bucketMeters({ buckets }: Figures): Meter[] {
  const all = Math.max(1, sum(Object.values(buckets)));
  return (Object.keys(BUCKET_NAMES) as (keyof CycleBuckets)[]).map((bucket) => {
    const share = buckets[bucket] / all;
    return { name: BUCKET_NAMES[bucket], share, text: percent(share), colour: BUCKET_COLOURS[bucket] };
  });
}

/** Of one router, or of all. */
export function holdMeters(frame: Frame, router?: number): Meter[] {
  const holds = holdsOf(frame, router);
  return HOLDS.flatMap((hold, index) => {
    const share = holds[index] / sum(holds) || 0;
    return hold === 'power' && frame.asleep === undefined ? [] : [{ ...HOLD_LOOKS[hold], share, text: percent(share) }];
  });
}

export function sleepLegends(look: Look): Line[] {
  const legend = (...labelled: number[]): Line =>
    SLEEP.toReversed().flatMap((mark, step): Piece[] => [
      labelled.includes(step) ? `${step === 0 ? '' : ' '}${100 * LEAST_SLEEPS.toReversed()[step]}%` : '',
      swatch(look, mark),
    ]);
  return [['asleep ', ...legend(0, 1, 2, 3, 4, 5)], legend(0, 2, 4, 5), legend(0, 4)];
}
