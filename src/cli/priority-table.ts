import { alignedRows, grouped } from '../base/text.ts';
import type { PriorityFigures } from '../noc/priority-latencies.ts';

const HEADINGS = ['priority', 'packets', 'latency', 'zero load', 'jitter', 'max'];
/** Of more priorities than twice this, only so many of the highest and of the lowest are shown. */
const SHOWN_AT_EACH_END = 4;

/** Latency by priority for people. It has no lines if no packet had a priority. */
export function priorityTable(figures: readonly PriorityFigures[] | null): string[] {
  if (figures === null) return [];
  const rows = figures.map(({ priority, packets, packetLatency, zeroLoadLatency, jitter, longestPacketLatency }) => [
    String(priority),
    grouped(packets),
    ...[packetLatency, zeroLoadLatency, jitter].map((cycles) => cycles.toFixed(2)),
    grouped(longestPacketLatency),
  ]);
  const hidden = rows.length - 2 * SHOWN_AT_EACH_END;
  if (hidden > 1) rows.splice(SHOWN_AT_EACH_END, hidden, ['...']);
  return alignedRows([HEADINGS, ...rows], [...HEADINGS.keys()]);
}
