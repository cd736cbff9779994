// Whether the mesh has become slower. BASELINE names a checkout of an earlier commit, which need not be built.
import { printRatio } from './ratios.ts';
import { flitHopCosts } from './side-by-side.ts';

const MESHES = [
  ['ibr5', '8x8', 0.1],
  ['ibr5', '8x8', 0.3],
  ['ibr5', '16x16', 0.1],
  ['ibr5', '32x32', 0.05],
  ['ibr3', '8x8', 0.3],
] as const;

export async function benchRegression(): Promise<void> {
  const checkout = process.env.BASELINE;
  if (!checkout) {
    console.log('Speed against an earlier commit: left out. Set BASELINE to a checkout of one.');
    return;
  }
  console.log('Cost of a flit-hop against the baseline, uniform traffic');
  for (const [router, size, load] of MESHES) {
    const settings = { 'router.name': router, size, 'traffic.load': load };
    const [before, now] = flitHopCosts([{ settings, checkout }, { settings }]);
    const detail = `${before.nanoseconds.toFixed(0)} ns, now ${now.nanoseconds.toFixed(0)} ns`;
    printRatio(`${router}, ${size} at ${load}`, now.ratio, 'at most', 1.05, detail);
  }
}
