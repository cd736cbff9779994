// The registers of routers that a program reaches through its NIC. manymips/router.h has the same numbers for C.

/** Numbers from `FirstFree` to 255 are for plug-ins. */
export const enum Control {
  Predictor = 1,
  CustomPort = 2,
  PipelineMode = 3,
  ClockMhz = 4,
  Millivolts = 5,
  WrapAround = 6,
  BreakNode = 7,
  OperatingPoint = 8,
  FirstFree = 128,
}

/** Stands for every router of the chip, or every port of a router. */
export const EVERY = -1;
/** What a register that the network lacks reads as. Writing to one does nothing, so any program runs on any network. */
export const ABSENT = -1;

/** `router` and `port` exist, or are `EVERY`. A register that is not kept by port ignores `port`. */
export interface ControlRegister {
  read(router: number, port: number): number;
  /**
   * Takes effect before the network's `cycle`, or later if the part then keeps the network busy. Returns why the value
   * cannot be used, which is a fault of the program, or else undefined.
   */
  write(router: number, port: number, value: number, cycle: number): string | undefined;
}

/** Parts add their registers while the network is built. */
export class Controls {
  private readonly registers: Map<number, ControlRegister> = new Map();

  add(control: number, register: ControlRegister): void {
    if (this.registers.has(control)) throw new Error(`two parts of the network claim the control ${control}`);
    this.registers.set(control, register);
  }

  find(control: number): ControlRegister | undefined {
    return this.registers.get(control);
  }
}
