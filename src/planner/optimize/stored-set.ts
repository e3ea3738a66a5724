// `x IN (SELECT c FROM t)` needs no set of its own where a tree of `t` already starts with `c`.
import { bare } from '../bind/expr.ts';
import type { InQueryExpr } from '../bind/tree.ts';
import type { Index, Table } from '../catalog/schema.ts';
import type { PlannerContext } from '../context.ts';
import { canApply, orderedFields } from './indexes.ts';
import { isEnabled, optimize } from './passes.ts';
import { SMALL_TABLE, tableRows } from './statistics.ts';

export interface StoredSet {
  readonly table: Table;
  /** Undefined where the values are the rowids. */
  readonly index: Index | undefined;
}

/** Undefined where there is no such tree, or where the test runs so often that a hash table would pay for itself. */
export function findStoredSet(
  { query, rules }: InQueryExpr,
  runs: number,
  context: PlannerContext,
): StoredSet | undefined {
  optimize(query, context);
  if (query.kind !== 'select' || rules.length > 1 || query.from.length !== 1 || !isEnabled('useIndexes', context))
    return undefined;
  const { source } = query.from[0];
  const hasClauses =
    query.where.length + query.orderBy.length > 0 || query.aggregates || query.windows || query.limit || query.distinct;
  if (source.kind !== 'table' || source.indexHint || hasClauses) return undefined;
  const { table } = source;
  const key = bare(query.outputs[0]);
  for (const index of [table.clusteredKey, ...table.indexes]) {
    const first = index?.where ? undefined : orderedFields(source, index, context)?.[0];
    if (first && canApply({ key, operator: '=', value: key, rule: rules[0] }, first)) {
      return runs > Math.max(SMALL_TABLE, tableRows(table, context)) ? undefined : { table, index };
    }
  }
  return undefined;
}
