import { closeSync, fstatSync, ftruncateSync, openSync, writeFileSync } from 'node:fs';
import type { PacketTable } from '../noc/packets.ts';
import { withFileErrors } from './files.ts';
import { RowSorter } from './row-sorter.ts';

const WRITE_CHARACTERS = 2 ** 16;

/** In the order of sorting. Packets that a source created in one cycle stay in the order in which they left it. */
const enum Column {
  Cycle,
  Source,
  Injection,
  Destination,
  Flits,
  Arrival,
  Priority,
  Class,
  Count,
}

/**
 * A CSV file with a row for each delivered packet, sorted by cycle of creation and then by source. Rows wait in a
 * temporary file until `close`, so memory does not grow, and an older log stays intact until then. The columns
 * priority and class are there only if some packet has either.
 */
export class PacketLog {
  private readonly rows: RowSorter = new RowSorter(Column.Count);
  private readonly descriptor: number;
  private hasLabels: boolean = false;

  /** Fails at once if `path` cannot be written. */
  constructor(private readonly path: string) {
    this.descriptor = withFileErrors('write the packet log', path, () => openSync(path, 'a'));
  }

  /** Logs a packet whose tail arrives in the cycle `arrival`. */
  record(packets: PacketTable, packet: number, arrival: number): void {
    const { createdAt, source, injectedAt, destination, flits } = packets;
    const priority = packets.priority[packet];
    const messageClass = packets.messageClass[packet];
    this.hasLabels ||= priority > 0 || messageClass > 0;
    this.rows.add(
      createdAt[packet],
      source[packet],
      injectedAt[packet],
      destination[packet],
      flits[packet],
      arrival,
      priority,
      messageClass,
    );
  }

  close(): void {
    withFileErrors('write the packet log', this.path, () => {
      if (fstatSync(this.descriptor).isFile()) ftruncateSync(this.descriptor);
      let text = `cycle,source,destination,flits,arrival${this.hasLabels ? ',priority,class' : ''}\n`;
      this.rows.drain((row, at) => {
        const ends = `${row[at + Column.Source]},${row[at + Column.Destination]}`;
        const labels = this.hasLabels ? `,${row[at + Column.Priority]},${row[at + Column.Class]}` : '';
        text += `${row[at + Column.Cycle]},${ends},${row[at + Column.Flits]},${row[at + Column.Arrival]}${labels}\n`;
        if (text.length < WRITE_CHARACTERS) return;
        writeFileSync(this.descriptor, text);
        text = '';
      });
      writeFileSync(this.descriptor, text);
      closeSync(this.descriptor);
    });
  }
}
