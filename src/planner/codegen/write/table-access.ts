// The trees of one table, and how its rows and index entries are found, read and written.

import { DEFAULT_LIMITS } from '../../../limits.ts';
import { BINARY, type KeyField } from '../../../storage/value/collation.ts';
import type { ColumnRead, IndexCursor, Label, Register, TreeCursor } from '../../../vm/instructions/operands.ts';
import type { ChangeAction } from '../../../vm/instructions/write.ts';
import { identityColumns } from '../../bind/expr.ts';
import { indexKey } from '../../bind/traits.ts';
import { isSameField } from '../../catalog/build-index.ts';
import { type Index, ROWID, type Table } from '../../catalog/schema.ts';
import type { Generator } from '../generator.ts';
import { ReadOfColumn } from '../operands.ts';
import { type Row, RowExpressions } from './row.ts';
import { emitLater, type Site } from './site.ts';

/** What identifies a row: its rowid, or its primary key in a table WITHOUT ROWID. */
export type RowKey = readonly Register[];

/** What one row has in one index. */
export interface IndexEntry {
  readonly index: Index;
  readonly fields: readonly Register[];
  /** For a partial index: true where the row belongs in it. The fields mean nothing otherwise. */
  readonly belongs: Register | undefined;
}

export class TableAccess {
  readonly site: Site;
  readonly table: Table;
  readonly expressions: RowExpressions;
  /** All but the table's own tree. */
  readonly secondaryIndexes: readonly Index[];
  private readonly generator: Generator;
  private readonly indexCursors = new Map<Index, IndexCursor>();
  private tableCursor: TreeCursor | undefined;
  private holdsPin = false;

  constructor(site: Site, table: Table) {
    this.site = site;
    this.table = table;
    this.generator = site.generator;
    this.expressions = new RowExpressions(site, table);
    this.secondaryIndexes = table.indexes.filter((index) => index !== table.clusteredKey);
  }

  get cursor(): TreeCursor {
    this.tableCursor ??= this.generator.openTable(this.table);
    return this.tableCursor;
  }

  /** Lets a write work through the cursor of the scan that feeds it. */
  set cursor(cursor: TreeCursor) {
    this.tableCursor = cursor;
  }

  indexCursor(index: Index): IndexCursor {
    if (index === this.table.clusteredKey && this.cursor.kind === 'index') return this.cursor;
    const cursor = this.indexCursors.get(index) ?? this.generator.openIndex(index);
    this.indexCursors.set(index, cursor);
    return cursor;
  }

  // ---------------------------------------------------------------- keys

  get keyFields(): KeyField[] {
    const { context } = this.site.statement;
    const { clusteredKey } = this.table;
    return clusteredKey ? indexKey(clusteredKey, context) : [{ collation: BINARY['UTF-8'], descending: false }];
  }

  keyOf(row: Row): RowKey {
    return identityColumns(this.table).map(row);
  }

  seek(key: RowKey, ifMissing: Label): void {
    const { cursor } = this;
    if (cursor.kind === 'table') this.generator.emit({ op: 'SeekRowid', cursor, key: key[0], ifMissing });
    else this.generator.emit({ op: 'FindEntry', cursor, key, ifMissing });
  }

  /** The key of the row that the index's current entry stands for. */
  readKey(index: Index): RowKey {
    const fields = this.table.clusteredKey?.columns.map((field) =>
      index.columns.findIndex((own) => isSameField(own, field)),
    ) ?? [index.columns.length - 1];
    const reads = fields.map((field) => ({ field, target: this.generator.register(), isReal: false, fallback: null }));
    const columns = reads.toSorted((a, b) => a.field - b.field);
    this.generator.emit({ op: 'ReadColumns', cursor: this.indexCursor(index), columns });
    return reads.map(({ target }) => target);
  }

  jumpIfSameRow(left: RowKey, right: RowKey, to: Label): void {
    this.generator.emit({ op: 'JumpIfSameKey', left, right, key: this.keyFields, to });
  }

