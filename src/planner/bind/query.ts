import type { Select } from '../../parser/syntax/select.ts';
import { withCommonTables } from './common-table.ts';
import { checkWidths, compoundOf, compoundOrder } from './compound.ts';
import { selectAllFrom } from './expr.ts';
import { bindLimit } from './order-by.ts';
import { withUniqueNames } from './output-columns.ts';
import type { Scope } from './scope.ts';
import { bindCore } from './select.ts';
import type { Query } from './tree.ts';

/** Binds a whole select: its WITH, its arms, its ORDER BY and its LIMIT. */
export function bindSelect(select: Select, outer: Scope): Query {
  const scope = withCommonTables(outer, select.with);
  const { cores, operators, orderBy } = select;
  // SQLite reports the faults of the last arm first.
  const arms =
    cores.length === 1
      ? [bindCore(cores[0], scope, orderBy)]
      : cores
          .toReversed()
          .map((core) => bindCore(core, scope))
          .reverse();
  if (arms.length > 1) checkWidths(arms, operators);
  const limit = bindLimit(select.limit, scope);
  const query = compoundOf(arms, operators, scope);
  if (query.kind === 'select') {
    query.limit ??= limit;
    return query;
  }
  if (!limit && orderBy.length === 0) return query;
  // Where ORDER BY brings a collation of its own, SQLite names the columns as it names those of a subquery.
  const isRenamed =
    operators.some((operator) => operator !== 'union all') &&
    orderBy.some(({ expression }) => expression.kind === 'collate');
  const wrapper = selectAllFrom(
    query,
    isRenamed ? withUniqueNames(query.columns).map((column) => ({ ...column, label: column.name })) : query.columns,
  );
  wrapper.orderBy = compoundOrder(orderBy, arms, scope).map(({ column, ...key }) => ({
    ...key,
    expr: wrapper.outputs[column],
  }));
  wrapper.limit = limit;
  return wrapper;
}
