import type { NetworkActivity } from '../network.ts';
import { floorplanOf, type Wire } from '../topology/floorplan.ts';
import type { RouterRole } from '../topology/topology.ts';
import type { Wiring } from './wiring.ts';

const COUNTED_AS: Record<RouterRole, keyof NetworkActivity> = {
  interface: 'interfaceFlits',
  forwarder: 'forwarderFlits',
  pillar: 'routerFlits',
};

/** The events that cost energy, given the flits that each port has received. */
export function activityFrom({ topology, firstPort, routerPorts }: Wiring, carried: Float64Array): NetworkActivity {
  const floorplan = floorplanOf(topology);
  const activity = { routerFlits: 0, interfaceFlits: 0, forwarderFlits: 0, wireFlitPitches: 0, viaFlits: 0 };
  const cross = ({ pitches, vias }: Wire, flits: number): void => {
    activity.wireFlitPitches += flits * pitches;
    activity.viaFlits += flits * vias;
  };
  topology.routers.forEach(({ role }, router) => {
    const counter = role === undefined ? 'routerFlits' : COUNTED_AS[role];
    for (let port = firstPort[router]; port < firstPort[router + 1]; port++) activity[counter] += carried[port];
  });
  topology.links.forEach(({ to, toPort }, link) => {
    cross(floorplan.links[link], carried[firstPort[to] + toPort]);
  });
  topology.terminals.forEach(({ router, port }, terminal) => {
    const flits = carried[firstPort[router] + port] + carried[routerPorts + terminal];
    cross(floorplan.terminalLinks[terminal], flits);
    // A router with a role is its terminals' interface, and has been counted.
    if (topology.routers[router].role === undefined) activity.interfaceFlits += flits;
  });
  return activity;
}
