import { expect, test } from 'vitest';
import { flattenSettings } from '../../../src/base/settings.ts';
import { planBuiltIn, runEach } from '../../../src/experiments/traffic-runs.ts';
import { planOf, pointOf } from '../../machine/traffic/support.ts';

const ROWS = [
  [0, 0, 1, 1],
  [50, 1, 2, 1],
  [100, 4, 0, 1],
];
const PLACED = { size: '4x1', ranks: 2, placement: '3,0', 'trace.controllers': 1, 'trace.ends': 'ranks' };

function endsOf(given) {
  const ends = [];
  pointOf(given, ROWS, (packets, packet) => ends.push(`${packets.source[packet]}>${packets.destination[packet]}`));
  return ends.join(' ');
}

test('a replay puts ranks on their nodes, other ends on the rest, and leaves controllers where they are', () => {
  expect(endsOf(PLACED)).toBe('3>0 0>1 4>3');
  expect(endsOf(flattenSettings(planOf(PLACED, ROWS).config))).toBe('3>0 0>1 4>3');
});

test('a trace of nodes, such as the log of a program, stays where it was recorded', () => {
  expect(endsOf({ ...PLACED, 'trace.ends': undefined })).toBe('0>1 1>2 4>0');
});

test('a replay reports latency by priority wherever its ranks are placed', () => {
  const packet = { cycle: 0, destination: 1, flits: 1, priority: 3, messageClass: 0 };
  const packetOf = (source, index) => (source === 0 && index === 0 ? packet : undefined);
  const plan = planBuiltIn(
    { ...PLACED, 'trace.file': 'one' },
    { flits: 1, lastCycle: 0, hasPriorities: true, packetOf },
  );
  expect(runEach(plan)[0].byPriority).toMatchObject([{ priority: 3, packets: 1 }]);
});
