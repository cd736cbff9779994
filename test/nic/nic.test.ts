import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assemble } from '../support/assembler.ts';
import { byRank, DISPATCH_CYCLES, DMA, finish, NIC, runEverywhere, start, transfer } from '../support/machine.ts';

const OFFCHIP = 0xffff;
const PATTERN = Uint8Array.from({ length: 2048 }, (_, index) => (index * 37 + (index >> 8) + 1) & 0xff);
const awaitEvent = `lw $s0, ${NIC.eventWait}; lw $s1, ${NIC.cycleLow}; lw $s2, ${NIC.eventAddress}; lw $s3, ${NIC.eventBytes}; lw $s4, ${NIC.eventCookie}; exit 0`;
const finishAll = `lw $0, ${NIC.finishWait}`;
/** The cycle in which a part's first `transfer` writes its command. */
const COMMAND_CYCLE = DISPATCH_CYCLES + 11;

function run(parts, settings = {}) {
  const { file, labels } = assemble(byRank(...parts), PATTERN);
  return { ...runEverywhere(file, { ranks: 2, ...settings }), data: labels.get('data') };
}

/** Cycles from the command until the core that awaits its event can go on. */
const eventDelay = (result, rank) => result.register('s1', rank) - 1 - COMMAND_CYCLE;

describe('a put', () => {
  it.each([
    [4, 256],
    [8, 52],
    [16, 20],
  ])('of 1 KB in packets of %i flits takes %i packets, as in the thesis', (flits, packets) => {
    const { network } = run([`${transfer(1, 'data+2048', 'data', DMA.notifyPeer | 1024)}; exit 0`, awaitEvent], {
      'nic.packetFlits': flits,
    });
    expect([network.packets, network.flits, network.flitHops]).toEqual([
      packets,
      3 * packets + 256,
      2 * (3 * packets + 256),
    ]);
  });

  it.each([
    ['ibr5', 5],
    ['ibr4', 4],
    ['ibr3', 3],
  ])('of one word on %s takes the sum of its stages', (router, cyclesPerHop) => {
    const settings = { size: '4x4', placement: [0, 15], 'router.name': router };
    const result = run([`${transfer(1, 'data', 'data', DMA.notifyPeer | 4)}; exit 0`, awaitEvent], settings);
    // A cycle to make the head and one to hand it over, 2 into the first router, 7 routers, and 3 more flits.
    expect(eventDelay(result, 1)).toBe(2 + 2 + 7 * cyclesPerHop + 3);
  });

  it('takes twice the time in the network when that runs at half the clock', () => {
    const parts = [`${transfer(1, 'data', 'data', DMA.notifyPeer | 20)}; exit 0`, awaitEvent];
    const [same, half] = [1000, 500].map((nocMHz) => run(parts, { 'clock.nocMHz': nocMHz }));
    expect(half.network.packetLatency).toBe(same.network.packetLatency);
    expect(eventDelay(half, 1)).toBe(eventDelay(same, 1) + same.network.packetLatency + 1);
  });

  it('tells its target who sent how much, and where', () => {
    const result = run([awaitEvent, 'exit 0', `${transfer(0, 'data+2051', 'data+5', DMA.notifyPeer | 77)}; exit 0`], {
      ranks: 3,
      placement: 'shuffled',
    });
    expect(['s0', 's2', 's3'].map((name) => result.register(name))).toEqual([0x10002, result.data + 2051, 77]);
  });

  it('is acknowledged only after a round trip, with its cookie', () => {
    const delayFor = (bits) => run([`${transfer(1, 'data', 'data', bits | 4)}; ${awaitEvent}`, 'exit 0']);
    expect([eventDelay(delayFor(DMA.notifySent), 0), eventDelay(delayFor(DMA.notifyDone), 0)]).toEqual([4, 13 + 11]);
    const result = run([
      `li $t0, 99; sw $t0, ${NIC.cookie}; ${transfer(1, 'data', 'data', DMA.notifyDone)}; ${awaitEvent}`,
      'exit 0',
    ]);
    expect([result.register('s0'), result.register('s4')]).toEqual([0x30001, 99]);
  });

  it('lands flit by flit, and nothing before its delivery', () => {
    const { file, labels } = assemble(byRank(`${transfer(1, 'data+2048', 'data', 20)}; exit 0`, awaitEvent), PATTERN);
    const emulation = start(file, { ranks: 2 });
    const landedBy = (cycle) => {
      emulation.runUntil(COMMAND_CYCLE + cycle);
      return emulation.chip.memories.nodes[1].bytes.subarray(labels.get('data') + 2048).indexOf(0);
    };
    expect([13, 14, 15, 18].map(landedBy)).toEqual([0, 4, 8, 20]);
  });
});

