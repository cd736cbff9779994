import { Random } from '../../src/base/random.ts';
import { SettingsReader } from '../../src/base/settings.ts';
import { StateRegistry } from '../../src/base/state.ts';
import { Rig } from '../../src/noc/conformance/rig.ts';
import { checkConformance } from '../../src/noc/conformance/suite.ts';
import { builtInNetworkDesigns, KEY_OF_KIND } from '../../src/noc/designs.ts';
import { planNetwork } from '../../src/noc/plan.ts';

export function plan(given, chip = {}, designs = builtInNetworkDesigns) {
  const settings = new SettingsReader(given);
  const planned = planNetwork(settings, designs, { minNodes: undefined, controllers: 0, ...chip });
  return { ...planned, config: settings.finish() };
}

export const packet = (source, destination, flits = 1, cycle = 0) => ({ cycle, source, destination, flits });

/** Plays packets, sorted by cycle, until the last has arrived. */
export function play(planned, script, options = {}) {
  const rig = new Rig(planned, script, { skips: true, ...options }).run(200_000);
  if (!rig.finished) throw new Error(`${planned.description} is still busy in cycle ${rig.cycle}`);
  const latencies = script.map(({ cycle }, line) => rig.arrivals[line] - cycle);
  return { arrivals: [...rig.arrivals], latencies, hops: [...rig.hops], network: rig.network };
}

/** Bernoulli traffic of `load` flits per node per cycle. Without `destinationOf`, it is uniform and never to itself. */
export function traffic({ nodes, load, cycles, flits = 4, destinationOf }) {
  const random = new Random(1, new StateRegistry('traffic'));
  const script = [];
  for (let cycle = 0; cycle < cycles; cycle++) {
    for (let source = 0; source < nodes; source++) {
      if (random.fraction() >= load / flits) continue;
      const destination = destinationOf?.(source) ?? (source + 1 + random.below(nodes - 1)) % nodes;
      script.push(packet(source, destination, flits, cycle));
    }
  }
  return script;
}

/** Flits per node per cycle that arrive in the last three quarters of `cycles`. */
export function accepted(planned, script, cycles) {
  const rig = new Rig(planned, script).run(cycles / 4);
  const before = rig.network.totals().flits;
  return (rig.run(0.75 * cycles).network.totals().flits - before) / planned.nodes / (0.75 * cycles);
}

/** Each node to each node, one packet at a time. */
export function allPairs(terminals) {
  return Array.from({ length: terminals ** 2 }, (_, pair) =>
    packet(Math.floor(pair / terminals), pair % terminals, 1, 500 * pair),
  );
}

export const busyLinks = (network) => network.linkLoads().flatMap(({ name, flits }) => (flits > 0 ? [name] : []));

/** The checks of the conformance suite that a planned network fails, each with its reason. */
export function failedChecks(planned) {
  return checkConformance(planned).flatMap(({ check, failure }) =>
    failure ? [`${planned.description}: ${check}: ${failure}`] : [],
  );
}

/** The same from settings, on a chip with two memory controllers. */
export const conformanceFailures = (given) => failedChecks(plan(given, { controllers: 2 }));

/** Each router, topology and scheme of gating, as a key and a name. */
export const DESIGNS_BUT_ROUTING = Object.entries(KEY_OF_KIND)
  .filter(([kind]) => kind !== 'routing')
  .flatMap(([kind, key]) => builtInNetworkDesigns[kind].names.map((name) => [key, name]));
