// The test bench of each built-in design.

import type { TrafficPlan } from '../../machine/traffic/plan.ts';
import { counter, decoder, xorshift } from '../../rtl/designs/basics.ts';
import { loadedMesh } from '../../rtl/designs/router/loaded-mesh.ts';
import type { RouterParameters } from '../../rtl/designs/router/parameters.ts';
import { router } from '../../rtl/designs/router/router.ts';
import { leavesOf } from '../../rtl/graph/bundles.ts';
import type { PortShapes } from '../../rtl/graph/module.ts';
import { type Module, type Port, Simulator } from '../../rtl/index.ts';
import { MeshDriver } from './mesh-driver.ts';
import { type RtlNetwork, rtlNetworkOf } from './network-match.ts';
import type { PipelineCheck } from './pipeline-check.ts';
import { checkRouter } from './router-check.ts';

/** A design in its first cycle, so that it can still be watched, and what drives it. */
export interface Bench {
  readonly simulator: Simulator;
  /** Returns how the design differs from its reference, if it has one and does. */
  drive(): string | null;
}

/** `inCycle` sets the inputs of a cycle, and returns what the output `out` must be in it. */
function against<Ports extends PortShapes & { out: number }>(
  design: Module<Ports>,
  cycles: number,
  inCycle: (ports: Simulator<Ports>['ports'], cycle: number) => number,
): Bench {
  const simulator = new Simulator(design);
  const drive = (): string | null => {
    for (; simulator.cycle < cycles; simulator.step()) {
      const expected = inCycle(simulator.ports, simulator.cycle);
      const got = (simulator.ports as { out: Port }).out.get();
      if (got !== expected)
        return `in cycle ${simulator.cycle}, ${design.name} gives ${got} and should give ${expected}`;
    }
    return null;
  };
  return { simulator: simulator as Simulator, drive };
}

export function counterBench(cycles: number): Bench {
  return against(counter, cycles, (_, cycle) => cycle % 256);
}

export function decoderBench(cycles: number): Bench {
  return against(decoder, cycles, (ports, cycle) => {
    ports.in.set(cycle % 4);
    return 2 ** (cycle % 4);
  });
}

/** It pauses in every seventh cycle, and is reset with a new seed in every hundredth. */
export function xorshiftBench(cycles: number): Bench {
  const start = (seed: number): number[] => [123456789, 362436069, 521288629, 88675123 ^ seed];
  let state = start(0);
  return against(xorshift, cycles, (ports, cycle) => {
    const [resets, enabled] = [cycle % 100 === 99, cycle % 7 !== 6];
    ports.reset.set(resets);
    ports.enable.set(enabled);
    ports.seed.set(cycle);
    const [x, y, z, w] = state;
    const t = x ^ (x << 11);
    if (resets) state = start(cycle);
    else if (enabled) state = [y, z, w, w ^ (w >>> 19) ^ t ^ (t >>> 8)];
    return w >>> 0;
  });
}

/** The router gets what the one in the middle of a 3x3 mesh gets under a heavy load. */
export function routerBench(parameters: RouterParameters, cycles: number): Bench {
  const simulator = new Simulator(router(parameters)) as Simulator;
  const drive = (): null => {
    const around = new Simulator(loadedMesh(3, 3, 0.5, parameters));
    const probes = new Map(around.signals().map((probe) => [probe.path, probe]));
    const inputs = leavesOf<Port>(simulator.ports as never).slice(0, simulator.module.inputs.length);
    for (; simulator.cycle < cycles; simulator.step(), around.step()) {
      for (const input of inputs) input.set(probes.get(`network.router[4].${input.path}`)?.getBig() as bigint);
    }
    return null;
  };
  return { simulator, drive };
}

/** Every arrival is compared with the emulator's, so Verilog that passes the bench agrees with that too. */
export function meshBench(traffic: TrafficPlan, cycles: number): Bench {
  const driver = new MeshDriver(rtlNetworkOf(traffic));
  return {
    simulator: driver.simulator as Simulator,
    drive: (): string | null => checkRouter(driver, traffic, cycles).mismatch,
  };
}

/** It needs no inputs, so only its totals at the end are recorded. */
export function loadedMeshBench({ layout, parameters }: RtlNetwork, load: number, cycles: number): Bench {
  const simulator = new Simulator(loadedMesh(layout.width, layout.height, load, parameters)) as Simulator;
  const drive = (): null => {
    simulator.step(cycles);
    return null;
  };
  return { simulator, drive };
}

export function pipelineBench(check: PipelineCheck): Bench {
  const drive = (): string | null => {
    const { mismatch } = check.run();
    check.rtl.readOut();
    return mismatch;
  };
  return { simulator: check.rtl.simulator as Simulator, drive };
}
