import type { Catalog, Named } from '../../base/design.ts';
import type { SettingsOf } from '../../base/setting-types.ts';
import type { StateRegistry } from '../../base/state.ts';
import type { Controls } from '../controls.ts';
import type { Admission } from '../kernel/admission.ts';
import { bitRange } from '../kernel/bits.ts';
import type { DeclaredCounters } from '../kernel/counters.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import type { Wiring } from '../kernel/wiring.ts';
import { MOST_PORTS, type Topology } from '../topology/topology.ts';

const MOST_CHOICES = 2 * MOST_PORTS;

/** The ways on that a routing allows a packet at one router. */
export class Choices {
  count: number = 0;
  /** The router's own number for the output. */
  readonly port: Int32Array = new Int32Array(MOST_CHOICES);
  /** The set of VCs that may be taken there. */
  readonly vcs: Int32Array = new Int32Array(MOST_CHOICES);
  /** The packet's route state if it goes that way. */
  readonly state: Int32Array = new Int32Array(MOST_CHOICES);
  readonly escape: Uint8Array = new Uint8Array(MOST_CHOICES);

  add(port: number, vcs: number, state: number): void {
    const choice = this.count++;
    this.port[choice] = port;
    this.vcs[choice] = vcs;
    this.state[choice] = state;
    this.escape[choice] = 0;
  }

  /** Adds a last resort. Only the escapes, where there are any, need to be free of cyclic waits (Duato's condition). */
  addEscape(port: number, vcs: number, state: number): void {
    this.add(port, vcs, state);
    this.escape[this.count - 1] = 1;
  }
}

/** Scores the way to the port `receiver`, from 0 up. The highest score wins, and chance settles ties. */
export type Selection = (receiver: number, admission: Admission, wiring: Wiring) => number;

export interface LiveContext {
  readonly state: StateRegistry;
  readonly controls: Controls;
  /** Whether no packet is on its way. Ask only once the network is built. */
  isDrained(): boolean;
}

export interface Routing {
  /** A packet sets out in a route state below this, drawn at random. That is a routing's only source of chance. */
  readonly startStates: number;
  /** The route state in which a packet between two terminals sets out, for a routing that draws none. */
  readonly start?: (source: number, destination: number) => number;
  /** Whether its settings rule out deadlock by construction, so that no check is needed. */
  readonly provedSafe?: boolean;
  /** Packets that are marked as ordered, or have up to `flits`, must stay in order. They set out on VC 0, in the route state `state`. */
  readonly ordered?: { readonly flits: number; readonly state: number };
  /** Whether a head takes an escape as readily as another choice. */
  readonly escapesAreEqual?: boolean;
  /** Ranks the choices that have a free VC. Without it, one is taken at random. */
  readonly selection?: Selection;
  /**
   * If this is given, a route may lead to any terminal but the packet's source. One that is not the destination takes
   * the whole packet, waits this long and sends it again, on any VC and in the route state in which it came.
   */
  readonly relayCycles?: number;
  /** Whether a choice may be a neighbour's output, counted from the router's own first port. Never the first choice. */
  readonly borrowsOutputs?: boolean;
  /** Builds its own parts, such as `routes.picker`, into a network with input buffers. They may keep `counters`. */
  readonly attach?: (fabric: Fabric) => void;
  readonly counters?: DeclaredCounters;
  /** One network's own copy, where a program can change the routes. Tools see those with which a run starts. */
  live?(context: LiveContext): Routing;
  /**
   * Adds one or more choices for a packet that came into `router` by its port `input` on `vc`, bound for the terminal
   * `destination`. It must depend on nothing but its arguments: tools call it without simulating.
   */
  route(router: number, input: number, vc: number, destination: number, state: number, choices: Choices): void;
}

export interface RoutingDesign<Values = object> extends Named {
  readonly settings: SettingsOf<Values>;
  /** The topology that is used if only the routing is named, unless that is the mesh. */
  readonly topology?: string;
  /** Whether it relies on escapes, which work only if a VC holds one packet at a time. */
  readonly usesEscapes?: boolean;
  /** What it needs that `topology` is not, such as "a two-dimensional mesh", or undefined if it can route there. */
  unmetNeed(topology: Topology): string | undefined;
  /** The number of VCs from which it is known to be free of deadlock. With fewer, or without this, it is checked. */
  safeVcs?(topology: Topology): number | undefined;
  /** Must work with any number of VCs, even one that can deadlock. `designs` is for one that is made of others. */
  build(topology: Topology, vcs: number, values: Values, designs: Catalog<RoutingDesign>): Routing;
}

/** The need of a routing that takes any graph as it is. */
export function needsForwarding({ routers, brothers }: Topology): string | undefined {
  if (brothers !== undefined && brothers.bypass !== 'none') return 'a tree with no bypass';
  return routers.some(({ role }) => role === 'interface') ? 'nodes with one port, or that forward' : undefined;
}

/** The set of VCs in class `index`, when `vcs` are shared among `classes`. Classes overlap if there are too few. */
export function vcClass(vcs: number, classes: number, index: number): number {
  const start = Math.floor((index * vcs) / classes);
  return bitRange(start, Math.max(start + 1, Math.floor(((index + 1) * vcs) / classes)));
}
