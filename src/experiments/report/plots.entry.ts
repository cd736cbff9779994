// Draws charts as SVG, on a thread of its own. Vega is an ES module that the main bundle cannot load.
import { parentPort, workerData } from 'node:worker_threads';
import { parse, View } from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';

const drawings: string[] = [];
for (const spec of workerData as TopLevelSpec[]) {
  drawings.push(await new View(parse(compile(spec).spec), { renderer: 'none' }).toSVG());
}
parentPort?.postMessage(drawings);
