// The registers by which a program sets the VC-free torus's wrap-around links and break nodes. A register is named by
// any router of a ring and the port by which the ring leaves it, so a ring always changes as a whole.
import { ABSENT, Control, type ControlRegister, EVERY } from '../controls.ts';
import { Id } from '../kernel/flit.ts';
import type { LiveContext } from './routing.ts';
import type { TorusRings } from './torus-rings.ts';

/** Both are by ring. */
export interface RingSetting {
  readonly isOff: Uint8Array;
  /** The break node that was asked for, or `Id.None`. */
  readonly chosenBreak: Int32Array;
}

/** A ring that could close always has a break node: its first, unless another was chosen. */
export function breakOf(rings: TorusRings, { isOff, chosenBreak }: RingSetting, ring: number): number {
  const needsOne = chosenBreak[ring] === Id.None && isOff[ring] === 0 && rings.canClose(ring);
  return needsOne ? rings.all[ring].nodes[0] : chosenBreak[ring];
}

/** Packets that were routed under two settings could close a ring between them, so a change waits for an empty network. */
export class RingSwitches {
  readonly inForce: RingSetting;
  /** Those that are not yet in force. */
  writes: number = 0;
  private readonly wanted: RingSetting;

  constructor(
    private readonly rings: TorusRings,
    first: RingSetting,
    relays: boolean,
    private readonly context: LiveContext,
  ) {
    const { state, controls } = context;
    [this.inForce, this.wanted] = ['inForce', 'wanted'].map((name) => ({
      isOff: state.adopt(`${name}.isOff`, first.isOff.slice()),
      chosenBreak: state.adopt(`${name}.chosenBreak`, first.chosenBreak.slice()),
    }));
    state.track<RingSwitches>(this, 'writes');
    controls.add(Control.WrapAround, this.wrapAround());
    if (relays) controls.add(Control.BreakNode, this.breakNode());
  }

  /** Puts what was written into force, if it may be. To be called before a packet sets out. */
  settle(): void {
    if (this.writes === 0 || !this.context.isDrained()) return;
    this.inForce.isOff.set(this.wanted.isOff);
    this.inForce.chosenBreak.set(this.wanted.chosenBreak);
    this.writes = 0;
  }

  private wrapAround(): ControlRegister {
    return this.flag(
      (ring) => this.inForce.isOff[ring] === 0,
      (ring, _router, isSet) => {
        this.wanted.isOff[ring] = isSet ? 0 : 1;
      },
    );
  }

  private breakNode(): ControlRegister {
    const { chosenBreak } = this.wanted;
    const { read, write } = this.flag(
      (ring, router) => breakOf(this.rings, this.inForce, ring) === router,
      (ring, router, isSet) => {
        if (isSet) chosenBreak[ring] = router;
        else if (router === EVERY || router === chosenBreak[ring]) chosenBreak[ring] = Id.None;
      },
    );
    return {
      read,
      write: (router, port, value, cycle): string | undefined =>
        router === EVERY && value === 1
          ? 'a ring has one break node; name its router'
          : write(router, port, value, cycle),
    };
  }

  private flag(
    isSet: (ring: number, router: number) => boolean,
    set: (ring: number, router: number, isSet: boolean) => void,
  ): ControlRegister {
    const ringsAt = (router: number, port: number): number[] =>
      this.rings.all.flatMap((each, ring) =>
        (router === EVERY || each.nodes.includes(router)) && (port === EVERY || each.port === port) ? ring : [],
      );
    return {
      read: (router, port): number => {
        this.settle();
        const named = ringsAt(router, port);
        return named.length === 0 ? ABSENT : Number(named.every((ring) => isSet(ring, router)));
      },
      write: (router, port, value): string | undefined => {
        const named = ringsAt(router, port);
        if (named.length === 0) return `no ring leaves by port ${port}; use 0 to 3, for x+, x-, y+ and y-`;
        if (value !== 0 && value !== 1) return `a ring's flag is 0 or 1, not ${value}`;
        for (const ring of named) set(ring, router, value === 1);
        this.writes++;
        return undefined;
      },
    };
  }
}
