// The protocol alone, between terminals that a test sends from.
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { StateRegistry } from '../../src/base/state.ts';
import { planMachine } from '../../src/machine/settings.ts';
import { bindingBits } from '../../src/nic/mobility/plan.ts';
import { mobileNetwork, WEIGHTLESS_TASKS } from '../../src/nic/mobility/roaming.ts';
import { builtInNetworkDesigns } from '../../src/noc/designs.ts';
import { PacketTable } from '../../src/noc/packets.ts';

const planOf = (settings) => planMachine({ 'offchip.controllers': 0, ...settings }, builtInNetworkDesigns);

/** `homes` are the tasks. `journeys` has a line for each packet that the network itself delivers. */
function rig(settings, homes, stateBytes = 1) {
  const plan = planOf(settings);
  const state = new StateRegistry();
  const packets = new PacketTable(state);
  const marks = packets.addColumn('mark', Int32Array);
  const [journeys, received, away] = [[], [], new Set()];
  const watched = {
    ...plan.network,
    build(context) {
      const deliver = (terminal, packet, index, vc) => {
        if (index === packets.flits[packet] - 1)
          journeys.push(`${packets.source[packet]}>${terminal}:${packets.hops[packet] - 1}`);
        context.terminals.deliver(terminal, packet, index, vc);
      };
      return plan.network.build({ ...context, terminals: { ...context.terminals, deliver } });
    },
  };
  const terminals = {
    sent() {},
    deliver(task, packet, index) {
      if (index < packets.flits[packet] - 1) return;
      received.push({ from: packets.source[packet], to: task, mark: marks.values[packet] });
      packets.free(packet);
    },
  };
  const tasks = {
    ...WEIGHTLESS_TASKS,
    exists: (task) => homes.includes(task),
    bytesOf: () => stateBytes,
    halt: (task) => away.add(task),
    resume: (task) => away.delete(task),
  };
  const network = mobileNetwork(watched, plan.mobility, { state, seed: 1, terminals, packets, warn() {} }, tasks);
  const { sites } = plan.mobility;
  let cycle = 0;
  return {
    received,
    away,
    sites,
    ledger: network.mobility().ledger,
    step: () => network.step(cycle++),
    move: (task, node) => network.mobility().signalling.request(sites.of(task), sites.of(node), cycle),
    send(from, to, mark = 0, ordered = 0) {
      const packet = packets.create(from, to, 4, cycle);
      marks.values[packet] = mark;
      packets.ordered[packet] = ordered;
      network.offer(packet);
    },
    /** Returns the journeys since the last call, as "source>destination:links". */
    drain() {
      for (const limit = cycle + 200_000; network.busy && cycle < limit; ) network.step(cycle++);
      expect(network.busy).toBe(false);
      return journeys.splice(0);
    },
  };
}

