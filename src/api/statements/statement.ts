import '../dispose.ts';
import { sqlError } from '../../error.ts';
import type { Value } from '../../storage/value/value.ts';
import type { PreparedStatement } from '../engine/prepared-statement.ts';
import { RowCursor } from '../engine/row-cursor.ts';
import { misuse } from '../misuse.ts';
import { ResultRow } from '../rows/row.ts';
import { rowsOf } from '../rows/rows.ts';
import { isShape, shapeBuilder } from '../rows/shape.ts';
import { isStandardSchema } from '../rows/standard-schema.ts';
import type { Infer, Row, Rows, Shape } from '../rows/types.ts';
import type { Params, PlainRow } from '../values/types.ts';
import { insertOne } from './insert-one.ts';
import type { ColumnInfo, Statement, StatementStatus } from './types.ts';

const NO_VALUES: readonly Value[] = [];

export function columnsOf(statement: PreparedStatement): ColumnInfo[] {
  return statement.program.plan.columns.map(({ label, declaredType, origin }) => ({
    name: label,
    declaredType: declaredType || null,
    database: origin?.schema ?? null,
    table: origin?.table ?? null,
    column: origin?.column ?? null,
  }));
}

export class StatementHandle implements Statement {
  readonly #prepared: PreparedStatement;
  #bound: readonly Value[] | undefined = undefined;
  #cursors: RowCursor[] | undefined = undefined;

  constructor(prepared: PreparedStatement) {
    this.#prepared = prepared;
    prepared.owner = this;
  }

  get sql(): string {
    return this.#prepared.sql;
  }

  get expandedSql(): string {
    return this.#prepared.expandedSql;
  }

  get columnCount(): number {
    return this.columnNames.length;
  }

  get columnNames(): readonly string[] {
    return this.#prepared.program.layout.names;
  }

  get columns(): readonly ColumnInfo[] {
    return columnsOf(this.#prepared);
  }

  get parameterCount(): number {
    return this.#prepared.program.parameters.names.length;
  }

  get isReadOnly(): boolean {
    return this.#prepared.program.isReadOnly;
  }

  get isExplain(): boolean {
    return this.#prepared.program.isExplain;
  }

  get status(): StatementStatus {
    for (const cursor of this.#cursors ?? []) cursor.flushCounts();
    const { counters, reprepares, runs, latestRun } = this.#prepared;
    return { ...counters, reprepares, runs, tier: latestRun?.tier ?? 'interpreted' };
  }

  columnIndex(name: string): number {
    return this.#prepared.program.layout.position(name);
  }

  parameterIndex(name: string): number | undefined {
    return this.#prepared.program.parameters.indexOf(name);
  }

  bind(params: Params): this {
    this.#prepared.requireUsable();
    this.#bound = this.#prepared.values = this.#convert(params);
    return this;
  }

  clearBindings(): void {
    this.#bound = undefined;
    this.#prepared.values = NO_VALUES;
  }

  execute(params?: Params): number {
    return this.#prepared.execute(this.#values(params));
  }

  insert(params?: Params): number | bigint {
    return insertOne(this.#prepared, this.#values(params));
  }

  query(params?: Params): Rows {
    this.#cursors ??= [];
    const cursor = new RowCursor(this.#prepared, this.#values(params), this.#cursors);
    if (cursor.layout.names.length === 0) while (cursor.next());
    return rowsOf(cursor);
  }

  all<T = PlainRow>(params?: Params): T[] {
    return this.#prepared.all(this.#values(params)) as T[];
  }

  first<T = PlainRow>(params?: Params): T | undefined {
    return this.#prepared.first(this.#values(params)) as T | undefined;
  }

  oneRow(params?: Params): Row;
  oneRow<const S extends Shape>(params: Params, shape: S): Infer<S>;
  oneRow<T>(params: Params, read: (row: Row) => T): T;
  oneRow(params?: Params, how?: Shape | ((row: Row) => unknown)): unknown {
    const prepared = this.#prepared;
    if (prepared.program.parameters.names.length === 0 && isShape(params)) {
      throw misuse('a shape was passed where the parameters go', 'pass [] for no parameters, and then the shape');
    }
    const values = prepared.firstRow(this.#values(params));
    if (values === undefined) {
      throw prepared.locate(sqlError('query returned no rows', { hint: 'use first() where there may be none' }));
    }
    const { layout } = prepared.program;
    if (how === undefined) return new ResultRow(layout, values);
    // An arktype schema is a function too.
    if (typeof how === 'function' && !isStandardSchema(how)) return how(new ResultRow(layout, values));
    return shapeBuilder(layout, how).read(values.slice());
  }

  exists(params?: Params): boolean {
    return this.#prepared.firstRow(this.#values(params)) !== undefined;
  }

  reset(): void {
    for (const cursor of this.#cursors?.toReversed() ?? []) cursor.close();
  }

  finalize(): void {
    for (const cursor of this.#cursors ?? []) cursor.abandon();
    this.#prepared.isFinalized = true;
  }

  [Symbol.dispose](): void {
    this.finalize();
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Statement { sql: ${JSON.stringify(this.sql)} }`;
  }

  #values(params: Params | undefined): readonly Value[] {
    if (params !== undefined) return this.#convert(params);
    if (this.#bound !== undefined) return this.#bound;
    const { parameters, isExplain } = this.#prepared.program;
    // EXPLAIN never reads its parameters, so they may be left out.
    return parameters.names.length === 0 || isExplain ? NO_VALUES : this.#convert(undefined);
  }

  #convert(params: Params | undefined): readonly Value[] {
    const prepared = this.#prepared;
    try {
      return prepared.program.parameters.bind(params, prepared.engine.limits.length);
    } catch (error) {
      throw prepared.locate(error);
    }
  }
}
