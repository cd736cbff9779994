import { expect, test } from 'vitest';
import { splitWords } from '../../src/base/text.ts';
import { manymips } from '../support/tools.ts';

test.each(['run', 'compare', 'traffic', 'plan routes', 'check', 'rtl emit', 'model power'])(
  'the examples of %s use only options that its help lists',
  (command) => {
    const { status, stdout } = manymips([...command.split(' '), '--help']);
    const [options, examples] = stdout.split('Examples:');
    const lines = examples.split('\n').filter((line) => line.startsWith(`  manymips ${command} `));
    const flags = lines.flatMap(splitWords).filter((word) => word.startsWith('-'));
    expect([status, flags.length > 0]).toEqual([0, true]);
    for (const flag of flags) expect(options).toMatch(new RegExp(`^  (-\\w, )?${flag}[ ,]`, 'm'));
  },
);

test('the defaults that the help of traffic gives are those of a run', () => {
  const help = manymips(['traffic', '--help']).stdout.replace(/\n {4,}/g, ' ');
  const defaultOf = (flag) => new RegExp(`^  ${flag} .*\\(default (\\w+)\\)`, 'm').exec(help)[1];
  const { size, seed, pattern, measure } = JSON.parse(manymips(['traffic', '--json']).stdout).config;
  expect(['--size', '--seed', '--pattern', '--warmup', '--measure'].map(defaultOf)).toEqual(
    [size, seed, pattern.name, measure.warmupCycles, measure.cycles].map(String),
  );
});

test('list settings prints lists as --set takes them', () => {
  const sets = ['topology.missingLinks=5-6,9-13', 'overrides=[{"where":{"router":1},"set":{"router.vcs":2}}]'];
  const { stdout } = manymips(['list', 'settings', ...sets.flatMap((set) => ['--set', set])]);
  for (const set of [...sets, 'mobility.moves=none']) expect(stdout).toContain(`${set.replace('=', ' = ')}\n`);
});
