// Chapter 3 of Sato's thesis: one description of hardware that both simulates and becomes Verilog. Nothing here is a
// sweep, so the work is done as the claims are made.
import { sumOf } from '../../base/numbers.ts';
import { grouped, listed } from '../../base/text.ts';
import { THESIS_ROUTER } from '../../rtl/designs/router/parameters.ts';
import { router } from '../../rtl/designs/router/router.ts';
import { toVerilog } from '../../rtl/index.ts';
import type { Files } from '../../rtl/verilog/design.ts';
import type { Plot } from '../report/blocks.ts';
import { type Bench, counterBench, decoderBench, meshBench, pipelineBench, xorshiftBench } from '../rtl/benches.ts';
import { MeshDriver } from '../rtl/mesh-driver.ts';
import { rtlNetworkOf, syntheticPlan, THESIS_LOAD } from '../rtl/network-match.ts';
import { PipelineCheck, quicksortLaunch } from '../rtl/pipeline-check.ts';
import { checkRouter } from '../rtl/router-check.ts';
import {
  hasTool,
  inIcarus,
  lint,
  recorded,
  simulate,
  synthesise,
  type Tool,
  type ToolReport,
} from '../rtl/verilog-tools.ts';
import { atMost, type Claim, constant, near, type Study } from './study.ts';

const SMALL_CYCLES = 1000;
/** Icarus is slow, so what it runs is small. */
const ICARUS = { size: '3x3', cycles: 300, items: 32 };

const TOOLS: Readonly<Record<Tool, string>> = {
  iverilog: 'Icarus Verilog',
  verilator: "Verilator's lint",
  yosys: 'Yosys',
};

function scale(quick: boolean): { sides: number[]; cycles: number } {
  return quick ? { sides: [2, 4], cycles: 2000 } : { sides: [2, 4, 8, 12], cycles: 50_000 };
}

/** Holds if nothing has failed. */
function noneOf(claim: string, paper: string, failures: readonly (string | null)[], note: string): Claim {
  const found = failures.filter((failure) => failure !== null);
  return atMost({ claim, paper, measured: found.length, most: 0, unit: ' failures', note, cause: found[0] });
}

function leftOut(): string {
  const missing = (Object.keys(TOOLS) as Tool[]).filter((tool) => !hasTool(tool));
  if (missing.length === 0) return '';
  return ` Left out: the checks with ${listed(missing.map((tool) => TOOLS[tool]))}. Install ${listed(missing)} for them.`;
}

const smallBenches = (): Bench[] => [counterBench, decoderBench, xorshiftBench].map((bench) => bench(SMALL_CYCLES));

/** The cycles that one flit takes from one end of a row of routers to the other, in the RTL alone. */
function loneFlitCycles(routers: number): number {
  const driver = new MeshDriver(rtlNetworkOf(syntheticPlan({ size: `${routers}x1` })));
  driver.offer({ serial: 0, cycle: 0, source: 0, destination: routers - 1, flits: 1 });
  while (driver.arrivalAt(routers - 1) === undefined && driver.simulator.cycle < SMALL_CYCLES) driver.step();
  return driver.simulator.cycle;
}

function routerClaims(quick: boolean): Claim[] {
  const { sides, cycles } = scale(quick);
  const verdicts = sides.map((side) => {
    const plan = syntheticPlan({ size: `${side}x${side}`, 'traffic.load': THESIS_LOAD });
    return checkRouter(new MeshDriver(rtlNetworkOf(plan)), plan, cycles);
  });
  const flits = sumOf(verdicts, (verdict) => verdict.flits);
  return [
    near({
      claim: 'A hop through the router is RC, VA, SA and ST, with no link stage',
      paper: 4,
      measured: loneFlitCycles(3) - loneFlitCycles(2),
      within: 0,
      unit: ' cycles',
      note: 'What one more router adds to the way of a lone flit, in the RTL.',
    }),
    noneOf(
      "The RTL mesh delivers every flit in the same cycle as the emulator's network",
      'not compared',
      verdicts.map(({ mismatch }) => mismatch),
      `${grouped(flits)} flits are compared, with their VCs and data.`,
    ),
  ];
}

function pipelineClaims(): Claim[] {
  const { mismatch, instructions, cycles } = new PipelineCheck(quicksortLaunch([])).run();
  const parts = `${grouped(instructions)} instructions and ${grouped(cycles - instructions)} stalls`;
  return [
    noneOf(
      "The pipeline sorts 1,024 reversed items, and ends as the emulator's core does",
      'it sorts them',
      [mismatch],
      'The memory, the registers and the output are compared.',
    ),
    near({
      claim: 'The sort takes about 5 million cycles',
      paper: 5,
      measured: cycles / 1e6,
      within: 1,
      unit: ' million',
      note: `They are ${parts}.`,
      cause:
        'The thesis gives neither its program nor its compiler. Here each of the 523,776 comparisons stalls three times: once after its load, and once before each of two branches.',
    }),
  ];
}

