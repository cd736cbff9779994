// All that a plug-in can import. Whatever is listed here is public, and keeps working in later releases.
export { InputError } from '../base/errors.ts';
export { choice, flag, integer, real } from '../base/setting-types.ts';
export type { Allocator, AllocatorMaker } from './datapath/allocator.ts';
export { Lobby } from './datapath/lobby.ts';
export { matrixAllocator } from './datapath/matrix-allocator.ts';
export { separable } from './datapath/separable-allocator.ts';
export { BaseNetwork } from './kernel/base-network.ts';
export { Flit, flitOf, packetOf } from './kernel/flit.ts';
export type { Fabric } from './kernel/flit-network.ts';
export type { Site } from './kernel/site.ts';
export { Wheel } from './kernel/wheel.ts';
export { WorkList } from './kernel/work-list.ts';
export { definePlugin, type Plugin } from './plugin.ts';
export { extendRouter } from './router/extension.ts';
export type { RouterDesign } from './router/router.ts';
export { type RoutingDesign, vcClass } from './routing/routing.ts';
export type { Link, Topology, TopologyDesign } from './topology/topology.ts';
export type { PatternDesign } from './traffic/pattern/pattern.ts';
