// What a write returns: the rows of its RETURNING clause or, under `PRAGMA count_changes`, a count.
import { sqlError } from '../../../error.ts';
import type { ResultColumn } from '../../../parser/syntax/select.ts';
import type { Write } from '../../../parser/syntax/write.ts';
import type { ListCursor, Register } from '../../../vm/instructions/operands.ts';
import { bindResultColumns } from '../../bind/result-columns.ts';
import { rowSource, type Scope, withRow } from '../../bind/scope.ts';
import type { Expr, RowSource } from '../../bind/tree.ts';
import type { ResultColumnInfo } from '../../plan.ts';
import type { Generator } from '../generator.ts';
import { emitStoredRows } from '../stores.ts';
import type { Row } from './row.ts';
import { openList } from './row-buffer.ts';
import type { WriteTarget } from './target.ts';

const COUNT_LABELS = { insert: 'rows inserted', update: 'rows updated', delete: 'rows deleted' } as const;

interface Returning {
  readonly source: RowSource;
  readonly outputs: readonly Expr[];
  /** Every change is made before the first row comes out, so the rows wait here. */
  readonly list: ListCursor;
}

export class StatementResults {
  columns: readonly ResultColumnInfo[] = [];
  private readonly generator: Generator;
  private readonly written: readonly ResultColumn[] | undefined;
  private readonly count: Register | undefined;
  private returning: Returning | undefined;

  constructor(generator: Generator, write: Write, reportsCount: boolean) {
    this.generator = generator;
    this.written = write.returning;
    if (write.returning || !reportsCount) return;
    this.columns = [{ label: COUNT_LABELS[write.kind], declaredType: null, origin: undefined }];
    this.count = generator.register();
    generator.copy(generator.constant(0), this.count);
  }

  get hasRows(): boolean {
    return this.written !== undefined;
  }

  /** Comes before the statement's loop. */
  open(scope: Scope, target: WriteTarget): void {
    const { generator, written } = this;
    if (!written) return;
    const star = written.find((column) => column.kind === 'star' && column.table);
    if (star?.kind === 'star') throw sqlError('RETURNING may not use "TABLE.*" wildcards', { offset: star.start });
    const source = rowSource(target.relation.name, target.relation, target.columns);
    const { columns, outputs } = bindResultColumns(written, withRow(scope, source));
    this.columns = columns;
    this.returning = { source, outputs, list: openList(generator, 'returning', columns.length) };
    if (outputs.some(({ kind }) => kind !== 'column' && kind !== 'literal')) generator.needsStatementJournal();
  }

  addRow(row: Row): void {
    if (!this.returning) return;
    const { generator } = this;
    const { source, outputs, list } = this.returning;
    generator.bindRow(source, row);
    generator.rereads = source.relation?.kind === 'table' ? source.relation : undefined;
    generator.emit({ op: 'AddRow', cursor: list, values: generator.values(outputs) });
    generator.rereads = undefined;
  }

  addToCount(rows?: Register): void {
    const { generator, count } = this;
    if (count === undefined) return;
    const right = rows ?? generator.constant(1);
    generator.emit({ op: 'Arithmetic', operator: '+', left: count, right, target: count });
  }

  deliver(): void {
    const { generator, returning, count } = this;
    if (count !== undefined) generator.emit({ op: 'ResultRow', values: [count] });
    if (returning) emitStoredRows(generator, returning.list, (values) => generator.emit({ op: 'ResultRow', values }));
  }
}
