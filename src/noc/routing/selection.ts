// How an adaptive routing's choices are ranked. The routing says where a packet may go; these say where it should.
import { choice, type SettingsOf } from '../../base/setting-types.ts';
import type { Selection } from './routing.ts';

export const SELECTIONS = {
  credits(receiver, admission, wiring): number {
    let room = 0;
    for (let vc = 0; vc < wiring.vcs; vc++) room += Math.max(0, admission.room[(receiver << wiring.vcShift) | vc]);
    return room;
  },
  random: (): number => 0,
} satisfies Record<string, Selection>;

export interface SelectionValues {
  selection: keyof typeof SELECTIONS;
}

export const selectionSettings: SettingsOf<SelectionValues> = {
  selection: choice(
    'credits',
    ['credits', 'random'],
    'Which allowed output with a free VC a head asks for: the one with the most credits, or any.',
  ),
};
