// BookSim's keys for topology, routing and its input-queued router, as our settings.
import type { ModelledKey } from './keys.ts';
import { callOf } from './syntax.ts';
import type { Translation } from './translation.ts';
import type { BookSimValues } from './values.ts';

const MOST_DIMENSIONS = 15;

/** For each topology, BookSim's routing functions that we model, and our name for each. */
const ROUTINGS: ReadonlyMap<string, ReadonlyMap<string, string>> = new Map(
  Object.entries({
    mesh: { dim_order: 'xy', dor: 'xy', xy_yx: 'o1turn' },
    torus: { dim_order: 'xy' },
    cmesh: { dor_no_express: 'xy' },
  }).map(([topology, routings]) => [topology, new Map(Object.entries(routings))]),
);

/** Routing that we have in its textbook form, which does not give BookSim's numbers. */
const SIMILAR_ROUTING: ReadonlyMap<string, string> = new Map([
  ['xy_yx_no_express', 'o1turn'],
  ['valiant', 'valiant'],
  ['min_adapt', 'adaptive'],
]);

const ALLOCATORS: ReadonlyMap<string, string> = new Map([
  ['islip', 'islip'],
  ['separable_input_first', 'input-first'],
  ['separable_output_first', 'output-first'],
  ['wavefront', 'wavefront'],
]);

function size(values: BookSimValues, nodesPerRouter: number): string {
  const [side, dimensions] = [values.integer('k') * nodesPerRouter, values.integer('n')];
  if (dimensions < 1 || dimensions > MOST_DIMENSIONS) {
    throw values.error('n', `is out of range. Use 1 to ${MOST_DIMENSIONS} dimensions`);
  }
  return dimensions === 1 ? `${side}x1` : Array(dimensions).fill(side).join('x');
}

/** BookSim's concentrated mesh works only in this shape. */
function checkConcentration(values: BookSimValues): void {
  for (const [key, only] of Object.entries({ n: 2, c: 4, xr: 2, yr: 2 }) as [ModelledKey, number][]) {
    if (values.integer(key) !== only) throw values.error(key, `does not fit BookSim's cmesh. Use ${key} = ${only}`);
  }
  values.notes.push(
    "Our cmesh numbers its ports in another order than BookSim's, so single packets may arrive in other cycles.",
  );
}

function routing(values: BookSimValues, modelled: ReadonlyMap<string, string>): string {
  const name = values.name('routing_function');
  const ours = modelled.get(name);
  if (ours !== undefined) return ours;
  const names = [...modelled.keys()];
  if (name === 'none') throw values.error('routing_function', `names no algorithm. Set it to ${names[0]}`);
  const similar = SIMILAR_ROUTING.get(name);
  const instead = similar && `${names[0]} with --routing ${similar} for our own form of it`;
  throw values.unknown('routing_function', names, names.join(' or '), instead);
}

function anynet(values: BookSimValues): Translation {
  if (values.text('network_file') === '')
    throw values.error('network_file', 'is empty. Name the listing of the anynet');
  if (values.name('routing_function') !== 'min') throw values.unmodelled('routing_function', 'min');
  values.notes.push(
    "BookSim's min routing can deadlock, so this anynet is routed up*/down*, and some routes may differ or be longer.",
  );
  return {
    'topology.name': ['graph', 'topology'],
    'topology.file': [values.text('network_file'), 'network_file'],
    'routing.name': ['up-down', 'routing_function'],
    'routing.paths': ['first', 'routing_function'],
  };
}

function topology(values: BookSimValues): Translation {
  const name = values.name('topology');
  if (name === 'anynet') return anynet(values);
  const routings = ROUTINGS.get(name);
  if (routings === undefined)
    throw values.unknown('topology', [...ROUTINGS.keys(), 'anynet'], 'mesh, torus, cmesh or anynet');
  const routingName = routing(values, routings);
  if (name === 'cmesh') checkConcentration(values);
  const vcs = values.integer('num_vcs');
  // BookSim gives an odd VC to both of its classes, and can then deadlock.
  if ((name === 'torus' || routingName === 'o1turn') && vcs > 1 && vcs % 2 === 1) {
    throw values.unmodelled('num_vcs', 'an even number, since this routing splits the VCs in two');
  }
  return {
    'topology.name': [name, 'topology'],
    size: [size(values, name === 'cmesh' ? 2 : 1), 'k'],
    'topology.linkCycles': [name !== 'mesh' && values.flag('use_noc_latency') ? 2 : 1, 'use_noc_latency'],
    'routing.name': [routingName, 'routing_function'],
  };
}

