import { Id } from '../kernel/flit.ts';
import type { Topology } from '../topology/topology.ts';
import type { Stack, StackedNetwork } from '../topology/xnots.ts';

/** Where things are in an `xnots` stack. */
export class StackMap {
  readonly stack: Stack;
  /** By router: its place in the stack's networks, or `Id.None` for a pillar. */
  readonly networkOf: Int32Array;
  /** By tier and pillar: the network there, and the pillar's number among that network's terminals. */
  readonly networkAt: Int32Array[];
  readonly terminalAt: Int32Array[];

  constructor({ stack, routers }: Topology) {
    if (stack === undefined) throw new Error('the topology is not a stack');
    const byTier = (): Int32Array[] =>
      Array.from({ length: stack.tiers }, () => new Int32Array(stack.pillars).fill(Id.None));
    this.stack = stack;
    this.networkOf = new Int32Array(routers.length).fill(Id.None);
    this.networkAt = byTier();
    this.terminalAt = byTier();
    stack.networks.forEach(({ firstRouter, tier, pillars }: StackedNetwork, network) => {
      this.networkOf.fill(network, firstRouter);
      for (const [terminal, pillar] of pillars.entries()) {
        this.networkAt[tier][pillar] = network;
        this.terminalAt[tier][pillar] = terminal;
      }
    });
  }

  /** A pillar's port towards a tier's network. */
  portTo(tier: number): number {
    return this.stack.tiers + tier;
  }

  /** A packet that came into a pillar by `input` may go on by the tiers below this. */
  ceilingAfter(input: number): number {
    const { tiers } = this.stack;
    return input >= tiers && input < 2 * tiers ? input - tiers : tiers;
  }
}
