// Waveforms in the value change dump format of IEEE 1364, which GTKWave and Surfer show.
import { groupBy } from '../../base/text.ts';
import { vcdCode } from '../../base/vcd-codes.ts';
import { flatName } from '../verilog/names.ts';
import type { Probe, Simulator, Watcher } from './simulator.ts';

const HALF_CYCLE_NS = 5;

const CLOCK = vcdCode(0);

interface Trace {
  readonly probe: Probe;
  readonly code: string;
  shown?: bigint;
}

/** Instances, arrays of records and records all become scopes. */
function declarations(name: string, traces: readonly Trace[], depth: number): string[] {
  const partsOf = ({ probe }: Trace): string[] => probe.path.split('.').slice(depth).map(flatName);
  const groups = groupBy(traces, (trace) => (partsOf(trace).length > 1 ? partsOf(trace)[0] : undefined));
  const own = (groups.get(undefined) ?? []).map(
    (trace) => `$var wire ${trace.probe.width} ${trace.code} ${partsOf(trace)[0]} $end`,
  );
  const inner = [...groups].flatMap(([scope, within]) =>
    scope === undefined ? [] : declarations(scope, within, depth + 1),
  );
  return [
    `$scope module ${name} $end`,
    ...(depth === 0 ? [`$var wire 1 ${CLOCK} clk $end`] : []),
    ...own,
    ...inner,
    '$upscope $end',
  ];
}

export interface VcdOptions {
  /** Without these, all are dumped. */
  readonly signals?: readonly Probe[];
  /** The dump ends by itself after so many. */
  readonly cycles?: number;
}

/** Dumps a simulation from now on. A cycle lasts 10 ns, and begins with the rising edge that made its state. */
export class VcdWriter implements Watcher {
  readonly everyCycle: boolean = true;
  private readonly traces: Trace[];
  private readonly endCycle: number;

  /** `write` gets the text, piece by piece. */
  constructor(
    private readonly simulator: Simulator,
    private readonly write: (text: string) => unknown,
    { signals = simulator.signals(), cycles = Number.POSITIVE_INFINITY }: VcdOptions = {},
  ) {
    this.endCycle = simulator.cycle + cycles;
    this.traces = signals.map((probe, index) => ({ probe, code: vcdCode(index + 1) }));
    const header = declarations(simulator.module.name, this.traces, 0);
    write(['$version manymips $end', '$timescale 1ns $end', ...header, '$enddefinitions $end\n'].join('\n'));
    simulator.watchers.add(this);
  }

  sample(): void {
    const time = 2 * HALF_CYCLE_NS * this.simulator.cycle;
    let text = `#${time}\n${time === 0 ? 0 : 1}${CLOCK}\n`;
    for (const trace of this.traces) {
      const value = trace.probe.getBig();
      if (value === trace.shown) continue;
      trace.shown = value;
      text += trace.probe.width === 1 ? `${value}${trace.code}\n` : `b${value.toString(2)} ${trace.code}\n`;
    }
    this.write(`${text}#${time + HALF_CYCLE_NS}\n0${CLOCK}\n`);
    if (this.simulator.cycle + 1 >= this.endCycle) this.simulator.watchers.delete(this);
  }

  /** Dumps the present cycle, and no later one. */
  close(): void {
    if (this.simulator.watchers.delete(this)) this.sample();
  }
}
