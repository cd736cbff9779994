import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Debuggee } from '../../src/debug/gdb/debuggee.ts';
import { framed, hexOf, PACKET_BYTES, PacketReader } from '../../src/debug/gdb/packets.ts';
import { Stub } from '../../src/debug/gdb/stub.ts';
import { builtInPrograms } from '../../src/toolchain/built-in-programs.ts';
import { start } from '../support/machine.ts';
import { anywhere, few, fuzz } from './support.ts';

const elf = readFileSync(builtInPrograms.get('hello').elfPath);

/** Each % stands for a number. */
const PACKETS = [
  ...['qSupported:%', 'qXfer:features:read:target.xml:%,%', 'qXfer:exec-file:read::%,%', 'qC', '?', 'g'],
  ...['vFile:pread:3,%,%', 'vFile:fstat:%', 'vFile:open:%,%,%', 'qfThreadInfo', 'qsThreadInfo', 'qThreadExtraInfo,%'],
  ...['T%', 'Hg%', 'Hc%', 'p%', 'P%=%', 'P25=00000100', 'P1d=%', 'G%%', 'm%,%', 'M%,%:%', 'M8f000,%:%'],
  ...['Z0,%,4', 'z0,%,4', 'Z2,%,%', 'Z3,%,%', 'Z4,%,%', 'z2,%,%', 'c', 's', 'C%', 'bs', 'bc'],
  ...['vCont;c:%', 'vCont;s:%', 'vCont;s:%;c', 'vCont;C%:%;c:%', 'qRcmd,%'],
  ...['ranks', 'goto 0', 'goto 77', 'goto 999999999999'].map((line) => `qRcmd,${hexOf(line)}`),
];
const NUMBERS = ['0', '1', '2', '3', '4', '25', '-1', '-5', '', 'zz', '10000', '10041', '8fffc', '8ff00', '90000'];
const number = fc.constantFrom(...NUMBERS, '00000000', '01000100', 'ffffffff', '100010000', 'f'.repeat(400));
const packet = fc
  .tuple(fc.noBias(fc.constantFrom(...PACKETS)), number, number, number)
  .map(([form, ...numbers]) => form.replace(/%/g, () => numbers.pop()));

describe("GDB's protocol", () => {
  it('gives a well-formed answer to any series of packets', async () => {
    const series = fc.array(packet, { minLength: 15, maxLength: 30 });
    const worked = await fuzz(series, 25, async (packets) => {
      const debuggee = new Debuggee(start(elf, { ranks: 2, maxCycles: 400 }), async () => false);
      await debuggee.goTo(0);
      const stub = new Stub(debuggee, elf, (text) => expect(text).toMatch(/^O([\da-f]{2})+$/));
      for (const each of packets) {
        const reply = await stub.answer(each);
        expect(reply.length).toBeLessThanOrEqual(PACKET_BYTES);
        expect(reply).not.toMatch(/NaN|undefined|Infinity/);
        if (/^T/.test(reply)) expect(reply).toMatch(/^T[\da-f]{2}thread:[12];/);
        if (stub.parting !== undefined) break;
      }
      debuggee.release();
    });
    expect(worked).toBe(1);
  });

  it('keeps to the watchpoints that docs/limits.md states', async () => {
    const stub = new Stub(new Debuggee(start(elf, { 'memory.bytes': '512MB' }), async () => false), elf);
    const watch = (at, bytes, verb = 'Z') =>
      stub.answer(`${verb}2,${(0x10000 + at).toString(16)},${bytes.toString(16)}`);
    expect([await watch(0, 2 ** 28), await watch(1, 1), await watch(0, 2 ** 28, 'z')]).toEqual(['OK', 'E16', 'OK']);
    const replies = await Promise.all(Array.from({ length: 1025 }, (_, at) => watch(at, 1)));
    expect(replies.indexOf('E16')).toBe(1024);
  });

  it('finds each packet among noise, however the stream is cut', async () => {
    const noise = fc.string({ unit: fc.constantFrom(...'+-#}*a0\x03\xff') });
    const worked = await fuzz(fc.tuple(few(fc.tuple(noise, packet), 5), few(anywhere, 8)), 200, ([parts, cuts]) => {
      const stream = parts.map(([before, each]) => before + framed(each)).join('');
      const ends = [0, ...cuts.map((cut) => cut % stream.length), stream.length].sort((a, b) => a - b);
      const reader = new PacketReader();
      const arrivals = ends.slice(1).flatMap((end, place) => [...reader.read(stream.slice(ends[place], end))]);
      expect(arrivals.flatMap((arrival) => arrival.packet ?? [])).toEqual(parts.map(([, each]) => each));
    });
    expect(worked).toBe(1);
  });
});
