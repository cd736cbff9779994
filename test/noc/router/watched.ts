import { Catalog } from '../../../src/base/design.ts';
import { Rig } from '../../../src/noc/conformance/rig.ts';
import { checkConformance } from '../../../src/noc/conformance/suite.ts';
import { builtInNetworkDesigns } from '../../../src/noc/designs.ts';
import { plan } from '../support.ts';

/** A rig on which `watch` has been given the network's parts. */
export function watchedRig(given, script, watch, options = {}) {
  const design = builtInNetworkDesigns.routers.get(given['router.name']);
  const watched = {
    ...design,
    plan(...args) {
      const planned = design.plan(...args);
      return { ...planned, build: (site) => planned.build({ ...site, attachments: [...site.attachments, watch] }) };
    },
  };
  return new Rig(
    plan(given, {}, { ...builtInNetworkDesigns, routers: new Catalog('router', [watched]) }),
    script,
    options,
  );
}

export const breachesOf = (given) => checkConformance(plan(given, { controllers: 2 })).filter(({ failure }) => failure);