describe("the paper's figures", () => {
  it.each([
    [{ size: '4x4' }, 96],
    [{ size: '8x8' }, 512],
    [{ size: '16x16' }, 2560],
    [{ size: '16x16', 'topology.name': 'cmesh', 'mobility.clusters': true }, 512],
    [{ size: '16x16', 'mobility.cacheEntries': 4 }, 4 * (8 + 8 + 1) + 256],
  ])('%j needs %i bits for bindings', (settings, bits) => {
    const { mobility } = planOf(settings);
    expect(bindingBits(mobility.sites, mobility)).toBe(bits);
  });

  it.each([true, false])(
    'task 1 moves from core 5 to core 10, and task 8 sends to it, with optimize=%s',
    (optimize) => {
      const chip = rig({ 'mobility.optimize': optimize }, [1, 8]);
      const journeysOf = (act) => [act(), chip.drain()][1];
      journeysOf(() => chip.move(1, 5));
      // The update, its acknowledgement, the task, and word of its arrival.
      expect(journeysOf(() => chip.move(1, 10))).toEqual(['5>1:1', '1>5:1', '5>10:2', '10>1:3']);
      expect(journeysOf(() => chip.send(8, 1))).toEqual(['8>1:3', '1>10:3', ...(optimize ? ['10>8:2'] : [])]);
      expect(journeysOf(() => chip.send(8, 1))).toEqual(optimize ? ['8>10:2'] : ['8>1:3', '1>10:3']);
      expect(journeysOf(() => chip.send(1, 8))).toEqual(['10>8:2']);
      expect(chip.received.at(-1)).toMatchObject({ from: 1, to: 8 });
    },
  );

  it.each([
    [false, 5],
    [true, 2.5],
  ])(
    'over all senders, homes and places on a 4x4 mesh, with optimize=%s a packet crosses %d links',
    (optimize, links) => {
      const all = [...Array(16).keys()];
      let total = 0;
      for (const home of all) {
        const chip = rig({ 'mobility.optimize': optimize, 'router.name': 'ideal' }, [home]);
        const sendFromAll = () => {
          const before = chip.ledger.counts.taskLinks;
          for (const sender of all) chip.send(sender, home);
          chip.drain();
          return chip.ledger.counts.taskLinks - before;
        };
        for (const place of all) {
          chip.move(home, place);
          chip.drain();
          sendFromAll();
          // The terminal `home` is the task itself, which sends from its place. A guest on its home would cross this.
          const fromHome = Math.abs((home % 4) - (place % 4)) + Math.abs((home >> 2) - (place >> 2));
          total += sendFromAll() + (optimize ? fromHome : -fromHome);
        }
      }
      expect(total / 16 ** 3).toBe(links);
    },
  );

  it('a move that m senders know of takes 1 + m updates, as many acknowledgements and one arrival', () => {
    const chip = rig({}, [0, 1, 2, 3]);
    chip.move(0, 9);
    chip.drain();
    for (const sender of [1, 2, 3, 1, 2]) chip.send(sender, 0);
    chip.drain();
    chip.move(0, 10);
    chip.drain();
    expect(chip.ledger.counts).toMatchObject({
      updates: 1 + 4,
      acknowledgements: 1 + 4,
      arrivals: 2,
      optimizations: 3,
    });
  });

  it('cores 16 to 19 move to 32 to 35 under one binding', () => {
    const settings = {
      size: '16x4',
      'topology.name': 'cmesh',
      'topology.clusterWidth': 4,
      'topology.clusterHeight': 1,
    };
    const chip = rig({ ...settings, 'mobility.clusters': true }, [16, 17, 18, 19, 23, 21]);
    expect([chip.move(16, 20), chip.move(16, 32)]).toEqual([false, true]);
    chip.drain();
    chip.send(23, 18);
    expect(chip.drain()).toEqual(['23>18:1', '18>34:1', '32>20:2']);
    chip.send(21, 19);
    expect(chip.drain()).toEqual(['21>35:2']);
    expect([[...chip.ledger.caches.get(5)], chip.ledger.counts.updates]).toEqual([[[4, 8]], 1]);
  });
});

it('a limited cache drops the binding that was used longest ago, and gets it again', () => {
  const chip = rig({ 'mobility.cacheEntries': 2 }, [0, 1, 2, 3]);
  for (const task of [1, 2, 3]) chip.move(task, task + 8);
  chip.drain();
  const wasDirect = [1, 2, 1, 3, 1, 2, 2].map((task) => [chip.send(0, task), chip.drain().length === 1][1]);
  expect(wasDirect).toEqual([false, false, true, false, true, false, true]);
});

describe('under heavy traffic and random moves', () => {
  function storm(settings) {
    const homes = [0, 1, 2, 3, 5, 6, 9, 12, 15];
    const chip = rig(settings, homes, 100);
    const random = new Random(1, new StateRegistry());
    const pick = () => homes[random.below(homes.length)];
    let sent = 0;
    for (let cycle = 0; cycle < 6000; cycle++) {
      const from = pick();
      if (cycle % 40 === 0) chip.move(pick(), random.below(16));
      if (cycle % 3 === 0 && !chip.away.has(from)) chip.send(from, pick(), sent++, sent % 2);
      chip.step();
    }
    chip.drain();
    expect(chip.ledger.moves.length).toBeGreaterThan(40);
    return { ...chip, sent };
  }

  it.each([
    [{}, 'holds'],
    [{ 'mobility.holdPackets': 0, 'routing.name': 'valiant' }, 'nacks'],
    [{ 'mobility.optimize': false, 'router.name': 'wormhole' }, 'forwards'],
    [{ 'mobility.cacheEntries': 1, 'topology.name': 'torus', 'mobility.holdPackets': 2 }, 'cacheHits'],
  ])('with %j each packet arrives once, ordered ones in order, and the network drains', (settings, count) => {
    const { received, ledger, sent } = storm(settings);
    expect(received.map(({ mark }) => mark).sort((a, b) => a - b)).toEqual([...Array(sent).keys()]);
    const latest = new Map();
    for (const { from, to, mark } of received.filter((each) => each.mark % 2 === 0)) {
      expect(mark).toBeGreaterThan(latest.get(`${from} ${to}`) ?? -1);
      latest.set(`${from} ${to}`, mark);
    }
    expect(ledger.counts[count]).toBeGreaterThan(20);
    expect([ledger.labels.size, ledger.messages.size, ledger.controlOrder.size, ledger.dataOrder.size]).toEqual([
      0, 0, 0, 0,
    ]);
  });

  it("the paper's own protocol, which does not wait, loses packets", () => {
    const { received, ledger, sent } = storm({ 'mobility.acknowledge': false });
    expect([ledger.counts.lost > 0, received.length + ledger.counts.lost]).toEqual([true, sent]);
  });
});
