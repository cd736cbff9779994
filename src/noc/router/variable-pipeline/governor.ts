// The registers for mode, clock and supply. What a program asks for must be able to run; the governor then gets there by
// steps that all can. So the clock slows before a pipeline gets shallower or the supply falls, and speeds up only once
// every router is deep enough and the supply has risen.
import { Control, EVERY } from '../../controls.ts';
import type { Counter, DeclaredCounters } from '../../kernel/counters.ts';
import type { Fabric } from '../../kernel/flit-network.ts';
import { WorkList } from '../../kernel/work-list.ts';
import type { Pipelines } from './pipelines.ts';
import {
  DEEPEST_MODE,
  FULL_MILLIVOLTS,
  fastestMHz,
  LEAST_MILLIVOLTS,
  leastMillivolts,
  MODES,
  REFERENCE_MODE,
  timingProblem,
} from './power-model.ts';
import type { Supply } from './supply.ts';

export const GOVERNOR_COUNTERS: DeclaredCounters = {
  modeChanges: 'Changes of mode, over all routers',
  modeWaitCycles: 'Cycles for which a router put one off, because a packet was in progress or timing forbade it',
  clockChanges: 'Changes of the clock',
  supplyChanges: 'Changes of the supply voltage',
};

/** Of the register that holds a whole operating point. The clock is in its lowest bits. */
const enum Field {
  Mask = 0xfff,
  SupplyShift = 12,
  ModeShift = 24,
}

function rangeProblem(mode: number | undefined, mhz: number, millivolts: number): string | undefined {
  if (mode !== undefined && (mode < 1 || mode > DEEPEST_MODE)) {
    return `there is no mode ${mode}; the modes are 1 to ${DEEPEST_MODE}`;
  }
  if (mhz < 1) return `the clock cannot be ${mhz} MHz; make it 1 or more`;
  if (millivolts >= LEAST_MILLIVOLTS && millivolts <= FULL_MILLIVOLTS) return undefined;
  return `the supply cannot be ${millivolts} mV; make it from ${LEAST_MILLIVOLTS} to ${FULL_MILLIVOLTS}`;
}

function shallowest(modes: Uint8Array): number {
  return MODES.find((mode) => modes.includes(mode)) ?? REFERENCE_MODE;
}

export class Governor {
  wantedMHz: number;
  wantedMillivolts: number;
  /** Of all routers' present modes. */
  shallowestMode: number;
  private readonly wantedMode: Uint8Array;
  /** Includes every router whose mode is not the wanted one. */
  private readonly changing: WorkList;
  private readonly modeChanges: Counter;
  private readonly modeWaits: Counter;

  constructor(
    private readonly fabric: Fabric,
    private readonly pipelines: Pipelines,
    private readonly supply: Supply,
  ) {
    const { events, counters, clock } = fabric;
    const state = fabric.state.scope('governor');
    this.wantedMHz = clock.mhz;
    this.wantedMillivolts = supply.to;
    this.wantedMode = state.adopt('wantedMode', pipelines.mode.slice());
    this.shallowestMode = shallowest(pipelines.mode);
    state.track<Governor>(this, 'wantedMHz', 'wantedMillivolts', 'shallowestMode');
    this.changing = new WorkList(state.scope('changing'), pipelines.mode.length, fabric.reorder);
    this.modeChanges = counters.get('modeChanges');
    this.modeWaits = counters.get('modeWaitCycles');
    events.on('cycleBegins', this.changeModes);
    events.on('cycleEnds', this.changeClockAndSupply);
    events.keepBusyWhile(() => this.changing.count > 0 || !this.isSteady);
    this.addRegisters();
  }

  private get isSteady(): boolean {
    const { supply } = this;
    return this.wantedMHz === this.fabric.clock.mhz && this.wantedMillivolts === supply.to && !supply.isMoving;
  }

  private readonly changeModes = (cycle: number): void => {
    const { changing, pipelines, wantedMode } = this;
    const changesBefore = this.modeChanges.value;
    for (let i = 0, count = changing.begin(); i < count; i++) {
      const router = changing.items[i];
      if (wantedMode[router] === pipelines.mode[router] || this.changeMode(router, cycle)) changing.drop(router);
      else changing.keep(router);
    }
    if (this.modeChanges.value > changesBefore) this.shallowestMode = shallowest(pipelines.mode);
  };

  private changeMode(router: number, cycle: number): boolean {
    const mode = this.wantedMode[router];
    const isInTime = this.fabric.clock.mhz <= fastestMHz(mode, this.supply.assured);
    const hasChanged = isInTime && this.pipelines.change(this.fabric, router, mode, cycle);
    (hasChanged ? this.modeChanges : this.modeWaits).value++;
    return hasChanged;
  }

  private readonly changeClockAndSupply = (cycle: number): void => {
    if (this.isSteady) return;
    const { supply, wantedMHz, wantedMillivolts } = this;
    const { clock, counters } = this.fabric;
    supply.settle(cycle + 1);
    const canRun = (mhz: number, millivolts: number): boolean => mhz <= fastestMHz(this.shallowestMode, millivolts);
    if (wantedMHz < clock.mhz || (wantedMHz > clock.mhz && canRun(wantedMHz, supply.assured))) {
      clock.retune(wantedMHz, cycle);
      counters.get('clockChanges').value++;
    }
    if (!supply.isMoving && wantedMillivolts !== supply.to && canRun(clock.mhz, wantedMillivolts)) {
      supply.moveTo(wantedMillivolts, cycle + 1);
      counters.get('supplyChanges').value++;
    }
  };

  /** Asks for a mode at one router or at every one, and for a clock and a supply. Returns why not, if they cannot run. */
  private want(router: number, mode: number | undefined, mhz: number, millivolts: number): string | undefined {
    const { wantedMode, changing } = this;
    const problem =
      rangeProblem(mode, mhz, millivolts) ?? timingProblem(mode ?? shallowest(wantedMode), mhz, millivolts);
    if (problem !== undefined) return problem;
    [this.wantedMHz, this.wantedMillivolts] = [mhz, millivolts];
    if (mode === undefined) return undefined;
    for (const each of router === EVERY ? wantedMode.keys() : [router]) {
      wantedMode[each] = mode;
      changing.add(each);
    }
    return undefined;
  }

  /** Each reads as what holds now, which may not yet be what was written. */
  private addRegisters(): void {
    const { controls, clock } = this.fabric;
    controls.add(Control.ClockMhz, {
      read: () => clock.mhz,
      write: (_router, _port, mhz) => this.want(EVERY, undefined, mhz, this.wantedMillivolts),
    });
    controls.add(Control.Millivolts, {
      read: () => this.supply.from,
      write: (_router, _port, millivolts) => this.want(EVERY, undefined, this.wantedMHz, millivolts),
    });
    if (this.shallowestMode === REFERENCE_MODE) return;
    controls.add(Control.PipelineMode, {
      read: (router) => (router === EVERY ? this.shallowestMode : this.pipelines.mode[router]),
      write: (router, _port, mode) => this.want(router, mode, this.wantedMHz, this.wantedMillivolts),
    });
    controls.add(Control.OperatingPoint, {
      read: () => (this.shallowestMode << Field.ModeShift) | (this.supply.from << Field.SupplyShift) | clock.mhz,
      write: (_router, _port, word) => {
        const [mode, mhz] = [word >>> Field.ModeShift, word & Field.Mask];
        const millivolts = (word >> Field.SupplyShift) & Field.Mask || (leastMillivolts(mode, mhz) ?? FULL_MILLIVOLTS);
        return this.want(EVERY, mode, mhz, millivolts);
      },
    });
  }
}
