// One input of the router: its buffers, and how far the packet at the front of each VC has got. The state is kept as
// sets of VCs, so that one gate of a few bits serves them all.
import { array, assign, type Builder, type Module, module, mux, pack, set, type Value } from '../../index.ts';
import { favouring, roundRobin } from './arbiters.ts';
import { buffers } from './buffers.ts';
import {
  type CreditShape,
  indexOf,
  type LinkShape,
  onlyIf,
  type PlaceShape,
  PORTS,
  type RouterParameters,
  shapesOf,
  union,
} from './parameters.ts';

type InputPortPorts = {
  here: PlaceShape;
  link: LinkShape;
  credit: CreditShape;
  /** By output: the sets of VCs beyond it that are free, and that have room. */
  free: number[];
  room: number[];
  /** To and from the VC allocator. */
  wanted: number[];
  turned: number;
  granted: number[];
  /** To and from the switch allocator. */
  requests: number;
  bids: number;
  won: number;
  /** The flit that leaves by the output `won`, with its VC beyond it. */
  leaving: LinkShape;
};

/** The stage RC: a head that reaches the front is routed in one cycle, and waits for a VC from the next. */
function routeStage(
  m: Builder,
  heads: Value,
  routes: readonly Value[],
  given: Value,
): { waiting: Value; ways: Value[] } {
  const routed = m.register('routed', heads.width);
  const ways = m.register('way', array(PORTS, heads.width));
  const fresh = m.name('fresh', heads.and(routed.not()));
  m.when(fresh.any(), () =>
    set(
      ways,
      ways.map((old, port) => replaced(old, fresh, routes[port])),
    ),
  );
  routed.set(heads.and(given.not()));
  return { waiting: routed, ways };
}

/** `old`, with the members of `which` as in `fresh`. */
function replaced(old: Value, which: Value, fresh: Value): Value {
  return old.and(which.not()).or(fresh.and(which));
}

export function inputPort(parameters: RouterParameters): Module<InputPortPorts> {
  const { vcs, keepsVc, routesAhead, speculative } = parameters;
  const { place, link, credit } = shapesOf(parameters);
  const byOutput = array(PORTS, vcs);
  const ports = {
    inputs: { here: place, link, free: byOutput, room: byOutput, granted: array(vcs, vcs), won: PORTS },
    outputs: { credit, wanted: byOutput, turned: vcs, requests: PORTS, bids: PORTS, leaving: link },
  };
  return module('input_port', ports, (io, m) => {
    const fifo = m.instance('buffers', buffers(parameters));
    assign(fifo.here, io.here);
    assign(fifo.link, io.link);

    // The VCs whose packets hold a VC beyond the router: all, by output, and by the number of that VC.
    const active = m.register('active', vcs);
    const toward = m.register('toward', byOutput);
    const holding = keepsVc ? undefined : m.register('holding', array(vcs, vcs));
    const given = m.name('given', union(io.granted));
    const heads = m.name('heads', fifo.occupied.and(active.not()));
    const { waiting, ways } = routesAhead
      ? { waiting: heads, ways: fifo.routes }
      : routeStage(m, heads, fifo.routes, given);
    assign(
      io.wanted,
      mux(
        waiting.any(),
        ways.map((way) => way.and(waiting)),
        0,
      ),
    );
    io.turned.assign(union(io.wanted.map((wanted, port) => wanted.and(toward[port].not()))));
    m.when(given.any(), () => {
      set(
        toward,
        toward.map((old, port) => replaced(old, given, io.wanted[port])),
      );
      if (holding)
        set(
          holding,
          holding.map((old, vc) => replaced(old, given, io.granted[vc])),
        );
    });

    /** Those of this input's VCs that hold one of the set `beyond`. */
    const holders = (beyond: Value, byVc: readonly Value[] | undefined): Value =>
      byVc === undefined ? beyond : union(byVc.map((own, vc) => onlyIf(beyond.bit(vc), own)));
    const sending = m.name('sending', active.and(fifo.occupied));
    const ready = m.name(
      'ready',
      toward.map((own, port) => own.and(sending).and(holders(io.room[port], holding))),
    );
    const bidding = io.wanted.map((wanted, port) => {
      const open = io.free[port].and(io.room[port]);
      return keepsVc ? wanted.and(open) : onlyIf(open.any(), wanted);
    });
    const outputsOf = (sets: readonly Value[]): Value => pack(sets.map((vcSet) => vcSet.any()));
    io.requests.assign(mux(sending.any(), outputsOf(ready), 0));
    io.bids.assign(speculative ? outputsOf(bidding) : 0);

    // The VCs that want the output which this input has won take turns.
    const atWon = (sets: readonly Value[]): Value => union(sets.map((vcSet, port) => onlyIf(io.won.bit(port), vcSet)));
    const hasWon = m.name('has_won', io.won.any());
    const turn = m.instance('turn', roundRobin(vcs));
    turn.requests.assign(speculative ? favouring(m.name('firm', atWon(ready)), atWon(bidding)) : atWon(ready));
    turn.restart.assign(0);
    turn.advance.assign(hasWon);

    // A head that has speculated goes only if it gets a VC in the same cycle, and that VC has room.
    const holds = (own: Value, vc: number): Value => (speculative ? replaced(own, active.not(), io.granted[vc]) : own);
    const hasVc = speculative ? turn.grant.and(active.or(given)) : turn.grant;
    const target = m.name(
      'target',
      holding ? pack(holding.map((own, vc) => holds(own, vc).and(turn.grant).any())) : hasVc,
    );
    const leaves = m.name('leaves', speculative ? mux(hasWon, target.and(atWon(io.room)).any(), 0) : hasWon);
    assign(fifo.read, { valid: leaves, vc: indexOf(turn.grant) });
    assign(io.leaving, { valid: leaves, vc: indexOf(target), flit: fifo.flit });

    const returned = m.register('returned', credit);
    returned.valid.set(leaves);
    active.set(active.or(given));
    m.when(leaves, () => {
      set([returned.vc, returned.tail], [fifo.read.vc, fifo.flit.tail]);
      m.when(fifo.flit.tail, () => active.set(active.or(given).and(turn.grant.not())));
    });
    assign(io.credit, returned);
  });
}
