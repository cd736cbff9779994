import { Catalog } from '../../base/design.ts';
import type { GatingDesign } from './gating.ts';
import { bufferWindow } from './schemes/buffer-window.ts';
import { lookAhead } from './schemes/look-ahead.ts';
import { naive, noGating } from './schemes/naive.ts';
import { wakeupPacket } from './schemes/wakeup-packet.ts';

export const gatingSchemes: Catalog<GatingDesign> = new Catalog<GatingDesign>('gating scheme', [
  noGating,
  naive,
  lookAhead,
  wakeupPacket,
  bufferWindow,
]);
