// What `check` demands of a design: the network's conformance suite, and a real program's answer on both engines.
import { InputError } from '../base/errors.ts';
import { product } from '../base/numbers.ts';
import { Random } from '../base/random.ts';
import { type GivenSettings, SettingsReader } from '../base/settings.ts';
import { StateRegistry } from '../base/state.ts';
import { counted } from '../base/text.ts';
import { Diagnosis } from '../debug/diagnosis.ts';
import { ENGINE_NAMES, ProgramRun } from '../machine/program-run.ts';
import { planMachine } from '../machine/settings.ts';
import type { TrafficDesigns } from '../machine/traffic/plan.ts';
import { demand } from '../noc/conformance/rig.ts';
import { attempt, type CheckResult, checkConformance, conformancePlans } from '../noc/conformance/suite.ts';
import type { NetworkDesigns } from '../noc/designs.ts';
import type { NetworkPlan } from '../noc/plan.ts';
import type { Destinations } from '../noc/traffic/pattern/pattern.ts';
import type { Launch } from '../runtime/host/process-image.ts';
import { findExecutable } from './program-source.ts';
import { resultOf } from './run-result.ts';

/** It checks its own answer, loads every route, and has messages of several packets. */
const PROGRAM = ['all-to-all', '100'];
/** Some hundred times what it needs on the slowest built-in network. */
const PATIENCE_CYCLES = 5_000_000;
const PATTERN_SHAPES = [[4, 4], [8, 8], [5, 3], [4, 4, 4], [16]];
const DRAWS = 16;

export interface DesignReport {
  /** Such as "41 networks". */
  readonly tried: string;
  /** Each check once, with its first failure. */
  readonly results: readonly CheckResult[];
}

/** Runs the program on both engines, and throws unless it is right and they agree. */
export function runsProgram(settings: GivenSettings, designs: NetworkDesigns, launch: Launch): void {
  const [fast, reference] = ENGINE_NAMES.map((engine) => {
    const run = new ProgramRun(planMachine({ maxCycles: PATIENCE_CYCLES, ...settings }, designs), launch, { engine });
    run.runUntil(Number.POSITIVE_INFINITY);
    const result = resultOf(run, new Diagnosis(run.chip));
    demand(result.status === 'ok', `${result.status} on the ${engine} engine: ${result.message}`);
    return JSON.stringify(result);
  });
  demand(fast === reference, 'the two engines gave different results');
}

export async function checkedProgram(): Promise<Launch> {
  return { program: (await findExecutable({ name: PROGRAM[0] })).program, args: PROGRAM, environment: [] };
}

function failuresOn(plan: NetworkPlan, blame: (error: unknown) => string): CheckResult[] {
  return checkConformance(plan, blame).map(({ check, failure }) => ({
    check,
    failure: failure && `on ${plan.description}: ${failure}`,
  }));
}

/** `given` names at least one design. `blame` puts an error that the design's own code threw into words. */
export async function checkNetwork(
  given: GivenSettings,
  designs: NetworkDesigns,
  blame: (error: unknown) => string,
): Promise<DesignReport> {
  const plans = conformancePlans(designs, given);
  let results = failuresOn(plans[0], blame);
  let tried = 1;
  // A broken network takes long to give up on, and one example is enough.
  while (tried < plans.length && results.every(({ failure }) => failure === undefined)) {
    results = failuresOn(plans[tried++], blame);
  }
  const launch = await checkedProgram();
  const settings = { ...given, ...(plans.find(({ names }) => names['router.name'] === 'ibr3') ?? plans[0]).names };
  const program = attempt(
    'an MPI program gives its right answer, the same on both engines',
    () => runsProgram(settings, designs, launch),
    blame,
  );
  return { tried: counted(tried, 'network'), results: [...results, program] };
}

export function checkPattern(
  name: string,
  { patterns }: TrafficDesigns,
  blame: (error: unknown) => string,
): DesignReport {
  const design = patterns.get(name);
  const values = new SettingsReader({}).section('pattern', design.settings);
  const fitting = PATTERN_SHAPES.flatMap((shape) => {
    const nodes = product(shape);
    try {
      return [{ nodes, destinations: design.create({ nodes, shape }, values) }];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
  const drawn = ({ nodes, destinations }: { nodes: number; destinations: Destinations }): number[] => {
    const random = new Random(1, new StateRegistry('pattern'));
    return Array.from({ length: DRAWS * nodes }, (_, draw) => destinations(draw % nodes, random));
  };
  const namesNodes = (): void => {
    demand(fitting.length > 0, 'it refuses every chip that was tried');
    // A plug-in's pattern is guarded, and throws at a destination that is no node.
    for (const chip of fitting) drawn(chip);
  };
  const repeats = (): void =>
    demand(
      fitting.every((chip) => new Set([chip, chip].map((each) => drawn(each).join())).size === 1),
      'it keeps state, or takes chances from elsewhere than its random stream',
    );
  return {
    tried: counted(fitting.length, 'chip'),
    results: [
      attempt('every destination is a node', namesNodes, blame),
      attempt('the same seed gives the same destinations', repeats, blame),
    ],
  };
}
