import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { StateRegistry } from '../../src/base/state.ts';
import { PacketLog } from '../../src/formats/packet-log.ts';
import { RowSorter } from '../../src/formats/row-sorter.ts';
import { PacketTable } from '../../src/noc/packets.ts';
import { scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();

describe('the row sorter', () => {
  it('agrees with a sort in memory, however many passes it needs', () => {
    const rows = fc.array(fc.tuple(fc.nat(20), fc.maxSafeNat()), { maxLength: 900, size: 'max' });
    const sortsAlike = fc.property(rows, fc.integer({ min: 1, max: 400 }), (given, runRows) => {
      const sorter = new RowSorter(2, runRows, 3);
      for (const row of given) sorter.add(...row);
      const sorted = [];
      sorter.drain((numbers, at) => sorted.push([numbers[at], numbers[at + 1]]));
      expect(sorted).toEqual(given.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]));
    });
    fc.assert(sortsAlike, { seed: 1, numRuns: 30 });
  });
});

describe('the packet log', () => {
  it('sorts by creation, source and order of leaving, and replaces an old log only when it closes', () => {
    const path = join(folder, 'log.csv');
    writeFileSync(path, 'old');
    const log = new PacketLog(path);
    const packets = new PacketTable(new StateRegistry());
    for (const [cycle, source, destination, injectedAt, arrival] of [
      [2 ** 40, 0, 1, 2 ** 40, 2 ** 40 + 9],
      [5, 3, 1, 9, 20],
      [5, 3, 2, 5, 30],
      [5, 2, 7, 5, 40],
    ]) {
      const packet = packets.create(source, destination, 4, cycle);
      packets.injectedAt[packet] = injectedAt;
      log.record(packets, packet, arrival);
    }
    expect(readFileSync(path, 'utf8')).toBe('old');
    log.close();
    expect(readFileSync(path, 'utf8')).toBe(
      'cycle,source,destination,flits,arrival\n5,2,7,4,40\n5,3,2,4,30\n5,3,1,4,20\n1099511627776,0,1,4,1099511627785\n',
    );
  });

  it('gains the columns priority and class once a packet has either', () => {
    const path = join(folder, 'labels.csv');
    const log = new PacketLog(path);
    const packets = new PacketTable(new StateRegistry());
    log.record(packets, packets.create(0, 1, 4, 0), 9);
    const urgent = packets.create(1, 0, 2, 3);
    packets.priority[urgent] = 200;
    packets.messageClass[urgent] = 1;
    log.record(packets, urgent, 12);
    log.close();
    expect(readFileSync(path, 'utf8')).toBe(
      'cycle,source,destination,flits,arrival,priority,class\n0,0,1,4,9,0,0\n3,1,0,2,12,200,1\n',
    );
  });

  it('refuses a path that cannot be written before anything is logged', () => {
    expect(() => new PacketLog(join(folder, 'missing', 'log.csv'))).toThrow(/cannot write the packet log.*no such/);
  });
});
