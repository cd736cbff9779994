import { groupBy } from '../../base/text.ts';
import type { NetworkActivity } from '../network.ts';
import { floorplanOf, type Wire } from '../topology/floorplan.ts';
import type { RouterRole } from '../topology/topology.ts';
import type { Wiring } from './wiring.ts';

const COUNTED_AS: Record<RouterRole, keyof NetworkActivity> = {
  interface: 'interfaceFlits',
  forwarder: 'forwarderFlits',
  pillar: 'routerFlits',
};

const noActivity = (): NetworkActivity => ({
  routerFlits: 0,
  interfaceFlits: 0,
  forwarderFlits: 0,
  wireFlitPitches: 0,
  viaFlits: 0,
});

/** The events of one flit's coming to each connected port. */
function eventsByPort({ topology, firstPort, routerPorts }: Wiring): Map<number, NetworkActivity> {
  const floorplan = floorplanOf(topology);
  const events = new Map<number, NetworkActivity>();
  const reach = (port: number, { pitches, vias }: Wire, interfaceFlits: number, router?: number): void => {
    const own = { ...noActivity(), interfaceFlits, wireFlitPitches: pitches, viaFlits: vias };
    if (router !== undefined) own[COUNTED_AS[topology.routers[router].role ?? 'pillar']]++;
    events.set(port, own);
  };
  topology.links.forEach(({ to, toPort }, link) => {
    reach(firstPort[to] + toPort, floorplan.links[link], 0, to);
  });
  topology.terminals.forEach(({ router, port }, terminal) => {
    // A router with a role is its terminals' interface.
    const interfaces = topology.routers[router].role === undefined ? 1 : 0;
    reach(firstPort[router] + port, floorplan.terminalLinks[terminal], interfaces, router);
    reach(routerPorts + terminal, floorplan.terminalLinks[terminal], interfaces);
  });
  return events;
}

function sumAt(ports: Int32Array, carried: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < ports.length; i++) sum += carried[ports[i]];
  return sum;
}

/** Gives the events that cost energy so far, in one quick pass over the flits that each port has received. */
export function activityReader(wiring: Wiring, carried: Float64Array): () => NetworkActivity {
  const alike = groupBy(eventsByPort(wiring), ([, events]) => Object.values(events).join());
  const kinds = [...alike.values()].map((members) => ({
    ports: Int32Array.from(members, ([port]) => port),
    events: Object.entries(members[0][1]) as [keyof NetworkActivity, number][],
  }));
  return () => {
    const activity = noActivity();
    for (const { ports, events } of kinds) {
      const flits = sumAt(ports, carried);
      for (const [name, each] of events) activity[name] += flits * each;
    }
    return activity;
  };
}
