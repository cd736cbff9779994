// Runs a program on the RTL pipeline. The emulator's own host serves its system calls, through the design's ports.
import { InputError, quote } from '../../base/errors.ts';
import { Reg } from '../../cpu-mips/core-state.ts';
import type { Chip } from '../../machine/chip.ts';
import { hex } from '../../memory/address-map.ts';
import { Stop } from '../../rtl/designs/pipeline/core.ts';
import { type PipelinePorts, pipeline } from '../../rtl/designs/pipeline/pipeline.ts';
import { type Module, Simulator } from '../../rtl/index.ts';
import { type Caller, GuestMemory } from '../../runtime/host/system-call.ts';

const REGISTER_ARGUMENTS = 4;

const LACKS: Partial<Record<Stop, string>> = {
  [Stop.UnknownInstruction]: 'an instruction that the pipeline lacks. It has no floating point and no thread pointer',
  [Stop.BadAddress]: 'an address outside its memory. The pipeline has no NIC, and so no MPI or DMA',
};

/** The pipeline, with the memory of a chip of one core that has not begun to run. */
function pipelineOf({ image, memories }: Chip): Module<PipelinePorts> {
  const { memory } = image.map;
  const start = { entry: image.launch.program.entry, stackPointer: image.stackPointer, memory };
  return pipeline(start, new Uint32Array(memories.nodes[0].bytes.slice(0, memory.end).buffer));
}

/** The pipeline's memory as a system call sees it, which is a copy. */
class MemoryCopy extends GuestMemory {
  /** The numbers of the words that the call may have changed. */
  readonly written: Set<number> = new Set();

  constructor(
    readonly words: Uint32Array,
    { image }: Chip,
  ) {
    super(new Uint8Array(words.buffer), image.map);
  }

  override writable(address: number, count: number): Uint8Array {
    const bytes = super.writable(address, count);
    for (let at = address >> 2; 4 * at < address + count; at++) this.written.add(at);
    return bytes;
  }
}

export class PipelineHost {
  readonly simulator: Simulator<PipelinePorts>;
  /** Set when the program has ended, to its exit status or to what went wrong. */
  ending: number | string | undefined;

  /** Of `chip`, which must never run, only the image and the host are used. */
  constructor(private readonly chip: Chip) {
    this.simulator = new Simulator(pipelineOf(chip));
  }

  run(mostCycles: number): void {
    const { simulator } = this;
    const { status } = simulator.ports;
    while (
      this.ending === undefined &&
      simulator.stepUntil(status.stopped, Math.max(0, mostCycles - simulator.cycle))
    ) {
      const [cause, place] = [status.cause.get() as Stop, hex(status.pc.get())];
      if (cause in LACKS)
        throw new InputError(`${quote(this.chip.image.launch.program.name)} uses, at ${place}, ${LACKS[cause]}.`);
      if (cause === Stop.SystemCall) this.serve();
      else this.ending = `it stops at ${place} with ${cause === Stop.Trap ? 'a trap' : 'an overflow'}`;
    }
  }

  register(number: number): number {
    const { host, status } = this.simulator.ports;
    host.register.set(number);
    return status.register.get();
  }

  /** A copy of the whole memory. */
  memory(): Uint32Array {
    return new Uint32Array(this.simulator.memory('memory').bytes().buffer);
  }

  /** Reads the memory out through its port, a word in each cycle, so that a Verilog test bench compares all of it. */
  readOut(): void {
    const { start, end } = this.chip.image.map.memory;
    for (let address = start; address < end; address += 4) {
      this.simulator.ports.probe.address.set(address);
      this.simulator.step();
    }
  }

  private pulse(port: { set(value: number): void }): void {
    port.set(1);
    this.simulator.step();
    port.set(0);
  }

  private setRegister(number: number, value: number): void {
    const { host } = this.simulator.ports;
    host.register.set(number);
    host.data.set(value);
    this.pulse(host.write);
  }

  private serve(): void {
    const { host, probe } = this.simulator.ports;
    const memory = new MemoryCopy(this.memory(), this.chip);
    const result = this.chip.host.serve(this.register(Reg.V0), this.caller(memory));
    for (const word of memory.written) {
      probe.address.set(4 * word);
      probe.data.set(memory.words[word]);
      this.pulse(probe.write);
    }
    this.setRegister(Reg.V0, Math.abs(result));
    this.setRegister(Reg.A3, Number(result < 0));
    if (this.ending === undefined) this.pulse(host.resume);
  }

  private caller(memory: GuestMemory): Caller {
    const end = (ending: number | string): void => {
      this.ending = ending;
    };
    const ignore = (): void => {};
    return {
      rank: 0,
      node: 0,
      nanoseconds: Math.floor((this.simulator.cycle * 1000) / this.chip.plan.clock.coreMHz),
      memory,
      stackLow: this.register(Reg.Sp),
      argument: (index): number =>
        index < REGISTER_ARGUMENTS ? this.register(Reg.A0 + index) : memory.word(this.register(Reg.Sp) + 4 * index),
      setStackLimit: ignore,
      setThreadPointer: ignore,
      sleep: ignore,
      warn: ignore,
      exit: end,
      abort: end,
      fail: end,
      exceed: end,
    };
  }
}
