import fc from 'fast-check';
import stringWidth from 'string-width';
import { describe, expect, it } from 'vitest';
import { filterOf } from '../../src/dashboard/filter.ts';
import { neighbour } from '../../src/dashboard/maps/floor.ts';
import { FloorPlan } from '../../src/dashboard/maps/floor-plan.ts';
import { drawNodeMap } from '../../src/dashboard/maps/heat-maps.ts';
import { drawLinkMap } from '../../src/dashboard/maps/link-map.ts';
import { Canvas } from '../../src/dashboard/screen/canvas.ts';
import { Screen } from '../../src/dashboard/screen/cells.ts';
import { compact, parseCount } from '../../src/dashboard/screen/numbers.ts';
import { DOINGS } from '../../src/dashboard/screen/theme.ts';
import { prose } from '../../src/dashboard/screen/widgets.ts';
import { portTable } from '../../src/dashboard/views/ports.ts';
import { TrafficSubject } from '../../src/dashboard/worker/traffic-subject.ts';
import { Doing } from '../../src/debug/doing.ts';
import { builtInNetworkDesigns } from '../../src/noc/designs.ts';
import { HOLDS } from '../../src/noc/inspection.ts';
import { plan } from '../noc/support.ts';

function drawn(columns, rows, paint, unicode = true) {
  const screen = new Screen(columns, rows, { colour: false, unicode });
  paint(new Canvas(screen));
  const rowOf = (y) => screen.codes.subarray(y * columns, (y + 1) * columns).filter((code) => code !== 0);
  return Array.from({ length: rows }, (_, y) => String.fromCodePoint(...rowOf(y)));
}

const topologyOf = (name, nodes) => plan({ 'topology.name': name }, { minNodes: nodes }).topology;

const frameOf = ({ routers, links, terminals }, loadOf) => ({
  flits: [],
  linkLoads: links.map(loadOf),
  holds: new Float64Array(HOLDS.length * routers.length),
  buffered: new Int32Array(routers.length),
  sent: new Float64Array(terminals.length),
  received: new Float64Array(terminals.length),
});

const STEPS = [-1, 1].flatMap((by) => [
  [by, 0],
  [0, by],
]);

describe('a canvas', () => {
  it('keeps any text inside its rectangle, and free of control characters', () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab \x1b\x07\x9b\n\r\u202e\u0301\u2028漢😀é') });
    const property = fc.property(text, text, fc.nat(9), (first, second, x) => {
      const [line] = drawn(12, 1, (canvas) => {
        canvas.fill('|');
        canvas.part(1, 0, 10).text(0, 0, first);
        canvas.part(1, 0, 10).text(x, 0, second);
      });
      expect(line).toMatch(/^\|[^\p{C}\p{Zl}]*\|$/u);
      expect(stringWidth(line)).toBe(12);
    });
    fc.assert(property, { seed: 1 });
  });

  it('keeps the start and the conclusion of an explanation that is too long', () => {
    const story = ['first aaaa bbbb cccc', 'middle', 'more', 'last words'].map((text) => [text, {}]);
    const linesIn = (rows) => drawn(6, rows, (canvas) => prose(canvas, story)).map((line) => line.trim());
    expect(linesIn(7)).toEqual(['first', 'aaaa', 'bbbb', 'cccc', '…', 'last', 'words']);
    expect(linesIn(4)).toEqual(['first', 'aaaa …', 'last', 'words']);
  });

  it('has only ASCII where the terminal has', () => {
    expect(drawn(6, 1, (canvas) => canvas.text(0, 0, '╭─→é漢'), false)).toEqual(['+->?? ']);
  });
});

