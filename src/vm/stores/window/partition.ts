import type { KeyField } from '../../../storage/value/collation.ts';
import type { Value } from '../../../storage/value/value.ts';
import type { WindowCursor } from '../../instructions/operands.ts';
import { nulls } from '../../runtime/registers.ts';
import { LogReader, RowLog } from '../row-log.ts';
import { compareRows } from '../sort-rows.ts';
import type { StoreContext } from '../store.ts';

/** The rows of one partition, each followed by the number of its group of peers, and the place of the current row. */
export class Partition {
  readonly rows: RowLog;
  readonly groupField: number;
  /** The first field of the ORDER BY, and how it sorts. */
  readonly orderField: number;
  readonly order: KeyField | undefined;
  readonly current: LogReader;
  position = 0;

  private readonly key: readonly KeyField[];
  private readonly partitionKey: readonly KeyField[];
  private readonly context: StoreContext;
  private readonly readers: LogReader[] = [];
  private readonly lastRow: Value[];

  constructor(cursor: WindowCursor, context: StoreContext) {
    this.rows = new RowLog(cursor.width + 1, context.vfs, context.storeBudget);
    this.groupField = cursor.width;
    this.orderField = cursor.partitionCount;
    this.order = cursor.key.at(cursor.partitionCount);
    this.key = cursor.key;
    this.partitionKey = cursor.key.slice(0, cursor.partitionCount);
    this.context = context;
    this.lastRow = nulls(cursor.width + 1);
    this.current = this.reader();
  }

  get size(): number {
    return this.rows.count;
  }

  /** The current row's group of peers, from 0. */
  get group(): number {
    return this.current.values[this.current.at + this.groupField] as number;
  }

  /** Another place in the rows, which lasts from one partition to the next. */
  reader(): LogReader {
    const reader = new LogReader(this.rows);
    this.readers.push(reader);
    return reader;
  }

  /** Adds the row that comes next in key order, unless it belongs to another partition. */
  add(values: readonly Value[], at: number): boolean {
    const { lastRow, groupField } = this;
    if (this.rows.count === 0) lastRow[groupField] = 0;
    else if (compareRows(lastRow, 0, values, at, this.partitionKey) !== 0) return false;
    else if (compareRows(lastRow, 0, values, at, this.key, this.orderField) !== 0) (lastRow[groupField] as number)++;
    for (let i = 0; i < groupField; i++) lastRow[i] = values[at + i];
    this.rows.add(lastRow, 0);
    return true;
  }

  moveTo(position: number): void {
    this.position = position;
    this.current.moveTo(position);
  }

  charge(steps: number): void {
    this.context.watchdog.charge(steps);
  }

  clear(): void {
    this.rows.clear();
    for (const reader of this.readers) reader.reset();
  }
}
