// The input-buffered VC router as hardware: wormhole switching, XY routing, credits and iSLIP, after chapter 3 of Sato's
// thesis, "Design of a Manycore Processor on a Novel RTL Modeling Method". Every output comes from a register.
import { array, assign, choose, type Module, module, mux, pack, set } from '../../index.ts';
import { switchAllocator, vcAllocator } from './arbiters.ts';
import { credits } from './credits.ts';
import { inputPort } from './input-port.ts';
import {
  type CreditShape,
  type LinkShape,
  onlyIf,
  type PlaceShape,
  PORTS,
  type RouterParameters,
  shapesOf,
  union,
} from './parameters.ts';

/** The arrays are by port. A credit goes against the flits of its link. */
export type RouterPorts = {
  here: PlaceShape;
  link_in: LinkShape[];
  credit_in: CreditShape[];
  link_out: LinkShape[];
  credit_out: CreditShape[];
};

export function router(parameters: RouterParameters): Module<RouterPorts> {
  const { place, link, credit } = shapesOf(parameters);
  const [links, creditLinks] = [array(PORTS, link), array(PORTS, credit)];
  const ports = {
    inputs: { here: place, link_in: links, credit_in: creditLinks },
    outputs: { link_out: links, credit_out: creditLinks },
  };
  return module('router', ports, (io, m) => {
    const inputs = m.instances('input', PORTS, inputPort(parameters));
    const outputs = m.instances('output', PORTS, credits(parameters));
    const va = m.instance('va', vcAllocator(parameters));
    const sa = m.instance('sa', switchAllocator(parameters));
    const free = outputs.map((output) => output.free);
    assign(va.free, free);
    for (const [port, input] of inputs.entries()) {
      assign(input.here, io.here);
      assign(input.link, io.link_in[port]);
      assign(io.credit_out[port], input.credit);
      assign(input.free, free);
      assign(
        input.room,
        outputs.map(({ room }) => room),
      );
      assign(va.wanted[port], input.wanted);
      va.turned[port].assign(input.turned);
      assign(input.granted, va.granted[port]);
      sa.requests[port].assign(input.requests);
      sa.bids[port].assign(input.bids);
      input.won.assign(sa.grants[port]);
    }

    // A flit that wins the switch is read out of its buffer, and crosses in the next cycle.
    const crossing = m.register('crossing', array(PORTS, link.flit));
    const paths = m.register('path', array(PORTS, { valid: 1, vc: link.vc, from: PORTS }));
    for (const [port, { leaving }] of inputs.entries()) m.when(leaving.valid, () => set(crossing[port], leaving.flit));
    const used = m.name('used', union(inputs.map(({ leaving, won }) => onlyIf(leaving.valid, won))));
    for (const [port, output] of outputs.entries()) {
      const path = paths[port];
      const from = inputs.map(({ won }) => won.bit(port));
      const sent = inputs.map(({ leaving: { vc, flit } }, input) => [from[input], { vc, tail: flit.tail }] as const);
      assign(output.sent, { valid: used.bit(port), ...choose(sent, 0) });
      assign(output.credit, io.credit_in[port]);
      output.claimed.assign(va.claimed[port]);
      path.valid.set(output.sent.valid);
      m.when(output.sent.valid, () => set([path.vc, path.from], [output.sent.vc, pack(from)]));

      const crossed = choose(
        crossing.map((flit, input) => [path.from.bit(input), flit] as const),
        0,
      );
      const onLink = m.name(`crossbar_${port}`, { valid: path.valid, vc: path.vc, flit: mux(path.valid, crossed, 0) });
      const stage = parameters.linkStage ? m.register(`link_stage_${port}`, link) : undefined;
      if (stage !== undefined) set(stage, onLink);
      assign(io.link_out[port], stage ?? onLink);
    }
  });
}
