import { Catalog } from '../../../src/base/design.ts';
import { Rig } from '../../../src/noc/conformance/rig.ts';
import { builtInNetworkDesigns } from '../../../src/noc/designs.ts';
import { plan } from '../support.ts';

/** A rig on which `watch` has been given the network's parts, once all of them are built. */
export function watchedRig(given, script, watch, chip = {}) {
  const design = builtInNetworkDesigns.routers.get(given['router.name']);
  const fabrics = [];
  const watched = {
    ...design,
    plan(...args) {
      const planned = design.plan(...args);
      const build = (site) =>
        planned.build({ ...site, attachments: [...site.attachments, (own) => fabrics.push(own)] });
      return { ...planned, build };
    },
  };
  const rig = new Rig(
    plan(given, chip, { ...builtInNetworkDesigns, routers: new Catalog('router', [watched]) }),
    script,
  );
  watch(fabrics[0]);
  return rig;
}
