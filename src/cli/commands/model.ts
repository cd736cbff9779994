import { Catalog } from '../../base/design.ts';
import { withSchema } from '../../formats/settings-file.ts';
import { parseCommandLine, printJson } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';
import { chooseKind } from '../kinds.ts';
import { addMachineOptions, spellOutNp } from '../machine-options.ts';
import { hitRates } from '../model/hit-rates.ts';
import type { Model } from '../model/model.ts';
import { power } from '../model/power.ts';
import type { TrafficOptions } from '../traffic/options.ts';

const RESULT_SCHEMA = 1;
const MODELS = {
  kinds: new Catalog<Model>('model', [hitRates, power]),
  usage: '[options]',
  description: "Apply a paper's analytic model to a network and its traffic.",
};

export async function main([name, ...args]: string[]): Promise<number> {
  const [model, command] = chooseKind(MODELS, name);
  addMachineOptions(model.addOptions(command));
  const options = parseCommandLine<TrafficOptions>(command, spellOutNp(args));
  const { config, figures, lines } = await model.apply(options);
  if (options.json) {
    printJson({ schema: RESULT_SCHEMA, status: 'ok', config: withSchema(config), ...figures });
  } else {
    console.log(lines.join('\n'));
  }
  return ExitStatus.Ok;
}
