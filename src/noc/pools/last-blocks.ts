import type { Allocator, AllocatorMaker } from '../datapath/allocator.ts';
import { nextBit } from '../kernel/bits.ts';
import type { Counter } from '../kernel/counters.ts';
import { Id } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import type { PoolAdmission } from './pool-admission.ts';

/** Withdraws the grants for which a pool has no block left. The links that compete for its last blocks take turns. */
class LastBlocks implements Allocator {
  readonly grantedChannel: Int32Array;
  readonly grantedOutput: Int32Array;
  /** By pool: the set of its router's ports that want a block in this cycle, and the port that goes first. */
  private readonly askers: Int32Array;
  private readonly firstPort: Uint8Array;
  private readonly asked: Int32Array;
  /** By grant: the port at which it needs a block, or `Id.None`. */
  private readonly needy: Int32Array;
  private readonly pools: PoolAdmission;
  private readonly conflicts: Counter;

  constructor(
    private readonly fabric: Fabric,
    private readonly inner: Allocator,
  ) {
    this.grantedChannel = inner.grantedChannel;
    this.grantedOutput = inner.grantedOutput;
    this.pools = fabric.admission as PoolAdmission;
    const count = this.pools.blocks.freeBlocks.length;
    this.askers = new Int32Array(count);
    this.asked = new Int32Array(count);
    this.firstPort = fabric.state.uint8('firstAtPool', count);
    this.needy = new Int32Array(fabric.wiring.routerPorts);
    this.conflicts = fabric.counters.get('blockConflicts');
  }

  request(input: number, output: number, priority: number, turn: number, channel: number): void {
    this.inner.request(input, output, priority, turn, channel);
  }

  readonly allocate = (): number => {
    const { askers, asked, needy, pools } = this;
    const { buffers, wiring } = this.fabric;
    const grants = this.inner.allocate();
    let askedEnd = 0;
    for (let grant = 0; grant < grants; grant++) {
      const target = buffers.target[this.inner.grantedChannel[grant]];
      needy[grant] = Id.None;
      if (target < 0 || !pools.needsBlock(target)) continue;
      const port = target >> wiring.vcShift;
      const pool = pools.poolOf[port];
      needy[grant] = port;
      if (askers[pool] === 0) asked[askedEnd++] = pool;
      askers[pool] |= this.bitOf(port);
    }
    let losers = 0;
    for (let i = 0; i < askedEnd; i++) losers |= this.serve(asked[i]);
    return losers === 0 ? grants : this.withoutLosers(grants);
  };

  /** Leaves among a pool's askers those that get no block, and returns them. */
  private serve(pool: number): number {
    let rest = this.askers[pool];
    let next = this.firstPort[pool];
    for (let free = this.pools.blocks.freeBlocks[pool]; free > 0 && rest !== 0; free--) {
      next = nextBit(rest, next) + 1;
      rest ^= 1 << (next - 1);
    }
    if (rest !== 0) this.firstPort[pool] = next;
    this.askers[pool] = rest;
    return rest;
  }

  private withoutLosers(grants: number): number {
    const { grantedChannel, grantedOutput } = this.inner;
    const { askers, needy, pools } = this;
    let kept = 0;
    for (let grant = 0; grant < grants; grant++) {
      const port = needy[grant];
      if (port !== Id.None && askers[pools.poolOf[port]] & this.bitOf(port)) {
        askers[pools.poolOf[port]] ^= this.bitOf(port);
        continue;
      }
      grantedChannel[kept] = grantedChannel[grant];
      grantedOutput[kept++] = grantedOutput[grant];
    }
    this.conflicts.value += grants - kept;
    return kept;
  }

  private bitOf(port: number): number {
    const { firstPort, routerOf } = this.fabric.wiring;
    return 1 << (port - firstPort[routerOf[port]]);
  }
}

/** A switch's allocator whose grants stand only if the receiving pools have the blocks for them. */
export function withinFreeBlocks(make: AllocatorMaker): AllocatorMaker {
  return (shape, state) => new LastBlocks(shape.fabric, make(shape, state));
}
