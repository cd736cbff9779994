import type { Catalog, Named } from '../../base/design.ts';
import { InputError, printable } from '../../base/errors.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { checkNetwork, checkPattern, type DesignReport } from '../../experiments/design-check.ts';
import { builtInNetworkDesigns, KEY_OF_KIND } from '../../noc/designs.ts';
import { patterns } from '../../noc/traffic/patterns.ts';
import { asInputError, knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import { newCommand, parseCommandLine, printJson } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';
import { addMachineOptions, type MachineOptions, settingsFromOptions, spellOutNp } from '../machine-options.ts';

const EXAMPLES = `
Each design of a plug-in is tried on small chips, with every other design that it accepts. If options name designs,
only the combinations that have them are tried.

Examples:
  manymips check --plugin mine.ts
  manymips check --plugin mine.ts --router mine --topology mesh --set router.vcs=2`;

interface Subject {
  /** Such as "router mine". */
  readonly name: string;
  check(): DesignReport | Promise<DesignReport>;
}

function blame(error: unknown): string {
  return asInputError(error)?.message ?? String(error);
}

function added(all: Catalog<Named>, builtIn: Catalog<Named>): string[] {
  return all.names.filter((name) => builtIn.find(name) === undefined);
}

function subjectsOf(given: GivenSettings): Subject[] {
  const designs = knownDesigns();
  const onNetwork = (name: string, settings: GivenSettings): Subject => ({
    name,
    check: () => checkNetwork(settings, designs.network, blame),
  });
  const kinds = Object.entries(KEY_OF_KIND) as [keyof typeof KEY_OF_KIND, string][];
  const named = kinds
    .filter(([, key]) => key in given)
    .map(([kind, key]) => `${designs.network[kind].kind} ${given[key]}`);
  if (named.length > 0) return [onNetwork(named.join(', '), given)];
  const ofNetwork = kinds.flatMap(([kind, key]) =>
    added(designs.network[kind], builtInNetworkDesigns[kind]).map((name) =>
      onNetwork(`${designs.network[kind].kind} ${name}`, { ...given, [key]: name }),
    ),
  );
  const ofTraffic = added(designs.patterns, patterns).map((name) => ({
    name: `pattern ${name}`,
    check: (): DesignReport => checkPattern(name, designs, blame),
  }));
  return [...ofNetwork, ...ofTraffic];
}

function linesOf(name: string, { tried, results }: DesignReport): string[] {
  const verdicts = results.flatMap(({ check, failure }) =>
    failure === undefined ? `  ok      ${check}` : [`  FAILED  ${check}`, `          ${printable(failure)}`],
  );
  return [`${printable(name)}, on ${tried}`, ...verdicts];
}

export async function main(args: string[]): Promise<number> {
  const command = addMachineOptions(
    newCommand('check', "Run the conformance suite on a plug-in's designs."),
  ).addHelpText('after', EXAMPLES);
  const options = parseCommandLine<MachineOptions & { json?: boolean }>(command, spellOutNp(args));
  const subjects = subjectsOf(await settingsFromOptions(options));
  if (subjects.length === 0) throw new InputError('there is nothing to check. Add --plugin FILE, or name a design.');
  const designs = [];
  for (const { name, check } of subjects) {
    const report = await check();
    if (!options.json) console.log(linesOf(name, report).join('\n'));
    const checks = report.results.map(({ check, failure }) => ({ check, failure: failure ?? null }));
    designs.push({ name, tried: report.tried, checks });
  }
  const passed = designs.every(({ checks }) => checks.every(({ failure }) => failure === null));
  if (options.json) printJson({ schema: 1, status: passed ? 'ok' : 'failed', designs });
  return passed ? ExitStatus.Ok : ExitStatus.Failed;
}
