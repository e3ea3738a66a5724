// Asks a virtual table how it can be read.

import type { ConstraintOperator } from '../../vm/vtab/module.ts';
import { bare, isColumnOf } from '../bind/expr.ts';
import type { SortTerm, VirtualSource } from '../bind/tree.ts';
import type { Constraint, ItemSet, Path } from './join-plan.ts';
import { isWithin } from './join-plan.ts';
import { appliedTerms } from './table-paths.ts';

export interface VirtualPath extends Path {
  readonly rows: number;
}

function wantedOrder(source: VirtualSource, order: readonly SortTerm[]): { column: number; descending: boolean }[] {
  const columns = order.flatMap(({ expr, collation, descending, nullsLarge }) => {
    const key = bare(expr);
    return isColumnOf(key, source) && collation.isBinary && !nullsLarge ? [{ column: key.column, descending }] : [];
  });
  return columns.length === order.length ? columns : [];
}

/** Undefined where the table needs a value that the loops in `outer` do not give. */
export function virtualPath(
  source: VirtualSource,
  constraints: readonly Constraint[],
  outer: ItemSet,
  order: readonly SortTerm[],
): VirtualPath | undefined {
  const offered: Constraint[] = [];
  const described: { column: number; operator: ConstraintOperator; usable: boolean }[] = [];
  for (const constraint of constraints) {
    const { key, operator, rule, needs } = constraint;
    if (!isColumnOf(key, source) || !rule.collation.isBinary) continue;
    if (operator === 'in' && !source.columns[key.column]?.hidden) continue;
    offered.push(constraint);
    described.push({
      column: key.column,
      operator: operator === 'in' ? '=' : operator,
      usable: isWithin(needs, outer),
    });
  }
  const orderBy = offered.some(({ operator }) => operator === 'in') ? [] : wantedOrder(source, order);
  const asked = source.table.plan({ constraints: described, orderBy });
  if (!asked) return undefined;
  const plan =
    asked.isOrdered && orderBy.length === 0 ? { ...asked, isOrdered: false, open: asked.open.bind(asked) } : asked;
  const rows = Math.max(1, plan.estimatedRows);
  return {
    access: { kind: 'virtual', plan, args: plan.uses.map((position) => offered[position]) },
    applied: appliedTerms(plan.enforces.map((position) => offered[position])),
    setupCost: 0,
    cost: 10 + 3 * rows,
    rows,
  };
}
