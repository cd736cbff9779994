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
  const { wiring, buffers, admission } = fabric;
  const signalled = new Set(Array.from(admission.signals.upcoming(), ([channel]) => channel));
  const isFull = (channel: number): boolean => admission.room[channel] <= 0 && !signalled.has(channel);
  // Unless it waits for the tail's credit, a VC with room can be freed while its front flit stays where it is.
  const isHeld = (channel: number): boolean =>
    admission.rules.waitForTailCredit ? !admission.isFree(channel) && !signalled.has(channel) : isFull(channel);
  const waits: Waits = new Map();
  for (let channel = 0; channel < wiring.routerChannels; channel++) {
    const target = buffers.target[channel];
    if (buffers.count[channel] === 0 || target === Target.Unrouted) continue;
    const awaited = target === Target.Wanted ? wantedChannels(fabric, channel) : [target];
    if (!awaited.every(target === Target.Wanted ? isHeld : isFull)) continue;
    waits.set(
      channel,
      awaited.flatMap((other) => admission.blockersOf(other)),
    );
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
