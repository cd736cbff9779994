// Refuses a misspelt key, or a value that no point can take, after a look at a few points. Planning all of a large sweep
// takes many seconds.
import { InputError } from '../../base/errors.ts';
import { ItemError } from '../../base/lists.ts';
import { type Coordinates, changesProblem, type Experiment, valuesAt } from './experiment.ts';
import { type Fit, fit, strayError, takesKey } from './fit.ts';
import type { Recipes } from './recipe.ts';

/** Such as 4, 0.25, 8x8 and 2 MiB. */
const AMOUNT = /^\.?\d[\d.x]* ?([kmg]i?b?)?$/i;

/**
 * The choices that decide which keys a point has, with the key of each. A design or a switch brings its own, whatever the
 * amounts are. A preset or a file may overrule any of them, so under each one all are new.
 */
function choicesAt({ dimensions }: Experiment, at: Coordinates): { key: string; choice: string }[] {
  const values = valuesAt(dimensions, at).filter(([axis]) => !changesProblem(axis));
  const beneath = values.flatMap(([{ key }, value]) => (key === 'preset' || key === 'config' ? [value] : []));
  return values.map(([{ key }, value]) => ({
    key,
    choice: JSON.stringify([beneath, key, AMOUNT.test(value) ? Number.parseFloat(value) > 0 : value]),
  }));
}

/** Values that do not fit their settings. The error names the value and the range, so it changes if either does. */
class Misfits {
  /** By message and dimension: the places at which it was given. */
  private readonly seen: Map<string, Set<number>[]> = new Map();

  note(at: Coordinates, { message }: ItemError): void {
    const places = this.seen.get(message) ?? at.map(() => new Set<number>());
    for (const [dimension, place] of at.entries()) places[dimension].add(place);
    this.seen.set(message, places);
  }

  /** Whether each of a point's values has met one and the same error. */
  includes(at: Coordinates): boolean {
    for (const places of this.seen.values()) {
      if (at.every((place, dimension) => places[dimension].has(place))) return true;
    }
    return false;
  }
}

export async function refuseEarly(experiment: Experiment, places: Coordinates[], recipes: Recipes): Promise<void> {
  const fits: Fit[] = [];
  const tried = new Set<string>();
  const misfits = new Misfits();
  /** The keys that no point has taken yet. They are known once a point can run. */
  let strays: string[] | undefined;
  for (const at of places) {
    const choices = choicesAt(experiment, at);
    const isNew = choices.some(({ key, choice }) => !tried.has(choice) && !strays?.includes(key));
    if ((strays !== undefined && !isNew) || misfits.includes(at)) continue;
    const { settings, work } = await recipes.at(at);
    const latest = fit(settings, work);
    fits.push(latest);
    if (latest.machine instanceof ItemError) misfits.note(at, latest.machine);
    if (!(latest.machine instanceof InputError)) {
      strays ??= latest.lacking.map(({ key }) => key).filter((key) => !fits.some((each) => takesKey(each, key)));
      for (const { key, choice } of choices) if (!latest.lacking.some((error) => error.key === key)) tried.add(choice);
    }
    strays = strays?.filter((key) => !takesKey(latest, key));
    if (strays?.length === 0) return;
  }
  throw strays === undefined ? fits[0].machine : strayError(strays[0], fits);
}
