import { packet, plan, play } from '../support.ts';

/** The papers' pipeline: route, VC and switch together, crossbar. */
export const THREE_STAGES = { 'router.routeCycles': 1, 'router.traversalCycles': 0, 'router.bufferFlits': 4 };

export const gated = (gating, wakeupCycles, more = {}) => ({
  'power.gating': gating,
  'power.wakeupCycles': wakeupCycles,
  ...more,
});

/** The cycles by which gating delays the tail of a lone packet from node 0. */
export function delayOf(base, gating, destination, flits) {
  const [without, withGating] = [base, { ...base, ...gating }].map(
    (given) => play(plan(given), [packet(0, destination, flits, 100)]).latencies[0],
  );
  return withGating - without;
}

/** A plan whose networks throw if a flit reaches a domain that is not ready, and keep their domains in `seen`. */
export function watched(given, chip) {
  const planned = plan(given, chip);
  const seen = {};
  const build = (context) => {
    const network = planned.build(context);
    const { events, power } = network.fabric;
    const { domains } = power;
    const written = context.state.int32('written', domains.gateOf.length);
    seen.domains = domains;
    events.on('arrived', (channel) => {
      const first = domains.layout.firstDomain[channel];
      if (first < 0) return;
      const { kind, bufferFlits } = domains.zoneOf(first);
      const flits = written[channel]++;
      const domain = first + (kind === 'slot' ? flits % bufferFlits : 0);
      if (domains.isAsleep[domain] || domains.readyAt(domain) > events.cycle) throw new Error('a flit came too soon');
    });
    return network;
  };
  return { ...planned, build, seen };
}