function sizeClaim(files: Files): Claim {
  const lines = Object.values(files)
    .flatMap((text) => text.split('\n'))
    .filter((line) => line !== '');
  const ports = lines.filter((line) => /^\s*(input |output |\.\w+\(|wire )/.test(line) && !line.includes('='));
  return near({
    claim: "The router's Verilog has about 900 lines",
    paper: 878,
    measured: lines.length,
    within: 300,
    unit: ' lines',
    cause: `${grouped(ports.length)} of the lines declare or connect ports, since every field of a record and every item of an array has its own. The thesis packs an array into one vector.`,
  });
}

function problem({ passed, log }: ToolReport): string | null {
  return passed ? null : log.split('\n')[0];
}

function toolClaims(routerFiles: Files, quick: boolean): Claim[] {
  const sort = (): PipelineCheck => new PipelineCheck(quicksortLaunch([String(ICARUS.items)]));
  const inVerilog = (bench: Bench): string | null => {
    const { files, mismatch } = recorded(bench);
    return mismatch ?? problem(simulate(inIcarus(files)));
  };
  const pipelineFiles = toVerilog(sort().rtl.simulator.module);
  const { 'pipeline.v': _, ...coreFiles } = pipelineFiles;
  const claims: Record<Tool, () => Claim> = {
    iverilog: (): Claim =>
      noneOf(
        'The Verilog behaves as the description does',
        'it is simulated in its place',
        [
          ...smallBenches(),
          meshBench(syntheticPlan({ size: ICARUS.size, 'traffic.load': THESIS_LOAD }), ICARUS.cycles),
          pipelineBench(sort()),
        ].map(inVerilog),
        `Icarus Verilog runs the three small designs, a ${ICARUS.size} mesh for ${ICARUS.cycles} cycles against the emulator's arrivals, and a sort of ${ICARUS.items} items.`,
      ),
    verilator: (): Claim =>
      noneOf(
        "Verilator's lint is clean",
        'not tried',
        [routerFiles, pipelineFiles].map(lint).map(problem),
        'With -Wall, on the router and the pipeline.',
      ),
    yosys: (): Claim =>
      noneOf(
        'Yosys synthesises the Verilog with no latch',
        'not tried',
        [synthesise(routerFiles, quick ? 'cells' : 'gates'), synthesise(coreFiles, 'cells')].map(problem),
        `The core goes down to cells such as adders and memories, and the router ${quick ? 'likewise' : 'to gates'}.`,
      ),
  };
  return (Object.keys(claims) as Tool[]).filter(hasTool).map((tool) => claims[tool]());
}

export const rtlModeling: Study<never> = {
  name: 'rtl-modeling',
  summary: 'RTL in the host language: a router and a pipeline, against the emulator and as Verilog',
  paper: 'Sato, "Design of a Manycore Processor on a Novel RTL Modeling Method", chapter 3',
  method(quick): string {
    const { sides, cycles } = scale(quick);
    const meshes = `Meshes of ${listed(sides.map((side) => `${side}x${side}`))} routers get uniform traffic at ${THESIS_LOAD}`;
    return `The designs are described with manymips/rtl. ${meshes} for ${grouped(cycles)} cycles, in packets of 4 flits. A router has 4 VCs of 4 flits, and a packet keeps its VC.${leftOut()}`;
  },
  experiments: (): Record<never, never> => ({}),
  claims(_, quick): Claim[] {
    const routerFiles = toVerilog(router(THESIS_ROUTER));
    const speed = 'VCS is a commercial simulator. "npm run bench" compares ours with Icarus Verilog and Verilator.';
    return [
      noneOf(
        'The counter, the decoder and Xorshift128 simulate correctly',
        'they are its examples',
        smallBenches().map(({ drive }) => drive()),
        `Each is compared with arithmetic for ${grouped(SMALL_CYCLES)} cycles.${leftOut()}`,
      ),
      ...routerClaims(quick),
      ...pipelineClaims(),
      ...toolClaims(routerFiles, quick),
      sizeClaim(routerFiles),
      constant({
        claim: 'On one thread, the mesh simulates more slowly than in Synopsys VCS',
        paper: '1.5 to 2 times',
        note: speed,
      }),
      constant({
        claim: 'On 16 threads, it simulates faster than in VCS',
        paper: '1.8 to 5 times',
        note: 'Our simulator uses one thread.',
      }),
      constant({ claim: 'The pipeline simulates faster than in VCS', paper: 'about 3 times', note: '' }),
    ];
  },
  plots: (): Plot[] => [],
};
