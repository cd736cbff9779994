// The settings of a closed loop.
import { InputError } from '../../base/errors.ts';
import { integer, real, type SettingsOf } from '../../base/setting-types.ts';
import type { SettingsReader } from '../../base/settings.ts';
import type { ReplyRules } from '../../noc/traffic/request-reply.ts';

const CYCLES = { min: 0, max: 1e6, unit: 'cycles' };
const CLASSES = { min: 0, max: 255 };

/** Where classes are pinned to VCs, each kind of packet has its own by default. */
function replySettings(nodes: number, mostFlits: number, pinsClasses: boolean): SettingsOf<ReplyRules> {
  return {
    flits: integer(4, { min: 1, max: mostFlits, unit: 'flits' }, 'The length of a reply'),
    delay: integer(0, CYCLES, 'How long a node takes over a reply'),
    outstanding: integer(4, { min: 1, max: 1024 }, 'Unanswered requests at which a node stalls'),
    thinkCycles: integer(0, CYCLES, 'How long a stalled node takes over the reply that frees it'),
    missShare: real(0, { min: 0, max: 1 }, 'The share of requests that their destination passes on to the memory'),
    memoryNode: integer(0, { min: 0, max: nodes - 1 }, 'The node that has the memory'),
    memoryDelay: integer(160, CYCLES, 'How long the memory takes over its reply'),
    messageClass: integer(pinsClasses ? 2 : 0, CLASSES, 'The class of replies'),
    missClass: integer(pinsClasses ? 1 : 0, CLASSES, 'The class of requests to the memory'),
  };
}

export function readReplyRules(
  settings: SettingsReader,
  loop: 'open' | 'closed',
  nodes: number,
  mostFlits: number,
): ReplyRules | undefined {
  const declared = replySettings(nodes, mostFlits, settings.resolvedUnder('classes')['classes.pinned'] === true);
  if (loop === 'closed') return settings.section('reply', declared);
  const stray = Object.keys(declared).find((name) => settings.has(`reply.${name}`));
  if (stray !== undefined) throw new InputError(`reply.${stray} needs a closed loop. Add --closed-loop.`);
  return undefined;
}

/** The flits that follow a request, on average. */
export function answerFlits(reply: ReplyRules | undefined, requestFlits: number): number {
  return reply === undefined ? 0 : reply.flits + reply.missShare * (requestFlits + reply.flits);
}

export function replyNotes(reply: ReplyRules | undefined): string[] {
  if (reply === undefined) return [];
  const stall = `a node stalls at ${reply.outstanding} unanswered requests, so it may inject less than is offered`;
  return [`The loop is closed: ${stall}. Loads include the replies.`];
}
