// Chooses the order of a join's loops and the path of each, by a beam search on cost.

import { sqlError } from '../../error.ts';
import { isLeftAsItIs } from '../bind/traits.ts';
import type { Expr, SortTerm } from '../bind/tree.ts';
import { isVolatile, mayFail, outerColumns, someNode } from '../bind/walk.ts';
import type { JoinFacts, PlannedItem } from './join-item.ts';
import type { ItemSet, JoinPlan, Loop, Path, Term } from './join-plan.ts';
import { isWithin } from './join-plan.ts';
import { type GivenOrder, isPinned, UNORDERED } from './ordering.ts';
import { givesOneRow, isTreePath } from './table-paths.ts';

interface Step {
  readonly item: PlannedItem;
  readonly path: Path;
  readonly backward: boolean;
  readonly visited: number;
}

/** A join order as far as it has been chosen. */
interface Prefix {
  readonly previous: Prefix | undefined;
  readonly step: Step | undefined;
  readonly placed: ItemSet;
  readonly rows: number;
  /** Paid whether or not the join runs to its end. */
  readonly setupCost: number;
  readonly cost: number;
  /** Undefined while every loop so far gives at most one row, so that a later one can still give the order. */
  readonly orderedTerms: number | undefined;
}

function hasStep(prefix: Prefix | undefined): prefix is Prefix & { step: Step } {
  return prefix?.step !== undefined;
}

/** With more items than this, the search stays narrow and takes a cross product only where it must. */
const MANY_ITEMS = 12;
const NARROW_BEAM = 10;
const WIDE_BEAM = 80;
const HASH_GROUP_COST = 2;
const SUBQUERY_TEST_COST = 40;

/** For each row of the loops outside an item: the rows that pass its cheap filters, and those that pass them all. */
interface Flow {
  readonly visited: number;
  readonly passed: number;
  /** Of the costly filters, for each row visited. */
  readonly testCost: number;
}

const ONE_ROW: Flow = { visited: 1, passed: 1, testCost: 0 };

/** It holds a subquery that runs for each row. */
function isCostly(expr: Expr): boolean {
  return someNode(expr, (node) => 'query' in node && outerColumns(node.query).length > 0);
}

class Search {
  private readonly items: readonly PlannedItem[];
  private readonly join: JoinFacts;
  private readonly order: readonly SortTerm[];

  constructor(items: readonly PlannedItem[], join: JoinFacts) {
    this.items = items;
    this.join = join;
    this.order = join.request.order?.terms ?? [];
  }

  best(start: Prefix): Prefix {
    let beam = [start];
    for (let depth = 0; depth < this.items.length; depth++) {
      const candidates: Prefix[] = [];
      for (const prefix of beam) for (const item of this.nextItems(prefix)) this.extend(prefix, item, candidates);
      if (candidates.length === 0) throw sqlError('no query solution');
      beam = candidates.length === 1 ? candidates : this.narrow(candidates);
    }
    return beam[0];
  }

  /** While the loops give one row, a lookup that also gives one cannot be bettered. */
  private nextItems({ placed, orderedTerms }: Prefix): PlannedItem[] {
    const ready = this.items.filter(({ bit, after }) => (placed & bit) === 0n && isWithin(after, placed));
    if (ready.length < 2) return ready;
    const lookup =
      orderedTerms === undefined &&
      ready.find((item) => item.paths(placed).some(({ access }) => access.kind === 'tree' && givesOneRow(access)));
    if (lookup) return [lookup];
    const isJoined = (item: PlannedItem): boolean => (item.neighbours & placed) !== 0n && item.paths(placed).length > 0;
    return this.items.length > MANY_ITEMS && ready.some(isJoined) ? ready.filter(isJoined) : ready;
  }

