import { describe, expect, it } from 'vitest';
import { sum } from '../../src/base/numbers.ts';
import { Rig } from '../../src/noc/conformance/rig.ts';
import { builtInNetworkDesigns } from '../../src/noc/designs.ts';
import { HOLDS } from '../../src/noc/inspection.ts';
import { packet, plan } from './support.ts';

const everyPacket = () => true;
/** Eight nodes of a 3x3 mesh send to the ninth at once. */
const CROWD = Array.from({ length: 16 }, (_, index) => packet(index % 8, 8, 4));

describe.each(builtInNetworkDesigns.routers.names)('inspecting %s', (router) => {
  const planned = plan({ size: '3x3', 'router.name': router });

  it('follows a lone flit along each link of its route in turn', () => {
    const rig = new Rig(planned, [packet(0, 8)]);
    const inspector = rig.network.inspect();
    const crossed = new Set();
    while (rig.run(1).done === 0) {
      expect(inspector.findPackets(everyPacket)).toMatchObject([{ packet: { source: 0, destination: 8 } }]);
      for (const { link } of inspector.flitsOnLinks()) crossed.add(planned.topology.links[link].to);
    }
    expect([...crossed]).toEqual([1, 2, 5, 8]);
    expect(inspector.findPackets(everyPacket)).toEqual([]);
    expect(sum(inspector.linkFlits())).toBe(4);
  });

  it('accounts for every packet of a crowd in every cycle, and changes nothing', () => {
    const [watched, unwatched] = [new Rig(planned, CROWD), new Rig(planned, CROWD)];
    const inspector = watched.network.inspect();
    while (!watched.run(1).finished) {
      const vcs = planned.topology.routers.flatMap((_, at) => inspector.router(at).ports.flatMap((port) => port.vcs));
      const tally = new Float64Array(9 * HOLDS.length);
      inspector.tallyHolds(tally);
      inspector.flitsOnLinks();
      expect(inspector.findPackets(everyPacket)).toHaveLength(CROWD.length - watched.done);
      expect(sum(inspector.bufferedFlits())).toBe(sum(vcs.map(({ flits }) => flits)));
      expect(sum(tally)).toBe(vcs.filter(({ front }) => front !== null).length);
    }
    expect(watched.state.hash()).toBe(unwatched.run(10_000).state.hash());
  });
});

it('blames the lack of a VC for the packet that comes second, and of credits for its tail', () => {
  const planned = plan({ size: '4x1', 'router.name': 'ibr3', 'router.vcs': 1, 'router.bufferFlits': 4 });
  const inspector = new Rig(planned, [packet(2, 3, 100), packet(0, 3, 20)]).run(40).network.inspect();
  expect(inspector.findPackets((source) => source === 0)).toMatchObject([
    { at: 'buffer', router: 2, link: '(1,0) -> (2,0)', hold: 'vc', nextLink: '(2,0) -> (3,0)', flitsAhead: 0 },
  ]);
  const fromWest = inspector.router(1).ports.find(({ neighbour }) => neighbour === '(0,0)');
  expect(fromWest.vcs).toMatchObject([{ flits: 4, credits: 0, front: { hold: 'credit', output: 0 } }]);
});
