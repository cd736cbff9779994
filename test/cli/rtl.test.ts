import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { manymips, scratchFolder } from '../support/tools.ts';

const cwd = scratchFolder();
/** With no compiler and no Verilog tool. */
const bare = { cwd, env: { ...process.env, PATH: '' } };
const rtl = (line) => manymips(['rtl', ...line.split(' ')], bare);

describe('rtl check', () => {
  it("compares every flit of a program's packet log, those to off-chip memory too", () => {
    const run = manymips('run --json -n 4 --packet-log log.csv stream-stencil 16 1'.split(' '), bare);
    const { network, config } = JSON.parse(run.stdout);
    const { stdout } = rtl(
      `check --json --size 2x2 --router ibr3 --trace log.csv --set trace.controllers=${config.offchip.controllers}`,
    );
    expect(JSON.parse(stdout)).toMatchObject({ status: 'ok', packets: network.packets, flits: network.flits });
  });

  it('fails if the emulator has another allocator', () => {
    const { status, stdout } = rtl('check --size 2x2 --load 0.6 --against router.switchAllocator=input-first');
    expect([status, stdout]).toEqual([1, expect.stringMatching(/^FAILED.*\n {2}in cycle \d+, terminal \d+ gets/)]);
  });
});

describe('rtl emit', () => {
  it('writes the pipeline with its program, a test bench and waveforms', () => {
    expect(rtl('emit pipeline --out cpu --vcd quicksort 4').status).toBe(0);
    const listed = readFileSync(join(cwd, 'cpu', 'pipeline.f'), 'utf8')
      .trim()
      .split('\n');
    const others = ['pipeline.f', 'pipeline.memory.hex', 'pipeline.vcd', 'pipeline_tb.hex'];
    expect(readdirSync(join(cwd, 'cpu')).sort()).toEqual([...listed, ...others].sort());
    expect(listed).toContain('pipeline_tb.v');
  });

  it.each([
    ['emit ruoter --out x', /Did you mean router/],
    ['emit counter --out x --load 0.3', /--load has no meaning for the counter/],
  ])('refuses %s', (line, message) =>
    expect(rtl(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) }),
  );
});

it('reproduce rtl-modeling works without any tool, and says what it left out', () => {
  const { claims } = JSON.parse(manymips(['reproduce', '--quick', '--json', 'rtl-modeling'], bare).stdout);
  expect(claims[0].note).toMatch(/Left out.*Icarus.*Verilator.*Yosys/);
  expect(claims.slice(0, 4).map(({ verdict }) => verdict)).toEqual(['holds', 'holds', 'holds', 'holds']);
});
