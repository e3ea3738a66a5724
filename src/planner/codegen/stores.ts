// The stores that hold rows for the length of a statement.

import type { KeyField } from '../../storage/value/collation.ts';
import type { Label, Register, SetCursor, Store } from '../../vm/instructions/operands.ts';
import type { Generator } from './generator.ts';
import { ReadOfField } from './operands.ts';

export function openSet(g: Generator, name: string, key: readonly KeyField[]): SetCursor {
  const cursor = g.cursor({ kind: 'set', name, key, width: key.length });
  g.emit({ op: 'Open', cursor });
  return cursor;
}

/** Reads fields into the targets in turn, from `first` on. */
export function emitReadFields(g: Generator, cursor: Store, targets: readonly Register[], first = 0): void {
  const fields = targets.map((target, i) => new ReadOfField(first + i, target));
  if (fields.length > 0) g.emit({ op: 'ReadFields', cursor, fields });
}

/** A loop over the rows of a store. The body may jump to `next`. */
export function emitStoreScan(g: Generator, cursor: Store, emitBody: (next: Label) => void): void {
  const ifEmpty = g.label();
  g.emit({ op: 'Rewind', cursor, backward: false, ifEmpty });
  const ifMore = g.place(g.label());
  g.block(emitBody);
  g.emit({ op: 'Next', cursor, backward: false, ifMore });
  g.place(ifEmpty);
}

/** Emits the code for one row, which may jump to `next` to be done with it. */
export type RowBody = (values: readonly Register[], next: Label) => void;

/** Hands each whole row of a store to `body`. */
export function emitStoredRows(g: Generator, cursor: Store, body: RowBody): void {
  emitStoreScan(g, cursor, (next) => {
    const row = g.registers(cursor.width);
    emitReadFields(g, cursor, row);
    body(row, next);
  });
}
