// ON CONFLICT clauses: which key each one is for, and its DO UPDATE.
import { sqlError } from '../../../error.ts';
import { sameName } from '../../../names.ts';
import type { Insert, UpsertTarget, UpsertUpdate } from '../../../parser/syntax/write.ts';
import { bare, columnOf, sameExpr } from '../../bind/expr.ts';
import { rowSource, type Scope, withRow } from '../../bind/scope.ts';
import { bindStored } from '../../bind/stored.ts';
import type { Expr, RowSource } from '../../bind/tree.ts';
import { type ColumnTraits, type Index, ROWID, type Table } from '../../catalog/schema.ts';
import { bindAssignments } from './assignments.ts';
import type { TableAccess } from './table-access.ts';
import { ROWID_NAMES } from './target.ts';
import type { UniqueKey, UpsertClause } from './uniqueness.ts';
import { RowUpdater } from './update-row.ts';

export function bindUpserts(access: TableAccess, { upserts, target }: Insert): UpsertClause[] {
  if (upserts.length === 0) return [];
  const { table, site } = access;
  const source = rowSource(target.alias?.text ?? table.name, table, table.columns);
  return upserts.map((upsert, position) => {
    const key = upsert.target && findKey(upsert.target, table, source, withRow(site.scope, source));
    if (upsert.target && !key) {
      const which = upserts.length > 1 ? `${ordinal(position + 1)} ` : '';
      throw sqlError(`${which}ON CONFLICT clause does not match any PRIMARY KEY or UNIQUE constraint`);
    }
    return { key, update: upsert.update && bindDoUpdate(access, source, upsert.update) };
  });
}

function ordinal(number: number): string {
  const isTeen = Math.floor(number / 10) % 10 === 1;
  return `${number}${(isTeen ? undefined : [undefined, 'st', 'nd', 'rd'][number % 10]) ?? 'th'}`;
}

function findKey(
  { columns, where }: UpsertTarget,
  table: Table,
  source: RowSource,
  scope: Scope,
): UniqueKey | undefined {
  const terms = columns.map(({ expression }) => scope.bindExpression(expression, scope));
  const condition = where && scope.bindExpression(where, scope);
  if (terms.length === 1 && terms[0].kind === 'column' && terms[0].column === ROWID) return 'rowid';
  return table.indexes.find((index) => {
    if (!index.unique || index.keyCount !== terms.length) return false;
    const predicate = index.where && bindStored(scope, source, index.where, 'partial index WHERE clauses');
    return (!predicate || sameExpr(predicate, condition)) && coversKey(terms, index, source, scope);
  });
}

/** A term with no COLLATE of its own matches a field of any collation. */
function coversKey(terms: readonly Expr[], index: Index, source: RowSource, scope: Scope): boolean {
  return index.columns.slice(0, index.keyCount).every(({ column, expression, collation }) => {
    if (column !== undefined && column === index.table.rowidAlias) return false;
    const field = expression
      ? bindStored(scope, source, expression, 'index expressions')
      : columnOf(source, column ?? ROWID);
    return terms.some(
      (term) => sameExpr(bare(term), field) && (term.kind !== 'collate' || sameName(term.name, collation)),
    );
  });
}

/** The columns of `excluded` are bare values, with no affinity or collation. The rowid's names come after them. */
function excludedSource(table: Table): RowSource {
  const names = [...table.columns.map(({ name }) => name), ...(table.clusteredKey ? [] : ROWID_NAMES)];
  const columns = names.map(
    (name): ColumnTraits => ({ name, declaredType: null, affinity: 'none', collation: undefined, hidden: false }),
  );
  return rowSource('excluded', undefined, columns);
}

/**
 * It is bound now, as every use of a common table must be known before one is planned. But as in SQLite, its faults
 * count only if some key leads to it.
 */
function bindDoUpdate(access: TableAccess, source: RowSource, update: UpsertUpdate): UpsertClause['update'] {
  const { site, table } = access;
  const { generator } = site;
  const excluded = excludedSource(table);
  const scope = withRow(withRow(site.scope, excluded, { qualifiedOnly: true }), source);
  try {
    const assignments = bindAssignments(site, { relation: table, columns: table.columns }, update.assignments, scope);
    const where = update.where && scope.bindExpression(update.where, scope);
    return (proposed, key) =>
      generator.block((done) => {
        const old = access.read(key);
        generator.bindRow(excluded, (column) => proposed(column < table.columns.length ? column : ROWID));
        generator.bindRow(source, old);
        if (where) generator.jumpIf(where, false, true, done);
        new RowUpdater(access, assignments, 'abort').emit(key, old, generator.values(assignments.values), done);
      });
  } catch (error) {
    return () => {
      throw error;
    };
  }
}
