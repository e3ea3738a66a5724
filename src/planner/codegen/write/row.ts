// A row in registers, and the expressions of a table's schema that are computed from one.
import { sqlError } from '../../../error.ts';
import type { Expression } from '../../../parser/syntax/expression.ts';
import type { Affinity } from '../../../storage/value/value.ts';
import type { Register } from '../../../vm/instructions/operands.ts';
import { rowSource } from '../../bind/scope.ts';
import { bindStored } from '../../bind/stored.ts';
import type { Expr, RowSource, StoredContext } from '../../bind/tree.ts';
import { columnsUsed } from '../../bind/walk.ts';
import { ROWID, type Table } from '../../catalog/schema.ts';
import type { Generator } from '../generator.ts';
import type { Site } from './site.ts';

/** Gives the register of a column or of ROWID. Asking is what makes a stored row read that column. */
export type Row = (column: number) => Register;

/** The register that holds a value as a column with this affinity would store it. */
export function withAffinity(generator: Generator, value: Register, affinity: Affinity): Register {
  if (affinity === 'blob' || affinity === 'none') return value;
  const target = generator.register();
  generator.emit({ op: 'ApplyAffinity', value, affinity, target });
  return target;
}

export class RowExpressions {
  private readonly site: Site;
  private readonly table: Table;
  private readonly source: RowSource;
  private readonly bound = new Map<Expression, Expr>();

  constructor(site: Site, table: Table) {
    this.site = site;
    this.table = table;
    this.source = rowSource(table.name, table, table.columns);
  }

  bind(expression: Expression, context: StoredContext): Expr {
    const expr = this.bound.get(expression) ?? bindStored(this.site.scope, this.source, expression, context);
    this.bound.set(expression, expr);
    return expr;
  }

  /** A rowid alias is given as ROWID. */
  columnsRead(expression: Expression, context: StoredContext): number[] {
    return columnsUsed(this.bind(expression, context)).map(({ column }) => column);
  }

  /** The expression, ready to be computed from `row`. */
  on(row: Row, expression: Expression, context: StoredContext): Expr {
    this.site.generator.bindRow(this.source, row);
    return this.bind(expression, context);
  }

  /** The generated columns among `columns` and all that they need, each after those that it reads. */
  generationOrder(columns: Iterable<number>, isKnown: (column: number) => boolean = () => false): number[] {
    const order = new Set<number>();
    const open = new Set<number>();
    const visit = (column: number, root: number): void => {
      if (column === ROWID || order.has(column) || isKnown(column)) return;
      const { generated } = this.table.columns[column];
      if (generated === undefined) return;
      if (open.has(column)) throw sqlError(`generated column loop on "${this.table.columns[root].name}"`);
      open.add(column);
      for (const input of this.columnsRead(generated.expression, 'generated columns')) visit(input, root);
      order.add(column);
    };
    // Going backwards makes the error name the last column that cannot be computed, as SQLite's does.
    for (const column of [...columns].reverse()) visit(column, column);
    return [...order];
  }

  /** Computes a generated column into `row(column)`. */
  generate(row: Row, column: number): void {
    const { generated, affinity } = this.table.columns[column];
    if (generated === undefined) return;
    const expr = this.on(row, generated.expression, 'generated columns');
    const value = this.site.generator.value(expr);
    this.site.generator.emit({ op: 'ApplyAffinity', value, affinity, target: row(column) });
  }

  /** The row with all its generated columns computed afresh. */
  withGenerated(base: Row): Row {
    const order = this.generationOrder(this.table.columns.keys());
    if (order.length === 0) return base;
    const registers = new Map(order.map((column) => [column, this.site.generator.register()]));
    const row: Row = (column) => registers.get(column) ?? base(column);
    for (const column of order) this.generate(row, column);
    return row;
  }
}
