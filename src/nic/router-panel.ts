// A program's way to the registers of routers: a sideband that takes no time and carries no flit.
import { ABSENT, type ControlRegister, EVERY } from '../noc/controls.ts';
import type { Topology } from '../noc/topology/topology.ts';
import type { Fabric } from './fabric.ts';

/** Fields of the word that selects a register. */
const enum Select {
  Control = 0xff,
  Port = 0xff00,
  PortShift = 8,
  RouterShift = 16,
}

const enum Special {
  EveryPort = 0xff,
  EveryRouter = 0xfffe,
  OwnRouter = 0xffff,
}

interface Target {
  readonly register: ControlRegister | undefined;
  readonly router: number;
  readonly port: number;
}

export class RouterPanel {
  constructor(
    private readonly topology: Topology,
    private readonly fabric: Fabric,
    private readonly networkCycleAfter: (coreCycle: number) => number,
  ) {}

  read(terminal: number, select: number): number {
    const target = this.targetOf(terminal, select);
    if (target.register === undefined || this.problemWith(target) !== undefined) return ABSENT;
    return target.register.read(target.router, target.port);
  }

  /** Returns why the write is a fault, if it is. */
  write(terminal: number, select: number, value: number, cycle: number): string | undefined {
    const target = this.targetOf(terminal, select);
    const { register, router, port } = target;
    if (register === undefined) return undefined;
    return this.problemWith(target) ?? register.write(router, port, value, this.networkCycleAfter(cycle));
  }

  private targetOf(terminal: number, select: number): Target {
    const [named, port] = [select >>> Select.RouterShift, (select & Select.Port) >> Select.PortShift];
    const router = named === Special.OwnRouter ? this.topology.terminals[terminal].router : named;
    return {
      register: this.fabric.network.controls.find(select & Select.Control),
      router: named === Special.EveryRouter ? EVERY : router,
      port: port === Special.EveryPort ? EVERY : port,
    };
  }

  private problemWith({ router, port }: Target): string | undefined {
    const { routers } = this.topology;
    if (router >= routers.length) return `there is no router ${router}; the routers are 0 to ${routers.length - 1}`;
    const named = router === EVERY ? routers : [routers[router]];
    const ports = named.reduce((least, each) => Math.min(least, each.ports), Number.POSITIVE_INFINITY);
    return port < ports ? undefined : `there is no port ${port}; the ports are 0 to ${ports - 1}`;
  }
}
