// Tells deadlock from saturation. A channel is blocked if its front flit can move only after another channel's has.
// It is deadlocked if every channel that it might wait for is deadlocked too, which no amount of congestion causes.
import { membersOf } from './bits.ts';
import type { Fabric } from './flit-network.ts';
import { Target } from './input-buffers.ts';

/** For each blocked channel, the channels that it waits for. Progress in any one of them may free it. */
type Waits = Map<number, number[]>;

/** The channels that the head at the front of `channel` could take. */
function wantedChannels({ wiring, routes, buffers }: Fabric, channel: number): number[] {
  const choices = routes.choicesOf(channel, buffers.frontPacket(channel));
  return Array.from({ length: choices.count }, (_, choice) => {
    const receiver = wiring.receiver[routes.firstPortOf(channel) + choices.port[choice]];
    return membersOf(choices.vcs[choice]).map((vc) => (receiver << wiring.vcShift) | vc);
  }).flat();
}

function blockedChannels(fabric: Fabric): Waits {
  const { wiring, buffers, admission, links } = fabric;
  const signalled = new Set(Array.from(admission.signals.upcoming(), ([channel]) => channel));
  const approached = new Set(Array.from(links.arrivals.upcoming(), ([channel]) => channel));
  const feeders = new Map<number, number[]>();
  for (const [channel, target] of buffers.target.entries()) if (target >= 0) feeders.set(target, [channel]);

  // Each of these gives the channels that must move before something can happen, or undefined if none must.
  const toChange = (channel: number): number[] | undefined => {
    const blockers = admission.blockersOf(channel);
    return [channel, ...blockers].some((other) => signalled.has(other)) ? undefined : blockers;
  };
  const toEnter = (channel: number): number[] | undefined =>
    admission.creditsOf(channel) > 0 ? undefined : toChange(channel);
  const toTake = (channel: number): number[] | undefined => {
    if (admission.rules.waitForTailCredit) return admission.isFree(channel) ? undefined : toChange(channel);
    // Such a VC can be freed while its front flit stays where it is, by the packet that is being sent to it.
    return admission.creditsOf(channel) > 0 ? feeders.get(channel) : toChange(channel);
  };
  // Where channels share their storage, the rest of a packet can be kept out of an empty one.
  const toRefill = (channel: number): number[] | undefined => {
    if (approached.has(channel)) return undefined;
    const blockers = admission.creditsOf(channel) > 0 ? feeders.get(channel) : toChange(channel);
    return blockers?.includes(channel) ? undefined : blockers;
  };
  const toMove = (channel: number): number[] | undefined => {
    const target = buffers.target[channel];
    if (target === Target.Unrouted) return undefined;
    if (buffers.count[channel] === 0) return toRefill(channel);
    if (target !== Target.Wanted) return toEnter(target);
    if (buffers.openVcsFor(channel) !== 0) return undefined;
    const ways = wantedChannels(fabric, channel).map(toTake);
    return ways.every((way) => way !== undefined) ? ways.flat() : undefined;
  };

  const waits: Waits = new Map();
  for (let channel = 0; channel < wiring.routerChannels; channel++) {
    const awaited = toMove(channel);
    if (awaited !== undefined) waits.set(channel, awaited);
  }
  return waits;
}

/** Removes each channel that waits for one which is not blocked, until only the deadlocked are left. */
function keepDeadlocked(waits: Waits): void {
  const waiters: Waits = new Map();
  for (const [channel, awaited] of waits) {
    for (const other of awaited) waiters.set(other, [...(waiters.get(other) ?? []), channel]);
  }
  const moving = [...waiters.keys()].filter((channel) => !waits.has(channel));
  for (const channel of moving) {
    for (const waiter of waiters.get(channel) ?? []) if (waits.delete(waiter)) moving.push(waiter);
  }
}

export function findDeadlock(fabric: Fabric): string | undefined {
  const waits = blockedChannels(fabric);
  keepDeadlocked(waits);
  const walked = new Set<number>();
  let channel: number | undefined = waits.keys().next().value;
  while (channel !== undefined && !walked.has(channel)) {
    walked.add(channel);
    channel = waits.get(channel)?.[0];
  }
  if (channel === undefined) return undefined;
  const path = [...walked];
  return fabric.wiring.describeCircle(path.slice(path.indexOf(channel)));
}
