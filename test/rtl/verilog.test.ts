import { expect, it } from 'vitest';
import {
  counterBench,
  decoderBench,
  meshBench,
  pipelineBench,
  routerBench,
  xorshiftBench,
} from '../../src/experiments/rtl/benches.ts';
import { rtlNetworkOf, syntheticPlan } from '../../src/experiments/rtl/network-match.ts';
import { PipelineCheck, quicksortLaunch } from '../../src/experiments/rtl/pipeline-check.ts';
import { inIcarus, lint, recorded, simulate, synthesise } from '../../src/experiments/rtl/verilog-tools.ts';
import { counter, decoder, xorshift } from '../../src/rtl/designs/basics.ts';
import { core } from '../../src/rtl/designs/pipeline/core.ts';
import { loadedMesh } from '../../src/rtl/designs/router/loaded-mesh.ts';
import { THESIS_ROUTER } from '../../src/rtl/designs/router/parameters.ts';
import { router } from '../../src/rtl/designs/router/router.ts';
import { assign, module, Simulator, TestBench, toVerilog } from '../../src/rtl/index.ts';
import { RESERVED_WORDS } from '../../src/rtl/verilog/names.ts';
import { choices } from '../support/random.ts';
import { describeWith } from '../support/tools.ts';
import { randomDesign } from './random-designs.ts';

const PASSED = { passed: true, log: expect.stringMatching(/^PASS/) };
const CLEAN = { passed: true, log: '' };
const SPECULATING = rtlNetworkOf(
  syntheticPlan({ 'router.name': 'ibr3', 'router.vcs': 3, 'router.bufferFlits': 3 }),
).parameters;
const sort = (items) => new PipelineCheck(quicksortLaunch([`${items}`]), { 'memory.bytes': '32KB' });

/** Every reserved word is a port, and keywords and names that collide are everything else. */
function awkwardlyNamed() {
  const words = [...RESERVED_WORDS, 'clk', 'a_0', 'wire_', 'rows', 'dut', 'unused'];
  const inner = (name, width) =>
    module(name, { inputs: { input: 1 }, outputs: { output: 1 } }, (io, m) => {
      const [reg, ram] = [m.register('reg', width), m.memory('table', { words: 2, width })];
      ram.write(io.input, m.name('begin', reg.add(1)));
      reg.set(ram.read(1));
      io.output.assign(reg.bit(0));
    });
  const inputs = { ...Object.fromEntries(words.map((word) => [word, 1])), a: [1] };
  return module('module', { inputs, outputs: { t1: [1, 1, 1] } }, (io, m) => {
    const parts = [
      m.instance('t2', inner('always', 2)),
      m.instance('row', inner('always', 3)),
      m.instance('x', inner('Always', 2)),
    ];
    assign(
      parts.map(({ input }) => input),
      [io.wire, io.clk, io.a[0].xor(io.a_0)],
    );
    assign(
      io.t1,
      parts.map(({ output }) => output),
    );
  });
}

