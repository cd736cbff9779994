// One input of the router: its buffers, and how far the packet at the front of each VC has got. The state is kept as
// sets of VCs, so that one gate of a few bits serves them all.
import {
  array,
  assign,
  type Builder,
  type Bundle,
  type Module,
  module,
  mux,
  pack,
  type Register,
  set,
  type Value,
  type Wire,
} from '../../index.ts';
import { favouring, roundRobin } from './arbiters.ts';
import { type BuffersPorts, buffers } from './buffers.ts';
import {
  type CreditShape,
  gated,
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
  m.when(fresh.any(), () => {
    for (const [port, old] of ways.entries()) old.set(replaced(old, fresh, routes[port]));
  });
  routed.set(heads.and(given.not()));
  return { waiting: routed, ways };
}

/** `old`, with the members of `which` as in `fresh`. */
function replaced(old: Value, which: Value, fresh: Value): Value {
  return old.and(which.not()).or(fresh.and(which));
}

type Io = Bundle<InputPortPorts, Wire>;
type Fifo = Bundle<BuffersPorts, Wire>;

/** The VCs whose packets hold a VC beyond the router. */
interface Holders {
  readonly active: Register;
  /** Those that get theirs in this cycle. */
  readonly given: Value;
  /** By output, and by the number of the VC that they hold, unless that is their own. */
  readonly toward: readonly Value[];
  readonly holding: readonly Value[] | undefined;
}

/** The stage VA. */
function askForVcs(io: Io, m: Builder, fifo: Fifo, { vcs, keepsVc, routesAhead }: RouterParameters): Holders {
  const active = m.register('active', vcs);
  const toward = m.register('toward', array(PORTS, vcs));
  const holding = keepsVc ? undefined : m.register('holding', array(vcs, vcs));
  const given = m.name('given', union(io.granted));
  const heads = m.name('heads', fifo.occupied.and(active.not()));
  const { waiting, ways } = routesAhead
    ? { waiting: heads, ways: fifo.routes }
    : routeStage(m, heads, fifo.routes, given);
  const wanted = ways.map((way) => way.and(waiting));
  assign(io.wanted, gated(waiting.any(), wanted));
  io.turned.assign(union(io.wanted.map((own, port) => own.and(toward[port].not()))));
  active.set(active.or(given));
  m.when(given.any(), () => {
    for (const [port, old] of toward.entries()) old.set(replaced(old, given, io.wanted[port]));
    for (const [vc, old] of (holding ?? []).entries()) old.set(replaced(old, given, io.granted[vc]));
  });
  return { active, given, toward, holding };
}

/** Of the sets for each output, the one for the output that this input has won. */
function atWon({ won }: Io, sets: readonly Value[]): Value {
  return union(sets.map((own, port) => onlyIf(won.bit(port), own)));
}

/** The stage SA. Returns the set of the one VC that has won the switch, among those that want the output in turn. */
function askForSwitch(
  io: Io,
  m: Builder,
  fifo: Fifo,
  holders: Holders,
  { vcs, keepsVc, speculative }: RouterParameters,
): Value {
  const { active, toward, holding } = holders;
  const withRoom = (room: Value): Value =>
    holding === undefined ? room : union(holding.map((own, vc) => onlyIf(room.bit(vc), own)));
  const sending = m.name('sending', active.and(fifo.occupied));
  const ready = toward.map((own, port) => m.name(`ready_${port}`, own.and(sending).and(withRoom(io.room[port]))));
  const bidding = io.wanted.map((wanted, port) => {
    const open = io.free[port].and(io.room[port]);
    return keepsVc ? wanted.and(open) : onlyIf(open.any(), wanted);
  });
  const outputsOf = (sets: readonly Value[]): Value => pack(sets.map((own) => own.any()));
  io.requests.assign(mux(sending.any(), outputsOf(ready), 0));
  io.bids.assign(speculative ? outputsOf(bidding) : 0);

  const { grant, ...turn } = m.instance('turn', roundRobin(vcs));
  const firm = m.name('firm', atWon(io, ready));
  assign(turn, {
    requests: speculative ? favouring(firm, atWon(io, bidding)) : firm,
    restart: 0,
    advance: io.won.any(),
  });
  return grant;
}

/** A head that has speculated goes only if it gets a VC in the same cycle, and that VC has room. */
function send(
  io: Io,
  m: Builder,
  fifo: Fifo,
  { active, given, holding }: Holders,
  winner: Value,
  speculative: boolean,
): void {
  const holds = (own: Value, vc: number): Value => (speculative ? replaced(own, active.not(), io.granted[vc]) : own);
  const ownVc = speculative ? winner.and(active.or(given)) : winner;
  const heldVc = holding && pack(holding.map((own, vc) => holds(own, vc).and(winner).any()));
  const target = m.name('target', heldVc ?? ownVc);
  const hasWon = io.won.any();
  const leaves = m.name('leaves', speculative ? mux(hasWon, target.and(atWon(io, io.room)).any(), 0) : hasWon);
  assign(fifo.read, { valid: leaves, vc: indexOf(winner) });
  assign(io.leaving, { valid: leaves, vc: indexOf(target), flit: fifo.flit });

  const returned = m.register('returned', { valid: 1, vc: fifo.read.vc.width, tail: 1 });
  returned.valid.set(leaves);
  m.when(leaves, () => {
    set([returned.vc, returned.tail], [fifo.read.vc, fifo.flit.tail]);
    m.when(fifo.flit.tail, () => active.set(active.or(given).and(winner.not())));
  });
  assign(io.credit, returned);
}

export function inputPort(parameters: RouterParameters): Module<InputPortPorts> {
  const { vcs, speculative } = parameters;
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
    const holders = askForVcs(io, m, fifo, parameters);
    send(io, m, fifo, holders, askForSwitch(io, m, fifo, holders, parameters), speculative);
  });
}
