// What a write returns: the rows of its RETURNING clause or, under `PRAGMA count_changes`, a count.
import { sqlError } from '../../../error.ts';
import type { ResultColumn } from '../../../parser/syntax/select.ts';
import type { Write } from '../../../parser/syntax/write.ts';
import type { ListCursor, Register } from '../../../vm/instructions/operands.ts';
import { columnOf } from '../../bind/expr.ts';
import { bindResultColumns } from '../../bind/result-columns.ts';
import { rowSource, withRow } from '../../bind/scope.ts';
import type { Expr, RowSource } from '../../bind/tree.ts';
import { someNode } from '../../bind/walk.ts';
import type { ResultColumnInfo } from '../../plan.ts';
import type { Generator } from '../generator.ts';
import type { Row } from './row.ts';
import { forEachStoredRow, openList } from './row-buffer.ts';
import type { Site } from './site.ts';
import { queriesReading } from './table-reads.ts';
import type { WriteTarget } from './target.ts';

const COUNT_LABELS = { insert: 'rows inserted', update: 'rows updated', delete: 'rows deleted' } as const;

export class StatementResults {
  columns: readonly ResultColumnInfo[] = [];
  private readonly generator: Generator;
  private readonly returning: readonly ResultColumn[] | undefined;
  /** Every change is made before the first row comes out, so the rows wait here. */
  private list: ListCursor | undefined;
  private readonly count: Register | undefined;

  constructor(generator: Generator, write: Write, reportsCount: boolean) {
    this.generator = generator;
    this.returning = write.returning;
    if (this.returning || !reportsCount) return;
    this.columns = [{ label: COUNT_LABELS[write.kind], declaredType: null, origin: undefined }];
    this.count = generator.register();
    generator.emit({ op: 'Copy', value: generator.constant(0), target: this.count });
  }

  get hasRows(): boolean {
    return this.returning !== undefined;
  }

  /** Comes before the statement's loop. */
  open(site: Site, target: WriteTarget): void {
    if (!this.returning) return;
    const { columns, outputs } = bindReturning(site, target, this.returning);
    this.columns = columns;
    this.list = openList(this.generator, 'returning', columns.length);
    if (outputs.some(({ kind }) => kind !== 'column' && kind !== 'literal')) this.generator.needsStatementJournal();
  }

  addRow(site: Site, target: WriteTarget, row: Row): void {
    if (!this.returning || !this.list) return;
    const { source, outputs } = bindReturning(site, target, this.returning);
    this.generator.bindRow(source, row);
    this.generator.emit({ op: 'AddRow', cursor: this.list, values: this.generator.values(outputs) });
  }

  addToCount(rows?: Register): void {
    const { generator, count } = this;
    if (count === undefined) return;
    generator.emit({
      op: 'Arithmetic',
      operator: '+',
      left: count,
      right: rows ?? generator.constant(1),
      target: count,
    });
  }

  deliver(): void {
    const { generator, list, count } = this;
    if (count !== undefined) generator.emit({ op: 'ResultRow', values: [count] });
    if (list) forEachStoredRow(generator, list, (values) => generator.emit({ op: 'ResultRow', values }));
  }
}

function bindReturning(site: Site, { relation, columns }: WriteTarget, returning: readonly ResultColumn[]) {
  const star = returning.find((column) => column.kind === 'star' && column.table);
  if (star?.kind === 'star') throw sqlError('RETURNING may not use "TABLE.*" wildcards', { offset: star.start });
  const source = rowSource(relation.name, relation, columns);
  const bound = bindResultColumns(returning, withRow(site.scope, source));
  for (const output of bound.outputs) recomputeForEachRow(output, source);
  return { ...bound, source };
}

/** A subquery that reads the target sees it as each row left it. Tying it to that row keeps it from being cached. */
function recomputeForEachRow(output: Expr, source: RowSource): void {
  const column = columnOf(source, 0);
  const isNull = (negated: boolean): Expr => ({ kind: 'isNull', negated, args: [column] });
  someNode(output, (node) => {
    if (!('query' in node)) return false;
    for (const query of queriesReading(node.query, source.relation)) {
      query.where.push({ kind: 'or', args: [isNull(true), isNull(false)] });
    }
    return false;
  });
}