  /** The cheapest few, with one of each set of items that gives the order and one that does not. */
  private narrow(candidates: readonly Prefix[]): Prefix[] {
    const ranked = candidates
      .map((prefix) => ({ prefix, cost: this.totalCost(prefix) }))
      .sort((a, b) => a.cost - b.cost);
    const kept: Prefix[] = [];
    const width = this.join.samples && this.items.length <= MANY_ITEMS ? WIDE_BEAM : NARROW_BEAM;
    for (const { prefix } of ranked) {
      if (kept.some((other) => other.placed === prefix.placed && other.orderedTerms === prefix.orderedTerms)) continue;
      if (kept.push(prefix) === width) break;
    }
    return kept;
  }

  totalCost({ rows, setupCost, cost, orderedTerms = this.order.length }: Prefix): number {
    const { order, rowsWanted } = this.join.request;
    if (orderedTerms === this.order.length)
      return setupCost + (cost + rows) * Math.min(1, Math.max(rowsWanted / rows, 0.001));
    if (order?.canHash) return setupCost + cost + rows * (1 + HASH_GROUP_COST);
    const share = orderedTerms > 0 ? Math.min(1, (rowsWanted + 10) / rows) : 1;
    return setupCost + share * (cost + rows * (5 + Math.log2(Math.min(rows, rowsWanted) + 1)));
  }

  private flowThrough(item: PlannedItem, outer: ItemSet, rows: number): Flow {
    const { selectivity, where } = this.join;
    let local = 1;
    const joins: { needs: ItemSet; share: number }[] = [];
    let costly = 1;
    let testCost = 0;
    for (const term of item.newTerms(outer)) {
      if (isCostly(term.expr)) {
        costly *= selectivity(term);
        testCost += SUBQUERY_TEST_COST;
      } else if (term.needs === item.bit) local *= selectivity(term);
      else {
        const known = joins.find(({ needs }) => needs === term.needs);
        // The columns of one key are not independent: together they still find about one row.
        if (known) known.share = Math.max(known.share * selectivity(term), Math.min(1 / rows, known.share));
        else joins.push({ needs: term.needs, share: selectivity(term) });
      }
    }
    const visited = joins.reduce((count, { share }) => count * share, rows * local);
    if (!item.isPadded) return { visited, passed: visited * costly, testCost };
    const later = where.filter(({ needs }) => (needs & item.bit) !== 0n && isWithin(needs, outer | item.bit));
    const passed = later.reduce((count, term) => count * selectivity(term), Math.max(1, visited * costly));
    return { visited, passed, testCost };
  }

  private givenOrder(prefix: Prefix, item: PlannedItem, path: Path): GivenOrder {
    if (prefix.orderedTerms !== undefined || this.order.length === 0) return UNORDERED;
    const isKnown = (needs: ItemSet): boolean => isWithin(needs, prefix.placed);
    const pins = item.constraints.filter(
      ({ operator, needs, value, rule, key }) =>
        (operator === '=' || operator === 'is') &&
        isKnown(needs) &&
        !isVolatile(value) &&
        isLeftAsItIs(key, rule.affinity),
    );
    return item.orderOf(
      path,
      this.order,
      (term) =>
        (isKnown(this.join.needsOf(term.expr)) && !isVolatile(term.expr) && !mayFail(term.expr)) ||
        isPinned(term, pins),
    );
  }

