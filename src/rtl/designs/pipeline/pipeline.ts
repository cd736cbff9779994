import { assign, type Module, module, mux, type Value } from '../../index.ts';
import { type CoreStart, core, HOST, STATUS } from './core.ts';

/** A host's port to the memory. It reads unless it writes. */
const PROBE = { address: 32, write: 1, data: 32 } as const;

export type PipelinePorts = { host: typeof HOST; probe: typeof PROBE; status: typeof STATUS; word: 32 };

/** The core with one memory for code and data, whose words from address 0 are `image`. */
export function pipeline(start: CoreStart, image: Uint32Array): Module<PipelinePorts> {
  const ports = { inputs: { host: HOST, probe: PROBE }, outputs: { status: STATUS, word: 32 } } as const;
  return module('pipeline', ports, ({ probe, ...io }, m) => {
    const cpu = m.instance('core', core(start));
    const memory = m.memory('memory', { words: image.length, width: 32, initial: image });
    const wordAt = (address: Value): Value => address.slice(memory.addressBits + 1, 2);
    cpu.instruction.assign(memory.read(wordAt(cpu.pc)));
    cpu.read_data.assign(memory.read(wordAt(cpu.address)));
    m.when(cpu.write, () => memory.write(wordAt(cpu.address), cpu.write_data, cpu.write_lanes)).elseWhen(
      probe.write,
      () => memory.write(wordAt(probe.address), probe.data),
    );
    io.word.assign(mux(probe.write, 0, memory.read(wordAt(probe.address))));
    assign(cpu.host, io.host);
    assign(io.status, cpu.status);
  });
}
