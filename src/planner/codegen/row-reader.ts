// Reads the columns of a loop's current row into their registers, each only when it is first needed.

import { sqlError } from '../../error.ts';
import type { ColumnRead, Register, Store, TreeCursor, VirtualTableCursor } from '../../vm/instructions/operands.ts';
import { identityColumns } from '../bind/expr.ts';
import type { ColumnExpr, Source, TableSource } from '../bind/tree.ts';
import { columnsUsed } from '../bind/walk.ts';
import { type Index, ROWID } from '../catalog/schema.ts';
import { fieldOfColumn } from '../optimize/indexes.ts';
import type { Generator } from './generator.ts';
import { ReadOfColumn, ReadOfField } from './operands.ts';

const COLUMNS_AS_BITS = 29;

export abstract class RowReader {
  readonly source: Source;
  protected readonly g: Generator;
  /** The columns that have been read: ROWID and the first few as bits, and the rest in a set. */
  private knownBits = 0;
  private knownRest: Set<number> | undefined = undefined;

  constructor(g: Generator, source: Source) {
    this.g = g;
    this.source = source;
  }

  /** Must be called only from code that every later use of the row passes through. */
  read(columns: readonly number[]): void {
    const missing = columns.filter((column) => this.learn(column));
    if (missing.length > 0) this.emitRead(missing);
  }

  /** As `read`, for those of the columns that are its own. */
  readAmong(columns: readonly ColumnExpr[]): void {
    let missing: number[] | undefined;
    for (const { source, column } of columns) {
      if (source !== this.source || !this.learn(column)) continue;
      if (missing) missing.push(column);
      else missing = [column];
    }
    if (missing) this.emitRead(missing);
  }

  /** Returns whether the column is new. */
  private learn(column: number): boolean {
    if (column >= COLUMNS_AS_BITS) {
      this.knownRest ??= new Set();
      return this.knownRest.size < this.knownRest.add(column).size;
    }
    const before = this.knownBits;
    this.knownBits |= 1 << (column + 1);
    return this.knownBits !== before;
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
    const reads = columns.map((column) => new ReadOfField(this.fieldOf(column), this.registerOf(column)));
    const rowid = reads.find(({ field }) => field === ROWID);
    if (rowid && (cursor.kind === 'list' || cursor.kind === 'virtual'))
      g.emit({ op: 'ReadRowid', cursor, target: rowid.target });
    const fields = reads.filter((read) => read !== rowid);
    if (fields.length > 0) g.emit({ op: 'ReadFields', cursor, fields });
  }
}

/** Adds to a list in the order of fields. */
function withRead(reads: ColumnRead[] | undefined, read: ColumnRead): ColumnRead[] {
  if (!reads) return [read];
  let at = reads.push(read) - 1;
  for (; at > 0 && reads[at - 1].field > read.field; at--) reads[at] = reads[at - 1];
  reads[at] = read;
  return reads;
}

interface IndexInUse {
  readonly index: Index;
  readonly cursor: TreeCursor;
}

/** A row of a stored table, found in its own tree or through an index. */
export class TableReader extends RowReader {
  private readonly table: TableSource;
  /** On the table's own tree. Where there is an index, it is opened only if need be. */
  private cursor: TreeCursor | undefined;
  private readonly via: IndexInUse | undefined;
  /** The virtual columns whose code is finished (true) or being emitted (false). */
  private computed: Map<number, boolean> | undefined = undefined;
  private isOnRow: boolean;

  constructor(g: Generator, source: TableSource, cursor: TreeCursor | undefined, via?: IndexInUse) {
    super(g, source);
    this.table = source;
    this.cursor = cursor;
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
    this.cursor ??= this.g.openTable(this.table.table);
    if (!this.isOnRow) this.emitSeek(this.cursor);
    return this.cursor;
  }

  private emitSeek(cursor: TreeCursor): void {
    const { g } = this;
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
  }

  protected emitRead(columns: readonly number[]): void {
    if (this.via) this.emitReadIndex(this.via, columns);
    this.emitReadTable(columns);
    for (const column of columns) if (this.isVirtual(column) && !this.isInIndex(column)) this.emitGenerated(column);
  }

  private emitReadIndex({ index, cursor }: IndexInUse, columns: readonly number[]): void {
    let reads: ColumnRead[] | undefined;
    for (const column of columns) {
      const field = fieldOfColumn(index, column);
      if (field >= 0) reads = withRead(reads, new ReadOfColumn(index.table, column, field, this.registerOf(column)));
    }
    if (reads) this.g.emit({ op: 'ReadColumns', cursor, columns: reads });
  }

  private emitReadTable(columns: readonly number[]): void {
    const { table } = this.table;
    let cursor: TreeCursor | undefined;
    let reads: ColumnRead[] | undefined;
    for (const column of columns) {
      if (this.isVirtual(column) || this.isInIndex(column)) continue;
      const target = this.registerOf(column);
      cursor ??= this.emitSeekRow();
      if (cursor.kind === 'table' && (column === ROWID || column === table.rowidAlias))
        this.g.emit({ op: 'ReadRowid', cursor, target });
      else reads = withRead(reads, new ReadOfColumn(table, column, table.columns[column].field, target));
    }
    if (cursor && reads) this.g.emit({ op: 'ReadColumns', cursor, columns: reads });
  }

  private emitGenerated(column: number): void {
    this.computed ??= new Map();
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
    return column !== ROWID && this.table.table.columns[column].generated?.stored === false;
  }
}
