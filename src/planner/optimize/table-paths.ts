// The ways to read a stored table through its own trees.

import { bare, conjuncts, disjuncts } from '../bind/expr.ts';
import type { Expr, TableSource } from '../bind/tree.ts';
import type { Index } from '../catalog/schema.ts';
import type { PlannerContext } from '../context.ts';
import { constraintsOn, type NeedsOf, termOf } from './constraints.ts';
import {
  canApply,
  fieldOfColumn,
  holdsAllMatches,
  type OrderedField,
  orderedFields,
  relativeWidth,
} from './indexes.ts';
import type { Access, Bounds, Constraint, ItemSet, Path, Term, TreeAccess } from './join-plan.ts';
import { isEnabled } from './passes.ts';
import { patternRanges } from './pattern-ranges.ts';
import type { Samples } from './sample.ts';
import { repeats, SUBQUERY_VALUES } from './statistics.ts';

export interface TreePath extends Path {
  readonly access: TreeAccess;
  readonly fields: readonly OrderedField[];
  /** The entries that it visits. */
  readonly rows: number;
  /** That count rests on a range of unknown width. */
  readonly isGuess: boolean;
}

/** One table of a join. */
export interface TableFacts {
  readonly source: TableSource;
  readonly item: ItemSet;
  readonly rows: number;
  readonly columns: readonly number[];
  readonly terms: readonly Term[];
  readonly needsOf: NeedsOf;
  readonly context: PlannerContext;
  readonly samples: Samples | undefined;
  /** The share of rows that a sample shows to pass a term. */
  measured(term: Term): number | undefined;
}

/** Each bound of a range is taken to leave this share of the rows. */
const BOUND_SHARE = 0.2;
const INDEX_SEEK_FACTOR = 1.6;
const MAX_UNION_BRANCHES = 500;
const NO_CONSTRAINTS: readonly Constraint[] = [];

export function isTreePath(path: Path): path is TreePath {
  return path.access.kind === 'tree';
}

export function isBounded({ equal, low, high }: Bounds): boolean {
  return equal.length > 0 || low !== undefined || high !== undefined;
}

export function isInTest({ operator }: Constraint): boolean {
  return operator === 'in';
}

export function givesOneRow(access: Access): boolean {
  return access.kind === 'row' || (access.kind === 'tree' && access.isUnique && !access.equal.some(isInTest));
}

export function appliedTerms(constraints: readonly (Constraint | undefined)[]): Term[] {
  const terms: Term[] = [];
  for (const constraint of constraints) if (constraint?.satisfies) terms.push(constraint.satisfies);
  return terms;
}

function findConstraint(
  constraints: readonly Constraint[],
  field: OrderedField,
  a: Constraint['operator'],
  b = a,
): Constraint | undefined {
  for (const each of constraints)
    if ((each.operator === a || each.operator === b) && canApply(each, field)) return each;
  return undefined;
}

/** The scan of a tree that applies as many of the constraints as it can. `columns` are those that will be read. */
export function treeAccess(
  { table }: TableSource,
  index: Index | undefined,
  fields: readonly OrderedField[],
  constraints: readonly Constraint[],
  columns: readonly number[],
): TreeAccess {
  let equal = NO_CONSTRAINTS;
  let low: Constraint | undefined;
  let high: Constraint | undefined;
  for (const field of fields) {
    const match = findConstraint(constraints, field, '=', 'is') ?? findConstraint(constraints, field, 'in');
    if (!match) {
      low = findConstraint(constraints, field, '>', '>=');
      high = findConstraint(constraints, field, '<', '<=');
      break;
    }
    equal = equal.length === 0 ? [match] : [...equal, match];
  }
  const keyCount = index?.unique ? index.keyCount : fields.length;
  // Many rows may have NULL in a unique key.
  const isUnique =
    equal.length === fields.length || (equal.length >= keyCount && equal.every(({ operator }) => operator !== 'is'));
  const isCovering =
    !index || index === table.clusteredKey || columns.every((column) => fieldOfColumn(index, column) >= 0);
  return { kind: 'tree', index, equal, low, high, isCovering, isUnique };
}

function valueCount({ operator, value }: Constraint): number {
  if (operator !== 'in') return 1;
  return value.kind === 'inList' ? value.args.length - 1 : SUBQUERY_VALUES;
}

/** A seek costs little next to the last one, and much in a tree too large for its pages to stay in any cache. */
function rowidSeekCost({ rows, samples }: TableFacts, key: Expr | undefined): number {
  const descent = 2 + 0.3 * Math.log2(rows + 1);
  if (!samples) return descent + Math.min(8, rows / 25_000);
  return key && samples.isAscending(key) ? descent / 2 : descent + Math.min(40, rows / 4000);
}

/** The most rowids that lie between two bounds, where both are numbers. */
function rowidSpan(low: Constraint | undefined, high: Constraint | undefined): number | undefined {
  if (low?.value.kind !== 'literal' || high?.value.kind !== 'literal') return undefined;
  const [first, last] = [low.value.value, high.value.value];
  return typeof first === 'number' && typeof last === 'number' && last >= first ? last - first + 1 : undefined;
}

