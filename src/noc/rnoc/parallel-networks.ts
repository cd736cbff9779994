import type { NetworkInspector } from '../inspection.ts';
import { activityReader } from '../kernel/activity.ts';
import { BaseNetwork } from '../kernel/base-network.ts';
import type { Inlet } from '../kernel/endpoints.ts';
import { Flit, packetOf } from '../kernel/flit.ts';
import type { FlightVisitor } from '../kernel/link-inspector.ts';
import type { Site } from '../kernel/site.ts';
import { Wiring } from '../kernel/wiring.ts';
import type { Arrangement } from './arrangement.ts';
import { CircuitControl, Verdict } from './circuit-control.ts';
import { CircuitLane } from './circuit-lane.ts';
import { LaneClock } from './lane-clock.ts';
import { SharedUnits } from './link-units.ts';
import { ParallelInspector } from './parallel-inspector.ts';
import type { RnocValues } from './settings.ts';
import { type Whole, WormholeLane } from './wormhole-lane.ts';

/** A terminal has not yet picked a network for the packet at its front. */
const UNDECIDED = -1;

/** Wormhole and circuit-switched networks side by side, which the terminals see as one. */
export class ParallelNetworks extends BaseNetwork implements Inlet {
  readonly wormholes: readonly WormholeLane[];
  readonly circuits: readonly CircuitLane[];
  /** The wormhole network that is stepped first, and so has the first pick of the shared slots. They take turns. */
  firstStepped: number = 0;
  private readonly now: { cycle: number } = { cycle: 0 };
  private readonly control: CircuitControl;
  /** By terminal: the network of the packet that it is sending, wormhole ones first, and the last wormhole one. */
  private readonly carrier: Int32Array;
  private readonly lastWormhole: Int32Array;

  constructor(
    site: Site,
    private readonly values: RnocValues,
    arrangement: Arrangement,
  ) {
    super(site);
    const { state, wiring, clock } = site;
    const { vcs, errorCycles } = values;
    const { now, endpoints, carried } = this;
    const terminals = wiring.topology.terminals.length;
    this.carrier = state.int32('carrier', terminals).fill(UNDECIDED);
    this.lastWormhole = state.int32('lastWormhole', terminals).fill(arrangement.wormholes.length - 1);
    state.track<ParallelNetworks>(this, 'firstStepped');
    state.scope('now').track(now, 'cycle');
    this.control = new CircuitControl(site, values, now);
    const messagesCarried = state.float64('messagesCarried', wiring.ports);
    const whole: Whole = { site, endpoints, carried, messagesCarried, listener: this.control, now };
    const laneWiring = new Wiring(wiring.topology, vcs);
    const [pre, post] = (['pre', 'post'] as const).map(
      (name) => new SharedUnits(state.scope(name), laneWiring, arrangement[name]),
    );
    this.wormholes = arrangement.wormholes.map(({ mhz, bypasses }, lane) => {
      const setup = { clock: new LaneClock(mhz, clock.mhz), pre, post: bypasses ? undefined : post };
      return new WormholeLane(whole, `wormhole${lane}`, { ...setup, errorCycles, firstVc: lane * vcs });
    });
    this.circuits = arrangement.circuits.map(({ mhz, skipped, landingFlits }, lane) => {
      const setup = { clock: new LaneClock(mhz, clock.mhz), skipped, errorCycles, landingFlits };
      return new CircuitLane(whole, `circuit${lane}`, { ...setup, vc: this.wormholes.length * vcs + lane });
    });
    this.control.connect(this.circuits, this.wormholes[0], arrangement.statics);
    // Each wormhole network has offered itself to the meter meanwhile.
    site.energy.watch(this);
    this.chargeEnergy(messagesCarried, arrangement.poweredShare);
  }

  override get busy(): boolean {
    return this.endpoints.undelivered > 0 || this.control.busy || this.wormholes.some(({ network }) => network.busy);
  }

  step(cycle: number): void {
    if (!this.busy) return;
    const { wormholes, circuits } = this;
    this.now.cycle = cycle;
    this.endpoints.send(this, cycle);
    this.control.step(cycle);
    for (let turn = 0; turn < wormholes.length; turn++) {
      wormholes[(this.firstStepped + turn) % wormholes.length].step(cycle);
    }
    this.firstStepped = (this.firstStepped + 1) % wormholes.length;
    for (let lane = 0; lane < circuits.length; lane++) circuits[lane].step(cycle);
  }