describe('the maps', () => {
  it('show one stalled core among 4,096 in the least room', () => {
    const { nodes } = new FloorPlan(topologyOf('mesh', 4096));
    const marks = { palette: DOINGS, markOf: (node) => (node === 41 * 64 + 21 ? Doing.Stalled : Doing.Computing) };
    const lines = drawn(32, 16, (canvas) => drawNodeMap(canvas, nodes, marks, 0));
    expect(lines[10]).toBe(`${'#'.repeat(10)}!${'#'.repeat(21)}`);
    expect(lines.join('').replaceAll('#', '')).toBe('X!');
  });

  it.each(builtInNetworkDesigns.topologies.names.filter((name) => name !== 'graph'))(
    'give every node of a %s a place, and every link a mark',
    (name) => {
      const topology = topologyOf(name, 16);
      const floorPlan = new FloorPlan(topology);
      expect(new Set(floorPlan.nodes.cells.map(({ x, y }) => `${x},${y}`)).size).toBe(16);
      for (const [link, { from }] of topology.links.entries()) {
        const frame = frameOf(topology, (_, other) => Number(other === link));
        const cursor = floorPlan.routers.cells.findIndex(
          (cell) => `${cell.x},${cell.y}` !== `${floorPlan.routers.cells[from].x},${floorPlan.routers.cells[from].y}`,
        );
        expect(drawn(40, 20, (canvas) => drawLinkMap(canvas, floorPlan, frame, cursor)).join('')).toMatch(/@|100%/);
      }
    },
  );

  it('draw a fat tree as rows in which every router has a place that the cursor reaches', () => {
    const topology = topologyOf('fat-tree', 64);
    const { routers, twigs } = new FloorPlan(topology);
    expect(routers.cells.map(({ y }) => y)).toEqual(topology.ranks.map((rank) => 3 - rank));
    expect(twigs.every(({ from, to }) => Math.abs(from.x - to.x) <= 1.5)).toBe(true);
    const reached = new Set([0]);
    for (const router of reached) for (const step of STEPS) reached.add(neighbour(routers, router, ...step));
    expect(reached.size).toBe(topology.routers.length);
  });

  it('take a link of a graph round a router that it does not join', () => {
    const links = [
      [0, 1],
      [1, 2],
      [0, 2],
    ];
    const positions = [0, 1, 2].map((x) => [x, 0]);
    const { topology } = plan({ 'topology.name': 'graph', 'topology.links': links, 'topology.positions': positions });
    const frame = frameOf(topology, ({ from, to }) => Number(from === 0 && to === 2));
    const lines = drawn(24, 9, (canvas) => drawLinkMap(canvas, new FloorPlan(topology), frame, 0));
    expect(lines.find((line) => line.includes('1'))).toMatch(/0[@.]\.+1\.+[@.]2/);
    expect(lines.join('\n')).toContain('@@@@');
  });

  it('show the one router that stays awake among 4,096', () => {
    const topology = topologyOf('mesh', 4096);
    const asleep = Float64Array.from(topology.routers, (_, router) => (router === 41 * 64 + 21 ? 0.05 : 1));
    const frame = frameOf(topology, () => 0);
    const lines = drawn(32, 16, (canvas) => drawLinkMap(canvas, new FloorPlan(topology), frame, 0, asleep));
    expect(lines.join('').replaceAll('Z', '')).toBe('X#');
  });

  it('lay the tiers of a stack side by side, and fold a ring', () => {
    const stack = new FloorPlan(plan({ size: '2x2x2' }).topology);
    expect(stack.nodes.cells[7]).toEqual({ x: 4, y: 1 });
    expect(neighbour(stack.nodes, 1, 1, 0)).toBe(4);
    expect(new FloorPlan(topologyOf('ring', 16))).toMatchObject({ isTiled: true, nodes: { columns: 4, rows: 4 } });
  });
});

describe("a router's table of ports", () => {
  /** Of the middle router of a busy chip. */
  function tableOf(settings, width = 110, rows = 30) {
    const subject = new TrafficSubject({ settings: { size: '3x3', 'traffic.load': '0.9', ...settings } });
    subject.runUntil(150, () => false);
    const router = subject.network.router(4);
    const table = portTable(subject.scene, router, 150, width, rows);
    return { router, text: drawn(width, table.rows, table.draw).join('\n'), held: subject.network.bufferedFlits()[4] };
  }

  it.each(['ibr3', 'single-cycle', 'dynamic-voq', 'link-sharing', 'vc-steal', 'merged-buffer'])(
    'of %s shows every flit, in the least room too',
    (name) => {
      const { text, held, router } = tableOf({ 'router.name': name }, 76, 13);
      const shown = [...text.matchAll(/:[━· ]*(\d+)\//g)].map(([, flits]) => Number(flits));
      expect(shown.reduce((sum, flits) => sum + flits)).toBe(held);
      expect(held).toBeGreaterThan(0);
      for (const { vcs, store } of router.ports) {
        expect(vcs.filter(({ flits, slots }) => flits > slots)).toEqual([]);
        if (store !== undefined) expect(store.taken).toBeLessThanOrEqual(store.slots);
      }
    },
  );

  it('names each virtual output queue by the output that its packets take', () => {
    const queues = tableOf({ 'router.name': 'multi-voq' }).router.ports.flatMap(({ vcs }) => vcs);
    const routed = queues.filter(({ front }) => typeof front?.output === 'number');
    expect(routed.length).toBeGreaterThan(2);
    for (const { name, front } of routed) expect(name).toMatch(new RegExp(`^→${front.output}[ab]$`));
  });

  it('marks the VCs that sleep', () => {
    const { text } = tableOf({ 'power.gating': 'naive', 'traffic.load': '0.0001' });
    expect(text.match(/:z{8} 0\/8z/g)).toHaveLength(5 * 4);
  });
});

describe('what users type and read', () => {
  it.each([
    ['12,000', 12_000],
    ['1.5M', 1_500_000],
    ['2e3', 2000],
    ['-1', undefined],
    ['1e99', undefined],
    ['', undefined],
  ])('reads the count %j', (text, count) => {
    expect(parseCount(text)).toBe(count);
  });

  it('rounds figures to three digits', () => {
    expect([0, 812, 0.042, 12_345, 999_999].map(compact)).toEqual(['0', '812', '0.042', '12.3k', '1.00M']);
  });

  it('filters by ranks and words together', () => {
    const matches = filterOf(' 2-4,9  RECV ');
    expect([1, 2, 4, 5, 9, null].filter((rank) => matches(rank, () => 'MPI_Recv'))).toEqual([2, 4, 9]);
    expect(matches(3, () => 'MPI_Send')).toBe(false);
  });
});
