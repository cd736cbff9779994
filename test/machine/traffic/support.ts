import { planBuiltIn } from '../../../src/experiments/traffic-runs.ts';
import { manymips } from '../../support/tools.ts';

/** A trace of rows [cycle, source, destination, flits], in order of creation. */
function traceOf(rows) {
  const packets = rows.map(([cycle, source, destination, flits]) => ({ cycle, source, destination, flits }));
  return {
    flits: packets.reduce((sum, { flits }) => sum + flits, 0),
    lastCycle: packets.at(-1).cycle,
    packetOf: (source, index) => packets.filter((packet) => packet.source === source)[index],
  };
}

export function planOf(given, rows) {
  const settings = rows === undefined ? given : { 'trace.file': 'rows', ...given };
  return planBuiltIn(settings, rows && traceOf(rows));
}

/** The first run of these settings, in this process. */
export function pointOf(given, rows, observer) {
  const run = planOf(given, rows).nextRun([], observer);
  run.runUntil(2 ** 52);
  if (!run.finished) throw new Error('the run did not end');
  return run.result();
}

/** The result of the built command. `words` are split at spaces, and `more` are not. */
export function traffic(words, ...more) {
  const { status, stdout, stderr } = manymips(['traffic', '--json', ...words.split(' ').filter(Boolean), ...more]);
  return { exit: status, stderr, ...JSON.parse(stdout) };
}
