import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readBookSimConfig } from '../../src/formats/booksim/config.ts';
import { planOf } from '../machine/traffic/support.ts';
import { scratchFolder } from '../support/tools.ts';

const path = join(scratchFolder(), 'test.cfg');
const MESH = 'topology = mesh;\nrouting_function = dor;\n';

function read(contents, ...overrides) {
  writeFileSync(path, contents);
  return readBookSimConfig([path, ...overrides], true);
}

describe('a BookSim file', () => {
  it("starts from BookSim's defaults", () => {
    expect(planOf(read('routing_function = dim_order;').settings).config).toMatchObject({
      seed: 0,
      size: '8x8',
      topology: { name: 'torus', linkCycles: 2 },
      router: { vcs: 16, bufferFlits: 8, waitForTailCredit: false, routeCycles: 1, switchAllocator: 'islip' },
      traffic: { load: [0.1], packetFlits: 1, sendToSelf: true },
      measure: { name: 'booksim', periodCycles: 1000, warmupPeriods: 3, maxPeriods: 10, latencyLimit: 500 },
    });
  });

  it.each([
    ['k=4 n=3', { size: '4x4x4' }],
    ['k=4 k=6', { size: '6x6' }],
    ['packet_size=20 injection_rate=5e-3', { 'traffic.load': 0.1 }],
    ['packet_size=20 injection_rate=.05 injection_rate_uses_flits=1', { 'traffic.load': 0.05 }],
    ['packet_size={1,5}', { 'traffic.packetFlits': 1 }],
    ['packet_size={{1,5}} packet_size_rate={{3,1}}', { 'traffic.packetFlits': '1:3,5:1', 'traffic.load': 0.2 }],
    ['packet_size={3} packet_size=7', { 'traffic.packetFlits': 3 }],
    ['traffic=hotspot({{0,1},{1,3}})', { 'pattern.nodes': '0:1,1:3', 'pattern.share': 1 }],
    ['traffic=hotspot({{0,1}})', { 'pattern.nodes': '0:1,1:1' }],
    ['traffic=hotspot({7,1})', { 'pattern.nodes': 7 }],
    ['traffic=randperm perm_seed=9', { 'pattern.seed': 9 }],
    [
      'injection_process=on_off({0.1,0.25})',
      { 'injection.offCycles': 10, 'injection.onCycles': 4, 'injection.onRate': 0 },
    ],
    ['buf_size=40 num_vcs=4', { 'router.bufferFlits': 10 }],
    ['alloc_iters=2 sw_allocator=islip(3)', { 'router.vcIterations': 1, 'router.switchIterations': 3 }],
    ['st_prepare_delay=1 credit_delay=2', { 'router.traversalCycles': 2, 'router.creditCycles': 2 }],
    ['routing_function=xy_yx', { 'routing.name': 'o1turn' }],
    ['topology=cmesh k=4 c=4 xr=2 yr=2 routing_function=dor_no_express', { size: '8x8', 'topology.linkCycles': 2 }],
    ['spec_check_cred=0 internal_speedup=1.0 output_delay=3 batch_size=5 read_reply_size=4', {}],
  ])('takes %s as BookSim does', (overrides, expected) => {
    const { settings } = read(MESH, ...overrides.split(' '));
    expect(settings).toMatchObject(expected);
    expect(planOf(settings).runs).toBe(1);
  });

  it.each([
    ['on one line', 'topology=mesh;k=4;routing_function=dor;packet_size={{1,5}};'],
    ['from Windows', '\ufefftopology = mesh;\r\nk = 4; // four\r\nrouting_function = dor;\r\npacket_size = {{1,5}};'],
    ['over several lines', 'topology\n=\nmesh\n;k = 4;;routing_function = dor; packet_size = {{1,5}}'],
    [
      'loosely',
      '/* k = 2;\n*/ Topology = "Mesh"\n# k = 3;\nk = 4.0\nrouting_function = dor;\npacket_size = { {1, 5} };',
    ],
    [
      'with semicolons inside its quotes',
      'topology = "mesh;"\nk = \'4 ;\'; routing_function = “dor;” packet_size = "{{1, 5}};"',
    ],
  ])('is read when written %s', (_, contents) => {
    expect(read(contents).settings).toEqual(read(MESH, 'k=4', 'packet_size={{1,5}}').settings);
  });

  it.each(['my  net (2).txt', '"my  net (2).txt"'])('keeps the spaces in the path %s', (written) => {
    const { settings } = read(`topology = anynet; routing_function = min; network_file = ${written} ;`);
    expect(settings['topology.file']).toBe('my  net (2).txt');
  });

  it('says what it has taken in a way that may surprise', () => {
    const { notes } = read(MESH, 'alloc_iters=2', 'stats_out=x.m', 'packet_size={3}', 'packet_size=7');
    expect(notes.join('\n')).toMatch(/beats the later 7.*\n.*stats_out.*\nalloc_iters has no effect.*islip\(2\)/);
  });

  it.each([
    ...['internal_speedup=1.7', 'output_speedup=2', 'classes=2', 'subnets=2', 'use_read_write=1', 'priority=age'],
    ...['hold_switch_for_packet=1', 'buffer_policy=shared', 'router=event', 'sim_count=3', 'sim_type=batch'],
    ...['topology=flatfly', 'routing_function=romm', 'sw_allocator=max_size', 'traffic=taper64', 'link_failures=1'],
    'vc_allocator=separable_input_first(matrix)',
  ])('refuses %s by name and line', (assignment) => {
    const named = `line 3: ${assignment.replace('=', ' = ')} would change the result`;
    expect(() => read(`${MESH}${assignment};`)).toThrow(named);
  });

  it.each([
    ['', /has no keys/],
    [`${MESH}k = ${'1'.repeat(900_000)}x;`, /needs a number/],
    ['k = 4;', /default routing_function = none names no algorithm/],
    [`${MESH}num_vc = 4;`, /line 3: BookSim has no key "num_vc". Did you mean num_vcs\?/],
    [`${MESH}\nk = ;`, /line 4: "k" has no value/],
    [`${MESH}k = 4 n = 2;`, /line 3: the value of "k" runs on/],
    [`${MESH}traffic = "uniform;\nk = 4;`, /line 3: the value of "traffic" has a quotation mark with no partner/],
    [`${MESH}traffic = uniform";`, /line 3: the value of "traffic" has a quotation mark with no partner/],
    [`${MESH}k = four;`, /line 3: k = four needs a number/],
    [`${MESH}injection_rate = 0,1;`, /injection_rate = 0,1 needs a number/],
    [`${MESH}speculative = 1; spec_check_cred = 0;`, /spec_check_cred = 0 would change/],
    [`${MESH}n = 1000000000;`, /n = 1000000000 is out of range/],
    [`${MESH}constructor = 1;`, /no key "constructor"/],
  ])('is refused with its cause (%#)', (contents, message) => {
    expect(() => read(contents)).toThrow(message);
  });
});
