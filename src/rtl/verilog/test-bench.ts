// Records what a host test bench does at the ports, and writes a Verilog one that does the same and expects the same.
import { sum } from '../../base/numbers.ts';
import { formatBytes } from '../../base/setting-types.ts';
import { RtlError } from '../errors.ts';
import { leavesOf } from '../graph/bundles.ts';
import type { Port, Simulator, Watcher } from '../sim/simulator.ts';
import { type Files, sourceFile, writeDesign } from './design.ts';
import { range } from './expressions.ts';
import { indented, paragraphs, separated } from './layout.ts';
import type { Face } from './module-writer.ts';
import { Names } from './names.ts';

const CYCLE_BITS = 48;
const MOST_BYTES = 2 ** 28;

/** Each call of `step` makes a row: its cycle, the inputs, and the outputs before its first edge. */
export class TestBench implements Watcher {
  readonly everyCycle: boolean = false;
  private readonly ports: Port[];
  private readonly rows: string[] = [];

  constructor(private readonly simulator: Simulator) {
    if (simulator.cycle > 0)
      throw new RtlError(`${simulator.module.name} has run already. Make the TestBench before the first step.`);
    this.ports = leavesOf<Port>(simulator.ports as unknown as Port[]);
    simulator.watchers.add(this);
  }

  sample(): void {
    const row = this.row();
    if (this.rows.push(row) * row.length <= MOST_BYTES) return;
    const size = `more than ${formatBytes(MOST_BYTES)} by cycle ${this.simulator.cycle}`;
    throw new RtlError(`the test bench of ${this.simulator.module.name} would take ${size}. Record fewer cycles.`);
  }

  /**
   * The design's files, and the bench up to the present cycle. NAME_tb is the top module. It makes the clock for
   * NAME_check, which holds the design and has no delay in it, and which reads the rows from NAME_tb.hex.
   */
  files(): Files {
    const { files, top, names } = writeDesign(this.simulator.module);
    const [bench, check] = [names.claim(`${top.name}_tb`), names.claim(`${top.name}_check`)];
    const clock = ["reg clk = 1'b0;", 'always #5 clk <= ~clk;', `${check} check (.clk(clk));`];
    return {
      ...files,
      [`${check}.v`]: sourceFile(this.checker(check, top, `${bench}.hex`)),
      [`${bench}.v`]: sourceFile([`module ${bench};`, ...indented(clock), 'endmodule\n'].join('\n')),
      [`${bench}.hex`]: `${[...this.rows, this.row()].join('\n')}\n`,
    };
  }

  /** Each field takes whole hexadecimal digits, so that a person can read it. */
  private row(): string {
    const field = (value: bigint, width: number): string => value.toString(16).padStart(Math.ceil(width / 4), '0');
    const fields = this.ports.map((port) => field(port.getBig(), port.width));
    return [field(BigInt(this.simulator.cycle), CYCLE_BITS), ...fields].join('_');
  }

  private checker(name: string, top: Face, rowFile: string): string {
    const { ports, rows } = this;
    const inputs = this.simulator.module.inputs.length;
    const names = new Names();
    for (const own of ['clk', 'rows', 'row', 'next', 'cycle']) names.claim(own);
    const wires = top.ports.map((port) => names.claim(port));
    const digits = ports.map(({ width }) => 4 * Math.ceil(width / 4));
    const portBits = sum(digits);
    let low = portBits;
    const fields = ports.map(({ width }, port) => {
      low -= digits[port];
      return `row[${low + width - 1}:${low}]`;
    });
    const cycleField = `[${portBits + CYCLE_BITS - 1}:${portBits}]`;
    const connections = [
      ...(top.isClocked ? ['.clk(clk)'] : []),
      ...top.ports.map((port, index) => `.${port}(${wires[index]})`),
    ];
    const comparisons = ports.slice(inputs).flatMap(({ path }, output) => {
      const [wire, field] = [wires[inputs + output], fields[inputs + output]];
      const report = `"FAIL: in cycle %0d, ${path} is 'h%h and should be 'h%h", cycle, ${wire}, ${field}`;
      return [`if (${wire} !== ${field}) $fatal(1, ${report});`];
    });
    const verdict = [
      ...[...comparisons, `if (next == ${rows.length + 1}) begin`].map((line, index) =>
        index === 0 ? line : `else ${line}`,
      ),
      ...indented([`$display("PASS: ${top.name} gave the expected outputs for %0d cycles", cycle);`, '$finish;']),
      'end',
    ];
    const edge = [
      `if (cycle == row${cycleField}) begin`,
      ...indented(verdict),
      'end',
      `if (next <= ${rows.length} && cycle + 1 == rows[next]${cycleField}) begin`,
      ...indented(['row <= rows[next];', 'next <= next + 1;']),
      'end',
      'cycle <= cycle + 1;',
    ];
    const body = paragraphs([
      [
        '// A row holds a cycle, the inputs from then on, and the outputs that are expected in it.',
        `reg ${range(portBits + CYCLE_BITS)}rows [0:${rows.length}];`,
        `reg ${range(portBits + CYCLE_BITS)}row;`,
        `reg ${range(CYCLE_BITS)}cycle = 0;`,
        'integer next = 1;',
      ],
      ['initial begin', ...indented([`$readmemh("${rowFile}", rows);`, 'row = rows[0];']), 'end'],
      ports.map(({ width }, port) => `wire ${range(width)}${wires[port]}${port < inputs ? ` = ${fields[port]}` : ''};`),
      [`${top.name} ${names.claim('dut', top.names)} (`, ...indented(separated(connections)), ');'],
      ['always @(posedge clk) begin', ...indented(edge), 'end'],
    ]);
    return [`module ${name} (input wire clk);`, ...indented(body), 'endmodule\n'].join('\n');
  }
}
