// One SELECT or VALUES, and the select that finds the rows of an UPDATE or a DELETE.

import { sqlError } from '../../error.ts';
import { sameName } from '../../names.ts';
import type { Expression } from '../../parser/syntax/expression.ts';
import type { FromItem, Join, Limit, OrderingTerm, QueryCore, SelectCore } from '../../parser/syntax/select.ts';
import type { Target } from '../../parser/syntax/write.ts';
import { authorize } from './authorize.ts';
import { callReadBy } from './column-name.ts';
import { bindTerms } from './comparison.ts';
import { columnOf, emptySelect, fault, identityColumns, literal, relationOf } from './expr.ts';
import { bindJoins, bindSources } from './from.ts';
import { bindGroupBy, bindLimit, bindOrderBy, type Results } from './order-by.ts';
import { outputColumn, valuesQuery } from './output-columns.ts';
import { bindResultColumns } from './result-columns.ts';
import { type Alias, forClause, nestedScope, rowSource, type Scope, type SelectState } from './scope.ts';
import { collationOf } from './traits.ts';
import type { Expr, QuerySource, SelectQuery, SortTerm, TableSource, ValuesQuery } from './tree.ts';
import { columnsUsedBy } from './walk.ts';
import { checkNamedWindows } from './window.ts';

export interface BoundCore extends Results {
  readonly query: SelectQuery | ValuesQuery;
}

const RESULT_CLAUSE = { aliases: undefined, allowsAggregates: true, allowsWindows: true };

function newState(core?: QueryCore): SelectState {
  return { aggregates: undefined, windows: undefined, namedWindows: core?.windows ?? [] };
}

/** The authorizer hears of a table even where no column of it is read. */
function authorizeSelect(query: SelectQuery, scope: Scope): void {
  const used = new Set(columnsUsedBy(query).map((column) => column.source));
  for (const { source } of query.from) {
    const relation = relationOf(source);
    if (relation && relation.kind !== 'view' && !used.has(source)) authorize(scope, 'SQLITE_READ', relation.name, '');
  }
}

function refuseAggregate(term: SortTerm, { aggregates }: SelectState): SortTerm {
  const aggregate = callReadBy(term.expr, aggregates);
  return aggregate ? { ...term, expr: fault(sqlError(`misuse of aggregate: ${aggregate}()`)) } : term;
}

function bindQueryCore(core: QueryCore, orderBy: readonly OrderingTerm[], outer: Scope): BoundCore {
  const query = emptySelect();
  const state = newState(core);
  const isAllowed = authorize(outer, 'SQLITE_SELECT');
  const rows = nestedScope(outer, bindSources(core.from, outer), state, RESULT_CLAUSE);
  checkNamedWindows(core.windows);
  const { outputs, columns, aliases } = bindResultColumns(core.columns, rows);
  const isAggregate = state.aggregates !== undefined || core.groupBy.length > 0;
  const filters = forClause(rows, { aliases, allowsAggregates: isAggregate, allowsWindows: false });
  if (core.having && !isAggregate)
    throw sqlError('HAVING clause on a non-aggregate query', { offset: core.having.start });
  query.having = bindTerms(core.having, filters);
  const where = bindTerms(core.where, filters);
  bindJoins(query, core.from, filters);
  query.where = query.where.length === 0 ? where : [...where, ...query.where];

  const scope = forClause(rows, { aliases, allowsAggregates: true, allowsWindows: true });
  if (orderBy.length > 0) query.orderBy = bindOrderBy(orderBy, { outputs, scope });
  if (core.groupBy.length > 0) query.groupBy = bindGroupBy(core.groupBy, { outputs, scope: filters });
  for (const { expr } of query.groupBy) {
    const window = callReadBy(expr, state.windows);
    if (window) throw sqlError(`misuse of window function ${window}()`);
    if (callReadBy(expr, state.aggregates))
      throw sqlError('aggregate functions are not allowed in the GROUP BY clause');
  }
  if (!isAggregate && state.aggregates) query.orderBy = query.orderBy.map((term) => refuseAggregate(term, state));
  if (isAggregate) query.aggregates = state.aggregates ?? { source: rowSource('', undefined, []), calls: [] };
  query.windows = state.windows;
  query.outputs = outputs;
  query.columns = columns;
  if (core.distinct) query.distinct = outputs.map((output) => collationOf(output, scope));
  if (outer.context.authorizer) authorizeSelect(query, scope);
  if (!isAllowed) query.limit = { count: literal(0), offset: undefined };
  return { query, outputs, scope };
}