describe('puts and gets', () => {
  it('move exactly their bytes, at any alignment, flit width and packet length', () => {
    const cases = fc.record({
      bytes: fc.integer({ min: 0, max: 700 }),
      from: fc.nat(100),
      to: fc.nat(100),
      get: fc.boolean(),
      flitBits: fc.constantFrom(32, 40, 64, 128, 512),
      packetFlits: fc.integer({ min: 4, max: 12 }),
    });
    const property = fc.property(cases, ({ bytes, from, to, get, flitBits, packetFlits }) => {
      const [source, target] = [`data+${from}`, `data+${2048 + to}`];
      const command = get
        ? transfer(1, source, target, DMA.get | bytes)
        : transfer(1, target, source, DMA.notifyDone | bytes);
      const { file, labels } = assemble(byRank(`${command}; ${finishAll}; exit 0`, 'exit 0'), PATTERN);
      const emulation = start(file, { ranks: 2, 'link.flitBits': flitBits, 'nic.packetFlits': packetFlits });
      const { network } = finish(emulation);
      const expected = new Uint8Array(1024);
      expected.set(PATTERN.subarray(from, from + bytes), to);
      const patch = labels.get('data') + 2048;
      expect([...emulation.chip.memories.nodes[get ? 0 : 1].bytes.subarray(patch, patch + 1024)]).toEqual([
        ...expected,
      ]);
      const payload = ((packetFlits - Math.ceil(96 / flitBits)) * flitBits) / 8;
      expect(network.packets).toBe(1 + Math.max(1, Math.ceil(bytes / payload)));
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('are complete only when every byte has landed, though their packets overtake each other', () => {
    const { file, labels } = assemble(
      `${transfer(15, 'data', 'data+2048', DMA.get | 2048)}; ${finishAll}; exit 0`,
      PATTERN,
    );
    const newest = new Array(16).fill(-1);
    let overtaken = 0;
    const onPacket = ({ source, destination, createdAt }, packet) => {
      if (source[packet] !== 15 || destination[packet] === 15) return;
      overtaken += Number(createdAt[packet] < newest[destination[packet]]);
      newest[destination[packet]] = Math.max(newest[destination[packet]], createdAt[packet]);
    };
    const emulation = start(file, { ranks: 16, 'routing.name': 'valiant' }, { onPacket });
    const waiting = new Set(emulation.chip.interconnect.nics.byRank);
    for (let cycle = 13; !emulation.finished; cycle++) {
      emulation.runUntil(cycle);
      for (const nic of [...waiting].filter(({ unfinished }) => unfinished === 0)) {
        waiting.delete(nic);
        expect(
          emulation.chip.memories.nodes[nic.rank].bytes.slice(labels.get('data') + 2048, labels.get('data') + 4096),
        ).toEqual(PATTERN);
      }
    }
    expect([overtaken > 0, waiting.size]).toEqual([true, 0]);
  });

  it('make the core wait while the command queue is full', () => {
    const three = `${transfer(1, 'data', 'data', 200)}; sw $k0, ${NIC.command}; sw $k0, ${NIC.command}; exit 0`;
    const waiting = (commands) => run([three, 'exit 0'], { 'nic.commands': commands }).cores[0].cycles.waiting;
    // Each transfer is 80 flits, and leaves the queue with its last.
    expect([3, 2, 1].map(waiting)).toEqual([0, 80 - 2, 2 * (80 - 1)]);
  });

  it('keep within nic.outstanding', () => {
    const many = `${transfer(1, 'data', 'data+2048', DMA.get | 400)}\n${`sw $k0, ${NIC.command}\n`.repeat(7)} ${finishAll}; exit 0`;
    expect([2, 5].map((limit) => run([many, 'exit 0'], { 'nic.outstanding': limit }).cores[1].nic.peakReplies)).toEqual(
      [2, 5],
    );
  });
});

describe('the registers', () => {
  it('are the same through any base register', () => {
    const viaBase =
      'li $s0, 0xffff8000; lw $t0, 4($s0); lw $t1, 20($s0); lw $t2, 16($s0); li $t3, 1; sw $t3, 32($s0); li $t3, data; sw $t3, 36($s0)';
    const result = run([
      `${viaBase}; sw $t1, 40($s0); li $t3, ${DMA.inline | DMA.notifyPeer | 1}; sw $t3, 48($s0); exit 0`,
      awaitEvent,
    ]);
    expect([...['t0', 't1', 't2'].map((name) => result.register(name)), ...result.bytesAt(result.data, 1, 1)]).toEqual([
      2, 20, 1e6, 20,
    ]);
  });
});

describe('node memory', () => {
  const busy = (instruction) => `${`${instruction} $t0, 3000($s0)\n`.repeat(400)} exit 0`;
  const stalls = (instruction, settings) => {
    const parts = [
      `li $s0, data; ${transfer(1, 'data', 'data', 400)}; ${busy(instruction)}`,
      `li $s0, data; ${busy(instruction)}`,
    ];
    return run(parts, settings).cores.map(({ cycles }) => cycles.memoryStall);
  };

  it('stalls a load for each word that a DMA reads, and a store for each that it writes', () => {
    expect([stalls('lw'), stalls('sw')]).toEqual([
      [100, 0],
      [0, 100],
    ]);
  });

  it("never stalls with the first M-Core's ports", () => {
    expect(
      [stalls('lw', { 'memory.portConflicts': false }), stalls('sw', { 'memory.portConflicts': false })].flat(),
    ).toEqual([0, 0, 0, 0]);
  });
});

describe('off-chip memory', () => {
  it.each([
    {},
    { 'topology.name': 'torus' },
    { 'topology.memory': 'mesh', 'router.name': 'single-cycle', 'offchip.controllers': 1 },
  ])('keeps what one rank puts for another to get (%j)', (settings) => {
    const writer = `${transfer(OFFCHIP, 1000001, 'data', DMA.notifyDone | 999)}; ${finishAll}; ${transfer(15, 0, 0, DMA.notifyPeer)}; exit 0`;
    const reader = `lw $0, ${NIC.eventWait}; ${transfer(OFFCHIP, 1000001, 'data+2048', DMA.get | 999)}; ${finishAll}; exit 0`;
    const result = run([writer, ...new Array(14).fill('exit 0'), reader], { ranks: 16, ...settings });
    expect(result.bytesAt(result.data + 2048, 1000, 15)).toEqual([...PATTERN.subarray(0, 999), 0]);
  });

  const getDelay = (bytes, settings) =>
    eventDelay(
      run([`${transfer(OFFCHIP, 0, 'data', DMA.get | DMA.notifyDone | bytes)}; ${awaitEvent}`, 'exit 0'], settings),
      0,
    );

  it('answers after its latency', () => {
    expect(getDelay(4, { 'offchip.latencyCycles': 250 }) - getDelay(4, { 'offchip.latencyCycles': 0 })).toBe(250);
  });

  it('moves data at its bandwidth', () => {
    const slow = { 'offchip.bytesPerCycle': 0.5 };
    expect(getDelay(2000, slow) - getDelay(1000, slow)).toBe(2000);
  });
});

describe('a bad use of the NIC stops the run at its instruction', () => {
  it.each([
    [transfer(2, 'data', 'data', 4), 'there is no rank 2'],
    [transfer(1, 'data', 0, 4), 'from 0x00000000, which is a null pointer'],
    [transfer(1, 'table', 'data', 4), 'to rank 1 at 0x0001102.*read-only'],
    [transfer(1, 'data', 0x8fffe, DMA.get | 4), 'runs past the end of node memory'],
    [transfer(OFFCHIP, 2 ** 28, 'data', 4), 'outside the 256 MB of off-chip memory'],
    [transfer(1, 'data', 0, DMA.inline | 5), 'at most 4 bytes'],
    [transfer(1, 'data', 'data', 2 ** 22), 'more than 4 MB'],
    [`${'nop;'.repeat(11)} sw $0, ${NIC.rank}`, 'no register to write'],
    [`${'nop;'.repeat(11)} lw $0, ${NIC.command}`, 'no register to read'],
    [`${'nop;'.repeat(11)} lb $0, ${NIC.rank}`, 'only aligned lw and sw'],
  ])('%#: $1', (source, reason) => {
    const { status, message, culprit } = run([`${source}; exit 0`, 'exit 0']);
    expect([status, culprit.rank, culprit.cycle]).toEqual(['fault', 0, COMMAND_CYCLE]);
    expect(message).toMatch(new RegExp(reason));
  });
});

describe('when every live core is blocked', () => {
  it('the run ends as a deadlock, dated at the last progress', () => {
    const result = run([`${'nop;'.repeat(30)} ${awaitEvent}`, awaitEvent, 'exit 0'], { ranks: 3 });
    expect([result.status, result.cycles]).toEqual(['deadlock', DISPATCH_CYCLES + 31]);
  });

  it('a packet that is still under way is no deadlock', () => {
    expect(
      run([`${transfer(1, 0, 0, DMA.notifyPeer)}; exit 0`, awaitEvent], { size: '16x16', placement: [0, 255] }).status,
    ).toBe('ok');
  });
});
