import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { TraceFile } from '../../src/formats/trace-file.ts';
import { scratchFolder } from '../support/tools.ts';

const path = join(scratchFolder(), 'trace.csv');

/** The packets of a 4-node trace, source by source. */
function read(contents) {
  writeFileSync(path, contents);
  const trace = new TraceFile(path, 4);
  const rows = [];
  for (let source = 0; source < 4; source++) {
    for (let index = 0; trace.packetOf(source, index) !== undefined; index++) {
      const { cycle, destination, flits } = trace.packetOf(source, index);
      rows.push([cycle, source, destination, flits]);
    }
  }
  trace.close();
  return rows;
}

const CLEAN = 'cycle,source,destination,flits\n0,1,2,4\n1200,3,0,1\n';

describe("a trace's priorities and classes", () => {
  const labels = (contents) => {
    writeFileSync(path, contents);
    const trace = new TraceFile(path, 4);
    const { priority, messageClass } = trace.packetOf(1, 0);
    trace.close();
    return [priority, messageClass, trace.hasPriorities];
  };

  it.each([
    ['cycle,source,destination,flits,arrival,priority,class\n0,1,2,4,30,255,2\n', [255, 2, true]],
    ['Message class;Priority;Cycle;Source;Destination;Flits\r\n3;;0;1;2;4\r\n', [0, 3, false]],
    [CLEAN, [0, 0, false]],
    ['0,1,2,4,30\n', [0, 0, false]],
    ['0,1,2,4,3000,7,1\n', [0, 0, false]],
  ])('are read by name alone from %j', (contents, expected) => {
    expect(labels(contents)).toEqual(expected);
  });

  it.each(['256', '-1', 'high', '1.5'])('cannot be %s', (priority) => {
    expect(() => labels(`cycle,source,destination,flits,priority\n0,1,2,4,${priority}\n`)).toThrow(
      /line 2: priority cannot be .* from 0 to 255/,
    );
  });
});

describe('a trace file', () => {
  it.each([
    ['as written', CLEAN],
    ['with an arrival column', 'cycle,source,destination,flits,arrival\n0,1,2,4,30\n1200,3,0,1,\n'],
    ['with a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['with bare carriage returns', CLEAN.replaceAll('\n', '\r')],
    ['in UTF-16', Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
    ['from a spreadsheet', 'sep=;\nMy trace;;;\n;;;\nCycle;Source;Destination;Flits\n0;1;2;4,0\n\n1 200;3;0;1'],
    ['with other names and order', '"note","dst","src","Size (flits)","time"\n"a, b",2,1,4,0\n"",0,3,1,1200.0\n'],
    ['pasted with its fence and a comment', `\`\`\`csv\n${CLEAN}# 5,1,1,1\n\`\`\`\n`],
    ['with no header', '0,1,2,4\n1200,3,0,1\n'],
    ['from numpy', '# cycle source destination flits\n0e+00 1.0e+00 2 4\n  1.200000e+03  3 0 1\n'],
    [
      'out of order, and joined from two',
      'cycle,source,destination,flits\n1200,3,0,1\ncycle,source,destination,flits\n0,1,2,4\n',
    ],
  ])('is read %s', (_, contents) => {
    expect(read(contents)).toEqual([
      [0, 1, 2, 4],
      [1200, 3, 0, 1],
    ]);
  });

  it('keeps the order of packets from one source in one cycle', () => {
    expect(read('5,0,3,1\n5,0,1,1\n5,0,2,1\n').map((row) => row[2])).toEqual([3, 1, 2]);
  });

  it('reads more rows than it holds in memory', () => {
    const rows = Array.from({ length: 70_000 }, (_, row) => [row, row % 4, (row >> 2) % 4, 1 + (row % 7)]);
    const expected = rows.toSorted((a, b) => a[1] - b[1]);
    expect(read(rows.toReversed().join('\r\n')).join(' ')).toBe(expected.join(' '));
  });

  it.each([
    [`${CLEAN}7,1,x,4\n`, /line 4: destination cannot be "x"/],
    [`${CLEAN}\n-7,1,2,4\n`, /line 5: cycle cannot be "-7"/],
    [`${CLEAN}7.5,1,2,4\n`, /line 4: cycle cannot be "7.5"/],
    [`${CLEAN}1.000,1,2,4\n`, /line 4: cycle cannot be "1.000"/],
    [`${CLEAN}1,000,1,2,4\n`, /line 4: it has 5 fields/],
    [`${CLEAN}#N/A,1,2,4\n`, /line 4: cycle cannot be "#N\/A"/],
    [`${CLEAN}7,1,2\n`, /line 4: the column flits is empty/],
    [`${CLEAN}7,1,2,0\n`, /line 4: a packet cannot have 0 flits/],
    [`${CLEAN}7,1,4,1\n`, /line 4: the destination 4 is outside this network.*trace.controllers/],
    ['x,1,2,4\n0,1,2,4\n', /line 1: cycle cannot be "x"/],
    ['src,dst,when,flits\n1,2,0,4\n', /line 2: the header above this row has no column cycle/],
    ['cycle,source,destination,flits\n', /has no packets/],
    ['', /has no packets/],
    [Buffer.from([0x1f, 0x8b, 8, 0, 0, 0]), /is not text/],
    ['1'.repeat(200_000), /line 1: it is longer than 64 KB/],
  ])('is refused with its cause (%#)', (contents, message) => {
    expect(() => read(contents)).toThrow(message);
  });
});
