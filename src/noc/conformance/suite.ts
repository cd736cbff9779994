// What every network must do, whatever its designs. Use a small chip: the checks follow every route.
import { InputError } from '../../base/errors.ts';
import { sumOf } from '../../base/numbers.ts';
import { Random } from '../../base/random.ts';
import { type GivenSettings, SettingsReader } from '../../base/settings.ts';
import { StateRegistry } from '../../base/state.ts';
import type { NetworkDesigns } from '../designs.ts';
import { type NetworkPlan, planNetwork } from '../plan.ts';
import { Breach, demand, Rig, type RigOptions, type ScriptedPacket } from './rig.ts';

/** Far more than any script needs on a network that works. */
const PATIENCE_CYCLES = 50_000;
const WATCHDOG_CYCLES = 50;
const SLOW: RigOptions = { bufferFlits: 3 };

function randomFor(purpose: string): Random {
  return new Random(1, new StateRegistry(purpose));
}

/**
 * Every terminal sends a packet in each of `cycles`: some to itself, some to one hot spot, some longer than any buffer.
 * They have priorities and classes, the least and the greatest among them.
 */
function scriptOf(plan: NetworkPlan, cycles: readonly number[]): ScriptedPacket[] {
  const random = randomFor('script');
  const labels = randomFor('labels');
  const label = (): number => [0, 0, 1, 2, 3, 15, 254, 255][labels.below(8)];
  const terminals = plan.topology.terminals.length;
  const lengths = [1, 1, 2, 4, 5, 8, 8, 40];
  return cycles.flatMap((cycle) =>
    Array.from({ length: terminals }, (_, source) => ({
      cycle,
      source,
      destination: random.below(16) === 0 ? 0 : random.below(terminals),
      flits: lengths[random.below(lengths.length)],
      priority: label(),
      messageClass: label(),
    })),
  );
}

function overload(plan: NetworkPlan): ScriptedPacket[] {
  return scriptOf(plan, [0, 1, 2, 3, 4, 5, 6, 7]);
}

/** Runs to the end, and returns everything that a user could see of the run. */
function outcomeOf(rig: Rig): string {
  const { network } = rig.run(PATIENCE_CYCLES);
  demand(rig.finished, `the network did not drain: ${network.findDeadlock() ?? 'and it reports no deadlock'}`);
  const figures = [network.totals(), network.linkLoads(), network.counters(), network.energy.report(rig.cycle)];
  return JSON.stringify([[...rig.arrivals], ...figures]);
}

function drains(plan: NetworkPlan, options: RigOptions): void {
  const script = overload(plan);
  const rig = new Rig(plan, script, options);
  for (let cycles = 0; cycles < PATIENCE_CYCLES && !rig.finished; cycles += WATCHDOG_CYCLES) {
    const deadlock = rig.run(WATCHDOG_CYCLES).network.findDeadlock();
    demand(deadlock === undefined, `the watchdog found ${deadlock}`);
  }
  demand(rig.finished, 'the network did not drain, and it reports no deadlock');
  const { packets, flits, flitHops } = rig.network.totals();
  const linkFlits = sumOf(rig.network.linkLoads(), (link) => link.flits);
  demand(packets === script.length, 'the totals miscount the packets');
  demand(flits === sumOf(script, (packet) => packet.flits), 'the totals miscount the flits');
  const { relayedFlits = 0 } = rig.network.counters();
  demand(linkFlits === flitHops - flits - relayedFlits, "the links' loads do not add up to the flit-hops");
}

function ignoresOrder(plan: NetworkPlan): void {
  const random = randomFor('order');
  const reorder = (items: Int32Array): void => items.set(random.permutation(items.length).map((index) => items[index]));
  const script = overload(plan);
  demand(
    outcomeOf(new Rig(plan, script, { reorder })) === outcomeOf(new Rig(plan, script)),
    'another order gave another result',
  );
}

function restores(plan: NetworkPlan): void {
  const script = overload(plan);
  const original = new Rig(plan, script, SLOW).run(40);
  const restored = new Rig(plan, script, SLOW);
  restored.state.restore(original.state.save());
  demand(outcomeOf(restored) === outcomeOf(original), 'a restored run ended differently');
}

function skips(plan: NetworkPlan): void {
  const script = scriptOf(plan, [7, 300, 601]);
  const [skipping, stepping] = [true, false].map((skips) => outcomeOf(new Rig(plan, script, { ...SLOW, skips })));
  demand(skipping === stepping, 'skipping changed the result');
}

function outlastsThirtyTwoBits(plan: NetworkPlan): void {
  const [early, late] = [2 ** 8, 2 ** 32 + 2 ** 8].map((start) => {
    const rig = new Rig(plan, scriptOf(plan, [start]), { skips: true });
    outcomeOf(rig);
    return JSON.stringify(rig.network.totals());
  });
  demand(early === late, 'the same packets took other times 2^32 cycles later');
}

function isAcyclic(plan: NetworkPlan): void {
  const found = plan.dependencies();
  demand(
    found.verdict === 'acyclic',
    found.verdict === 'cyclic' ? `there can be ${found.circle}` : 'there are too many routes to follow',
  );
}

const CHECKS: Readonly<Record<string, (plan: NetworkPlan) => void>> = {
  'every route reaches its destination, and none can deadlock': isAcyclic,
  'after an overload it drains, and each flit has arrived once and in order': (plan) => drains(plan, {}),
  'it waits for terminals that make and take flits slowly': (plan) => drains(plan, SLOW),
  'the order of stepping changes nothing': ignoresOrder,
  'saving and restoring changes nothing': restores,
  'skipping idle cycles changes nothing': skips,
  'it keeps time past 32 bits': outlastsThirtyTwoBits,
};

export interface CheckResult {
  /** What was checked, as a sentence. */
  readonly check: string;
  /** What went wrong, if anything did. */
  readonly failure: string | undefined;
}

/** Puts into words an error that is no breach, but a crash of the design. */
type Blame = (error: unknown) => string;

export function attempt(check: string, run: () => void, blame: Blame = String): CheckResult {
  try {
    run();
    return { check, failure: undefined };
  } catch (error) {
    return { check, failure: error instanceof Breach ? error.message : blame(error) };
  }
}

export function checkConformance(plan: NetworkPlan, blame?: Blame): CheckResult[] {
  return Object.entries(CHECKS).map(([check, run]) => attempt(check, () => run(plan), blame));
}

/**
 * Small chips with two memory controllers, for every combination of `designs` that planning accepts. `given` is laid
 * over each, so naming a design in it keeps only the combinations that have that design. If none is
 * accepted, it throws the first refusal.
 */
export function conformancePlans(designs: NetworkDesigns, given: GivenSettings = {}): NetworkPlan[] {
  const namesOf = (key: string, all: string[]): unknown[] => (key in given ? [given[key]] : all);
  const plans: NetworkPlan[] = [];
  let refusal: InputError | undefined;
  for (const topology of namesOf('topology.name', designs.topologies.names)) {
    for (const routing of namesOf('routing.name', designs.routing.names)) {
      for (const router of namesOf('router.name', designs.routers.names)) {
        const names = { 'topology.name': topology, 'routing.name': routing, 'router.name': router };
        try {
          plans.push(
            planNetwork(new SettingsReader({ ...given, ...names }), designs, { minNodes: undefined, controllers: 2 }),
          );
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          refusal ??= error;
        }
      }
    }
  }
  if (plans.length === 0) throw refusal;
  return plans;
}
