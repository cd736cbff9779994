// A switch that is allocated by the packet. The winner of an allocation is connected to its output, and from the next
// cycle on its flits cross without asking again, until its tail has. One that stalls loses the connection to anyone who
// asks for either end, since VCs would otherwise wait for one another.
import type { StateRegistry } from '../../base/state.ts';
import type { Counter } from '../kernel/counters.ts';
import { Flit, Id } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import type { Allocator } from './allocator.ts';

/** What is known of one end of the switch in this cycle, if it is not the one channel that asks for it, or `Id.None`. */
const enum Demand {
  Several = -2,
  Crossing = -3,
}

const enum Request {
  Output,
  Priority,
  Turn,
  Channel,
  Length,
}

/** The inputs or the outputs of all switches, by port. */
class Ends {
  /** The channel that was last connected. A connection stands while both its ends name the channel. */
  readonly holder: Int32Array;
  readonly demand: Int32Array;

  constructor(state: StateRegistry, ports: number) {
    this.holder = state.int32('holder', ports).fill(Id.None);
    this.demand = new Int32Array(ports).fill(Id.None);
  }

  ask(port: number, channel: number): void {
    const earlier = this.demand[port];
    if (earlier !== Demand.Crossing) this.demand[port] = earlier === Id.None ? channel : Demand.Several;
  }

  isLeftTo(port: number, channel: number): boolean {
    return this.demand[port] === Id.None || this.demand[port] === channel;
  }
}

export interface ConnectionRules {
  /** Whether a winner crosses in the cycle in which it wins. */
  readonly crossesAtOnce: boolean;
  /** Runs when all requests are in, and may `seize` what they have left. */
  beforeAllocation?(): void;
}

/**
 * Its grants are the flits that cross in this cycle. A head that wins takes its VC at the same time, so it gets both or
 * neither. The switch must have one input for each port.
 */
export class HeldConnections implements Allocator {
  readonly grantedChannel: Int32Array;
  readonly grantedOutput: Int32Array;
  private grants: number = 0;
  private readonly inputs: Ends;
  private readonly outputs: Ends;
  /** Those of the channels that are not connected. */
  private readonly requests: Int32Array;
  private requestsEnd: number = 0;
  private readonly vcShift: number;
  /** The switch stage takes every request that does not cross for a conflict. */
  private readonly conflicts: Counter;

  constructor(
    private readonly fabric: Fabric,
    state: StateRegistry,
    private readonly allocator: Allocator,
    private readonly rules: ConnectionRules,
  ) {
    const { routerPorts, routerChannels, vcShift } = fabric.wiring;
    this.grantedChannel = new Int32Array(routerPorts);
    this.grantedOutput = new Int32Array(routerPorts);
    this.inputs = new Ends(state.scope('inputs'), routerPorts);
    this.outputs = new Ends(state.scope('outputs'), routerPorts);
    this.requests = new Int32Array(routerChannels * Request.Length);
    this.vcShift = vcShift;
    this.conflicts = fabric.counters.get('switchConflicts');
  }

  request(input: number, output: number, priority: number, turn: number, channel: number): void {
    const { inputs, outputs, requests, requestsEnd: at } = this;
    if (inputs.holder[input] === channel && outputs.holder[output] === channel) {
      this.cross(channel, output);
      return;
    }
    inputs.ask(input, channel);
    outputs.ask(output, channel);
    requests[at + Request.Output] = output;
    requests[at + Request.Priority] = priority;
    requests[at + Request.Turn] = turn;
    requests[at + Request.Channel] = channel;
    this.requestsEnd = at + Request.Length;
  }

  /** Whether no other channel uses or asks for this channel's input, or `output`, in this cycle. */
  isUnwanted(channel: number, output: number): boolean {
    return this.inputs.isLeftTo(channel >> this.vcShift, channel) && this.outputs.isLeftTo(output, channel);
  }

  /** Lets a routed head cross now, by an output that is unwanted and has a VC open to it. */
  seize(channel: number, output: number): void {
    if (this.inputs.demand[channel >> this.vcShift] !== channel) this.conflicts.value++;
    this.connect(channel, output);
    this.cross(channel, output);
  }

  readonly allocate = (): number => {
    const { allocator, rules } = this;
    rules.beforeAllocation?.();
    this.passOnRequests();
    const winners = allocator.allocate();
    for (let winner = 0; winner < winners; winner++) {
      this.connect(allocator.grantedChannel[winner], allocator.grantedOutput[winner]);
      if (rules.crossesAtOnce) this.cross(allocator.grantedChannel[winner], allocator.grantedOutput[winner]);
    }
    if (!rules.crossesAtOnce) this.conflicts.value -= winners;
    return this.endCycle();
  };

  private readonly passOnRequests = (): void => {
    const { requests, allocator } = this;
    for (let at = 0, end = this.requestsEnd; at < end; at += Request.Length) {
      const channel = requests[at + Request.Channel];
      const input = channel >> this.vcShift;
      const output = requests[at + Request.Output];
      const isInputFree = this.inputs.demand[input] !== Demand.Crossing;
      const isOutputFree = this.outputs.demand[output] !== Demand.Crossing;
      if (isInputFree) this.inputs.demand[input] = Id.None;
      if (isOutputFree) this.outputs.demand[output] = Id.None;
      if (isInputFree && isOutputFree) {
        allocator.request(input, output, requests[at + Request.Priority], requests[at + Request.Turn], channel);
      }
    }
    this.requestsEnd = 0;
  };

  private readonly endCycle = (): number => {
    const { grants, inputs, outputs } = this;
    for (let grant = 0; grant < grants; grant++) {
      const channel = this.grantedChannel[grant];
      inputs.demand[channel >> this.vcShift] = Id.None;
      outputs.demand[this.grantedOutput[grant]] = Id.None;
      if (this.fabric.buffers.frontFlit(channel) & Flit.Tail) inputs.holder[channel >> this.vcShift] = Id.None;
    }
    this.grants = 0;
    return grants;
  };

  private connect(channel: number, output: number): void {
    const { buffers } = this.fabric;
    if (buffers.target[channel] < 0) buffers.grantOpenVc(channel);
    this.inputs.holder[channel >> this.vcShift] = channel;
    this.outputs.holder[output] = channel;
  }

  private cross(channel: number, output: number): void {
    this.inputs.demand[channel >> this.vcShift] = Demand.Crossing;
    this.outputs.demand[output] = Demand.Crossing;
    this.grantedChannel[this.grants] = channel;
    this.grantedOutput[this.grants++] = output;
  }
}
