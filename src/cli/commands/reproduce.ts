import { Comparison } from '../../experiments/compare/comparison.ts';
import { resultsCsv } from '../../experiments/compare/csv-tables.ts';
import { plainText } from '../../experiments/report/plain-text.ts';
import { writeFiles, writeReport } from '../../experiments/report/write.ts';
import { verdictPage, verdictSummary } from '../../experiments/studies/document.ts';
import { studies } from '../../experiments/studies/studies.ts';
import { jobsOf, planSweep } from '../../experiments/sweep/plan.ts';
import { newCommand, parseCommandLine, printJson } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';
import { terminalWidth } from '../screen.ts';
import { addSweepOptions, type SweepOptions } from '../sweep/options.ts';
import { Session } from '../sweep/session.ts';

const STUDY_SCHEMA = 1;

export async function main(args: string[]): Promise<number> {
  const command = addSweepOptions(
    newCommand('reproduce', "Rerun a study, and set our figures beside the paper's.")
      .argument('<study>', `one of: ${studies.names.join(', ')}`)
      .option('--quick', 'smaller and shorter runs, which take under a minute'),
  );
  const options = parseCommandLine<SweepOptions & { quick?: boolean }>(command, args);
  const { out, quick = false } = options;
  const session = new Session(options);
  const study = studies.get(command.args[0]);
  const experiments = Object.entries(study.experiments(quick));
  const sweeps = await Promise.all(experiments.map(([, experiment]) => planSweep(experiment)));

  const unfinished = await session.complete(jobsOf(sweeps));
  if (unfinished !== undefined) return session.leave(unfinished);
  const results = Object.fromEntries(
    experiments.map(([name], index) => [name, new Comparison(sweeps[index], session.results)]),
  );
  const claims = study.claims(results, quick);
  let report: string | undefined;
  if (out !== undefined) {
    writeFiles(
      out,
      Object.fromEntries(Object.entries(results).map(([name, each]) => [`${name}.csv`, resultsCsv(each)])),
    );
    report = await writeReport(out, [...verdictPage(study, claims, quick), ...study.plots(results, quick)]);
  }
  if (options.json) printJson({ schema: STUDY_SCHEMA, study: study.name, quick, claims, host: session.host });
  else console.log(plainText(verdictSummary(study, claims, quick), terminalWidth()));
  session.close(report);
  return ExitStatus.Ok;
}
