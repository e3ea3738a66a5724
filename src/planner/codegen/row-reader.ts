// Reads the columns of a loop's current row into their registers, each only when it is first needed.

import { sqlError } from '../../error.ts';
import type { ColumnRead, Register, Store, TreeCursor, VirtualTableCursor } from '../../vm/instructions/operands.ts';
import { identityColumns } from '../bind/expr.ts';
import type { Source, TableSource } from '../bind/tree.ts';
import { columnsUsed } from '../bind/walk.ts';
import { type Index, ROWID, type Table } from '../catalog/schema.ts';
import { fieldOfColumn } from '../optimize/indexes.ts';
import type { Generator } from './generator.ts';

export abstract class RowReader {
  readonly source: Source;
  protected readonly g: Generator;
  private readonly known = new Set<number>();

  constructor(g: Generator, source: Source) {
    this.g = g;
    this.source = source;
  }

  /** Must be called only from code that every later use of the row passes through. */
  read(columns: readonly number[]): void {
    const missing = columns.filter((column) => !this.known.has(column) && this.known.add(column));
    if (missing.length > 0) this.emitRead(missing);
  }

  /** Reading it takes no further seek. */
  isAtHand(_column: number): boolean {
    return true;
  }

  protected abstract emitRead(columns: readonly number[]): void;

  protected registerOf(column: number): Register {
    return this.g.columnRegister({ source: this.source, column });
  }
}

/** For a row whose columns are in their registers already. */
export class ReadyReader extends RowReader {
  protected emitRead(): void {}
}

export class FieldReader extends RowReader {
  private readonly cursor: Store | VirtualTableCursor;
  private readonly fieldOf: (column: number) => number;

  /** A column whose field is ROWID is the cursor's own rowid. */
  constructor(
    g: Generator,
    source: Source,
    cursor: Store | VirtualTableCursor,
    fieldOf = (column: number): number => column,
  ) {
    super(g, source);
    this.cursor = cursor;
    this.fieldOf = fieldOf;
  }

  protected emitRead(columns: readonly number[]): void {
    const { g, cursor } = this;
    const reads = columns.map((column) => ({ field: this.fieldOf(column), target: this.registerOf(column) }));
    const rowid = reads.find(({ field }) => field === ROWID);
    if (rowid && (cursor.kind === 'list' || cursor.kind === 'virtual'))
      g.emit({ op: 'ReadRowid', cursor, target: rowid.target });
    const fields = reads.filter((read) => read !== rowid);
    if (fields.length > 0) g.emit({ op: 'ReadFields', cursor, fields });
  }
}

function emitFields(g: Generator, cursor: TreeCursor, columns: ColumnRead[]): void {
  if (columns.length > 0) g.emit({ op: 'ReadColumns', cursor, columns: columns.sort((a, b) => a.field - b.field) });
}

function columnRead(table: Table, column: number, field: number, target: Register): ColumnRead {
  const traits = table.columns[column];
  return { field, target, isReal: traits?.affinity === 'real', fallback: traits?.fallback ?? null };
}

/** Reads stored columns, and ROWID, from a cursor on the table's own tree. */
function emitReadColumns(
  g: Generator,
  table: Table,
  cursor: TreeCursor,
  wanted: Iterable<readonly [number, Register]>,
): void {
  const reads: ColumnRead[] = [];
  for (const [column, target] of wanted) {
    if (cursor.kind === 'table' && (column === ROWID || column === table.rowidAlias))
      g.emit({ op: 'ReadRowid', cursor, target });
    else reads.push(columnRead(table, column, table.columns[column].field, target));
  }
  emitFields(g, cursor, reads);
}

/** A row of a stored table, found in its own tree or through an index. */
export class TableReader extends RowReader {
  private readonly table: TableSource;
  private readonly openTable: () => TreeCursor;
  private readonly via: { index: Index; cursor: TreeCursor } | undefined;
  /** The virtual columns whose code is finished (true) or being emitted (false). */
  private readonly computed = new Map<number, boolean>();
  private isOnRow: boolean;

  constructor(
    g: Generator,
    source: TableSource,
    openTable: () => TreeCursor,
    via?: { index: Index; cursor: TreeCursor },
  ) {
    super(g, source);
    this.table = source;
    this.openTable = openTable;
    this.via = via;
    this.isOnRow = !via;
  }

  override isAtHand(column: number): boolean {
    return this.isOnRow || this.isInIndex(column);
  }

  private isInIndex(column: number): boolean {
    return this.via !== undefined && fieldOfColumn(this.via.index, column) >= 0;
  }

  /** Returns the cursor of the table's own tree, on the row. */
  emitSeekRow(): TreeCursor {
    const { g } = this;
    const cursor = this.openTable();
    if (this.isOnRow) return cursor;
    const columns = identityColumns(this.table.table);
    this.read(columns);
    const key = columns.map((column) => this.registerOf(column));
    g.block((found) => {
      g.block((ifMissing) => {
        if (cursor.kind === 'table') g.emit({ op: 'SeekRowid', cursor, key: key[0], ifMissing });
        else g.emit({ op: 'SeekIndex', cursor, operator: '=', key, ifMissing });
        g.emit({ op: 'Goto', to: found });
      });
      g.emit({ op: 'Fail', code: 'SQLITE_CORRUPT_INDEX', message: 'database disk image is malformed' });
    });
    this.isOnRow = true;
    return cursor;
  }

  protected emitRead(columns: readonly number[]): void {
    const { g, via } = this;
    const { table } = this.table;
    const indexed = columns.filter((column) => this.isInIndex(column));
    if (via) {
      const reads = indexed.map((column) =>
        columnRead(table, column, fieldOfColumn(via.index, column), this.registerOf(column)),
      );
      emitFields(g, via.cursor, reads);
    }
    const rest = columns.filter((column) => !indexed.includes(column));
    const stored = rest
      .filter((column) => !this.isVirtual(column))
      .map((column) => [column, this.registerOf(column)] as const);
    if (stored.length > 0) emitReadColumns(g, table, this.emitSeekRow(), stored);
    for (const column of rest) if (this.isVirtual(column)) this.emitGenerated(column);
  }

  private emitGenerated(column: number): void {
    const { g, table, computed } = this;
    const { generated, affinity, name } = table.table.columns[column];
    if (!generated || computed.get(column)) return;
    if (computed.has(column)) throw sqlError(`generated column loop on "${name}"`);
    computed.set(column, false);
    const expr = table.bindStored(generated.expression, 'generated columns');
    const inputs = columnsUsed(expr).map((input) => input.column);
    this.read(inputs);
    for (const input of inputs) if (this.isVirtual(input) && !this.isInIndex(input)) this.emitGenerated(input);
    g.emit({ op: 'ApplyAffinity', value: g.value(expr), affinity, target: this.registerOf(column) });
    computed.set(column, true);
  }

  private isVirtual(column: number): boolean {
    return this.table.table.columns[column]?.generated?.stored === false;
  }
}
