import { expect, test } from 'vitest';
import { Catalog } from '../../../src/base/design.ts';
import { builtInNetworkDesigns } from '../../../src/noc/designs.ts';
import { failedChecks, packet, plan, play } from '../support.ts';

const [UP, LOCAL] = [0, 2];

/** One way round a ring on any VC, which deadlocks unless node 0 takes the packets that pass it. */
function ringWithRelay(relayCycles, given = {}) {
  const oneWay = {
    name: 'one-way',
    settings: {},
    unmetNeed: () => undefined,
    build: (_, vcs) => ({
      startStates: 1,
      relayCycles,
      route(router, input, _vc, destination, state, choices) {
        const isRelayed = relayCycles !== undefined && router === 0 && input !== LOCAL;
        choices.add(router === destination || isRelayed ? LOCAL : UP, 2 ** vcs - 1, state);
      },
    }),
  };
  const designs = { ...builtInNetworkDesigns, routing: new Catalog('routing', [oneWay]) };
  return plan({ 'topology.name': 'ring', size: '6', 'routing.name': 'one-way', ...given }, {}, designs);
}

test('a relay breaks a circle of waits', () => {
  expect(() => ringWithRelay(undefined)).toThrow(/can deadlock/);
  expect(ringWithRelay(0).dependencies().verdict).toBe('acyclic');
});

test.each([0, 7])('a relayed packet makes two whole journeys, %i cycles apart', (relayCycles) => {
  const { latencies, hops, network } = play(ringWithRelay(relayCycles), [packet(5, 1, 8)]);
  const journey = 2 + 2 * 3 + 7;
  expect(latencies).toEqual([journey + 1 + relayCycles + journey]);
  expect(hops).toEqual([4]);
  expect(network.totals()).toMatchObject({ packets: 1, networkCycles: latencies[0] });
  expect(network.counters()).toMatchObject({ relayedPackets: 1, relayedFlits: 8, peakRelayFlits: 8 });
});

test.each(['ibr3', 'single-cycle', 'dsb', 'ideal'])('%s conforms where packets are relayed', (name) => {
  expect(failedChecks(ringWithRelay(2, { 'router.name': name }))).toEqual([]);
});
