// One item of a join as the search for a join order sees it: the ways to read it after any set of other items.

import { bare, sameExpr } from '../bind/expr.ts';
import type { Expr, JoinItem, SortTerm, Source } from '../bind/tree.ts';
import { columnsOf, columnsUsed, hasSubquery, isVolatile, mayFail, ownExpressions } from '../bind/walk.ts';
import type { PlannerContext } from '../context.ts';
import { constraintsOn, isEquality, isNullTest, type NeedsOf, termOf } from './constraints.ts';
import { isPrivateQuery } from './flatten-subqueries.ts';
import { relativeWidth } from './indexes.ts';
import type { Constraint, ItemSet, JoinRequest, Path, Term } from './join-plan.ts';
import { isWithin, itemAt } from './join-plan.ts';
import { type GivenOrder, orderOfScan, UNORDERED } from './ordering.ts';
import { isEnabled } from './passes.ts';
import type { Samples } from './sample.ts';
import { SMALL_TABLE } from './statistics.ts';
import {
  appliedTerms,
  isBounded,
  isTreePath,
  type TableFacts,
  type TreePath,
  treePaths,
  unionPaths,
} from './table-paths.ts';
import { virtualPath } from './virtual-paths.ts';

export interface SourceSize {
  readonly rows: number;
  /** Of reading all its rows once. */
  readonly cost: number;
}

/** What the items of one join have in common. */
export interface JoinFacts {
  readonly request: JoinRequest;
  readonly context: PlannerContext;
  readonly where: readonly Term[];
  /** Set where the join is costly, so that it is worth looking at the data and weighing more orders. */
  readonly samples: Samples | undefined;
  readonly needsOf: NeedsOf;
  /** Its rows must be told apart by position, as those on the right of a RIGHT JOIN are. */
  readonly keepsRows: boolean;
  measured(term: Term): number | undefined;
  selectivity(term: Term): number;
}

/** Too high a guess at the probes wastes a whole scan, so where an index would do, hashing must win by this much. */
const HASH_RISK = 1.5;
const HASH_INSERT_COST = 8;
const HASH_PROBE_COST = 1.5;
const LIST_INSERT_COST = 2;

/** An index that finds more than this share of a large table may lose to a scan. */
const WIDE_SHARE = 0.25;

export class PlannedItem {
  readonly source: Source;
  readonly bit: ItemSet;
  readonly isPadded: boolean;
  readonly size: SourceSize;
  /** The terms that decide which of its rows match: its own ON where it is padded, and else the WHERE. */
  readonly terms: readonly Term[];
  /** The items whose loops must be outside its own. */
  readonly after: ItemSet;
  readonly constraints: readonly Constraint[];
  private readonly join: JoinFacts;
  /** The items that share a term with it. */
  readonly neighbours: ItemSet;
  private readonly ownTerms: readonly Term[];
  /** As the first loop, and inside each set of its neighbours. */
  private firstPaths: readonly Path[] | undefined = undefined;
  private innerPaths: Map<ItemSet, readonly Path[]> | undefined = undefined;
  private columns: readonly number[] | undefined = undefined;

  constructor({ source, type, on }: JoinItem, position: number, size: SourceSize, join: JoinFacts) {
    const { needsOf, context } = join;
    this.source = source;
    this.bit = itemAt(position);
    this.isPadded = type === 'left';
    this.size = size;
    this.join = join;
    this.terms = this.isPadded ? on.map((expr) => termOf(expr, needsOf)) : join.where;
    this.ownTerms = this.terms.filter(({ needs }) => (needs & this.bit) !== 0n);
    this.constraints = constraintsOn(this.bit, this.ownTerms, needsOf);
    const staysInPlace = type !== 'inner' || !isEnabled('orderJoins', context);
    this.after = staysInPlace && (this.isPadded || source.kind !== 'virtual' || type === 'cross') ? this.bit - 1n : 0n;
    this.neighbours = this.ownTerms.reduce((items, { needs }) => items | needs, 0n);
  }

  /** The ways to read it inside the loops of `outer`. A subquery in the first loop need not be kept. */
  paths(outer: ItemSet): readonly Path[] {
    if (outer === 0n) {
      this.firstPaths ??= this.findPaths(outer);
      return this.firstPaths;
    }
    this.innerPaths ??= new Map();
    const paths = this.innerPaths.get(outer & this.neighbours) ?? this.findPaths(outer);
    this.innerPaths.set(outer & this.neighbours, paths);
    return paths;
  }

  /**
   * The terms that become testable when its loop is added to `outer`. Of equalities on one of its columns that
   * imply each other, there is only the first.
   */
  newTerms(outer: ItemSet): Term[] {
    const terms = this.ownTerms.filter(({ needs }) => isWithin(needs, outer | this.bit));
    if (terms.length < 2 || !this.terms.some((term) => term.isImplied)) return terms;
    const keyOf = (term: Term): Expr | undefined =>
      this.constraints.find(({ satisfies, operator }) => satisfies === term && operator === '=')?.key;
    const ranked = terms.toSorted((a, b) => Number(b.needs === this.bit) - Number(a.needs === this.bit));
    return ranked.filter(
      (term, i) => !keyOf(term) || !ranked.slice(0, i).some((other) => sameExpr(keyOf(other), keyOf(term))),
    );
  }

