import type { Column, PacketTable } from '../packets.ts';
import { Choices, type Routing } from '../routing/routing.ts';
import type { Admission } from './admission.ts';
import { Chance } from './chance.ts';
import { Id } from './flit.ts';
import type { QueueMap } from './queue-map.ts';
import type { Site } from './site.ts';
import type { Wiring } from './wiring.ts';

/** The route of the packet at the front of each channel. All tables are by channel. */
export class RouteUnit {
  /** The port by which the packet leaves the router. */
  readonly output: Int32Array;
  /** The set of VCs that it may take beyond that port. */
  readonly vcs: Int32Array;
  /** 1 if the routing gave several choices, so that a head which is still waiting should `select` again. */
  readonly undecided: Uint8Array;
  /** Its route state once it has gone that way. */
  readonly nextState: Int32Array;
  /** If a part sets this, it names the choice that `select` takes. It changes nothing. */
  picker: ((channel: number, packet: number, choices: Choices) => number) | undefined;
  private readonly choices: Choices = new Choices();
  private readonly shortlist: number[] = [];
  private readonly wiring: Wiring;
  private readonly routing: Routing;
  private readonly packets: PacketTable;
  private readonly chance: Chance;

  constructor(
    site: Site,
    private readonly admission: Admission,
    readonly routeState: Column<Int32Array>,
    readonly queueMap: QueueMap | undefined,
  ) {
    const state = site.state.scope('routes');
    this.wiring = site.wiring;
    this.routing = site.routing;
    this.packets = site.packets;
    this.chance = new Chance(site.seed, state);
    this.output = state.int32('output', site.wiring.routerChannels);
    this.vcs = state.int32('vcs', site.wiring.routerChannels);
    this.nextState = state.int32('nextState', site.wiring.routerChannels);
    this.undecided = state.uint8('undecided', site.wiring.routerChannels);
  }

  /** What the routing allows a packet whose head is in `channel`. The next call overwrites the answer. */
  choicesOf(channel: number, packet: number, state: number = this.routeState.values[packet]): Choices {
    const { wiring, choices, queueMap } = this;
    const port = channel >> wiring.vcShift;
    const router = wiring.routerOf[port];
    const input = port - wiring.firstPort[router];
    const destination = this.packets.destination[packet];
    const vc = queueMap === undefined ? channel & wiring.vcBits : queueMap.vcOf(channel & wiring.vcBits);
    choices.count = 0;
    this.routing.route(router, input, vc, destination, state, choices);
    if (queueMap !== undefined) this.mapToQueues(queueMap, router, packet);
    return choices;
  }

  /** Routes a head, for now by its first choice. */
  readonly compute = (channel: number, packet: number): void => {
    this.undecided[channel] = this.choicesOf(channel, packet).count > 1 ? 1 : 0;
    this.take(channel, 0);
  };

  /** Takes the best of the choices that have a free VC now, and an escape only if nothing else has. */
  readonly select = (channel: number, packet: number, cycle: number): void => {
    const { wiring, admission, shortlist } = this;
    const choices = this.choicesOf(channel, packet);
    if (this.picker !== undefined) {
      this.take(channel, this.picker(channel, packet, choices));
      return;
    }
    const firstPort = this.firstPortOf(channel);
    let tied = 0;
    let bestScore = Id.None;
    for (let choice = 0; choice < choices.count; choice++) {
      const receiver = wiring.receiver[firstPort + choices.port[choice]];
      if ((admission.freeVcs[receiver] & choices.vcs[choice]) === 0) continue;
      const isLastResort = choices.escape[choice] === 1 && !this.routing.escapesAreEqual;
      const score = isLastResort ? 0 : 1 + (this.routing.selection?.(receiver, admission, wiring) ?? 0);
      if (score > bestScore) {
        bestScore = score;
        tied = 0;
      }
      if (score === bestScore) shortlist[tied++] = choice;
    }
    if (tied > 0) this.take(channel, shortlist[tied === 1 ? 0 : this.chance.below(tied, channel, cycle)]);
  };

  /** The packet has been given a VC on its route, and is now bound to it. */
  commit(channel: number, packet: number): void {
    this.routeState.values[packet] = this.nextState[channel];
    this.packets.hops[packet]++;
  }

  /** The first port of the router that a channel belongs to. */
  firstPortOf(channel: number): number {
    const { wiring } = this;
    return wiring.firstPort[wiring.routerOf[channel >> wiring.vcShift]];
  }

  /** Sends the head of `channel` by one of the choices that `choicesOf` has just given for it. */
  take(channel: number, choice: number): void {
    const { choices } = this;
    this.output[channel] = this.firstPortOf(channel) + choices.port[choice];
    this.vcs[channel] = choices.vcs[choice];
    this.nextState[channel] = choices.state[choice];
  }

  private mapToQueues(queueMap: QueueMap, router: number, packet: number): void {
    const { wiring, choices } = this;
    for (let choice = 0; choice < choices.count; choice++) {
      const receiver = wiring.receiver[wiring.firstPort[router] + choices.port[choice]];
      choices.vcs[choice] = queueMap.queuesFor(receiver, choices.vcs[choice], packet, choices.state[choice]);
    }
  }
}
