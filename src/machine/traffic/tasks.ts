// The settings of a task graph. The command line fills `tasks.flows` from the file that `tasks.file` names.
import * as z from 'zod';
import { ItemError, list, numbersIn } from '../../base/lists.ts';
import { real } from '../../base/setting-types.ts';
import type { SettingsReader } from '../../base/settings.ts';
import { MOST_NODES } from '../../noc/size.ts';
import type { Flow } from '../../noc/traffic/task-graph.ts';

const task = z
  .int()
  .min(0)
  .max(MOST_NODES - 1);
const flow = z.preprocess(
  (item) => (typeof item === 'string' ? numbersIn(item.replace(':', ' ').trim()) : item),
  z.tuple([task, task, z.number().min(0).max(1e18)]),
);

const taskSettings = {
  flows: list(flow, {
    help: 'The task graph. tasks.file reads it from a file',
    accepts: `[source, destination, volume], or 0>1:30, with tasks below ${MOST_NODES}`,
  }),
  randomShare: real(0, { min: 0, max: 1 }, 'The share of packets that go to a random task instead'),
};

export interface TaskGraph {
  /** One more than the highest task's number. */
  readonly tasks: number;
  /** Between tasks, with volumes above 0. */
  readonly flows: readonly Flow[];
  readonly randomShare: number;
}

export function readTaskGraph(settings: SettingsReader): TaskGraph | undefined {
  if (!settings.has('tasks.flows')) return undefined;
  const { flows: rows, randomShare } = settings.section('tasks', taskSettings);
  const all = rows.map(([source, destination, volume]) => ({ source, destination, volume }));
  const flows = all.filter(({ volume }) => volume > 0);
  settings.placing(() => {
    if (flows.length > 0) return;
    throw new ItemError('tasks.flows', undefined, 'the task graph has no traffic. Give a flow a volume above 0.');
  });
  const tasks = 1 + all.reduce((highest, each) => Math.max(highest, each.source, each.destination), 0);
  return { tasks, flows, randomShare };
}

/** The same flows between the nodes that their ends are placed on. An end that has no place stays as it is. */
export function placedFlows(flows: readonly Flow[], nodeOfTask: readonly number[]): Flow[] {
  const nodeOf = (end: number): number => nodeOfTask[end] ?? end;
  return flows.map(({ source, destination, ...amounts }) => ({
    source: nodeOf(source),
    destination: nodeOf(destination),
    ...amounts,
  }));
}
