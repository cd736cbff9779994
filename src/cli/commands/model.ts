import { Catalog } from '../../base/design.ts';
import { alignedRows } from '../../base/text.ts';
import { SETTINGS_SCHEMA } from '../../formats/settings-file.ts';
import { newCommand, parseCommandLine, printJson } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';
import { addMachineOptions, spellOutNp } from '../machine-options.ts';
import { hitRates } from '../model/hit-rates.ts';
import type { Model } from '../model/model.ts';
import { power } from '../model/power.ts';
import type { TrafficOptions } from '../traffic/options.ts';

const RESULT_SCHEMA = 1;
const MODELS: Catalog<Model> = new Catalog<Model>('model', [hitRates, power]);

function overview(): string {
  return [
    'Usage: manymips model KIND [options]',
    '',
    "Apply a paper's analytic model to a network and its traffic.",
    '',
    ...alignedRows(MODELS.entries.map(({ name, summary }) => [`  ${name}`, summary])),
    '',
    '"manymips model KIND --help" lists the options.',
  ].join('\n');
}

export async function main([name, ...args]: string[]): Promise<number> {
  if (name === undefined || ['--help', '-h'].includes(name)) {
    console.log(overview());
    return ExitStatus.Ok;
  }
  const model = MODELS.get(name);
  const examples = model.examples.map((words) => `  manymips model ${model.name} ${words}`);
  const command = addMachineOptions(model.addOptions(newCommand(`model ${model.name}`, `${model.summary}.`)))
    .option('--json', 'print one JSON document')
    .addHelpText('after', ['', 'Examples:', ...examples].join('\n'));
  const options = parseCommandLine<TrafficOptions>(command, spellOutNp(args));
  const { config, figures, lines } = await model.apply(options);
  if (options.json) {
    printJson({ schema: RESULT_SCHEMA, status: 'ok', config: { schema: SETTINGS_SCHEMA, ...config }, ...figures });
  } else {
    console.log(lines.join('\n'));
  }
  return ExitStatus.Ok;
}
