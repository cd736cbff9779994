// The public face of `manymips/rtl`. docs/rtl.md is its manual.
export { RtlError } from './errors.ts';
export { array, type Bundle, type Shape } from './graph/bundles.ts';
export { cases, choose, concat, indexBits, isOneOf, mux, oneHot, pack, pick, unpack, widthOf } from './graph/logic.ts';
export { type Builder, type Module, module } from './graph/module.ts';
export { assign, type Memory, type Register, set, type Wire } from './graph/signals.ts';
export { constant, type Operand, type Value } from './graph/value.ts';
export { type Port, type Probe, Simulator } from './sim/simulator.ts';
export { VcdWriter } from './sim/vcd.ts';
export { toVerilog } from './verilog/design.ts';
export { TestBench } from './verilog/test-bench.ts';
