import type { Ending } from '../../machine/outcome.ts';

/** GDB's own numbers. */
export const enum Signal {
  Interrupt = 2,
  Illegal = 4,
  Trap = 5,
  Abort = 6,
  Arithmetic = 8,
  Segmentation = 11,
  Stop = 17,
  CpuLimit = 24,
}

/** What Linux would have sent a process that ended so. */
export function signalOf(ending: Ending): Signal {
  if (ending.status === 'deadlock') return Signal.Stop;
  if (ending.status === 'limit') return Signal.CpuLimit;
  if (ending.status !== 'fault') return Signal.Abort;
  if (/^(an? \d-byte|a jump to|stack overflow|bad DMA)/.test(ending.cause)) return Signal.Segmentation;
  if (/^(integer|an enabled floating)/.test(ending.cause)) return Signal.Arithmetic;
  return /^(a trap|0x\w+ is not an instruction)/.test(ending.cause) ? Signal.Illegal : Signal.Abort;
}