  private extend(prefix: Prefix, item: PlannedItem, candidates: Prefix[]): void {
    const { request } = this.join;
    const placed = prefix.placed | item.bit;
    const paths = item.paths(prefix.placed);
    const itemRows = paths[0]?.access.kind === 'virtual' ? paths[0].access.plan.estimatedRows : item.size.rows;
    const isOneRow = paths.some(({ access }) => givesOneRow(access));
    const mostRows = paths.reduce(
      (least, path) => (isTreePath(path) && !path.isGuess ? Math.min(least, path.rows) : least),
      Infinity,
    );
    const { visited, passed, testCost } =
      isOneRow && prefix.orderedTerms === undefined
        ? ONE_ROW
        : this.flowThrough(item, prefix.placed, Math.max(1, itemRows));
    for (const path of paths) {
      const given = this.givenOrder(prefix, item, path);
      if (given.terms === 0 && item.isLastResort(path, paths)) continue;
      if (isOneRow && path.access.kind === 'tree' && !givesOneRow(path.access)) continue;
      const setupRuns = path.setupCost > 0 && request.stability.isStableSource(item.source) ? request.runs : 1;
      const rowCost = path.access.kind === 'hash' ? 0.5 + testCost : testCost;
      candidates.push({
        previous: prefix,
        step: { item, path, backward: given.backward, visited },
        placed,
        rows: Math.max(prefix.rows * Math.min(passed, Math.max(1, mostRows)), 0.01),
        setupCost: prefix.setupCost + path.setupCost / setupRuns,
        cost: prefix.cost + Math.max(1, prefix.rows) * (path.cost + visited * rowCost),
        orderedTerms: prefix.orderedTerms ?? (givesOneRow(path.access) ? undefined : given.terms),
      });
    }
  }
}

/** A subquery is tested after the terms that cost little. */
export function inTestOrder(terms: readonly Term[]): Expr[] {
  const exprs = terms.map((term) => term.expr);
  if (exprs.length < 2) return exprs;
  return [...exprs.filter((expr) => !isCostly(expr)), ...exprs.filter(isCostly)];
}

/** `outside` is the set of items that a RIGHT JOIN has already joined, and `rows` what they give. */
export function orderJoin(items: readonly PlannedItem[], join: JoinFacts, outside: ItemSet, rows: number): JoinPlan {
  const search = new Search(items, join);
  const orderedTerms = outside === 0n ? undefined : 0;
  const best = search.best({
    previous: undefined,
    step: undefined,
    placed: outside,
    rows,
    setupCost: 0,
    cost: 0,
    orderedTerms,
  });
  const chain: (Prefix & { step: Step })[] = [];
  for (let prefix: Prefix | undefined = best; hasStep(prefix); prefix = prefix.previous) chain.push(prefix);
  chain.reverse();

  let untested = join.where.filter((term) => !chain.some(({ step }) => step.path.applied.includes(term)));
  const take = (isReady: (term: Term) => boolean): Term[] => {
    const ready = untested.filter(isReady);
    if (ready.length > 0) untested = untested.filter((term) => !ready.includes(term));
    return ready;
  };
  // A term such as `random() > 0` needs no table, yet is meant for each row.
  const filters = take(({ needs, expr }) => isWithin(needs, outside) && (chain.length === 0 || !isVolatile(expr)));
  const isReversed = join.context.settings.reverseUnorderedSelects && !join.request.order;
  const loops = chain.map(({ step, placed, rows, previous }, i): Loop => {
    const { item, path, backward } = step;
    const fanOut = rows / (previous?.rows ?? 1);
    // A costly term waits for later loops where those drop most of the rows.
    const isFewerLater = chain.slice(i + 1).some((later) => later.rows < rows / 2);
    const where = take(({ needs, expr }) => isWithin(needs, placed) && !(isFewerLater && isCostly(expr))).filter(
      (term) => !term.isImplied || item.newTerms(placed & ~item.bit).includes(term),
    );
    const own = item.isPadded ? item.terms.filter((term) => !path.applied.includes(term)) : where;
    return {
      source: item.source,
      access: path.access,
      backward: backward || isReversed,
      filters: inTestOrder(own),
      afterPadding: item.isPadded ? inTestOrder(where) : undefined,
      fanOut,
      visited: step.visited,
    };
  });
  return {
    sources: join.request.from.map((item) => item.source),
    rightJoin: undefined,
    filters: inTestOrder(filters),
    loops,
    orderedTerms: best.orderedTerms ?? join.request.order?.terms.length ?? 0,
    rows: best.rows,
    cost: search.totalCost(best),
  };
}
