// Rows that a write sets aside, so that its own changes cannot disturb what produces them.

import type { KeyField } from '../../../storage/value/collation.ts';
import type { Label, ListCursor, Register, SorterCursor } from '../../../vm/instructions/operands.ts';
import type { Query } from '../../bind/tree.ts';
import type { Generator } from '../generator.ts';
import { ReadOfField } from '../operands.ts';

/** Emits the code for one row, which may jump to `next` to be done with it. */
export type RowBody = (values: readonly Register[], next: Label) => void;

export function openList(generator: Generator, name: string, width: number): ListCursor {
  const cursor = generator.cursor({ kind: 'list', name, key: [], width });
  generator.emit({ op: 'Open', cursor });
  return cursor;
}

export function openSorter(generator: Generator, name: string, key: readonly KeyField[], width: number): SorterCursor {
  const cursor = generator.cursor({ kind: 'sorter', name, key, width });
  generator.emit({ op: 'Open', cursor });
  return cursor;
}

export function forEachStoredRow(generator: Generator, cursor: ListCursor | SorterCursor, body: RowBody): void {
  const [top, next, done] = [generator.label(), generator.label(), generator.label()];
  const values = generator.registers(cursor.width);
  generator.emit({ op: 'Rewind', cursor, backward: false, ifEmpty: done });
  generator.place(top);
  generator.emit({ op: 'ReadFields', cursor, fields: values.map((target, field) => new ReadOfField(field, target)) });
  body(values, next);
  generator.place(next);
  generator.emit({ op: 'Next', cursor, backward: false, ifMore: top });
  generator.place(done);
}

/** Runs the whole query, and then the body for each of its rows. */
export function forEachBufferedRow(generator: Generator, query: Query, width: number, body: RowBody): void {
  const cursor = openList(generator, 'rows', width);
  generator.query(query, (values) => generator.emit({ op: 'AddRow', cursor, values }));
  forEachStoredRow(generator, cursor, body);
}
