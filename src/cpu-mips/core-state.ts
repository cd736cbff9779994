// The layout of a core's state, which WebAssembly and TypeScript share. It lies in the 64 KB below the node's first
// usable address, so that one base address reaches the registers and, with a guest address added, the memory.

/** Registers by number. Those above 31 have no number in the architecture. */
export const enum Reg {
  Zero = 0,
  V0 = 2,
  V1 = 3,
  A0 = 4,
  A3 = 7,
  Sp = 29,
  Ra = 31,
  Hi = 32,
  Lo = 33,
  Fcsr = 34,
}

/** Byte offsets from the base address. */
export const enum State {
  /** A word for each `Reg`. */
  Registers = 0,
  Pc = 140,
  /** The instruction after `Pc`. In the delay slot of a taken branch it is the branch's target. */
  NextPc = 144,
  /** What `rdhwr $29` reads. */
  ThreadPointer = 148,
  /** The address and the value that `ll` saw. */
  LinkedAddress = 152,
  LinkedValue = 156,
  /** Cycles that the last instruction still takes. */
  Hold = 160,
  /** The lowest value that the stack pointer has had, and the lowest that it may have. */
  StackLow = 164,
  StackLimit = 168,
  /** The `Bucket` that executed cycles are counted in. */
  Bucket = 172,
  // Doubles.
  /** The core's own time: the next cycle that it will execute. */
  Cycle = 176,
  /** Cycles from this one on have not yet been added to the current bucket. */
  BucketSince = 184,
  /** Cycles beyond the first of instructions that take several. */
  HeldCycles = 192,
  SystemCalls = 200,
  /** One count of cycles for each `Bucket`. */
  Spent = 208,
  /** What the last stop concerned: an address, and a value or a register. A blocked access lives on here. */
  StopAddress = 248,
  StopOperand = 252,
  /** 32 words. A double occupies an even one and the next. */
  FloatRegisters = 256,
  /** A word for each of the first device registers, used if it is a latch. */
  Latches = 384,

  // What follows is scratch, and never part of a result.
  /** The cycle at which the budget of the current call runs out; a double. */
  BudgetEnd = 480,
  /** Why translated code returned; a `RegionExit`. */
  RegionExit = 488,
  /** The host address of the undo log's next entry. */
  LogTop = 492,
  Rank = 496,
  /** What each of the core's instructions adds to its `TextRecord.Count`. */
  Weight = 500,
  Checkpoint = 512,
  /** Entries of two words: a host address, and what it held before a store. */
  Log = 1024,
  LogEnd = 0x10000,
}

/** How much of the state a checkpoint copies. */
export const STATE_BYTES = 480;
export const LATCH_BYTES = 96;
export const LOG_ENTRY_BYTES = 8;

/** What a cycle was spent on. */
export const enum Bucket {
  Compute,
  Mpi,
  Waiting,
  MemoryStall,
  Io,
}

/** Why a core stopped. Except for `Budget`, the instruction at the PC has not been executed. */
export const enum Stop {
  Budget,
  /** A load or a store lost its memory port to the NIC. */
  Stall,
  DeviceRead,
  DeviceWrite,
  SystemCall,
  /** A core that runs ahead has come to a guarded address. */
  Guard,
  // Faults.
  BadLoad,
  BadStore,
  BadFetch,
  ReservedInstruction,
  Breakpoint,
  Trap,
  Overflow,
  FloatException,
  StackOverflow,
}

/** Bits that say how to run a core. */
export const enum Mode {
  ReadPortBusy = 1,
  WritePortBusy = 2,
  Translate = 4,
}

/** Word loads and stores from this address up go to the NIC. */
export const DEVICE_BASE = 0xffff8000;
export const DEVICE_BYTES = 0x1000;

/** Fields of the floating-point control and status register. */
export const enum Fcsr {
  Rounding = 0x3,
  FlagsShift = 2,
  EnablesShift = 7,
  CauseShift = 12,
  Flags = 0x7c,
  Enables = 0xf80,
  Cause = 0x3f000,
  FlushToZero = 0x1000000,
  /** Any of these rules out the host's arithmetic. */
  Unusual = Rounding | Enables | FlushToZero,
}

export const REGISTER_NAMES: readonly string[] =
  'zero at v0 v1 a0 a1 a2 a3 t0 t1 t2 t3 t4 t5 t6 t7 s0 s1 s2 s3 s4 s5 s6 s7 t8 t9 k0 k1 gp sp s8 ra'.split(' ');
