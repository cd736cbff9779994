// A mesh of routers, and the terminals at which packets enter and leave it.
import { times } from '../../graph/order.ts';
import { array, assign, type Module, module, mux, oneHot, set } from '../../index.ts';
import { roundRobin } from './arbiters.ts';
import { credits } from './credits.ts';
import {
  type CreditShape,
  type FlitShape,
  indexOf,
  type LinkShape,
  onlyIf,
  PORTS,
  type RouterParameters,
  shapesOf,
  Way,
} from './parameters.ts';
import { router } from './router.ts';

type SendShape = { valid: number; flit: FlitShape };

type TerminalPorts = {
  send: SendShape;
  link_in: LinkShape;
  credit_in: CreditShape;
  ready: number;
  received: LinkShape;
  link_out: LinkShape;
  credit_out: CreditShape;
};

/** It takes a flit in each cycle in which `ready` is 1, and shows each flit that arrives for one cycle. */
function terminal(parameters: RouterParameters): Module<TerminalPorts> {
  const { vcs } = parameters;
  const { flit, link, credit } = shapesOf(parameters);
  const ports = {
    inputs: { send: { valid: 1, flit }, link_in: link, credit_in: credit },
    outputs: { ready: 1, received: link, link_out: link, credit_out: credit },
  };
  return module('terminal', ports, ({ send, ...io }, m) => {
    const beyond = m.instance('credits', credits(parameters));
    const next = m.instance('next_vc', roundRobin(vcs));
    const [inPacket, sent] = [m.register('in_packet', 1), m.register('sent', link)];
    const open = m.name('open', beyond.free.and(beyond.room));
    io.ready.assign(mux(inPacket, beyond.room.and(oneHot(sent.vc, vcs)).any(), open.any()));
    const goes = m.name('goes', send.valid.and(io.ready));
    const vc = m.name('vc', mux(inPacket, sent.vc, indexOf(next.grant)));
    next.requests.assign(open);
    next.restart.assign(0);
    next.advance.assign(goes.and(inPacket.not()));
    beyond.claimed.assign(onlyIf(next.advance, next.grant));
    assign(beyond.sent, { valid: goes, vc, tail: send.flit.tail });
    assign(beyond.credit, io.credit_in);
    sent.valid.set(goes);
    m.when(goes, () => {
      set(sent, { valid: 1, vc, flit: send.flit });
      inPacket.set(send.flit.tail.not());
    });
    assign(io.link_out, sent);

    const [arrived, returned] = [m.register('arrived', link), m.register('returned', credit)];
    set(arrived, io.link_in);
    set(returned, { valid: arrived.valid, vc: arrived.vc, tail: arrived.flit.tail });
    assign(io.received, arrived);
    assign(io.credit_out, returned);
  });
}

/** Router `x + width * y` is at (x, y). */
export interface MeshLayout {
  readonly width: number;
  readonly height: number;
  /** Each is at a local port, or at one that faces off the edge. */
  readonly terminals: readonly { readonly router: number; readonly port: number }[];
}

/** With one terminal at each router. */
export function plainLayout(width: number, height: number): MeshLayout {
  return { width, height, terminals: times(width * height, (index) => ({ router: index, port: Way.Local })) };
}

/** The arrays are by terminal. */
export type MeshPorts = { send: SendShape[]; ready: number[]; received: LinkShape[] };

export function mesh({ width, height, terminals }: MeshLayout, parameters: RouterParameters): Module<MeshPorts> {
  const { flit, link } = shapesOf(parameters);
  const count = terminals.length;
  const ports = {
    inputs: { send: array(count, { valid: 1, flit }) },
    outputs: { ready: array(count, 1), received: array(count, link) },
  };
  return module('mesh', ports, (io, m) => {
    const routers = m.instances('router', width * height, router(parameters));
    const ends = m.instances('terminal', count, terminal(parameters));
    for (const [index, end] of ends.entries()) {
      const { link_out, credit_out } = routers[terminals[index].router];
      assign(end.send, io.send[index]);
      assign(end.link_in, link_out[terminals[index].port]);
      assign(end.credit_in, credit_out[terminals[index].port]);
      io.ready[index].assign(end.ready);
      assign(io.received[index], end.received);
    }
    const endAt = new Map(terminals.map((place, index) => [place.router * PORTS + place.port, ends[index]]));
    for (const [index, { here, link_in, credit_in }] of routers.entries()) {
      const [x, y] = [index % width, Math.floor(index / width)];
      const neighbours = [
        x + 1 < width && index + 1,
        x > 0 && index - 1,
        y + 1 < height && index + width,
        y > 0 && index - width,
        false,
      ];
      assign(here, { x, y });
      for (const [port, neighbour] of neighbours.entries()) {
        const end = endAt.get(index * PORTS + port);
        const other = typeof neighbour === 'number' ? routers[neighbour] : undefined;
        assign(link_in[port], other?.link_out[port ^ 1] ?? end?.link_out ?? 0);
        assign(credit_in[port], other?.credit_out[port ^ 1] ?? end?.credit_out ?? 0);
      }
    }
  });
}
