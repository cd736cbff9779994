import { expect } from 'vitest';
import { REGISTER_NAMES } from '../../src/cpu-mips/core-state.ts';
import { Diagnosis } from '../../src/debug/diagnosis.ts';
import { resultOf } from '../../src/experiments/run-result.ts';
import { ProgramRun } from '../../src/machine/program-run.ts';
import { planMachine } from '../../src/machine/settings.ts';
import { builtInNetworkDesigns } from '../../src/noc/designs.ts';
import { loadProgram } from '../../src/program/elf.ts';
import { assemble } from './assembler.ts';

/** Every way of running a program. The first defines what is right. */
export const ENGINES = [
  { engine: 'reference' },
  { engine: 'fast', translation: 'never' },
  { engine: 'fast', translation: 'always' },
];

/** Operands for lw and sw, as in `sw $t0, ${NIC.peer}`. */
export const NIC = Object.fromEntries(
  Object.entries({
    rank: 0x00,
    ranks: 0x04,
    cycleLow: 0x08,
    cycleHigh: 0x0c,
    peer: 0x20,
    remote: 0x24,
    local: 0x28,
    cookie: 0x2c,
    command: 0x30,
    event: 0x40,
    eventWait: 0x44,
    eventAddress: 0x48,
    eventBytes: 0x4c,
    eventCookie: 0x50,
    unfinished: 0x54,
    finishWait: 0x58,
  }).map(([name, offset]) => [name, `${offset - 0x8000}($0)`]),
);
export const DMA = { get: 1 << 24, notifyPeer: 1 << 25, notifySent: 1 << 26, notifyDone: 1 << 27, inline: 1 << 28 };

/** Twelve instructions, the last of which starts the transfer. They use $k0. */
export function transfer(peer, remote, local, command) {
  const registers = [NIC.peer, NIC.remote, NIC.local, NIC.command];
  return [peer, remote, local, command].map((value, i) => `li $k0, ${value}; sw $k0, ${registers[i]}`).join('\n');
}

/** A program in which rank i runs `parts[i]`, all after the same number of cycles. The last part serves the other ranks. */
export function byRank(...parts) {
  return `
    lw $k0, ${NIC.rank}; sltiu $k1, $k0, ${parts.length}; addiu $at, $0, ${parts.length - 1}; movz $k0, $at, $k1
    sll $k0, $k0, 3; li $k1, table; addu $k1, $k1, $k0; jr $k1; nop
    table: ${parts.map((_, rank) => `b part${rank}; nop`).join('\n')}
    ${parts.map((part, rank) => `part${rank}: ${part}`).join('\n')}`;
}
/** The cycles that `byRank` takes to reach a part. */
export const DISPATCH_CYCLES = 12;

/** `program` is assembly, or the bytes of an ELF. */
export function start(program, settings = {}, { args = [], ...options } = {}) {
  const file = typeof program === 'string' ? assemble(program).file : program;
  const plan = planMachine({ ranks: 1, maxCycles: 50_000_000, ...settings }, builtInNetworkDesigns);
  return new ProgramRun(
    plan,
    { program: loadProgram('test', file), args: ['test', ...args], environment: [] },
    options,
  );
}

export function finish(run) {
  run.runUntil(Number.POSITIVE_INFINITY);
  return resultOf(run, new Diagnosis(run.chip));
}

/** Every core's registers and the data that it can write, which a result does not show. */
export function contentsOf({ chip }) {
  const { readOnly } = chip.image.map;
  return chip.cores.map(({ words, rank }) => ({
    registers: [...words.subarray(0, 37), ...words.subarray(64, 96)].join(),
    data: Buffer.from(chip.memories.nodes[rank].bytes.subarray(readOnly.end, chip.image.heapStart)).toString('hex'),
  }));
}

/** Runs a program on every engine, checks that they agree in all, and returns what the reference did. */
export function runEverywhere(program, settings = {}, options = {}) {
  const [reference, ...others] = ENGINES.map((engine) => {
    const run = start(program, settings, { ...options, ...engine });
    return { result: finish(run), contents: contentsOf(run), run };
  });
  for (const other of others) {
    expect(other.result).toEqual(reference.result);
    expect(other.contents).toEqual(reference.contents);
  }
  const { chip } = reference.run;
  return {
    ...reference.result,
    register: (name, rank = 0) => chip.cores[rank].register(REGISTER_NAMES.indexOf(name)),
    bytesAt: (address, count, rank = 0) => [...chip.memories.nodes[rank].bytes.subarray(address, address + count)],
  };
}
