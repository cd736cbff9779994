import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { planOf, traffic } from '../machine/traffic/support.ts';
import { fileWriter, manymips, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const SHORT = '--warmup 300 --measure 2000';

const file = fileWriter(folder);

describe('manymips traffic', () => {
  it('prints a point for each load, and settings that run the same again', () => {
    const options = '--pattern hotspot --injection bursty --packet-flits 2:3,14:1 --no-send-to-self -np 9 --seed 7';
    const { exit, stderr, ...first } = traffic(`${SHORT} ${options} --load 0.9,0:0.1:0.05`);
    expect(first).toMatchObject({
      schema: 1,
      status: 'ok',
      config: { size: '3x3' },
      host: { seconds: expect.any(Number) },
    });
    expect(first.points.map(({ offered, saturated }) => [offered, saturated])).toEqual([
      [0.05, false],
      [0.1, false],
      [0.9, true],
    ]);
    expect([exit, stderr]).toEqual([0, '']);
    const again = traffic('--config', file('result.json', JSON.stringify(first)));
    expect([again.config, again.points]).toEqual([first.config, first.points]);
  });

  it('draws a table and a curve in plain ASCII when piped, and says where the network saturates', () => {
    const { stdout } = manymips(['traffic', ...`${SHORT} --load 0.2:1:0.2`.split(' ')]);
    expect(stdout).toMatch(/^([ -~]{0,80}\n)+$/);
    expect(stdout).toMatch(/may send to themselves/);
    expect(stdout).toMatch(/^ 1\.0000 .* saturated$/m);
    expect(stdout).toMatch(/^Saturated at a load of 0\.8000: the queues/m);
    const plot = stdout.split('\n').filter((line) => /^[\d ]{8}[|+]/.test(line));
    expect(plot.join('').match(/o/g)).toHaveLength(3);
  });

  it('logs a saturated run so that a replay writes the same log', () => {
    const [log, replayed] = [file('log.csv'), file('replayed.csv')];
    const logged = traffic(`${SHORT} --load 0.9 --packet-log`, log);
    expect(logged.points).toEqual(traffic(`${SHORT} --load 0.9`).points);
    expect(traffic('--trace', log, '--packet-log', replayed).points[0].saturated).toBe(true);
    expect(readFileSync(replayed, 'utf8')).toBe(readFileSync(log, 'utf8'));
  });

  it("takes a preset and a program's settings, with the controllers that its log names", () => {
    const config = file('run.yaml', 'size: 2x2\nranks: 4\noffchip: { controllers: 1 }\nnic: { packetFlits: 8 }\n');
    const result = traffic('--preset m-core-advanced --config', config, '--trace', file('offchip.csv', '0,3,4,2\n'));
    expect(result.config).toMatchObject({ router: { name: 'dsb-bypass2' }, trace: { controllers: 1 } });
    expect(result.points[0].packets).toBe(1);
    expect(result.notes.at(-1)).toMatch(/play no part: memory, nic/);
  });

  it("replays a program's packets on another router", () => {
    const log = file('program.csv');
    const { network } = JSON.parse(manymips(['run', '-n', '4', '--json', '--packet-log', log, 'hello']).stdout);
    const [point] = traffic('-n 4 --router dsb --trace', log).points;
    expect(network.packets).toBeGreaterThan(0);
    expect(point.network).toMatchObject({ packets: network.packets, flitHops: network.flitHops });
  });

  it('exits with 125 and the circle of channels at a deadlock', () => {
    const result = traffic('--topology ring --size 8 --set router.vcs=1 --allow-deadlock --load 0.9,1');
    expect(result).toMatchObject({ exit: 125, status: 'deadlock', points: [{ saturated: false, status: 'deadlock' }] });
    expect(result.stderr).toMatch(/deadlock by cycle \d+: 8 channels in a circle/);
  });

  it('exits with 124 at its limit', () => {
    expect(traffic('--max-cycles 100')).toMatchObject({ exit: 124, status: 'limit', points: [{ cycles: 100 }] });
  });

  it('refuses a bad trace before it touches the log', () => {
    const log = file('kept.csv', 'old');
    const result = traffic('--trace', file('bad.csv', '0,1,2,4\n5,1,two,4\n'), '--packet-log', log);
    expect(result).toMatchObject({ exit: 2, status: 'error', message: expect.stringMatching(/line 2: destination/) });
    expect(readFileSync(log, 'utf8')).toBe('old');
  });

  it.each([
    [() => ['--trace', file('t.csv', '0,1,2,4'), '--packet-log', join(folder, 't.csv')], /would overwrite/],
    [
      () => [file('m.cfg', 'routing_function = dim_order;'), '--traffic-matrix', join(folder, 'm.cfg')],
      /would overwrite/,
    ],
    [() => ['--config', file('b.cfg', '// mine\nk = 4;')], /looks like a BookSim file/],
    [() => ['--trace', 't.csv', '--load', '0.1'], /traffic.load describes synthetic traffic/],
    [() => ['--load', '0.1,0.2', '--packet-log', file('l.csv')], /holds one run/],
    [() => [file('v.cfg', 'routing_function = dim_order;\nnum_vcs = 64;')], /router.vcs.*line 2: num_vcs = 64/],
  ])('refuses what cannot be meant (%#)', (args, message) => {
    expect(traffic('', ...args())).toMatchObject({ exit: 2, message: expect.stringMatching(message) });
  });
});

describe('settings for traffic', () => {
  it.each([
    [{ size: '10x10', 'pattern.name': 'shuffle' }, /shuffle needs a power of two of nodes, and this chip has 100/],
    [{ size: '8x4', 'pattern.name': 'transpose' }, /an even power of two/],
    [{ size: '3x4', 'pattern.name': 'swap-xy' }, /needs a square chip/],
    [{ 'pattern.name': 'hot-spot', 'pattern.nodes': '3,16' }, /hot spot 16 is outside the chip/],
    [{ 'topology.name': 'torus', 'router.vcs': 1 }, /can deadlock.*router.vcs=2/],
    [{ size: '2x2', 'pattern.name': 'tornado', 'traffic.sendToSelf': false }, /every packet to its own source/],
    [{ 'traffic.load': '0.1,30' }, /load 30 is too high/],
    [{ 'traffic.load': '0:1:0' }, /traffic.load cannot be/],
    [{ 'traffic.packetFlits': '4:0' }, /traffic.packetFlits cannot be/],
    [{ 'injection.name': 'bursty', 'traffic.packetFlits': 1, 'traffic.load': 0.3 }, /can offer at most 0.25/],
    [{ 'injection.name': 'bursty', 'injection.onRate': 0.5 }, /exactly one of them to 0/],
    [{ 'traffic.loop': 'closed', 'traffic.saturation': true }, /closed loop/],
    [{ 'pattern.share': 0.5 }, /unknown setting "pattern.share" for the pattern uniform/],
    [{ 'reply.flits': 2 }, /needs a closed loop/],
    [{ 'memory.byte': 4 }, /Did you mean memory.bytes/],
  ])('%j are refused before any run', (given, message) => {
    expect(() => planOf(given)).toThrow(message);
  });
});
