// The predictors that are built into every input, the choice among them, and the registers by which a program makes it.
import type { StateRegistry } from '../../../base/state.ts';
import { Control, type ControlRegister, EVERY } from '../../controls.ts';
import { Id } from '../../kernel/flit.ts';
import type { Fabric } from '../../kernel/flit-network.ts';
import type { Wiring } from '../../kernel/wiring.ts';
import { MOST_PORTS } from '../../topology/topology.ts';
import { Guess, type Predictor, type PredictorDesign, type PredictorSettings } from './predictor.ts';

/** In the register of custom ports. */
const NO_PORT = 255;
const NO_PREDICTOR = 0;

export interface BankPlan {
  /** By their numbers in the register. */
  readonly designs: ReadonlyMap<number, PredictorDesign>;
  readonly settings: PredictorSettings;
  /** Rows of a router, an input and an output. */
  readonly customPorts: readonly (readonly number[])[];
  nameAt(router: number): string;
}

/** The inputs that a register's address names. */
function inputsAt({ firstPort, routerOf, routerPorts }: Wiring, router: number, port: number): number[] {
  const [start, end] = router === EVERY ? [0, routerPorts] : [firstPort[router], firstPort[router + 1]];
  const all = Array.from({ length: end - start }, (_, index) => start + index);
  return port === EVERY ? all : all.filter((input) => input - firstPort[routerOf[input]] === port);
}

export class PredictorBank implements Predictor {
  /** By input: the number of the predictor that guesses. The others rest, and keep what they have learnt. */
  private readonly selected: Uint8Array;
  private readonly customPorts: Int8Array;
  private readonly predictors: Predictor[] = [];

  constructor(
    private readonly fabric: Fabric,
    private readonly plan: BankPlan,
  ) {
    const { wiring, controls } = fabric;
    const state = fabric.state.scope('predictors');
    const numbers = new Map([...plan.designs].map(([number, { name }]) => [name, number]));
    const numberAt = (router: number): number => numbers.get(plan.nameAt(router)) ?? NO_PREDICTOR;
    this.selected = state.adopt('selected', Uint8Array.from(wiring.routerOf, numberAt));
    this.customPorts = state.adopt('customPorts', new Int8Array(wiring.routerPorts).fill(Guess.None));
    for (const [router, input, output] of plan.customPorts) this.customPorts[wiring.firstPort[router] + input] = output;
    for (const [number, { name }] of plan.designs) this.predictors[number] = this.build(name, state);
    controls.add(Control.Predictor, this.predictorRegister());
    controls.add(Control.CustomPort, this.customPortRegister());
  }

  isOn(input: number): boolean {
    return this.selected[input] !== NO_PREDICTOR;
  }

  /** An output that leads nowhere is no guess. */
  guess(input: number): number {
    const { firstPort, routerOf, receiver } = this.fabric.wiring;
    const guess = this.predictors[this.selected[input]].guess(input);
    if (guess < 0) return guess;
    const port = firstPort[routerOf[input]] + guess;
    return port < firstPort[routerOf[input] + 1] && receiver[port] !== Id.None ? guess : Guess.None;
  }

  learn(input: number, output: number, allowed: number): void {
    this.predictors[this.selected[input]].learn?.(input, output, allowed);
  }

  private build(name: string, outer: StateRegistry): Predictor {
    const { fabric, customPorts, plan } = this;
    const design = [...plan.designs.values()].find((each) => each.name === name);
    if (design === undefined) throw new Error(`there is no predictor ${name}`);
    const state = outer.scope(name);
    const part = (other: string): Predictor => this.build(other, state.scope('parts'));
    return design.build({ fabric, state, settings: plan.settings, customPorts, part });
  }

  private predictorRegister(): ControlRegister {
    const { wiring, routing } = this.fabric;
    const { designs } = this.plan;
    return {
      read: (router, port): number => this.selected[inputsAt(wiring, router, port)[0]],
      write: (router, port, value): string | undefined => {
        const design = designs.get(value);
        if (design === undefined) return `there is no predictor ${value}; manymips/router.h names them`;
        const need = design.unmetNeed?.(wiring.topology.terminals.length, routing);
        if (need !== undefined) return `the predictor ${design.name} needs ${need}`;
        for (const input of inputsAt(wiring, router, port)) this.selected[input] = value;
        return undefined;
      },
    };
  }

  private customPortRegister(): ControlRegister {
    const { wiring } = this.fabric;
    return {
      read: (router, port): number => this.customPorts[inputsAt(wiring, router, port)[0]] & NO_PORT,
      write: (router, port, value): string | undefined => {
        if (value !== NO_PORT && (value < 0 || value >= MOST_PORTS)) {
          return `a custom port cannot be ${value}; make it a port's number, or MM_NO_PORT`;
        }
        for (const input of inputsAt(wiring, router, port)) {
          this.customPorts[input] = value === NO_PORT ? Guess.None : value;
        }
        return undefined;
      },
    };
  }
}
