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
  Count,
}

/**
 * A CSV file with a row for each delivered packet, sorted by cycle of creation and then by source. Rows wait in a
 * temporary file until `close`, so memory does not grow, and an older log stays intact until then.
 */
export class PacketLog {
  private readonly rows: RowSorter = new RowSorter(Column.Count);
  private readonly descriptor: number;

  /** Fails at once if `path` cannot be written. */
  constructor(private readonly path: string) {
    this.descriptor = withFileErrors('write the packet log', path, () => openSync(path, 'a'));
  }

  /** Logs a packet whose tail arrives in the cycle `arrival`. */
  record(packets: PacketTable, packet: number, arrival: number): void {
    const { createdAt, source, injectedAt, destination, flits } = packets;
    this.rows.add(createdAt[packet], source[packet], injectedAt[packet], destination[packet], flits[packet], arrival);
  }

  close(): void {
    withFileErrors('write the packet log', this.path, () => {
      if (fstatSync(this.descriptor).isFile()) ftruncateSync(this.descriptor);
      let text = 'cycle,source,destination,flits,arrival\n';
      this.rows.drain((row, at) => {
        const ends = `${row[at + Column.Source]},${row[at + Column.Destination]}`;
        text += `${row[at + Column.Cycle]},${ends},${row[at + Column.Flits]},${row[at + Column.Arrival]}\n`;
        if (text.length < WRITE_CHARACTERS) return;
        writeFileSync(this.descriptor, text);
        text = '';
      });
      writeFileSync(this.descriptor, text);
      closeSync(this.descriptor);
    });
  }
}
