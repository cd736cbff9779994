// npm run bench [-- PART...]. Run it on an otherwise idle computer. BENCH_SCALE=0.1 makes every run a tenth as long.
import { benchChip } from './chip.ts';
import { benchCores, benchStartUp } from './cores.ts';
import { DASHBOARD_PARTS } from './dashboard.ts';
import { benchDebugging } from './debugging.ts';
import { benchGating, benchNetwork, benchRouters } from './network.ts';
import { benchRegression } from './regression.ts';
import { RTL_PARTS } from './rtl.ts';
import { benchScale } from './scale.ts';
import { benchSweeps } from './sweeps.ts';

const PARTS: Record<string, () => Promise<void>> = {
  start: benchStartUp,
  integer: (): Promise<void> => benchCores('integer'),
  float: (): Promise<void> => benchCores('float'),
  network: benchNetwork,
  chip: benchChip,
  scale: benchScale,
  routers: benchRouters,
  gating: benchGating,
  regression: benchRegression,
  sweeps: benchSweeps,
  debugging: benchDebugging,
  ...DASHBOARD_PARTS,
  ...RTL_PARTS,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = chosen.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}
for (const name of chosen) await PARTS[name]();