  // ---------------------------------------------------------------- reading

  /** Reads the row at the cursor: here, but only those columns that later code asks for. */
  read(key: RowKey): Row {
    const { table, generator, expressions } = this;
    const registers = new Map<number, Register>();
    const columns: ColumnRead[] = [];
    const row: Row = (column) => {
      if (column === ROWID || column === table.rowidAlias) return key[0];
      const known = registers.get(column);
      if (known !== undefined) return known;
      const target = generator.register();
      registers.set(column, target);
      const { field } = table.columns[column];
      const place = columns.findLastIndex((other) => other.field < field) + 1;
      if (field >= 0) columns.splice(place, 0, new ReadOfColumn(table, column, field, target));
      return target;
    };
    generator.emit({ op: 'ReadColumns', cursor: this.cursor, columns });
    if (table.columns.some(({ field }) => field < 0)) {
      emitLater(this.site, () => {
        const order = expressions.generationOrder(registers.keys(), (column) => table.columns[column].field >= 0);
        for (const column of order) expressions.generate(row, column);
      });
    }
    return row;
  }

  /** Scans the whole table. */
  forEachRow(body: (row: Row, key: RowKey) => void): void {
    const { generator, cursor, table } = this;
    const [top, done] = [generator.label(), generator.label()];
    generator.emit({ op: 'Rewind', cursor, backward: false, ifEmpty: done });
    generator.place(top);
    const key = table.clusteredKey ? this.readKey(table.clusteredKey) : [generator.register()];
    if (cursor.kind === 'table') generator.emit({ op: 'ReadRowid', cursor, target: key[0] });
    body(this.read(key), key);
    generator.emit({ op: 'Next', cursor, backward: false, ifMore: top });
    generator.place(done);
  }

  entryOf(index: Index, row: Row): IndexEntry {
    const { generator, expressions } = this;
    const done = generator.label();
    const belongs = index.where && generator.value(expressions.on(row, index.where, 'partial index WHERE clauses'));
    const entry = { index, belongs, fields: [] as Register[] };
    if (index.columns.some(({ expression }) => expression)) this.skipUnlessBelongs(entry, done);
    for (const { column, expression } of index.columns) {
      entry.fields.push(
        expression ? generator.value(expressions.on(row, expression, 'index expressions')) : row(column ?? ROWID),
      );
    }
    generator.place(done);
    return entry;
  }

  skipUnlessBelongs({ belongs }: IndexEntry, to: Label): void {
    if (belongs !== undefined) this.generator.emit({ op: 'JumpIf', value: belongs, when: false, orNull: true, to });
  }

  // ---------------------------------------------------------------- writing

  /** The fields of a row's record. */
  recordOf(row: Row): Register[] {
    const { table } = this;
    const fields = table.clusteredKey ? [...this.keyOf(row)] : [];
    for (const [column, { field }] of table.columns.entries()) {
      if (field >= 0) fields[field] = this.fieldValue(row, column);
    }
    return fields;
  }

  private fieldValue(row: Row, column: number): Register {
    const { table, generator } = this;
    if (column === table.rowidAlias) return generator.constant(null);
    if (table.columns[column].affinity !== 'real') return row(column);
    const target = generator.register();
    generator.emit({ op: 'PackReal', value: row(column), target });
    return target;
  }

  insertRow(row: Row): void {
    const { cursor, generator } = this;
    const values = this.recordOf(row);
    this.refuseWhilePinned();
    if (cursor.kind === 'table') generator.emit({ op: 'InsertRow', cursor, rowid: row(ROWID), values });
    else generator.emit({ op: 'InsertEntry', cursor, values, isSecondary: false });
  }

  /** Inserts the record of another table's current row. Both tables must have rowids. */
  copyRow({ cursor: source }: TableAccess, rowid: Register): void {
    const { cursor } = this;
    this.refuseWhilePinned();
    if (cursor.kind === 'table' && source.kind === 'table')
      this.generator.emit({ op: 'CopyRow', cursor, rowid, source });
  }

