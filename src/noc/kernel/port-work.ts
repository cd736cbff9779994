import type { StateRegistry } from '../../base/state.ts';
import type { Site } from './site.ts';
import type { Wiring } from './wiring.ts';
import { WorkList } from './work-list.ts';

/** Ports that have work to do, gathered by router, for a phase that must weigh a router's ports against one another. */
export class PortWork {
  /** Call `begin` on this, and then `take` for each of its items. */
  readonly routers: WorkList;
  private readonly ports: Int32Array;
  private readonly wiring: Wiring;

  constructor(state: StateRegistry, { wiring, reorder }: Site) {
    this.wiring = wiring;
    this.routers = new WorkList(state, wiring.topology.routers.length, reorder);
    this.ports = state.int32('ports', wiring.topology.routers.length);
  }

  add(port: number): void {
    const router = this.wiring.routerOf[port];
    this.ports[router] |= 1 << (port - this.wiring.firstPort[router]);
    this.routers.add(router);
  }

  /** Removes a router, and returns the set of its ports that were added. */
  take(router: number): number {
    const ports = this.ports[router];
    this.ports[router] = 0;
    this.routers.drop(router);
    return ports;
  }
}
