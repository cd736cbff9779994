import { grown, type StateRegistry } from '../base/state.ts';

const FIRST_CAPACITY = 256;
const NONE = -1;

/** A value, or `width` of them, for each packet. `values` is replaced when the table grows, so do not keep it. */
export interface Column<Array> {
  values: Array;
  readonly width: number;
}

/** The packets in flight, each a row of columns. Rows are reused, so memory follows the number in flight. */
export class PacketTable {
  /** Terminals. */
  source: Int32Array = new Int32Array(FIRST_CAPACITY);
  destination: Int32Array = new Int32Array(FIRST_CAPACITY);
  flits: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** How many flits exist so far. A source that makes them one by one lowers this, and raises it as it goes. */
  readyFlits: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** What the sender asks for, each 0 unless it is set: urgency from 0 up to 255, and a class of messages. */
  priority: Uint8Array = new Uint8Array(FIRST_CAPACITY);
  messageClass: Uint8Array = new Uint8Array(FIRST_CAPACITY);
  /** 1 if it must not overtake another such packet with the same ends, where the routing can promise that. */
  ordered: Uint8Array = new Uint8Array(FIRST_CAPACITY);
  /** Routers visited so far. */
  hops: Int32Array = new Int32Array(FIRST_CAPACITY);
  createdAt: Float64Array = new Float64Array(FIRST_CAPACITY);
  /** The cycle in which the head left its terminal. */
  injectedAt: Float64Array = new Float64Array(FIRST_CAPACITY);
  /** The next free row. */
  next: Int32Array = new Int32Array(FIRST_CAPACITY);
  firstFree: number = NONE;
  /** Rows that have ever been used. */
  rows: number = 0;
  private readonly added: Column<Int32Array | Uint8Array | Float64Array>[] = [];

  constructor(private readonly state: StateRegistry) {
    state.track<PacketTable>(this, ...BUILT_IN, 'firstFree', 'rows');
  }

  /** Adds a column of a design's own, before any packet exists. A new packet's value is whatever the row last held. */
  addColumn<Array extends Int32Array | Uint8Array | Float64Array>(
    name: string,
    kind: new (length: number) => Array,
    width: number = 1,
  ): Column<Array> {
    const column: Column<Array> = { values: new kind(FIRST_CAPACITY * width), width };
    this.state.scope(name).track<Column<Int32Array | Uint8Array | Float64Array>>(column, 'values');
    this.added.push(column);
    return column;
  }

  create(source: number, destination: number, flits: number, cycle: number): number {
    const packet = this.takeRow();
    this.source[packet] = source;
    this.destination[packet] = destination;
    this.flits[packet] = flits;
    this.readyFlits[packet] = flits;
    this.priority[packet] = 0;
    this.messageClass[packet] = 0;
    this.ordered[packet] = 0;
    this.hops[packet] = 0;
    this.createdAt[packet] = cycle;
    return packet;
  }

  free(packet: number): void {
    this.next[packet] = this.firstFree;
    this.firstFree = packet;
  }

  private takeRow(): number {
    const row = this.firstFree;
    if (row !== NONE) {
      this.firstFree = this.next[row];
      return row;
    }
    if (this.rows === this.source.length) this.grow(2 * this.rows);
    return this.rows++;
  }

  private grow(capacity: number): void {
    for (const name of BUILT_IN) Object.assign(this, { [name]: grown(this[name], capacity) });
    for (const column of this.added) column.values = grown(column.values, capacity * column.width);
  }
}

const BUILT_IN = [
  'source',
  'destination',
  'flits',
  'readyFlits',
  'priority',
  'messageClass',
  'ordered',
  'hops',
  'createdAt',
  'injectedAt',
  'next',
] as const;
