// What a write returns: the rows of its RETURNING clause or, under `PRAGMA count_changes`, a count.
import { sqlError } from '../../../error.ts';
import type { Write } from '../../../parser/syntax/write.ts';
import type { ListCursor, Register } from '../../../vm/instructions/operands.ts';
import { rootScope } from '../../bind/binder.ts';
import { withCommonTables } from '../../bind/common-table.ts';
import { bindResultColumns } from '../../bind/result-columns.ts';
import { rowSource, withRow } from '../../bind/scope.ts';
import type { ResultColumnInfo } from '../../plan.ts';
import type { Generator } from '../generator.ts';
import type { Row } from './row.ts';
import { forEachStoredRow, openList } from './row-buffer.ts';
import type { Site } from './site.ts';
import type { WriteTarget } from './target.ts';

const COUNT_LABELS = { insert: 'rows inserted', update: 'rows updated', delete: 'rows deleted' } as const;

export class StatementResults {
  columns: readonly ResultColumnInfo[] = [];
  private readonly generator: Generator;
  private readonly write: Write;
  /** Every change is made before the first row comes out, so the rows wait here. */
  private list: ListCursor | undefined;
  private readonly count: Register | undefined;

  constructor(generator: Generator, write: Write, reportsCount: boolean) {
    this.generator = generator;
    this.write = write;
    if (write.returning || !reportsCount) return;
    this.columns = [{ label: COUNT_LABELS[write.kind], declaredType: null, origin: undefined }];
    this.count = generator.register();
    generator.copy(generator.constant(0), this.count);
  }

  get hasRows(): boolean {
    return this.write.returning !== undefined;
  }

  /** Comes before the statement's loop. */
  open(site: Site, target: WriteTarget): void {
    if (!this.hasRows) return;
    const { columns, outputs } = bindReturning(site, target, this.write);
    this.columns = columns;
    this.list = openList(this.generator, 'returning', columns.length);
    if (outputs.some(({ kind }) => kind !== 'column' && kind !== 'literal')) this.generator.needsStatementJournal();
  }

  addRow(site: Site, target: WriteTarget, row: Row): void {
    if (!this.list) return;
    const { source, outputs } = bindReturning(site, target, this.write);
    const { generator } = this;
    generator.bindRow(source, row);
    generator.rereads = target.relation.kind === 'table' ? target.relation : undefined;
    generator.emit({ op: 'AddRow', cursor: this.list, values: generator.values(outputs) });
    generator.rereads = undefined;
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

function bindReturning(site: Site, { relation, columns }: WriteTarget, write: Write) {
  const { returning = [] } = write;
  const star = returning.find((column) => column.kind === 'star' && column.table);
  if (star?.kind === 'star') throw sqlError('RETURNING may not use "TABLE.*" wildcards', { offset: star.start });
  const source = rowSource(relation.name, relation, columns);
  // Common tables are bound afresh, so that RETURNING shares no rows with the rest of the statement.
  const scope = withCommonTables(rootScope(site.statement.context), write.with);
  return { ...bindResultColumns(returning, withRow(scope, source)), source };
}
