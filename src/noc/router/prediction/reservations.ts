// Predictive switch traversal. An input has reserved the output that it guesses, and a head crosses to that in its first
// cycle at the front of its buffer, while it is routed. Reservations rank below requests, so they make nobody wait.
import type { Allocator } from '../../datapath/allocator.ts';
import type { HeldConnections } from '../../datapath/held-connections.ts';
import { separable } from '../../datapath/separable-allocator.ts';
import { Flit, Id } from '../../kernel/flit.ts';
import type { Fabric } from '../../kernel/flit-network.ts';
import { WorkList } from '../../kernel/work-list.ts';
import { Guess, isRight } from './predictor.ts';
import type { PredictorBank } from './predictor-bank.ts';
import type { Scoreboard } from './scoreboard.ts';

/** A dead flit never displaces a live one. */
const enum Priority {
  Live,
  Dead,
}

export class Reservations {
  /** The channels with a guessed head that is in its first cycle at the front. */
  private readonly fresh: WorkList;
  /** By channel, for the packet at the front: the guess, and the set of the outputs that are right. */
  private readonly guess: Int8Array;
  private readonly allowed: Int32Array;
  /** Settles among the heads that arrive together, in turns. */
  private readonly arbiter: Allocator;

  constructor(
    private readonly fabric: Fabric,
    private readonly connections: HeldConnections,
    private readonly predictors: PredictorBank,
    private readonly scores: Scoreboard,
  ) {
    const { wiring, events } = fabric;
    const state = fabric.state.scope('reservations');
    this.fresh = new WorkList(state.scope('fresh'), wiring.routerChannels, fabric.reorder);
    this.guess = state.adopt('guess', new Int8Array(wiring.routerChannels));
    this.allowed = state.int32('allowed', wiring.routerChannels);
    this.arbiter = separable('outputs')({ fabric, inputsPerPort: 1, outputsPerPort: 1 }, state.scope('arbiter'));
    events.on('routed', this.judge);
    events.on('left', this.count);
  }

  /** Runs when the cycle's requests for the switch are in. */
  readonly step = (): void => {
    const { fresh, arbiter, scores } = this;
    for (let i = 0, count = fresh.begin(); i < count; i++) {
      this.reserve(fresh.items[i]);
      fresh.drop(fresh.items[i]);
    }
    for (let winner = 0, winners = arbiter.allocate(); winner < winners; winner++) {
      const channel = arbiter.grantedChannel[winner];
      if (this.isHit(channel)) this.traverse(channel, arbiter.grantedOutput[winner]);
      else scores.deadFlits.add(channel >> this.fabric.wiring.vcShift);
    }
  };

  /** At most one flit arrives at an input in a cycle and then one leaves, so its heads come here in a fixed order. */
  private readonly judge = (channel: number): void => {
    const { wiring, routes } = this.fabric;
    const { scores } = this;
    const input = channel >> wiring.vcShift;
    const guess = this.predictors.guess(input);
    this.guess[channel] = guess;
    this.allowed[channel] = this.allowedOutputs(channel);
    scores.heads.add(input);
    if (guess !== Guess.None) {
      scores.guesses.add(input);
      if (this.isHit(channel)) scores.hits.add(input);
      this.fresh.add(channel);
    }
    if (!routes.undecided[channel]) this.learn(channel);
  };

  /** Where a head had a choice, its output is known only now. */
  private readonly count = (channel: number, flit: number): void => {
    const { wiring, routes, buffers } = this.fabric;
    const isDropped = buffers.target[channel] < 0;
    if (isDropped) return;
    if (flit & Flit.Head && routes.undecided[channel]) this.learn(channel);
    if (!this.predictors.isOn(channel >> wiring.vcShift)) return;
    this.scores.predictedFlits.value++;
    if (this.guess[channel] !== Guess.None && !this.isHit(channel)) this.scores.mispredictedFlits.value++;
  };

  private isHit(channel: number): boolean {
    return isRight(this.guess[channel], this.allowed[channel]);
  }

  private learn(channel: number): void {
    const { wiring, routes } = this.fabric;
    const output = routes.output[channel] - routes.firstPortOf(channel);
    this.scores.took(channel >> wiring.vcShift, output);
    this.predictors.learn(channel >> wiring.vcShift, output, this.allowed[channel]);
  }

  private allowedOutputs(channel: number): number {
    const { routes, buffers } = this.fabric;
    if (!routes.undecided[channel]) return 1 << (routes.output[channel] - routes.firstPortOf(channel));
    const choices = routes.choicesOf(channel, buffers.frontPacket(channel));
    let outputs = 0;
    for (let choice = 0; choice < choices.count; choice++) outputs |= 1 << choices.port[choice];
    return outputs;
  }

  private readonly reserve = (channel: number): void => {
    const { wiring, routes, admission, buffers } = this.fabric;
    const isHit = this.isHit(channel);
    const output = isHit ? this.freeRightOutput(channel) : routes.firstPortOf(channel) + this.guess[channel];
    if (output === Id.None || !this.connections.isUnwanted(channel, output)) return;
    if (!isHit && admission.openVcs(wiring.receiver[output], wiring.allVcs, buffers.frontPacket(channel)) === 0) return;
    const priority = isHit ? Priority.Live : Priority.Dead;
    this.arbiter.request(channel >> wiring.vcShift, output, priority, channel & wiring.vcBits, channel);
  };

  /** The output that was guessed right, if it has a VC open to the head. The oracle takes the first that is free. */
  private freeRightOutput(channel: number): number {
    const { routes, buffers } = this.fabric;
    if (!routes.undecided[channel]) return buffers.openVcsFor(channel) === 0 ? Id.None : routes.output[channel];
    const choices = routes.choicesOf(channel, buffers.frontPacket(channel));
    for (let choice = 0; choice < choices.count; choice++) {
      const output = routes.firstPortOf(channel) + choices.port[choice];
      const isGuessed = this.guess[channel] === Guess.Right || this.guess[channel] === choices.port[choice];
      const isFree = this.connections.isUnwanted(channel, output) && this.isOpen(channel, output, choices.vcs[choice]);
      if (isGuessed && isFree) return output;
    }
    return Id.None;
  }

  private isOpen(channel: number, output: number, vcs: number): boolean {
    const { wiring, admission, buffers } = this.fabric;
    return admission.openVcs(wiring.receiver[output], vcs, buffers.frontPacket(channel)) !== 0;
  }

  private traverse(channel: number, output: number): void {
    const { wiring, routes, buffers } = this.fabric;
    if (routes.undecided[channel]) {
      const { port, vcs } = routes.choicesOf(channel, buffers.frontPacket(channel));
      let choice = 0;
      while (routes.firstPortOf(channel) + port[choice] !== output || !this.isOpen(channel, output, vcs[choice]))
        choice++;
      routes.take(channel, choice);
    }
    this.connections.seize(channel, output);
    this.scores.predictedTraversals.add(channel >> wiring.vcShift);
  }
}