/** A row of VALUES that calls an aggregate or a window function is a select of its own. */
function bindValues(written: readonly (readonly Expression[])[], outer: Scope): BoundCore {
  const state = newState();
  const scope = nestedScope(outer, [], state, RESULT_CLAUSE);
  const rows = written.map((row) => {
    if (row.length !== written[0].length) throw sqlError('all VALUES must have the same number of terms');
    const exprs = row.map((expression) => scope.bindExpression(expression, scope));
    const { aggregates, windows } = state;
    if (!aggregates && !windows) return exprs;
    state.aggregates = state.windows = undefined;
    const columns = exprs.map((expr) => outputColumn(expr, ''));
    const query: SelectQuery = { ...emptySelect(), aggregates, windows, columns, outputs: exprs };
    return exprs.map((_, column): Expr => ({ kind: 'subquery', query, column, args: [] }));
  });
  if (rows[0].length > outer.context.limits.column) throw sqlError('too many columns in result set');
  const query = valuesQuery(rows);
  const aliases = query.columns.reduce(
    (earlier: Alias | undefined, { name }, i) => ({ name, expr: rows[0][i], earlier }),
    undefined,
  );
  return { query, outputs: rows[0], scope: { ...scope, aliases } };
}

/** `orderBy` is given only where the core is the whole select. */
export function bindCore(core: SelectCore, scope: Scope, orderBy: readonly OrderingTerm[] = []): BoundCore {
  return core.kind === 'values' ? bindValues(core.rows, scope) : bindQueryCore(core, orderBy, scope);
}

export interface WriteClauses {
  readonly target: Target;
  readonly from?: readonly FromItem[];
  readonly where: Expression | undefined;
  readonly orderBy: readonly OrderingTerm[];
  readonly limit: Limit | undefined;
}

export interface TargetQuery {
  /** It has no outputs until the caller adds them. */
  readonly query: SelectQuery;
  readonly source: TableSource | QuerySource;
  readonly scope: Scope;
}

const INNER_JOIN: Join = { type: 'inner', natural: false, on: undefined, using: undefined };

export function bindTargetQuery({ target, from = [], where, orderBy, limit }: WriteClauses, outer: Scope): TargetQuery {
  const table: FromItem = { ...target, kind: 'table', args: undefined, join: INNER_JOIN };
  // The joins of an UPDATE's FROM are among its own tables, which cannot see the target.
  const isSelfContained = from.length > 1;
  const others: readonly FromItem[] = isSelfContained
    ? [{ kind: 'nested', items: from, alias: undefined, join: INNER_JOIN }]
    : from;
  const items = [...bindSources([table], { ...outer, commonTables: undefined }), ...bindSources(others, outer)];
  const [{ source, name = '' }] = items;
  if (source.kind !== 'table' && source.kind !== 'query')
    throw sqlError(`table ${target.name.text} may not be modified`);
  const query = emptySelect();
  const scope = nestedScope(outer, items, newState());
  query.where = bindTerms(where, scope);
  bindJoins(query, [table, ...others], scope);
  const joined = items.slice(1).flatMap((item) => item.nested?.map((inner) => inner.item ?? item) ?? item);
  if (joined.some((item) => relationOf(item.source) === relationOf(source) && sameName(item.name ?? '', name))) {
    throw sqlError(`target object/alias may not appear in FROM clause: ${name}`);
  }
  // A number in ORDER BY counts the columns that tell the target's rows apart.
  const identity = source.kind === 'table' ? identityColumns(source.table) : [...source.columns.keys()];
  query.orderBy = bindOrderBy(orderBy, { outputs: identity.map((column) => columnOf(source, column)), scope });
  query.limit = bindLimit(limit, scope);
  return { query, source, scope };
}
