// Rows that a write sets aside, so that its own changes cannot disturb what produces them.

import type { KeyField } from '../../../storage/value/collation.ts';
import type { ListCursor, SorterCursor } from '../../../vm/instructions/operands.ts';
import type { Query } from '../../bind/tree.ts';
import type { Generator } from '../generator.ts';
import { emitStoredRows, type RowBody } from '../stores.ts';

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

/** Runs the whole query, and then the body for each of its rows. */
export function forEachBufferedRow(generator: Generator, query: Query, width: number, body: RowBody): void {
  const cursor = openList(generator, 'rows', width);
  generator.query(query, (values) => generator.emit({ op: 'AddRow', cursor, values }));
  emitStoredRows(generator, cursor, body);
}