  /** How much of `order` a path gives, where its loop is the first that has more than one row. */
  orderOf(path: Path, order: readonly SortTerm[], isFixed: (term: SortTerm) => boolean): GivenOrder {
    if (this.isPadded) return UNORDERED;
    if (path.access.kind === 'virtual' && path.access.plan.isOrdered) return { terms: order.length, backward: false };
    if (!isTreePath(path)) return UNORDERED;
    const isOwn = ({ expr }: SortTerm): boolean =>
      this.join.request.from.length === 1 || (this.join.needsOf(expr) === this.bit && !isVolatile(expr));
    return orderOfScan(path.access, path.fields, order, isFixed, isOwn);
  }

  /** A scan with no bounds that is worth its cost only where it saves a sort. */
  isLastResort(path: Path, others: readonly Path[]): boolean {
    const { source, size, join } = this;
    if (!isTreePath(path) || isBounded(path.access) || source.kind !== 'table' || others.length === 1) return false;
    const { index, isCovering } = path.access;
    if (index && index !== source.table.clusteredKey && !index.where) {
      if (!isCovering || relativeWidth(index) >= 1 || join.request.target === source) return true;
    }
    // A guess at a range may be far too wide, and a table may grow, so an index is not passed over on a close call.
    const isWide = ({ rows, cost, isGuess }: TreePath): boolean =>
      size.rows > SMALL_TABLE &&
      (rows > WIDE_SHARE * size.rows || (join.samples !== undefined && !isGuess && cost > 2 * path.cost));
    return others.some((other) =>
      isTreePath(other)
        ? isBounded(other.access) && !isWide(other)
        : other.access.kind === 'union' && other.cost < 4 * path.cost + 100,
    );
  }

  private findPaths(outer: ItemSet): Path[] {
    const { source, size, join } = this;
    const usable = this.constraints.filter(({ needs }) => isWithin(needs, outer));
    switch (source.kind) {
      case 'row':
        return [{ access: { kind: 'row' }, applied: [], setupCost: 0, cost: 0 }];
      case 'virtual': {
        const order = outer === 0n ? (join.request.order?.terms ?? []) : [];
        const path = virtualPath(source, this.constraints, outer, order);
        return path ? [path] : [];
      }
      case 'query': {
        const setupCost = size.cost + LIST_INSERT_COST * size.rows;
        const kept: Path = {
          access: { kind: 'subquery', isKept: true },
          applied: [],
          setupCost,
          cost: 0.5 * size.rows,
        };
        const paths = [kept, ...this.hashPaths(usable, 1)];
        if (outer !== 0n || !isPrivateQuery(source) || join.keepsRows) return paths;
        return [{ access: { kind: 'subquery', isKept: false }, applied: [], setupCost: 0, cost: size.cost }, ...paths];
      }
      case 'table': {
        this.columns ??= source.table.indexes.length > 0 ? columnsOf(source, ownExpressions(join.request.query)) : [];
        const { columns } = this;
        const { needsOf, context, measured, samples } = join;
        const facts: TableFacts = {
          source,
          item: this.bit,
          rows: size.rows,
          columns,
          terms: this.terms,
          needsOf,
          context,
          measured,
          samples,
        };
        const trees = treePaths(facts, usable);
        // Hashing a small table saves little, and costs much where the table has since grown.
        const hasLookup = trees.some(({ access }) => access.equal.length > 0);
        const canHash = !source.indexHint && (!hasLookup || (join.samples !== undefined && size.rows > SMALL_TABLE));
        const unions = unionPaths(facts, usable, outer);
        const hashes = canHash && usable.some(isEquality) ? this.hashPaths(usable, hasLookup ? HASH_RISK : 1) : [];
        return unions.length + hashes.length === 0 ? trees : [...trees, ...unions, ...hashes];
      }
    }
  }

  /** The expression reads this item and nothing else that changes while the statement runs. */
  private isSelfContained(expr: Expr): boolean {
    return columnsUsed(expr).every((column) => column.source === this.source) && !isVolatile(expr);
  }

  /**
   * A hash table on the columns that equal values from outside. Where those come from an enclosing query, the table
   * outlives the run, which turns a correlated subquery into a join.
   */
  private hashPaths(usable: readonly Constraint[], risk: number): Path[] {
    const { context, request, selectivity } = this.join;
    if (!context.settings.automaticIndex || !isEnabled('hashJoins', context) || request.target === this.source)
      return [];
    const candidates = usable.filter(
      (constraint) =>
        isEquality(constraint) &&
        !isNullTest(constraint) &&
        (constraint.needs !== 0n || (isEnabled('decorrelate', context) && columnsUsed(constraint.value).length > 0)) &&
        this.isSelfContained(constraint.key) &&
        !isVolatile(constraint.value),
    );
    const equal = candidates.filter(({ key }, i) => candidates.findIndex((other) => sameExpr(other.key, key)) === i);
    if (equal.length === 0) return [];
    // A function may fail on a row that the join would never have reached, so it runs early only to guard a key's own.
    const needsGuards = equal.some(({ key }) => mayFail(key));
    const isEarly = (expr: Expr): boolean =>
      this.isSelfContained(expr) &&
      (needsGuards || !mayFail(expr)) &&
      (!hasSubquery(expr) || bare(expr).kind === 'inQuery');
    const buildFilters = this.terms.filter(({ expr, needs }) => needs === this.bit && isEarly(expr));
    const rows = buildFilters.reduce((count, term) => count * selectivity(term), this.size.rows);
    const applied = [...appliedTerms(equal), ...buildFilters];
    const setupCost = risk * (this.size.cost + (HASH_INSERT_COST + Math.min(12, rows / 10_000)) * rows + 20);
    return [{ access: { kind: 'hash', equal, buildFilters }, applied, setupCost, cost: HASH_PROBE_COST }];
  }
}