function treePath(
  facts: TableFacts,
  index: Index | undefined,
  constraints: readonly Constraint[],
): TreePath | undefined {
  const { source, context } = facts;
  const fields = orderedFields(source, index, context);
  if (!fields) return undefined;
  const access = treeAccess(source, index, fields, constraints, facts.columns);
  const { equal, low, high, isUnique, isCovering } = access;
  const isOwnTree = !index || index === source.table.clusteredKey;

  let rows = index?.where ? facts.rows / 2 : facts.rows;
  if (equal.length > 0) rows = Math.min(rows, index && !isUnique ? repeats(index, equal.length, context) + 0.5 : 1);
  let isGuess = false;
  const span = index ? undefined : rowidSpan(low, high);
  if (span !== undefined) rows = Math.min(rows, span);
  for (const bound of span === undefined ? [low, high] : []) {
    const share = bound ? bound.satisfies && facts.measured(bound.satisfies) : 1;
    isGuess ||= share === undefined;
    rows *= share ?? BOUND_SHARE;
  }
  const seeks = equal.reduce((count, constraint) => count * valueCount(constraint), 1);
  const seekCost = isBounded(access) ? (index ? INDEX_SEEK_FACTOR : 1) * rowidSeekCost(facts, equal[0]?.value) : 0;
  const lookupCost = isCovering ? 0 : rowidSeekCost(facts, fields[0].expr);
  const stepCost = isOwnTree ? 1 : 0.7 + 0.3 * relativeWidth(index);
  const cost = seeks * (seekCost + rows * (stepCost + lookupCost));
  return {
    access,
    fields,
    rows: seeks * rows,
    isGuess,
    applied: appliedTerms([...equal, low, high]),
    setupCost: 0,
    cost,
  };
}

/** A path through the table's own tree, then one through each index that may be used. */
export function treePaths(facts: TableFacts, constraints: readonly Constraint[], terms = facts.terms): TreePath[] {
  const { source, context } = facts;
  const { table, indexHint } = source;
  const usesIndexes = isEnabled('useIndexes', context);
  let trees: (Index | undefined)[] = [table.clusteredKey];
  if (typeof indexHint === 'object') trees = [indexHint];
  else if (!indexHint && usesIndexes && table.indexes.length > 0)
    trees.push(...table.indexes.filter((index) => index !== table.clusteredKey));
  const paths: TreePath[] = [];
  for (const index of trees) {
    if (index?.where) context.noteValuesWeighed();
    const path =
      (!index || holdsAllMatches(source, index, terms)) && treePath(facts, index, usesIndexes ? constraints : []);
    if (path && givesOneRow(path.access) && path.access.isCovering) return [path];
    if (path) paths.push(path);
  }
  return paths;
}

function branchesOf(expr: Expr, { source, context }: TableFacts): Expr[][] | undefined {
  if (expr.kind === 'or') return disjuncts(expr).map(conjuncts);
  return expr.kind === 'call' && context.encoding === 'UTF-8' ? patternRanges(expr, source) : undefined;
}

export function cheapest<P extends Path>(paths: readonly P[]): P | undefined {
  return paths.reduce((best: P | undefined, path) => (best && best.cost <= path.cost ? best : path), undefined);
}

/** For each OR whose every branch has an index: the rows that any of them finds. The OR itself is then tested. */
export function unionPaths(facts: TableFacts, shared: readonly Constraint[], outer: ItemSet): Path[] {
  const { item, needsOf } = facts;
  const paths: Path[] = [];
  for (const { expr, needs } of facts.terms) {
    const branches = (needs & item) === 0n ? undefined : branchesOf(bare(expr), facts);
    if (!branches || branches.length > MAX_UNION_BRANCHES) continue;
    const chosen: TreePath[] = [];
    for (const branch of branches) {
      const terms = branch.map((each) => termOf(each, needsOf));
      const own = constraintsOn(item, terms, needsOf, outer);
      const usesOwn = ({ access: { equal, low, high } }: TreePath): boolean =>
        own.some((each) => equal.includes(each) || each === low || each === high);
      const best =
        own.length > 0 && cheapest(treePaths(facts, [...own, ...shared], [...terms, ...facts.terms]).filter(usesOwn));
      if (!best) break;
      chosen.push(best);
    }
    if (chosen.length < branches.length) continue;
    // Of a pattern's ranges, all but the first are nearly always empty.
    const mayOverlap = bare(expr).kind === 'or';
    const cost = mayOverlap ? chosen.reduce((sum, path) => sum + path.cost + 4 * path.rows, 1) : chosen[0].cost + 10;
    paths.push({
      access: { kind: 'union', branches: chosen.map((path) => path.access), mayOverlap },
      applied: [],
      setupCost: 0,
      cost,
    });
  }
  return paths;
}
