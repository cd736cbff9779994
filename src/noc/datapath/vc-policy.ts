// The ways in which a head comes by its VC in the next router.
import { lowestBit } from '../kernel/bits.ts';
import { Id } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import { Wheel } from '../kernel/wheel.ts';
import { type Allocator, type AllocatorMaker, Requests } from './allocator.ts';

export interface VcPolicy {
  /** Runs after the requests for the switch are made and before they are granted. `buffers.heads` is up to date. */
  beforeSwitch(): void;
  /** A head that has no VC has won the switch. Unless it is given one now, the grant is wasted. */
  wonSwitch(channel: number): void;
  afterSwitch(): void;
}

export type VcPolicyMaker = (fabric: Fabric) => VcPolicy;

/** An allocator matches waiting heads to the free VCs that they may take, whether those have room or not. */
class VcAllocation implements VcPolicy {
  protected readonly requests: Requests = new Requests();
  private readonly allocator: Allocator;

  constructor(
    protected readonly fabric: Fabric,
    allocator: AllocatorMaker,
  ) {
    const { wiring, state } = fabric;
    const shape = { wiring, inputShift: wiring.vcShift, outputShift: wiring.vcShift };
    this.allocator = allocator(shape, state.scope('vcAllocator'));
  }

  beforeSwitch(): void {
    const { buffers, wiring } = this.fabric;
    const grants = this.allocate();
    const { granted, channel, output } = this.requests;
    for (let at = 0; at < grants; at++) buffers.grantVc(channel[granted[at]], output[granted[at]] & wiring.vcBits);
  }

  wonSwitch(): void {}

  afterSwitch(): void {}

  protected allocate(): number {
    const { requests } = this;
    const { buffers, routes, admission, wiring } = this.fabric;
    const { items, count } = buffers.heads;
    if (count === 0) return 0;
    requests.reset(count * wiring.vcs);
    for (let i = 0; i < count; i++) {
      const channel = items[i];
      const output = routes.output[channel];
      const free = admission.freeVcs[wiring.receiver[output]] & routes.vcs[channel];
      for (let rest = free; rest !== 0; rest &= rest - 1) {
        requests.add(channel, (output << wiring.vcShift) | lowestBit(rest), 0, 0, channel);
      }
    }
    return this.allocator.allocate(requests);
  }
}

/** Allocation that takes several cycles. Win or lose, a head waits for the verdict, and its VC may be gone by then. */
class SlowVcAllocation extends VcAllocation {
  /** Pairs of a head's channel and the VC that it won. Every head that asked also has a pair with `Id.None`. */
  private readonly verdicts: Wheel;

  constructor(
    fabric: Fabric,
    allocator: AllocatorMaker,
    private readonly cycles: number,
  ) {
    super(fabric, allocator);
    this.verdicts = new Wheel(fabric.state.scope('vcVerdicts'), cycles);
  }

  override beforeSwitch(): void {
    const { verdicts } = this;
    const { buffers, wiring } = this.fabric;
    verdicts.turn();
    const grants = this.allocate();
    const { granted, channel, output } = this.requests;
    for (let at = 0; at < grants; at++) {
      verdicts.add(this.cycles - 1, channel[granted[at]], output[granted[at]] & wiring.vcBits);
    }
    for (let i = 0, count = buffers.heads.begin(); i < count; i++) {
      verdicts.add(this.cycles - 1, buffers.heads.items[i], Id.None);
    }
    this.strikeOutTakenVcs();
  }

  override afterSwitch(): void {
    const { buffers } = this.fabric;
    const { events, start, end } = this.verdicts;
    for (let at = start; at < end; at += 2) {
      if (events[at] === Id.None) continue;
      if (events[at + 1] === Id.None) buffers.heads.keep(events[at]);
      else buffers.grantVc(events[at], events[at + 1]);
    }
  }

  /** This comes before the switch, since a VC that a tail frees in this cycle is free only from the next. */
  private strikeOutTakenVcs(): void {
    const { buffers, admission } = this.fabric;
    const { events, start, end } = this.verdicts;
    for (let at = start; at < end; at += 2) {
      const vc = events[at + 1];
      if (vc !== Id.None && ((admission.freeVcs[buffers.receiverOf(events[at])] >> vc) & 1) === 0) events[at] = Id.None;
    }
  }
}

/** A stage of its own, before the switch's or beside it. */
export function allocatedVcs(allocator: AllocatorMaker, cycles: number): VcPolicyMaker {
  return (fabric) =>
    cycles === 1 ? new VcAllocation(fabric, allocator) : new SlowVcAllocation(fabric, allocator, cycles);
}

/** No VC allocator: heads bid for the switch, and the winner takes the first VC that is open to it. */
export const vcWithSwitch: VcPolicyMaker = ({ buffers, routes, admission }) => ({
  beforeSwitch(): void {},
  wonSwitch(channel): void {
    buffers.grantVc(channel, lowestBit(admission.openVcs(buffers.receiverOf(channel), routes.vcs[channel])));
  },
  afterSwitch(): void {},
});
