// The scratchpads of all nodes. They lie in WebAssembly memories, called banks, of which a large chip has several.
// The host commits a page only when it is written, so memory that a program never touches costs nothing.
import { InputError } from '../base/errors.ts';
import { formatBytes } from '../base/setting-types.ts';
import type { StateRegistry } from '../base/state.ts';
import { type AddressMap, alignUp } from './address-map.ts';

const WASM_PAGE_BYTES = 0x10000;
/** Below 2 GiB, so that a host address is a positive 32-bit integer. */
const MAX_BANK_BYTES = 2 ** 31 - WASM_PAGE_BYTES;
const MAX_CHIP_BYTES = 64 * 2 ** 30;
/** An odd number of cache lines between nodes keeps the same address of each from sharing one set of the host's cache. */
const SKEW_BYTES = 9 * 64;

export interface NodeMemory {
  readonly bank: number;
  /** The place of guest address 0 in the bank. */
  readonly base: number;
  /** Indexed by guest address. What lies below the first usable address belongs to the core. */
  readonly bytes: Uint8Array;
}

function allocateBank(bytes: number): WebAssembly.Memory {
  const pages = Math.ceil(bytes / WASM_PAGE_BYTES);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {
    const remedy = 'Lower memory.bytes or the number of ranks, or lift any limit on virtual memory';
    throw new InputError(`this computer would not reserve ${formatBytes(bytes)} for node memory. ${remedy}.`);
  }
}

export class NodeMemories {
  readonly banks: WebAssembly.Memory[] = [];
  readonly nodes: NodeMemory[] = [];

  /** The first `sharedBytes` of every bank are left for tables that its cores share. */
  constructor(
    readonly map: AddressMap,
    count: number,
    sharedBytes: number,
    state: StateRegistry,
  ) {
    const { start, end } = map.memory;
    if (count * (end - start) > MAX_CHIP_BYTES) {
      const total = `${count} nodes of ${formatBytes(end - start)} are more than the ${formatBytes(MAX_CHIP_BYTES)}`;
      throw new InputError(`${total} that a chip can have. Lower memory.bytes or the number of ranks.`);
    }
    const first = alignUp(sharedBytes, WASM_PAGE_BYTES);
    const stride = alignUp(end, 4096) + SKEW_BYTES;
    const nodesPerBank = Math.floor((MAX_BANK_BYTES - first) / stride);
    for (let node = 0; node < count; node++) {
      const slot = node % nodesPerBank;
      if (slot === 0) this.banks.push(allocateBank(first + Math.min(nodesPerBank, count - node) * stride));
      const bank = this.banks.length - 1;
      const base = first + slot * stride;
      const bytes = new Uint8Array(this.banks[bank].buffer, base, end);
      if (map.readOnly.start > start) state.adopt(`${node}.low`, bytes.subarray(start, map.readOnly.start));
      state.adopt(`${node}`, bytes.subarray(map.readOnly.end));
      this.nodes.push({ bank, base, bytes });
    }
  }
}