it('keeps the hierarchy and the names, and writes a module once however often it is used', () => {
  const files = toVerilog(router(THESIS_ROUTER));
  const modules =
    'buffers credits input_port round_robin_4 round_robin_5 route_unit router switch_allocator vc_allocator';
  expect(Object.keys(files).sort().join(' ').replaceAll('.v', '')).toBe(modules);
  expect(files['router.v']).toContain('input  wire [31:0] link_in_2_flit_data,');
  expect(files['router.v'].match(/^ {2}input_port input_\d \(/gm)).toHaveLength(5);
  expect(toVerilog(counter)['counter.v']).toContain("always @(posedge clk) begin\n    count <= count + 8'd1;\n  end");
});

it("gives Marsaglia's first numbers from Xorshift128", () => {
  const simulator = new Simulator(xorshift);
  simulator.ports.enable.set(1);
  expect([1, 2, 3].map(() => simulator.step() ?? simulator.ports.out.get())).toEqual([
    3701687786, 458299110, 2500872618,
  ]);
});

describeWith(['iverilog'], 'in Icarus Verilog', () => {
  it.each([
    ['the counter', () => counterBench(600)],
    ['the decoder', () => decoderBench(8)],
    ['Xorshift128', () => xorshiftBench(600)],
    [
      "the thesis's mesh, as in the emulator,",
      () => meshBench(syntheticPlan({ size: '3x2', 'traffic.load': 0.6 }), 150),
    ],
    ['a speculating router', () => routerBench(SPECULATING, 150)],
    ["the pipeline, to the last word of the emulator's memory,", () => pipelineBench(sort(24))],
  ])('%s runs as in TypeScript', (_, bench) => {
    const { files, mismatch } = recorded(bench());
    expect(mismatch).toBeNull();
    expect(simulate(inIcarus(files))).toEqual(PASSED);
  });

  it('random hardware runs as arithmetic says', () => {
    const { wrong, files } = randomDesign(choices(3).below, 5)(25, [{}]);
    expect(wrong).toEqual([]);
    expect(simulate(inIcarus(files))).toEqual(PASSED);
  });

  it('a test bench fails, with the cycle and the port, if the design is changed', () => {
    const { files } = recorded(counterBench(300));
    files['counter.v'] = files['counter.v'].replace("count + 8'd1", "count == 8'd200 ? 8'd0 : count + 8'd1");
    expect(simulate(inIcarus(files))).toEqual({
      passed: false,
      log: expect.stringContaining("in cycle 201, out is 'h00 and should be 'hc9"),
    });
  });

  it('keywords are legal names', () => {
    const simulator = new Simulator(awkwardlyNamed());
    const bench = new TestBench(simulator);
    simulator.ports.wire.set(1);
    simulator.step(2);
    expect(simulator.ports.t1.map((port) => port.get())).toEqual([1, 0, 0]);
    expect(simulate(inIcarus(bench.files()))).toEqual(PASSED);
  });
});

describeWith(['verilator'], "Verilator's lint", () => {
  it.each([
    ['the counter', () => counter],
    ['the decoder', () => decoder],
    ['a mesh, with its terminals and generators', () => loadedMesh(2, 1, 0.2, THESIS_ROUTER)],
    ['a speculating router', () => router(SPECULATING)],
    ['a router without VCs', () => router({ ...THESIS_ROUTER, vcs: 1, bufferFlits: 1, keepsVc: false })],
    ['the pipeline', () => sort(1).rtl.simulator.module],
    ['keywords as names', awkwardlyNamed],
  ])('is clean on %s', (_, design) => expect(lint(toVerilog(design()))).toEqual(CLEAN));

  it('is not clean on a width mismatch', () => {
    expect(
      lint({ 'counter.v': toVerilog(counter)['counter.v'].replace('out = count', 'out = count[3:0]') }).passed,
    ).toBe(false);
  });
});

describeWith(['yosys'], 'Yosys', () => {
  it.each([
    ['the router', () => router(THESIS_ROUTER), 'gates'],
    ['a speculating router', () => router({ ...SPECULATING, vcs: 2 }), 'cells'],
    [
      'the core',
      () => core({ entry: 0x10000, stackPointer: 0x20000, memory: { start: 0x10000, end: 0x20000 } }),
      'cells',
    ],
    ['keywords as names', awkwardlyNamed, 'gates'],
  ])('synthesises %s with no latch', (_, design, depth) =>
    expect(synthesise(toVerilog(design()), depth)).toEqual(CLEAN),
  );

  it.each(['gates', 'cells'])('would find a latch among the %s', (depth) => {
    const latch = 'module latch(input a, input b, output reg c); always @* if (a) c = b; endmodule';
    expect(synthesise({ 'latch.v': latch }, depth)).toEqual({
      passed: false,
      log: expect.stringContaining('selection is not empty'),
    });
  });
});
