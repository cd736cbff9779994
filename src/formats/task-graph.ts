// A task graph is a table of who sends how much to whom. The traffic matrix of a run is written as one.
import { withOrigin } from '../base/lists.ts';
import { bytesFromText } from '../base/setting-types.ts';
import type { GivenSettings } from '../base/settings.ts';
import { TrafficMatrix } from '../machine/traffic-matrix.ts';
import { requireWritable, writeAtomically } from './files.ts';
import { lineError, textFile } from './lines.ts';
import { type Column, numberIn, readRows, type TableFormat } from './table-rows.ts';

const MAX_BYTES = 128 * 2 ** 20;
const MOST_FLOWS = 2 ** 21;
const CONTROLLER = /^offchip\d+$/i;

type Field = number | string;

function taskColumn(...names: string[]): Column<Field> {
  return {
    names,
    remedy: "Write a task's number, or a name that starts with a letter",
    read(field): Field | undefined {
      if (Number.isSafeInteger(numberIn(field))) return numberIn(field);
      return /^\p{L}/u.test(field) ? field.normalize().replace(/\s+/g, ' ').toLowerCase() : undefined;
    },
  };
}

/** Of a size with its unit, such as 512KB. A small b might mean bits. */
function bytesIn(field: string): number {
  const [unit] = /([kKmMgG]i?)?B$/.exec(field) ?? [];
  return unit === undefined ? Number.NaN : numberIn(field.slice(0, -unit.length)) * bytesFromText(`1${unit}`);
}

const TASK_GRAPH: TableFormat<Field> = {
  columns: [
    taskColumn('source', 'src', 'from'),
    taskColumn('destination', 'dest', 'dst', 'to', 'target'),
    {
      names: ['volume', 'flits', 'bytes', 'bits', 'bandwidth', 'mbs', 'weight', 'rate', 'size', 'packets'],
      remedy: 'Write a number from 0 up, with no separator between thousands, and not with exactly three decimals',
      read(field): Field | undefined {
        if (Number.isFinite(numberIn(field))) return numberIn(field);
        return Number.isFinite(bytesIn(field)) ? field : undefined;
      },
    },
  ],
};

/** Named tasks are numbered in the order in which they first appear. Rows of memory controllers are left out. */
export function readTaskFile(path: string): GivenSettings {
  const file = textFile(path, 'the task graph', MAX_BYTES);
  const table = readRows(file, TASK_GRAPH, MOST_FLOWS);
  const kept = [...table.rows.keys()].filter((row) => !table.rows[row].some((field) => CONTROLLER.test(String(field))));
  const lines = kept.map((row) => table.lines[row]);
  const numberOfName = new Map<string, number>();
  const flows = kept.map((row, index) => {
    const [source, destination, volume] = table.rows[row];
    const tasks = [source, destination].map((task) => {
      if (typeof task !== typeof table.rows[kept[0]][0]) {
        throw lineError(file, lines[index], 'it mixes numbers and names of tasks. Use only one kind');
      }
      if (typeof task === 'number') return task;
      if (!numberOfName.has(task)) numberOfName.set(task, numberOfName.size);
      return numberOfName.get(task);
    });
    if (typeof volume !== typeof table.rows[kept[0]][2])
      throw lineError(file, lines[index], 'it mixes volumes with and without a unit. Give all of them one, or none');
    return [...tasks, typeof volume === 'string' ? bytesIn(volume) : volume];
  });
  return { 'tasks.flows': withOrigin(flows, { file: path, lines }) };
}

/** A CSV file of the flits and packets that each rank, task or node has sent to each other. */
export class MatrixFile {
  readonly matrix: TrafficMatrix = new TrafficMatrix();

  /** Fails at once if `path` cannot be written. */
  constructor(private readonly path: string) {
    requireWritable(path, 'the traffic matrix');
  }

  /** `nodeOfRank` turns nodes back into ranks or tasks. Terminals from `nodes` up are memory controllers. */
  write(nodeOfRank: readonly number[], nodes: number): void {
    const nameOf = (end: number): string => (end < nodes ? String(end) : `offchip${end - nodes}`);
    const rows = this.matrix
      .byRank(nodeOfRank)
      .map(
        ({ source, destination, flits, packets }) => `${nameOf(source)},${nameOf(destination)},${flits},${packets}\n`,
      );
    writeAtomically(this.path, 'the traffic matrix', `source,destination,flits,packets\n${rows.join('')}`);
  }
}