/** BookSim's router takes an allocator's options only from the brackets after its name. */
function allocator(values: BookSimValues, key: 'vc_allocator' | 'sw_allocator', setting: string): Translation {
  const { name, args } = callOf(values.text(key));
  const ours = ALLOCATORS.get(name);
  if (ours === undefined || (name !== 'islip' && args.some((arbiter) => arbiter !== 'round_robin'))) {
    throw values.unknown(
      key,
      [...ALLOCATORS.keys()],
      'islip, islip(N), separable_input_first, separable_output_first or wavefront',
    );
  }
  // Our routers have the ports of two dimensions at least, which only a wavefront notices.
  if (name === 'wavefront' && values.integer('n') === 1) throw values.unmodelled(key, 'another allocator where n = 1');
  return {
    [`router.${setting}Allocator`]: [ours, key],
    [`router.${setting}Iterations`]: [name === 'islip' ? values.integer(key, args[0] ?? '1') : 1, key],
  };
}

function noteInertKeys(values: BookSimValues): void {
  if (values.integer('alloc_iters') !== 1) {
    const remedy = `For ${values.text('alloc_iters')} iterations, write the allocator as islip(${values.text('alloc_iters')})`;
    values.notes.push(`alloc_iters has no effect on BookSim's router, and so none here. ${remedy}.`);
  }
  if (values.name('arb_type') !== 'round_robin') {
    values.notes.push("arb_type has no effect on BookSim's router, and so none here: the arbiters are round-robin.");
  }
}

function bufferFlits(values: BookSimValues): Translation[string] {
  const forAllVcs = values.integer('buf_size');
  if (forAllVcs <= 0) return [values.integer('vc_buf_size'), 'vc_buf_size'];
  return [Math.floor(forAllVcs / values.integer('num_vcs')), 'buf_size'];
}

function router(values: BookSimValues): Translation {
  const same = (key: ModelledKey): Translation[string] => [values.integer(key), key];
  const traversalCycles = values.integer('st_prepare_delay') + values.integer('st_final_delay');
  if (traversalCycles === 0 || values.integer('vc_alloc_delay') > 1 || values.integer('sw_alloc_delay') > 1) {
    values.notes.push(
      'Under load BookSim stops on an assertion with these stage delays, so it has no figures to compare.',
    );
  }
  noteInertKeys(values);
  return {
    'router.name': ['ibr5', 'num_vcs'],
    'router.vcs': same('num_vcs'),
    'router.bufferFlits': bufferFlits(values),
    'router.waitForTailCredit': [values.flag('wait_for_tail_credit'), 'wait_for_tail_credit'],
    'router.routeCycles': same('routing_delay'),
    'router.vcAllocCycles': same('vc_alloc_delay'),
    'router.switchAllocCycles': same('sw_alloc_delay'),
    'router.traversalCycles': [traversalCycles, 'st_final_delay'],
    'router.pipelinedStages': [false, 'routing_delay'],
    'router.creditCycles': same('credit_delay'),
    'router.speculative': [values.flag('speculative'), 'speculative'],
    // BookSim's iSLIP ignores priorities.
    'router.ordinaryFirst': [callOf(values.text('sw_allocator')).name !== 'islip', 'sw_allocator'],
    'router.inputSpeedup': same('input_speedup'),
    ...allocator(values, 'vc_allocator', 'vc'),
    ...allocator(values, 'sw_allocator', 'switch'),
  };
}

export function translateNetwork(values: BookSimValues): Translation {
  return { ...topology(values), ...router(values) };
}
