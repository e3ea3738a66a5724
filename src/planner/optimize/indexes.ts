// What the fields of an index hold, in the terms of one query.
import { isNumericAffinity } from '../../storage/value/affinity.ts';
import type { Collation } from '../../storage/value/collation.ts';
import { columnOf, conjuncts, sameExpr } from '../bind/expr.ts';
import { isLeftAsItIs } from '../bind/traits.ts';
import type { Expr, TableSource } from '../bind/tree.ts';
import { type ColumnTraits, type Index, ROWID } from '../catalog/schema.ts';
import type { PlannerContext } from '../context.ts';
import { isNullTest } from './constraints.ts';
import { fold } from './fold-constants.ts';
import { implies } from './implication.ts';
import type { Constraint, Term } from './join-plan.ts';

export interface OrderedField {
  readonly expr: Expr;
  /** Undefined for a rowid, which is never text. */
  readonly collation: Collation | undefined;
  readonly descending: boolean;
}

/** The fields that order an index or, with none, the table's rowids. Undefined where a collation is missing. */
export function orderedFields(
  source: TableSource,
  index: Index | undefined,
  context: PlannerContext,
): OrderedField[] | undefined {
  if (!index) return [{ expr: columnOf(source, ROWID), collation: undefined, descending: false }];
  const fields: OrderedField[] = [];
  for (const { column, expression, collation: name, descending } of index.columns) {
    const collation = context.findCollation(name);
    if (!collation) return undefined;
    const expr = expression
      ? fold(source.bindStored(expression, 'index expressions'))
      : columnOf(source, column ?? ROWID);
    fields.push({ expr, collation: isRowid(expr) ? undefined : collation, descending });
  }
  return fields;
}

export function isRowid(expr: Expr): boolean {
  return expr.kind === 'column' && expr.column === ROWID;
}

/** The comparison converts nothing that the field holds, and orders text as the field does. */
export function canApply(
  constraint: Pick<Constraint, 'key' | 'operator' | 'value' | 'rule'>,
  field: OrderedField,
): boolean {
  if (!sameExpr(constraint.key, field.expr)) return false;
  if (isNullTest(constraint)) return true;
  const { affinity, collation } = constraint.rule;
  if (!field.collation) return affinity === 'numeric';
  return collation === field.collation && isLeftAsItIs(field.expr, affinity);
}

/** A partial index holds every row that passes the terms. */
export function holdsAllMatches(source: TableSource, { where }: Index, terms: readonly Term[]): boolean {
  if (!where) return true;
  const predicates = conjuncts(fold(source.bindStored(where, 'partial index WHERE clauses')));
  return predicates.every((predicate) => terms.some((term) => implies(term.expr, predicate)));
}

/** Where an index holds a column of its table, or -1. A rowid alias is asked for as ROWID. */
export function fieldOfColumn({ table, columns }: Index, column: number): number {
  return columns.findIndex(
    (field) => field.column === column || (column === ROWID && field.column === table.rowidAlias && !field.expression),
  );
}

function widthOf(column: ColumnTraits | undefined): number {
  return column?.declaredType && !isNumericAffinity(column.affinity) ? 5 : 1;
}

/** The size of an index's entries as a share of its table's rows, judged by the declared types. */
export function relativeWidth({ table, columns }: Index): number {
  const entry = columns.reduce((sum, { column }) => sum + widthOf(table.columns[column ?? ROWID]), 0);
  const hasOwnRowid = table.rowidAlias === undefined;
  return entry / table.columns.reduce((sum, column) => sum + widthOf(column), Number(hasOwnRowid));
}

/** An index that has an entry for every row, and fewer pages than its table. */
export function narrowestIndex({ table, indexHint }: TableSource, context: PlannerContext): Index | undefined {
  const isUsable = (index: Index): boolean =>
    !index.where &&
    relativeWidth(index) < 1 &&
    index.columns.every(({ collation }) => context.findCollation(collation));
  return (indexHint ? [] : table.indexes.filter(isUsable)).sort((a, b) => relativeWidth(a) - relativeWidth(b))[0];
}
