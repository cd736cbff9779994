import { readFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { expect, it } from 'vitest';
import { InputError } from '../../src/base/errors.ts';
import { Random } from '../../src/base/random.ts';
import { flattenSettings } from '../../src/base/settings.ts';
import { StateRegistry } from '../../src/base/state.ts';
import { planMachine } from '../../src/machine/settings.ts';
import { builtInNetworkDesigns } from '../../src/noc/designs.ts';
import { builtInPrograms } from '../../src/toolchain/built-in-programs.ts';
import { DESIGNS_BUT_ROUTING } from '../noc/support.ts';
import { loadEmulator } from '../support/mpi.ts';

/** Each is loaded afresh, so the second shares no variable with the first, as if it were in another process. */
const [first, second] = [loadEmulator(), loadEmulator()];
const elf = readFileSync(builtInPrograms.get('all-to-all').elfPath);
/** What designs need that cannot be named alone. */
const COMPANY = [
  {},
  { 'topology.links': '0-1,1-2,2-3,3-0,0-2', 'routing.name': 'up-down' },
  { 'routing.rule': 'up-down' },
  { size: '4x4' },
  ...builtInNetworkDesigns.topologies.names.map((name) => ({ 'topology.name': name })),
  ...builtInNetworkDesigns.routers.names.map((name) => ({ 'router.name': name })),
];

function settingsFor(key, name) {
  for (const company of COMPANY) {
    try {
      const settings = { ranks: 4, 'memory.bytes': '128KB', ...company, [key]: name };
      planMachine(settings, builtInNetworkDesigns);
      return settings;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  throw new Error(`no chip has ${key}=${name}`);
}

// Of the routings, those stand for the rest that draw random numbers or relay.
it.each([...DESIGNS_BUT_ROUTING, ...['adaptive', 'valiant', 'vc-free'].map((name) => ['routing.name', name])])(
  'a run with %s=%s ends alike if it is saved with flits in flight, and restored on either engine',
  (key, name) => {
    const options = { args: ['64', '1'], translation: 'never' };
    const whole = first.start(elf, settingsFor(key, name), options);
    const { network } = whole.chip.interconnect;
    const random = new Random(Number(process.env.MANYMIPS_TEST_SEED ?? 1), new StateRegistry(name));
    whole.runUntil(3000 + random.below(3000));
    while (!whole.finished && !whole.chip.interconnect.nics.byRank.some(({ buffered }) => buffered > 0))
      whole.runUntil(whole.cycle + 3);
    expect(network.busy).toBe(true);
    const saved = serialize(whole.state.save());
    const result = first.finish(whole);
    expect(result.status).toBe('ok');
    const { schema, ...settings } = flattenSettings(result.config);
    for (const engine of ['fast', 'reference']) {
      const restored = second.start(elf, settings, { ...options, engine });
      expect(restored.state.layout).toBe(whole.state.layout);
      restored.state.restore(deserialize(saved));
      expect(second.finish(restored)).toEqual(result);
    }
  },
);
