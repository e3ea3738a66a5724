// Searching and rewriting the logical tree.
import type { Table } from '../catalog/schema.ts';
import type { ColumnExpr, Expr, Query, RowLimit, SelectQuery, SortTerm, Source, WindowCall } from './tree.ts';

export type Rewrite = (expr: Expr) => Expr;

export function windowInputs(call: WindowCall): Expr[] {
  const keys = [...call.partitionBy, ...call.orderBy].map((term) => term.expr);
  return [...call.args, call.filter, call.start.offset, call.end.offset, ...keys].filter((expr) => expr !== undefined);
}

function addAll(exprs: readonly Expr[], into: Expr[]): void {
  for (const expr of exprs) into.push(expr);
}

/** The expressions of a select that are computed after grouping. */
export function expressionsAfterGrouping(query: SelectQuery): Expr[] {
  const exprs: Expr[] = [];
  addAll(query.outputs, exprs);
  addAll(query.having, exprs);
  for (const term of query.orderBy) exprs.push(term.expr);
  if (query.windows) for (const call of query.windows.calls) addAll(windowInputs(call), exprs);
  return exprs;
}

/** Adds the key and the inputs of the aggregates. */
function addGroupingExpressions({ groupBy, aggregates }: SelectQuery, into: Expr[]): Expr[] {
  for (const term of groupBy) into.push(term.expr);
  if (!aggregates) return into;
  for (const { args, orderBy, filter } of aggregates.calls) {
    addAll(args, into);
    for (const term of orderBy) into.push(term.expr);
    if (filter) into.push(filter);
  }
  return into;
}

/** The expressions of a select that are computed from the rows of its join. */
export function expressionsAfterJoin(query: SelectQuery): Expr[] {
  return addGroupingExpressions(query, expressionsAfterGrouping(query));
}

/** The expressions that belong to the query itself, and not to a query within it. */
export function ownExpressions(query: Query): Expr[] {
  if (query.kind === 'compound') return [];
  if (query.kind === 'values') return query.rows.flat();
  const exprs = query.kind === 'select' ? expressionsAfterGrouping(query) : [];
  if (query.limit) exprs.push(query.limit.count);
  if (query.limit?.offset) exprs.push(query.limit.offset);
  if (query.kind === 'recursive') return exprs;
  addAll(query.where, exprs);
  for (const item of query.from) addAll(item.on, exprs);
  return addGroupingExpressions(query, exprs);
}

/** The queries that it takes rows from: arms, and subqueries in FROM. */
export function inputQueries(query: Query): readonly Query[] {
  if (query.kind === 'compound') return query.arms;
  if (query.kind === 'recursive') return [query.seed, ...query.steps];
  const inputs: Query[] = [];
  if (query.kind === 'select')
    for (const { source } of query.from) if (source.kind === 'query') inputs.push(source.query);
  return inputs;
}

/** Tests each node of an expression, but does not enter its subqueries. */
export function someNode(expr: Expr, test: (expr: Expr) => boolean): boolean {
  if (test(expr)) return true;
  for (const arg of expr.args) if (someNode(arg, test)) return true;
  return false;
}

/** It calls a function that might fail on some values. */
export function mayFail(expr: Expr): boolean {
  return someNode(expr, (node) => node.kind === 'call' && !node.function.pattern);
}

export function hasSubquery(expr: Expr): boolean {
  return someNode(expr, (node) => 'query' in node);
}

/** Calls `visit` once on the query and on each query within it, outer ones first. */
export function forEachQuery(query: Query, visit: (query: Query) => void, seen = new Set<Query>()): void {
  if (seen.has(query)) return;
  seen.add(query);
  visit(query);
  for (const input of inputQueries(query)) forEachQuery(input, visit, seen);
  for (const expr of ownExpressions(query)) forEachSubquery(expr, visit, seen);
}

function forEachSubquery(expr: Expr, visit: (query: Query) => void, seen?: Set<Query>): void {
  if ('query' in expr) forEachQuery(expr.query, visit, seen);
  for (const arg of expr.args) forEachSubquery(arg, visit, seen);
}

/** The sources that a query brings into being. */
export function ownSources(query: Query): Source[] {
  if (query.kind === 'recursive') return [query.current];
  if (query.kind !== 'select') return [];
  const sources = query.from.map((item) => item.source);
  if (query.aggregates) sources.push(query.aggregates.source);
  if (query.windows) sources.push(query.windows.source);
  return sources;
}

