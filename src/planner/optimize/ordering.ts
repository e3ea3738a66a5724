// Which order a select would like its rows in, and whether a scan gives it.
import { sameExpr } from '../bind/expr.ts';
import type { Expr, SelectQuery, SortTerm } from '../bind/tree.ts';
import { ROWID } from '../catalog/schema.ts';
import type { OrderedField } from './indexes.ts';
import type { Constraint, TreeAccess } from './join-plan.ts';

const ORDER_BLIND_AGGREGATES = new Set(['count', 'min', 'max', 'sum', 'avg', 'total']);

/** It has an aggregate, such as `group_concat`, whose result shows the order of its rows. */
export function dependsOnRowOrder({ aggregates }: SelectQuery): boolean {
  return (
    aggregates?.calls.some((call) => !(call.function.isBuiltin && ORDER_BLIND_AGGREGATES.has(call.function.name))) ??
    false
  );
}

export interface GivenOrder {
  /** How many leading terms are met. */
  readonly terms: number;
  readonly backward: boolean;
}

export const UNORDERED: GivenOrder = { terms: 0, backward: false };

function isNeverNull(expr: Expr): boolean {
  if (expr.kind !== 'column' || expr.source.kind !== 'table') return false;
  return expr.column === ROWID || expr.source.table.columns[expr.column].notNull !== undefined;
}

/** A filter holds the term's expression to one value. */
export function isPinned(term: SortTerm, constants: readonly Constraint[]): boolean {
  return constants.some(({ key, rule }) => sameExpr(key, term.expr) && rule.collation === term.collation);
}

/**
 * The terms of `order` that a scan meets. `isFixed` tells the terms that have one value throughout, and `isOwn` those
 * that the scanned row alone decides.
 */
export function orderOfScan(
  access: TreeAccess,
  fields: readonly OrderedField[],
  order: readonly SortTerm[],
  isFixed: (term: SortTerm) => boolean,
  isOwn: (term: SortTerm) => boolean,
): GivenOrder {
  const { index, equal } = access;
  const keyFields = index?.unique ? fields.slice(0, index.keyCount) : fields;
  const uniqueAfter = keyFields.every((field) => isNeverNull(field.expr)) ? keyFields.length : fields.length;
  const gives = (field: OrderedField, term: SortTerm): boolean =>
    sameExpr(field.expr, term.expr) && (field.collation ?? term.collation) === term.collation;
  let next = 0;
  let backward: boolean | undefined;
  let met = 0;
  for (const term of order) {
    while (next < equal.length && equal[next].operator !== 'in') next++;
    const isSettled = isFixed(term) || fields.slice(0, next).some((field) => gives(field, term));
    if (!isSettled && !(next >= uniqueAfter && isOwn(term))) {
      const field = fields[next++];
      if (!field || !gives(field, term) || (term.nullsLarge && !isNeverNull(field.expr))) break;
      backward ??= field.descending !== term.descending;
      if (backward !== (field.descending !== term.descending)) break;
    }
    met++;
  }
  return { terms: met, backward: backward ?? false };
}