  inject(terminal: number, flit: number): boolean {
    const { carrier, wormholes } = this;
    if (carrier[terminal] === UNDECIDED) carrier[terminal] = this.steer(terminal, packetOf(flit));
    const lane = carrier[terminal];
    if (lane === UNDECIDED) return false;
    const isTaken =
      lane < wormholes.length
        ? wormholes[lane].inject(terminal, flit)
        : this.circuits[lane - wormholes.length].inject(terminal, flit, this.now.cycle);
    if (isTaken && flit & Flit.Tail) {
      carrier[terminal] = UNDECIDED;
      this.control.packetSent(terminal);
    }
    return isTaken;
  }

  consume(terminal: number, vc: number, packet: number, index: number): void {
    const circuit = vc - this.wormholes.length * this.values.vcs;
    if (circuit >= 0) this.circuits[circuit].consume(terminal);
    else this.wormholes[Math.floor(vc / this.values.vcs)].consume(terminal, vc, packet, index);
  }

  /** A network that seems stuck may yet be freed by the slots of one that is not. */
  override findDeadlock(): string | undefined {
    const { wormholes } = this;
    const seemsStuck = wormholes.map(({ network }) => network.findDeadlock() !== undefined);
    if (!seemsStuck.includes(true)) return undefined;
    for (const [lane, { admission }] of wormholes.entries()) admission.mayMove = !seemsStuck[lane];
    const circles = wormholes.map(({ network }) => network.findDeadlock());
    for (const { admission } of wormholes) admission.mayMove = false;
    const lane = circles.findIndex((circle) => circle !== undefined);
    return lane < 0 ? undefined : `${circles[lane]}, in wormhole network ${lane}`;
  }

  override inspect(): NetworkInspector {
    const { site, endpoints, carried, wormholes } = this;
    const visitFlights = (visit: FlightVisitor): void => {
      for (const lane of this.circuits) lane.visitFlights(visit, this.now.cycle);
    };
    const isOnWormhole = (terminal: number): boolean => this.carrier[terminal] < wormholes.length;
    return new ParallelInspector({ site, endpoints, carried, visitFlights }, wormholes, isOnWormhole);
  }

  /** The network that carries a packet, or `UNDECIDED` while it waits for a circuit. */
  private steer(terminal: number, packet: number): number {
    if (this.endpoints.orderedState(packet) !== undefined) return 0;
    const circuit = this.control.laneFor(terminal, packet);
    if (circuit === Verdict.Wait) return UNDECIDED;
    return circuit === Verdict.Wormhole ? this.wormholeFor(terminal, packet) : this.wormholes.length + circuit;
  }

  private wormholeFor(terminal: number, packet: number): number {
    const { wormholes, lastWormhole } = this;
    const { steering } = this.values;
    if (steering === 'class') return this.packets.messageClass[packet] % wormholes.length;
    const first = steering === 'turns' ? lastWormhole[terminal] + 1 : 0;
    let best = first % wormholes.length;
    for (let turn = 1; turn < wormholes.length; turn++) {
      const lane = (first + turn) % wormholes.length;
      if (wormholes[lane].queued[terminal] < wormholes[best].queued[terminal]) best = lane;
    }
    lastWormhole[terminal] = best;
    return best;
  }

  /** By the latch and the millimetre, in place of the table's routers and wires. */
  private chargeEnergy(messagesCarried: Float64Array, poweredShare: number): void {
    const { energy, counters, wiring } = this.site;
    const { latchPjPerBit, wirePjPerBitMm, linkMm } = this.values;
    const { flitBits } = energy.hardware;
    const [routers, wires, buffers, crossbars] = ['routers', 'wires', 'buffers', 'crossbars'].map((name) =>
      energy.component(name),
    );
    const [wormhole, circuit] = ['wormholeLatches', 'circuitLatches'].map((name) => counters.get(name));
    const messageActivity = activityReader(wiring, messagesCarried);
    energy.adjust(() => {
      const pitches = this.activity().wireFlitPitches + messageActivity().wireFlitPitches;
      routers.dynamicPj = flitBits * latchPjPerBit * (wormhole.value + circuit.value);
      wires.dynamicPj = flitBits * wirePjPerBitMm * linkMm * pitches;
      buffers.leakagePj *= poweredShare;
      crossbars.leakagePj *= this.wormholes.length + this.circuits.length;
    });
    energy.note(
      "Routers and wires are not the table's: rnoc charges each latch and millimetre, by default as its paper does at 65 nm.",
    );
  }
}
