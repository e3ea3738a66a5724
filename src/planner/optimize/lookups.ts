// The short path for the commonest statements, which find one row of each table by a unique key. No other plan can be
// better, so there is nothing to estimate and no order to search for.
import type { Expr, JoinItem, TableSource } from '../bind/tree.ts';
import { columnsOf, isVolatile, ownExpressions } from '../bind/walk.ts';
import type { Index } from '../catalog/schema.ts';
import type { PlannerContext } from '../context.ts';
import { constraintsOn, needsAmong, termOf } from './constraints.ts';
import { orderedFields } from './indexes.ts';
import { inTestOrder } from './join-order.ts';
import {
  type Constraint,
  type ItemSet,
  isWithin,
  itemAt,
  type JoinPlan,
  type JoinRequest,
  type Loop,
  type Term,
  type TreeAccess,
} from './join-plan.ts';
import { givesOneRow, treeAccess } from './table-paths.ts';

/** In units of one row scanned. */
const LOOKUP_COST = 8;
const NONE: readonly never[] = [];

function isPlainTable({ source, type, on }: JoinItem): boolean {
  return source.kind === 'table' && !source.indexHint && type === 'inner' && on.length === 0;
}

function countEqualities(where: readonly Expr[]): number {
  return where.reduce((count, term) => count + (term.kind === 'compare' && term.operator === '=' ? 1 : 0), 0);
}

function lookupIn(
  source: TableSource,
  index: Index | undefined,
  constraints: readonly Constraint[],
  columns: readonly number[],
  context: PlannerContext,
): TreeAccess | undefined {
  const fields = orderedFields(source, index, context);
  const access = fields && treeAccess(source, index, fields, constraints, columns);
  return access && givesOneRow(access) ? access : undefined;
}

function findLookup(
  source: TableSource,
  constraints: readonly Constraint[],
  { query }: JoinRequest,
  context: PlannerContext,
): TreeAccess | undefined {
  const { clusteredKey, indexes } = source.table;
  let found = lookupIn(source, clusteredKey, constraints, NONE, context);
  for (const index of indexes) {
    if (found?.isCovering) break;
    if (!index.unique || index.where || index === clusteredKey) continue;
    const access = lookupIn(source, index, constraints, columnsOf(source, ownExpressions(query)), context);
    if (!found || access?.isCovering) found = access;
  }
  return found;
}

/** The terms that become testable once the items `after` are on a row, where those `before` already were. */
function newFilters(
  terms: readonly Term[],
  before: ItemSet,
  after: ItemSet,
  { equal, low, high }: TreeAccess,
): readonly Expr[] {
  const isNew = (term: Term): boolean =>
    isWithin(term.needs, after) &&
    (!isWithin(term.needs, before) || (before === 0n && isVolatile(term.expr))) &&
    !equal.some(({ satisfies }) => satisfies === term) &&
    term !== low?.satisfies &&
    term !== high?.satisfies;
  return terms.some(isNew) ? inTestOrder(terms.filter(isNew)) : NONE;
}

/** Undefined unless each table can be looked up from those before it, in the order of FROM. */
export function planLookups(request: JoinRequest, context: PlannerContext): JoinPlan | undefined {
  const { from, where } = request;
  if (from.length === 0 || countEqualities(where) < from.length || !from.every(isPlainTable)) return undefined;
  if (context.settings.disabledPasses.size > 0) return undefined;
  const sources = from.map(({ source }) => source as TableSource);
  const needsOf = needsAmong(sources);
  const terms = where.map((expr) => termOf(expr, needsOf));
  const loops = new Array<Loop>(sources.length);
  let placed = 0n;
  for (let i = 0; i < sources.length; i++) {
    const source = sources[i];
    const before = placed;
    placed |= itemAt(i);
    const access = findLookup(source, constraintsOn(itemAt(i), terms, needsOf, before), request, context);
    if (!access) return undefined;
    const filters = newFilters(terms, before, placed, access);
    loops[i] = { source, access, backward: false, filters, afterPadding: undefined, fanOut: 1, visited: 1 };
  }
  const isEarly = ({ needs, expr }: Term): boolean => needs === 0n && !isVolatile(expr);
  return {
    sources,
    rightJoin: undefined,
    filters: terms.some(isEarly) ? inTestOrder(terms.filter(isEarly)) : NONE,
    loops,
    orderedTerms: request.order?.terms.length ?? 0,
    rows: 1,
    cost: LOOKUP_COST * loops.length,
  };
}
