import { Catalog, type Named } from '../base/design.ts';
import type { GivenSettings } from '../base/settings.ts';
import { gatingSchemes } from '../noc/power/schemes.ts';

export interface Preset extends Named {
  readonly settings: GivenSettings;
}

/** Matsutani and others give a head 3 cycles a hop, and the body then streams. Five flits cover our credits' round trip. */
export const STREAMING_WORMHOLE: GivenSettings = {
  'router.name': 'ibr3',
  'router.bufferFlits': 5,
  'router.waitForTailCredit': false,
  'energy.viaFf': 0,
};

const PREDICTION_CASE: GivenSettings = {
  'router.name': 'prediction',
  'router.predictor': 'ss',
  'router.vcs': 1,
  'router.bufferFlits': 4,
  'router.waitForTailCredit': false,
  'topology.linkCycles': 0,
  'link.flitBits': 64,
  'energy.pitchMm': 0.75,
};

export const presets: Catalog<Preset> = new Catalog<Preset>('preset', [
  {
    name: 'm-core',
    summary: 'The first M-Core: single-cycle routers, memory that never stalls, and a memory node in the mesh',
    settings: {
      'router.name': 'single-cycle',
      'topology.memory': 'mesh',
      'offchip.controllers': 1,
      'memory.portConflicts': false,
    },
  },
  {
    name: 'm-core-advanced',
    summary: 'M-Core Advanced as its thesis evaluates it: DSB routers with the two-stage bypass, and 2 MB nodes',
    settings: { 'router.name': 'dsb-bypass2', 'memory.bytes': '2MB' },
  },
  {
    name: 'fat-h-tree',
    summary: 'The Fat H-Tree as its paper evaluates it: 2 VCs, balanced fixed routes, and energy at 180 nm',
    settings: {
      ...STREAMING_WORMHOLE,
      'topology.name': 'fat-h-tree',
      'routing.paths': 'balanced',
      'router.vcs': 2,
      'energy.table': '180nm',
    },
  },
  {
    name: 'xnots',
    summary: 'X-mesh as its paper evaluates it: four tiers of 16 nodes, no VCs, and energy at 180 nm',
    settings: {
      ...STREAMING_WORMHOLE,
      'topology.name': 'xnots',
      size: '4x4x4',
      'router.vcs': 1,
      'energy.table': '180nm-xnots',
    },
  },
  {
    name: 'link-sharing',
    summary: "Fukase's torus: 2 VCs with the dateline rule, and 8 blocks of 8 flits beside the private FIFOs",
    settings: {
      'topology.name': 'torus',
      'routing.name': 'dateline',
      'router.name': 'link-sharing',
      'router.vcs': 2,
      'router.bufferFlits': 8,
      'router.pooledFlits': 8,
    },
  },
  {
    name: 'buffer-sizing',
    summary: "Chen's mesh before it is merged: units of 2 VCs x 4 flits, and links of 400 MB/s",
    settings: {
      'router.name': 'merged-buffer',
      'router.vcs': 2,
      'router.bufferFlits': 4,
      'router.units': 'none',
      'clock.nocMHz': 100,
    },
  },
  {
    name: 'prediction-mesh',
    summary: "The prediction router's first case: 16x16 nodes, no VCs, and links that take no cycle",
    settings: { ...PREDICTION_CASE, size: '16x16' },
  },
  {
    name: 'prediction-cmp',
    summary: 'Its second: 8x8 nodes, 2 VCs, and a cycle on each link',
    settings: { ...PREDICTION_CASE, size: '8x8', 'router.vcs': 2, 'topology.linkCycles': 1, 'energy.pitchMm': 1.5 },
  },
  {
    name: 'prediction-fat-tree',
    summary: 'Its third: 256 nodes under a fat tree with four links up and down, and lru-lp',
    settings: {
      ...PREDICTION_CASE,
      'topology.name': 'fat-tree',
      'topology.upLinks': 4,
      size: '16x16',
      'router.predictor': 'lru-lp',
    },
  },
  {
    name: 'prediction-spidergon',
    summary: 'Its fourth: a spidergon of 64 nodes with 2 VCs',
    settings: { ...PREDICTION_CASE, 'topology.name': 'spidergon', size: '64', 'router.vcs': 2 },
  },
  {
    name: 'variable-pipeline',
    summary: 'The variable-pipeline router as its paper builds it: 4 VCs of 5 flits of 64 bits',
    settings: {
      'router.name': 'variable-pipeline',
      'router.vcs': 4,
      'router.bufferFlits': 5,
      'link.flitBits': 64,
    },
  },
  {
    name: 'look-ahead-wakeup',
    summary: 'The gated 8x8 mesh of the look-ahead paper: one 4-flit buffer at each input, woken two hops ahead',
    settings: {
      size: '8x8',
      'router.name': 'three-stage',
      'router.vcs': 1,
      'router.bufferFlits': 4,
      'link.flitBits': 64,
      'power.gating': 'look-ahead',
      'power.gateInjection': false,
    },
  },
  {
    name: 'fine-grained-power-gating',
    summary: 'The router that leaks 920 uW: a VC of 4 flits for each of 4 classes, each gated, with free switching',
    settings: {
      'router.name': 'three-stage',
      'router.bufferFlits': 4,
      'link.flitBits': 128,
      'classes.pinned': true,
      'power.gating': 'look-ahead',
      'power.domain': 'vc',
      'power.breakEvenCycles': 0,
    },
  },
  {
    name: 'tree-adaptive-activation',
    summary: 'The gated fat tree (2, 4, 2) as its paper evaluates it, with the bufferless bypass',
    settings: {
      'topology.name': 'fat-tree',
      'topology.nodePorts': 2,
      'topology.bypass': 'bufferless',
      'routing.name': 'activation',
      'router.name': 'three-stage',
      'router.vcs': 2,
      'router.bufferFlits': 4,
      'link.flitBits': 64,
      'power.gating': 'naive',
      'power.wakeupCycles': 3,
      'power.idleCycles': 2,
      'power.sleepModel': 'gradual',
    },
  },
  {
    name: 'vc-free-torus',
    summary: 'The torus of Matsutani, Koibuchi and Amano that needs no VCs: one 4-flit buffer at each input',
    settings: {
      'topology.name': 'torus',
      'routing.name': 'vc-free',
      'router.name': 'ibr3',
      'router.vcs': 1,
      'router.bufferFlits': 4,
      'router.waitForTailCredit': false,
    },
  },
  {
    name: 'priority-router',
    summary: 'VC stealing as its paper evaluates it: an 8x8 mesh, and 2 VCs of four 128-bit flits',
    settings: {
      size: '8x8',
      'router.name': 'vc-steal',
      'router.vcs': 2,
      'router.bufferFlits': 4,
      'link.flitBits': 128,
    },
  },
  {
    name: 'dynamic-voq',
    summary: 'Dynamic VOQ as its paper evaluates it: an 8x8 mesh, and eight 64-bit slots at each input',
    settings: { size: '8x8', 'router.name': 'dynamic-voq', 'router.poolFlits': 8, 'link.flitBits': 64 },
  },
]);

