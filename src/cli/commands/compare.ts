import { joinWords } from '../../base/text.ts';
import { Comparison, chooseBaseline } from '../../experiments/compare/comparison.ts';
import { summaryBlocks } from '../../experiments/compare/document.ts';
import { comparisonDocument } from '../../experiments/compare/json.ts';
import { plainText } from '../../experiments/report/plain-text.ts';
import { THESIS_ROUTERS } from '../../experiments/studies/m-core.ts';
import { jobsOf, planSweep } from '../../experiments/sweep/plan.ts';
import { newCommand, parseCommandLine, printJson, warn } from '../command-line.ts';
import { ExitStatus, STATUS_OF_ENDING } from '../exit-status.ts';
import { spellOutNp } from '../machine-options.ts';
import { misplacedOption, splitAtProgram, timeoutSeconds } from '../run/options.ts';
import { terminalWidth } from '../screen.ts';
import { writeComparison } from '../sweep/comparison-files.ts';
import {
  addExperimentOptions,
  type ExperimentOptions,
  experimentOf,
  isExperimentFile,
  TypedDimensions,
} from '../sweep/experiment-options.ts';
import { addSweepOptions, type SweepOptions } from '../sweep/options.ts';
import { Session } from '../sweep/session.ts';

const EXAMPLES = `
What follows the program's name belongs to the program.
With no --vary, the routers ${THESIS_ROUTERS.join(', ')} are compared.

Examples:
  manymips compare fft
  manymips compare --vary router=all --vary size=4x4,8x8 --out results mine.c
  manymips compare --vary n=4,16,64 --with arg1=64,128,256 stencil
  manymips compare --size 8x8 --pattern uniform --load 0.05:0.45:0.05`;

/** A point that fails is a finding like any other. Only if all do has the command failed. */
function exitStatusOf({ rows }: Comparison): number {
  return rows.some(({ ok }) => ok) ? ExitStatus.Ok : (STATUS_OF_ENDING[rows[0].shown.status] ?? ExitStatus.Internal);
}

export async function main(args: string[]): Promise<number> {
  const typed = new TypedDimensions();
  const command = addSweepOptions(
    addExperimentOptions(newCommand('compare', 'Run every combination, rank the designs, and say why.'), typed),
  )
    .usage('[options] [program] [arguments...]')
    .argument(
      '[program]',
      'a built-in program, an ELF, a .c file or an experiment file; for none, give --pattern, --tasks or --trace',
    )
    .addHelpText('after', EXAMPLES);
  const split = splitAtProgram(command, args);
  // An experiment has no arguments, so what follows its name is ours too.
  const [ours, guestArgs] = isExperimentFile(split[0].at(-1)) ? [spellOutNp(args), []] : split;
  const options = parseCommandLine<ExperimentOptions & SweepOptions>(command, ours);
  const session = new Session(options, timeoutSeconds(options));
  const { experiment, baseline } = await experimentOf(options, typed, [...command.args, ...guestArgs]);
  warn(misplacedOption(command, guestArgs));
  const choice = chooseBaseline(experiment.dimensions, baseline);
  const sweep = await planSweep(experiment);

  const unfinished = await session.complete(jobsOf([sweep]));
  if (unfinished !== undefined) return session.leave(unfinished);
  const comparison = new Comparison(sweep, session.results, choice);
  const { out } = options;
  const typedLine = `manymips compare ${joinWords(args)}`;
  const report = out === undefined ? undefined : await writeComparison(out, comparison, session.store, typedLine);
  if (options.json) printJson({ ...comparisonDocument(comparison), host: session.host });
  else console.log(plainText(summaryBlocks(comparison), terminalWidth()));
  session.close(report);
  return exitStatusOf(comparison);
}
