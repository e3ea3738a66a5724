// Reads and writes SQLite's own tables through their trees, so that no trigger, hook or counter takes part.
import { foldCase, sameName } from '../../names.ts';
import type { SchemaRow } from '../../planner/catalog/load-schema.ts';
import type { Schema } from '../../planner/catalog/schema.ts';
import { type Btree, SCHEMA_ROOT } from '../../storage/btree/btree.ts';
import type { Cursor } from '../../storage/btree/cursor.ts';
import { toText } from '../../storage/value/convert.ts';
import type { Integer, Value } from '../../storage/value/value.ts';

export function withCursor<C extends Cursor, T>(cursor: C, work: (cursor: C) => T): T {
  cursor.open();
  try {
    return work(cursor);
  } finally {
    cursor.close();
  }
}

/** How a kind of row is stored. */
interface RowFormat<Row> {
  decode(values: readonly Value[], btree: Btree): Row;
  encode(row: Row): readonly Value[];
}

class SystemTable<Row> {
  private readonly btree: Btree;
  private readonly rootPage: number;
  private readonly format: RowFormat<Row>;

  constructor(btree: Btree, rootPage: number, format: RowFormat<Row>) {
    this.btree = btree;
    this.rootPage = rootPage;
    this.format = format;
  }

  rows(): Row[] {
    return this.entries().map(({ row }) => row);
  }

  insert(row: Row): void {
    withCursor(this.btree.tableCursor(this.rootPage), (cursor) =>
      cursor.insert(cursor.nextRowid(), this.format.encode(row)),
    );
  }

  /** Replaces each row with what `change` gives for it, and deletes those for which it gives undefined. */
  edit(change: (row: Row) => Row | undefined): void {
    const entries = this.entries();
    withCursor(this.btree.tableCursor(this.rootPage), (cursor) => {
      for (const { rowid, row } of entries) {
        const changed = change(row);
        if (changed === row) continue;
        if (changed !== undefined) cursor.insert(rowid, this.format.encode(changed));
        else if (cursor.seek(rowid)) cursor.delete();
      }
    });
  }

  delete(matches: (row: Row) => boolean): void {
    this.edit((row) => (matches(row) ? undefined : row));
  }

  private entries(): { rowid: Integer; row: Row }[] {
    if (this.btree.pager.pageCount === 0) return [];
    return withCursor(this.btree.tableCursor(this.rootPage), (cursor) => {
      const entries = [];
      for (let more = cursor.first(); more; more = cursor.next()) {
        const values: Value[] = [];
        cursor.readFields(values);
        entries.push({ rowid: cursor.rowid, row: this.format.decode(values, this.btree) });
      }
      return entries;
    });
  }
}

const PLAIN_ROWS: RowFormat<readonly Value[]> = { decode: (values) => values, encode: (row) => row };

const SCHEMA_ROWS: RowFormat<SchemaRow> = {
  decode(values, { encoding }) {
    const text = (field: number): string | null =>
      (values[field] ?? null) === null ? null : toText(values[field], encoding);
    const root = text(3);
    const rootPage = root === null ? null : /^\d+$/.test(root) ? Number(root) : -1;
    return { type: text(0), name: text(1), tableName: text(2), rootPage, sql: text(4) };
  },
  encode: ({ type, name, tableName, rootPage, sql }) => [type, name, tableName, rootPage, sql],
};

export function schemaTable(btree: Btree): SystemTable<SchemaRow> {
  return new SystemTable(btree, SCHEMA_ROOT, SCHEMA_ROWS);
}

/** sqlite_sequence or a statistics table, where the schema has it. */
export function systemTable(btree: Btree, schema: Schema, name: string): SystemTable<readonly Value[]> | undefined {
  const table = schema.relations.get(foldCase(name));
  if (table?.kind !== 'table' || table.clusteredKey !== undefined) return undefined;
  return new SystemTable(btree, table.rootPage, PLAIN_ROWS);
}

export function isName(value: Value | undefined, name: string): boolean {
  return typeof value === 'string' && sameName(value, name);
}