/** Sections whose settings belong to the design that `<section>.name` picks. */
const DESIGN_SECTIONS = [
  'topology',
  'routing',
  'router',
  'tier.topology',
  'tier.routing',
  'pattern',
  'injection',
  'measure',
];

function normalised(layer: GivenSettings): [string, unknown][] {
  return Object.entries(layer).map(([key, value]) => [
    DESIGN_SECTIONS.includes(key.toLowerCase()) ? `${key.toLowerCase()}.name` : key,
    value,
  ]);
}

function sameName(a: unknown, b: unknown): boolean {
  return String(a).toLowerCase() === String(b).toLowerCase();
}

/** Whether the key `old` describes only the design that `key` named before it was given the value `name`. */
function goesWith(old: string, key: string, name: unknown): boolean {
  if (key === 'energy.table' || key === 'energy.file') return old.startsWith('energy.');
  if (key === 'power.gating') {
    const kept = Object.keys(gatingSchemes.find(String(name))?.settings ?? {});
    return old.startsWith('power.') && !kept.some((each) => sameName(old, `power.${each}`));
  }
  return DESIGN_SECTIONS.some((section) => key === `${section}.name` && old.startsWith(`${section}.`));
}

/**
 * Lays sets of settings over one another, the last on top. `router: dsb` is short for `router.name: dsb`. A layer
 * that replaces a named design drops that design's settings from the layers beneath, since they describe the old one.
 * A scheme of gating keeps those that it has too.
 */
export function layerSettings(layers: GivenSettings[]): GivenSettings {
  let merged: [string, unknown][] = [];
  for (const layer of layers.map(normalised)) {
    for (const [key, value] of layer) {
      const replaces = key === 'energy.file' || merged.some(([old, name]) => old === key && !sameName(name, value));
      merged = merged.filter(([old]) => !sameName(old, key) && !(replaces && goesWith(old, key, value)));
    }
    merged.push(...layer);
  }
  return Object.fromEntries(merged);
}
