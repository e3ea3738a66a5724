// Where an INSERT gets its rows.
import type { Expression } from '../../../parser/syntax/expression.ts';
import type { Select } from '../../../parser/syntax/select.ts';
import type { Insert } from '../../../parser/syntax/write.ts';
import type { Value } from '../../../storage/value/value.ts';
import type { Expr, Query } from '../../bind/tree.ts';
import { readsTable } from '../../bind/walk.ts';
import type { Relation } from '../../catalog/schema.ts';
import type { Generator } from '../generator.ts';
import type { RowBody } from '../stores.ts';
import { forEachBufferedRow } from './row-buffer.ts';
import { noteManyChanges, type Site } from './site.ts';

/**
 * An INSERT whose rows have been read apart from its syntax, where one row stands for them all. The program keeps this
 * very array, so the caller may refill it between runs.
 */
export interface PreloadedInsert extends Insert {
  readonly rows: readonly (readonly Value[])[];
}

type InsertSource = { readonly width: number } & (
  | { readonly kind: 'one row'; readonly values: readonly Expr[] }
  | { readonly kind: 'literals'; readonly rows: readonly (readonly Value[])[] }
  | { readonly kind: 'query'; readonly query: Query }
);

function plainValues({ cores, orderBy, limit, with: tables }: Select): readonly (readonly Expression[])[] | undefined {
  const [core] = cores;
  const isPlain = cores.length === 1 && orderBy.length === 0 && !limit && !tables;
  return isPlain && core.kind === 'values' ? core.rows : undefined;
}

export function bindInsertSource({ scope }: Site, statement: Insert | PreloadedInsert): InsertSource {
  const select = statement.source;
  if (!select) return { kind: 'one row', width: 0, values: [] };
  const written = plainValues(select);
  if (written && 'rows' in statement) return { kind: 'literals', width: written[0].length, rows: statement.rows };
  if (written?.length === 1) {
    const values = written[0].map((expression) => scope.bindExpression(expression, scope));
    return { kind: 'one row', width: values.length, values };
  }
  const query = scope.bindSelect(select, scope);
  const width = query.columns.length;
  const rows = query.kind === 'values' ? literalRows(query.rows) : undefined;
  return rows ? { kind: 'literals', width, rows } : { kind: 'query', width, query };
}

/** A dump has thousands of rows in a statement, which are data and need no code of their own. */
function literalRows(rows: readonly (readonly Expr[])[]): Value[][] | undefined {
  const table: Value[][] = [];
  for (const row of rows) {
    const values: Value[] = [];
    for (const expr of row) {
      if (expr.kind !== 'literal') return undefined;
      values.push(expr.value);
    }
    table.push(values);
  }
  return table;
}

/** A query is run to its end first where it reads the target, or where inserting `hasEffects` on what it might read. */
export function forEachSourceRow(
  site: Site,
  source: InsertSource,
  { relation, hasEffects }: { readonly relation: Relation; readonly hasEffects: boolean },
  body: RowBody,
): void {
  const { generator } = site;
  if (source.kind === 'one row') {
    generator.block((done) => body(generator.values(source.values), done));
    return;
  }
  noteManyChanges(site);
  if (source.kind === 'literals') {
    forEachLiteralRow(generator, source.rows, body);
    return;
  }
  const { query, width } = source;
  const isBuffered = hasEffects || (relation.kind === 'table' && readsTable(query, relation));
  if (isBuffered) forEachBufferedRow(generator, query, width, body);
  else if (query.kind === 'values') forEachComputedRow(generator, query.rows, body);
  else generator.query(query, (values) => generator.block((next) => body(values, next)));
}

/** Each row is computed after the one before has been inserted, which `last_insert_rowid()` shows. */
function forEachComputedRow(generator: Generator, rows: readonly (readonly Expr[])[], body: RowBody): void {
  const targets = generator.registers(rows[0].length);
  const emitRows = (insert: () => void): void => {
    for (const row of rows) {
      for (const [i, expr] of row.entries()) generator.valueInto(expr, targets[i]);
      insert();
    }
  };
  generator.subroutine(emitRows, () => generator.block((next) => body(targets, next)));
}

function forEachLiteralRow(generator: Generator, rows: readonly (readonly Value[])[], body: RowBody): void {
  const [top, ifDone] = [generator.label(), generator.label()];
  const position = generator.register();
  const targets = rows[0].map(() => generator.register());
  generator.copy(generator.constant(0), position);
  generator.place(top);
  generator.emit({ op: 'NextLiteralRow', rows, position, targets, ifDone });
  body(targets, top);
  generator.emit({ op: 'Goto', to: top });
  generator.place(ifDone);
}
