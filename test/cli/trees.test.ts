import { expect, test } from 'vitest';
import { manymips } from '../support/tools.ts';

function resultOf(engine, options) {
  const { host, ...result } = JSON.parse(
    manymips(['run', '--json', '--engine', engine, ...options, 'bitonic', '512']).stdout,
  );
  return result;
}

test.each([
  ['-n', '8', '--topology', 'h-tree'],
  ['-n', '8', '--topology', 'fat-tree', '--set', 'topology.nodePorts=2'],
  ['-n', '8', '--preset', 'tree-adaptive-activation'],
  [
    '-n',
    '8',
    '--preset',
    'tree-adaptive-activation',
    '--set',
    'topology.bypass=buffered',
    '--set',
    'routing.wakeup=aggressive',
  ],
  ['-n', '16', '--routing', 'tor', '--router', 'wormhole'],
  ['-n', '16', '--topology', 'xnots', '--set', 'tier.topology=torus'],
])('%s %s %s %s: a program is right, and the same on both engines, energy included', (...options) => {
  const [reference, fast] = ['reference', 'fast'].map((engine) => resultOf(engine, options));
  expect(fast).toEqual(reference);
  expect(fast.output).toContain('(checked)');
  expect(fast.network.energy.perFlitPj).toBeGreaterThan(0);
  expect(fast.network.counters.relayedPackets > 0).toBe(options.includes('tor'));
});