  /** Changes some columns of the row at the cursor, none of them part of its key. */
  updateColumns(row: Row, changed: ReadonlySet<number>): void {
    const fallbacks =
      this.table.clusteredKey?.columns.map(({ column }) => this.table.columns[column ?? 0].fallback) ?? [];
    const fields = [];
    for (const [column, { field, fallback }] of this.table.columns.entries()) {
      if (field < 0) continue;
      fallbacks[field] = fallback;
      if (changed.has(column)) fields.push({ field, value: this.fieldValue(row, column) });
    }
    this.refuseWhilePinned();
    this.generator.emit({ op: 'UpdateFields', cursor: this.cursor, fields, fallbacks });
  }

  deleteCurrent(): void {
    this.refuseWhilePinned();
    this.generator.emit({ op: 'DeleteCurrent', cursor: this.cursor });
  }

  /** Empties the table's own tree. */
  clear(count: Register): void {
    this.refuseWhilePinned();
    this.generator.emit({ op: 'ClearTree', cursor: this.cursor, count });
  }

  insertEntries(entries: readonly IndexEntry[]): void {
    this.forEachEntry(entries, (cursor, values) =>
      this.generator.emit({ op: 'InsertEntry', cursor, values, isSecondary: true }),
    );
  }

  deleteEntries(entries: readonly IndexEntry[]): void {
    this.forEachEntry(entries, (cursor, key) => this.generator.emit({ op: 'DeleteEntry', cursor, key }));
  }

  private forEachEntry(
    entries: readonly IndexEntry[],
    write: (cursor: IndexCursor, fields: readonly Register[]) => void,
  ): void {
    for (const entry of entries) {
      const done = this.generator.label();
      const cursor = this.indexCursor(entry.index);
      if (this.mayFailOn(entry.index, cursor)) this.generator.needsStatementJournal();
      this.skipUnlessBelongs(entry, done);
      write(cursor, entry.fields);
      this.generator.place(done);
    }
  }

  /** An entry is written after its row, so the row must be undone if the entry is too long or a collation throws. */
  private mayFailOn(index: Index, cursor: IndexCursor): boolean {
    return (
      this.site.statement.context.limits.length < DEFAULT_LIMITS.length ||
      index.columns.some(({ expression }) => expression) ||
      cursor.key.some(({ collation }) => collation.hashKey === undefined)
    );
  }

  noteChange(action: ChangeAction, key: RowKey): void {
    const { name, schema, clusteredKey } = this.table;
    const rowid = clusteredKey ? undefined : key[0];
    this.generator.emit({ op: 'NoteChange', action, schema: schema.name, table: name, rowid });
  }

  /** Runs code during which no subprogram may change the table. */
  whilePinned(body: () => void): void {
    const { generator, site } = this;
    const variable = site.statement.variableFor(this.table, site.statement.pins);
    const before = generator.register();
    generator.emit({ op: 'ReadVariable', variable, target: before });
    generator.emit({ op: 'WriteVariable', variable, value: generator.constant(1) });
    this.holdsPin = true;
    body();
    this.holdsPin = false;
    generator.emit({ op: 'WriteVariable', variable, value: before });
  }

  private refuseWhilePinned(): void {
    const { generator, site } = this;
    const variable = site.statement.pins.get(this.table);
    if (variable === undefined || !site.isSubprogram || this.holdsPin) return;
    const [pin, free] = [generator.register(), generator.label()];
    generator.emit({ op: 'ReadVariable', variable, target: pin });
    generator.emit({ op: 'JumpIfNull', value: pin, when: true, to: free });
    generator.emit({ op: 'Fail', code: 'SQLITE_CONSTRAINT_PINNED', message: 'constraint failed' });
    generator.place(free);
  }
}
