// Round-robin arbiters, and the two iSLIP allocators that are made of them. Each output grants one request, each input
// accepts one grant, and only an accepted grant moves the arbiters on.
import { times } from '../../graph/order.ts';
import { array, assign, type Builder, type Module, module, mux, pack, type Value } from '../../index.ts';
import { gated, onlyIf, PORTS, type RouterParameters, transposed, union } from './parameters.ts';

type ArbiterPorts = { requests: number; restart: number; advance: number; grant: number };

/** After `advance`, the requests above that cycle's grant go first. With `restart`, the lowest does. */
export function roundRobin(count: number): Module<ArbiterPorts> {
  const ports = { inputs: { requests: count, restart: 1, advance: 1 }, outputs: { grant: count } };
  return module(`round_robin_${count}`, ports, (io, m) => {
    const ahead = m.register('ahead', count);
    const first = m.name('first', onlyIf(io.restart.not(), io.requests.and(ahead)));
    const candidates = m.name('candidates', mux(first.any(), first, io.requests));
    io.grant.assign(candidates.and(candidates.neg()));
    m.when(io.advance, () => ahead.set(io.grant.shl(1).neg()));
  });
}

/** The requests that are not speculative, if there are any, and otherwise all. */
export function favouring(firm: Value, all: Value): Value {
  return mux(firm.any(), firm, all);
}

type SwitchAllocatorPorts = { requests: number[]; bids: number[]; grants: number[] };

/** Each input has a set of outputs that it requests, one for which it speculates, and one with the output that it wins. */
export function switchAllocator({ speculative }: RouterParameters): Module<SwitchAllocatorPorts> {
  const sets = array(PORTS, PORTS);
  return module('switch_allocator', { inputs: { requests: sets, bids: sets }, outputs: { grants: sets } }, (io, m) => {
    const arbiter = roundRobin(PORTS);
    const [outputs, inputs] = [m.instances('output', PORTS, arbiter), m.instances('input', PORTS, arbiter)];
    const [requests, bids] = [transposed(io.requests), transposed(io.bids)];
    const taken = m.name('taken', union(inputs.map(({ grant }) => grant)));
    for (const [port, output] of outputs.entries()) {
      output.requests.assign(speculative ? favouring(requests[port], bids[port]) : requests[port]);
      output.restart.assign(0);
      output.advance.assign(taken.bit(port));
    }
    const offers = m.name('offers', transposed(outputs.map(({ grant }) => grant)));
    for (const [port, input] of inputs.entries()) {
      input.requests.assign(speculative ? favouring(offers[port].and(io.requests[port]), offers[port]) : offers[port]);
      input.restart.assign(0);
      input.advance.assign(offers[port].any());
    }
    assign(
      io.grants,
      inputs.map(({ grant }) => grant),
    );
  });
}

type VcAllocatorPorts = {
  wanted: number[][];
  free: number[];
  turned: number[];
  granted: number[][];
  claimed: number[];
};

/** Each input VC accepts one of the VCs that it is offered. `offers` and the result have a set of input VCs for each. */
function acceptedOf(m: Builder, offers: readonly Value[], turned: Value): Value[] {
  const requests = transposed(offers);
  const arbiters = m.instances('input_vc', requests.length, roundRobin(offers.length));
  for (const [input, { grant: _, ...arbiter }] of arbiters.entries()) {
    assign(arbiter, { requests: requests[input], restart: turned.bit(input), advance: requests[input].any() });
  }
  return transposed(arbiters.map(({ grant }) => grant));
}

/**
 * `wanted[input][output]` is the set of an input's VCs whose heads wait for an output, and `free` is by output.
 * `granted[input][vc]` is the set of its VCs that get that VC, and `claimed` the VCs that each output gives away.
 * `turned` is the set whose last packet took another output, so that their own arbiters start afresh.
 */
export function vcAllocator({ vcs, keepsVc }: RouterParameters): Module<VcAllocatorPorts> {
  const byPort = array(PORTS, vcs);
  const ports = {
    inputs: { wanted: array(PORTS, byPort), free: byPort, turned: byPort },
    outputs: { granted: array(PORTS, array(vcs, vcs)), claimed: byPort },
  };
  return module('vc_allocator', ports, (io, m) => {
    // An output VC chooses among the VCs of all inputs, or among those that have its own number.
    const contenders = keepsVc ? PORTS : PORTS * vcs;
    const outputArbiter = roundRobin(contenders);
    const outputs = times(PORTS, (port) => {
      const wanted = io.wanted.map((byOutput) => byOutput[port]);
      const requests = keepsVc ? transposed(wanted) : new Array(vcs).fill(m.name(`wanted_at_${port}`, pack(wanted)));
      const arbiters = m.instances(`output_${port}`, vcs, outputArbiter);
      for (const [vc, arbiter] of arbiters.entries()) {
        assign([arbiter.requests, arbiter.restart], [onlyIf(io.free[port].bit(vc), requests[vc]), 0]);
      }
      const isAsked = m.name(`asked_at_${port}`, union(wanted).any());
      return {
        arbiters,
        grants: m.name(
          `grant_at_${port}`,
          gated(
            isAsked,
            arbiters.map(({ grant }) => grant),
          ),
        ),
      };
    });
    // A head wants one output only, so the offers of all outputs can share wires.
    const isBusy = m.name(
      'busy',
      union(times(PORTS, (port) => union(io.wanted.map((byOutput) => byOutput[port])))).any(),
    );
    const offers = m.name(
      'offers',
      gated(
        isBusy,
        times(vcs, (vc) => union(outputs.map(({ grants }) => grants[vc]))),
      ),
    );
    const accepted = keepsVc ? offers : m.name('accepted', acceptedOf(m, offers, pack(io.turned)));
    for (const [port, { arbiters, grants }] of outputs.entries()) {
      const advances = arbiters.map(({ advance }) => advance);
      assign(
        advances,
        grants.map((grant, vc) => (keepsVc ? grant : grant.and(accepted[vc])).any()),
      );
      io.claimed[port].assign(pack(advances));
      const own = (set: Value, vc: number): Value =>
        keepsVc ? set.bit(port).zeroExtend(vcs).shl(vc) : set.slice((port + 1) * vcs - 1, port * vcs);
      assign(io.granted[port], accepted.map(own));
    }
  });
}