/** The columns that a query reads from the queries around it. It is correlated where there are any. */
export function outerColumns(query: Query): ColumnExpr[] {
  const columns: ColumnExpr[] = [];
  const inner = new Set<Source>();
  const note = (node: Expr): boolean => {
    if (node.kind === 'column' && !inner.has(node.source)) columns.push(node);
    return false;
  };
  forEachQuery(query, (each) => {
    for (const source of ownSources(each)) inner.add(source);
    for (const expr of ownExpressions(each)) someNode(expr, note);
  });
  return columns;
}

/** The columns that must be known to compute an expression, those that its subqueries read from outside included. */
export function columnsUsed(expr: Expr, into: ColumnExpr[] = []): ColumnExpr[] {
  if (expr.kind === 'column') {
    into.push(expr);
    return into;
  }
  if ('query' in expr) for (const column of outerColumns(expr.query)) into.push(column);
  for (const arg of expr.args) columnsUsed(arg, into);
  return into;
}

/** The columns that a select reads, from its own sources or from outside, in any clause or subquery. */
export function columnsUsedBy(query: SelectQuery): ColumnExpr[] {
  return columnsUsedIn(ownExpressions(query));
}

export function columnsUsedIn(exprs: readonly Expr[], into: ColumnExpr[] = []): ColumnExpr[] {
  for (const expr of exprs) columnsUsed(expr, into);
  return into;
}

/** The positions of the columns of one source that the expressions read, repeats included. */
export function columnsOf(source: Source, exprs: readonly Expr[]): number[] {
  const columns: number[] = [];
  for (const used of columnsUsedIn(exprs)) if (used.source === source) columns.push(used.column);
  return columns;
}

function isVolatileNode(node: Expr): boolean {
  if (node.kind === 'call') return !node.function.deterministic && !node.function.stable;
  return node.kind === 'raise' || node.kind === 'fault';
}

/** It may give another value, or have an effect, each time that it is computed. */
export function isVolatile(expr: Expr): boolean {
  return someNode(expr, (node) => isVolatileNode(node) || ('query' in node && isVolatileQuery(node.query)));
}

function isVolatileQuery(query: Query): boolean {
  let found = false;
  forEachQuery(query, (each) => {
    found ||= ownExpressions(each).some((expr) => someNode(expr, isVolatileNode));
  });
  return found;
}

/** It has one value throughout a run, and holds no subquery. */
export function isConstant(expr: Expr): boolean {
  return !someNode(
    expr,
    (node) => node.kind === 'column' || node.kind === 'variable' || 'query' in node || isVolatileNode(node),
  );
}

export function mapArgs(expr: Expr, rewrite: Rewrite): Expr {
  let args: Expr[] | undefined;
  for (let i = 0; i < expr.args.length; i++) {
    const arg = rewrite(expr.args[i]);
    if (arg === expr.args[i]) continue;
    args ??= expr.args.slice();
    args[i] = arg;
  }
  return args ? { ...expr, args } : expr;
}

/** Replaces each of the query's own expressions. */
export function rewriteOwnExpressions(query: Query, rewrite: Rewrite): void {
  const each = (exprs: readonly Expr[]): Expr[] => exprs.map((expr) => rewrite(expr));
  const terms = (list: readonly SortTerm[]): SortTerm[] => list.map((term) => ({ ...term, expr: rewrite(term.expr) }));
  const limit = ({ count, offset }: RowLimit): RowLimit => ({
    count: rewrite(count),
    offset: offset && rewrite(offset),
  });
  if (query.kind === 'compound') return;
  if (query.kind === 'values') {
    query.rows = query.rows.map(each);
    return;
  }
  query.limit &&= limit(query.limit);
  if (query.kind === 'recursive') return;
  query.outputs = each(query.outputs);
  query.where = each(query.where);
  query.having = each(query.having);
  query.groupBy = terms(query.groupBy);
  query.orderBy = terms(query.orderBy);
  for (const item of query.from) item.on = each(item.on);
  for (const call of [...(query.aggregates?.calls ?? []), ...(query.windows?.calls ?? [])]) {
    call.args = each(call.args);
    call.filter &&= rewrite(call.filter);
    call.orderBy = terms(call.orderBy);
    if ('partitionBy' in call) call.partitionBy = terms(call.partitionBy);
  }
}

/** Puts `replacements[i]` in the place of the source's column i. It does not enter subqueries. */
export function substitute(expr: Expr, source: Source, replacements: readonly Expr[]): Expr {
  if (expr.kind === 'column') return expr.source === source ? replacements[expr.column] : expr;
  return mapArgs(expr, (arg) => substitute(arg, source, replacements));
}

export function readsTable(query: Query, table: Table): boolean {
  let found = false;
  forEachQuery(query, (each) => {
    found ||= ownSources(each).some((source) => source.kind === 'table' && source.table === table);
  });
  return found;
}
