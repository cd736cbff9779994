import { expect, test } from 'vitest';
import { pointOf } from '../../machine/traffic/support.ts';

const LOOP = {
  size: '3x1',
  'router.name': 'ibr5',
  'tasks.flows': '0>1:1',
  'traffic.loop': 'closed',
  'traffic.load': 1,
  'traffic.packetFlits': 1,
  'reply.flits': 1,
  'reply.outstanding': 1,
  'reply.delay': 10,
  'reply.memoryNode': 2,
  'measure.warmupCycles': 0,
  'measure.cycles': 3000,
};
/** Between neighbours. */
const CROSSING = 12;

test('a miss adds two crossings and the memory, and each leg has its class', () => {
  const legs = new Set();
  const observer = ({ source, destination, messageClass }, packet) =>
    legs.add(`${source[packet]}>${destination[packet]} ${messageClass[packet]}`);
  const { roundTrip } = pointOf({ ...LOOP, 'reply.missShare': 1, 'classes.pinned': true }, undefined, observer);
  expect(roundTrip).toBe(4 * CROSSING + 2 * (1 + 10) + (1 + 160));
  expect([...legs]).toEqual(['0>1 0', '1>2 1', '2>1 2', '1>0 2']);
});

test('a node thinks between a reply and its next request', () => {
  const created = [];
  pointOf({ ...LOOP, 'reply.thinkCycles': 100 }, undefined, ({ createdAt }, packet) => created.push(createdAt[packet]));
  expect(created[2] - created[0]).toBe(2 * CROSSING + (1 + 10) + (1 + 100));
});

test("the memory's node sends a quick reply before a slow one that it began earlier", () => {
  const late = [];
  const observer = ({ createdAt, injectedAt }, packet) => late.push(injectedAt[packet] - createdAt[packet]);
  pointOf({ ...LOOP, 'tasks.flows': '0>1:1;1>2:1', 'reply.missShare': 0.5 }, undefined, observer);
  expect(late.length).toBeGreaterThan(50);
  expect(Math.max(...late)).toBeLessThan(5);
});
