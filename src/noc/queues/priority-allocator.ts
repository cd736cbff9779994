// Switch allocation by priority, with the count of inversions, and with or without inheritance.
import type { StateRegistry } from '../../base/state.ts';
import type { Allocator, AllocatorMaker } from '../datapath/allocator.ts';
import { matrixAllocator } from '../datapath/matrix-allocator.ts';
import { lowestBit } from '../kernel/bits.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import { Target } from '../kernel/input-buffers.ts';
import { longest } from '../kernel/links.ts';
import { Wheel } from '../kernel/wheel.ts';
import { MOST_LABEL } from '../traffic/mix.ts';
import { Residents } from './residents.ts';

/** An offer is a port, above the priority that is offered to it. */
const enum Offer {
  PortShift = 8,
  PriorityMask = 255,
}

/** Lends a port's packets the priority of a head that they keep waiting. */
interface Inheritance {
  /** By port: the priority that its requests carry at least, in this cycle. */
  readonly inherited: Uint8Array;
  /** A head that has this priority finds none of the set `vcs` free at the port `receiver`. */
  offer(receiver: number, vcs: number, priority: number): void;
}

function inheritanceOf(fabric: Fabric, { priorityIn }: Residents, state: StateRegistry): Inheritance {
  const { wiring, buffers, links, events } = fabric;
  const inherited = state.uint8('inherited', wiring.routerPorts);
  /** Pairs of an `Offer` and its set of VCs. The side wire takes as long as a credit does the other way. */
  const offers = new Wheel(state.scope('offers'), longest(links.signalCycles), wiring.ports);
  const inheritances = fabric.counters.get('inheritances');

  /** The port judges for itself, since what the sender knew of it is some cycles old. */
  const blocks = (port: number, vcs: number, priority: number): boolean => {
    for (let rest = vcs; rest !== 0; rest &= rest - 1) {
      const channel = (port << wiring.vcShift) | lowestBit(rest);
      if (buffers.target[channel] === Target.Unrouted || priorityIn[channel] >= priority) return false;
    }
    return true;
  };

  events.keepBusyWhile(() => offers.pending);
  events.on('cycleBegins', () => {
    for (let at = offers.start; at < offers.end; at += 2) inherited[offers.events[at] >> Offer.PortShift] = 0;
    offers.turn();
    for (let at = offers.start, { end } = offers; at < end; at += 2) {
      const port = offers.events[at] >> Offer.PortShift;
      const priority = offers.events[at] & Offer.PriorityMask;
      if (priority <= inherited[port] || !blocks(port, offers.events[at + 1], priority)) continue;
      if (inherited[port] === 0) inheritances.value++;
      inherited[port] = priority;
    }
  });
  return {
    inherited,
    offer(receiver, vcs, priority): void {
      if (priority > 0) offers.add(links.signalCycles[receiver], (receiver << Offer.PortShift) | priority, vcs);
    },
  };
}

/** The most urgent request wins, and of equals the least recently served. The admission must be `Residents`. */
export function priorityAllocator(inherits: boolean): AllocatorMaker {
  return (shape, state): Allocator => {
    const { fabric } = shape;
    const { wiring, buffers, routes, admission } = fabric;
    if (!(admission instanceof Residents)) throw new Error('allocation by priority needs a record of priorities');
    const { heads } = buffers;
    const { priorityIn } = admission;
    const matrix = matrixAllocator(shape, state);
    const inheritance = inherits ? inheritanceOf(fabric, admission, state.scope('inheritance')) : undefined;
    const inherited = inheritance?.inherited ?? new Uint8Array(wiring.routerPorts);
    const inversions = fabric.counters.get('inversions');
    const urgencyOf = (channel: number): number => Math.max(priorityIn[channel], inherited[channel >> wiring.vcShift]);

    const reviewBlockedHeads = (): void => {
      for (let i = 0; i < heads.count; i++) {
        const channel = heads.items[i];
        const receiver = buffers.receiverOf(channel);
        const vcs = routes.vcs[channel];
        if (wiring.isTerminal(receiver) || (admission.freeVcs[receiver] & vcs) !== 0) continue;
        inheritance?.offer(receiver, vcs, urgencyOf(channel));
        const isInverted = admission.isInverted(receiver, vcs, priorityIn[channel]);
        if (isInverted && buffers.openVcsFor(channel) === 0) inversions.value++;
      }
    };

    return {
      grantedChannel: matrix.grantedChannel,
      grantedOutput: matrix.grantedOutput,
      request(input, output, _priority, turn, channel): void {
        matrix.request(input, output, MOST_LABEL - urgencyOf(channel), turn, channel);
      },
      allocate(): number {
        reviewBlockedHeads();
        return matrix.allocate();
      },
    };
  };
}
