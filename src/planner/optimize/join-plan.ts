// How a select's FROM and WHERE will run: nested loops, outermost first.
import { MAX_JOINED_TABLES } from '../../limits.ts';
import type { ScanPlan } from '../../vm/vtab/module.ts';
import type { ComparisonRule, Expr, JoinItem, SelectQuery, SortTerm, Source } from '../bind/tree.ts';
import type { Index } from '../catalog/schema.ts';

/** A set of a join's items, one bit each. */
export type ItemSet = bigint;

const ITEMS = Array.from({ length: MAX_JOINED_TABLES + 1 }, (_, position) => 1n << BigInt(position));

export function itemAt(position: number): ItemSet {
  return ITEMS[position] ?? 1n << BigInt(position);
}

export function isWithin(items: ItemSet, others: ItemSet): boolean {
  return (items | others) === others;
}

/** A filter, and the items that must be on a row before it can be tested. */
export interface Term {
  readonly expr: Expr;
  readonly needs: ItemSet;
  /** An equality that follows from others, and so is worth testing only before they can be. */
  readonly isImplied: boolean;
}

/** `key operator value`, where the key comes from one item and the value does not. */
export interface Constraint {
  readonly key: Expr;
  readonly operator: '=' | 'is' | 'in' | '<' | '<=' | '>' | '>=';
  /** For 'in', the whole IN expression. */
  readonly value: Expr;
  /** For 'in', which field of its rows. */
  readonly field: number;
  readonly rule: ComparisonRule;
  /** The items that the value reads. */
  readonly needs: ItemSet;
  /** The term that needs no test where this constraint is applied. */
  readonly satisfies: Term | undefined;
}

/** Equal leading fields, then perhaps a range on the next. */
export interface Bounds {
  readonly equal: readonly Constraint[];
  readonly low: Constraint | undefined;
  readonly high: Constraint | undefined;
}

/** A scan of a table by rowid or, where `index` is set, of one of its indexes. */
export interface TreeAccess extends Bounds {
  readonly kind: 'tree';
  readonly index: Index | undefined;
  /** The index holds every column that is needed. */
  readonly isCovering: boolean;
  /** The equal fields are a whole unique key. */
  readonly isUnique: boolean;
}

export type Access =
  | TreeAccess
  /** One access for each branch of an OR. */
  | { readonly kind: 'union'; readonly branches: readonly TreeAccess[]; readonly mayOverlap: boolean }
  /** A hash table of the rows that pass `buildFilters`, built at its first use. */
  | { readonly kind: 'hash'; readonly equal: readonly Constraint[]; readonly buildFilters: readonly Term[] }
  /** A subquery whose rows go straight to the next loop, or else are kept in a list. */
  | { readonly kind: 'subquery'; readonly isKept: boolean }
  | { readonly kind: 'virtual'; readonly plan: ScanPlan; readonly args: readonly Constraint[] }
  | { readonly kind: 'row' };

/** One way to read one item, with what it costs in units of one row scanned. */
export interface Path {
  readonly access: Access;
  /** The terms that it applies by itself. */
  readonly applied: readonly Term[];
  /** Paid once. */
  readonly setupCost: number;
  /** Paid for each row of the loops around it. */
  readonly cost: number;
}

export interface Loop {
  readonly source: Source;
  readonly access: Access;
  readonly backward: boolean;
  /** Terms that decide whether a row matches. */
  readonly filters: readonly Expr[];
  /** Set for the right side of a LEFT JOIN: the terms that are tested after padding. */
  readonly afterPadding: readonly Expr[] | undefined;
  /** The rows expected to pass for each row of the loops around it. */
  readonly fanOut: number;
  /** The rows expected to reach the filters that hold subqueries. */
  readonly visited: number;
}

/** The last RIGHT or FULL JOIN, with all that comes before it. It runs outside the other loops. */
export interface RightJoin {
  readonly left: JoinPlan;
  /** Finds the right side's rows for one row of the left. */
  readonly matching: Loop;
  /** Visits all of the right side's rows. */
  readonly all: Loop;
}

export interface JoinPlan {
  readonly sources: readonly Source[];
  readonly rightJoin: RightJoin | undefined;
  /** Terms that need none of `loops`. */
  readonly filters: readonly Expr[];
  readonly loops: readonly Loop[];
  /** How many leading terms of the wanted order the rows come out in. */
  readonly orderedTerms: number;
  readonly rows: number;
  readonly cost: number;
}

/** An order that would save work later. */
export interface WantedOrder {
  readonly terms: readonly SortTerm[];
  /** Rows in another order can be hashed, which costs less than sorting them. */
  readonly canHash: boolean;
}

export interface JoinRequest {
  readonly from: readonly JoinItem[];
  readonly where: readonly Expr[];
  /** The select whose join it is. An index that has every column which that reads will do without its table. */
  readonly query: SelectQuery;
  readonly order: WantedOrder | undefined;
  /** The rows that will be read before stopping, where the wanted order is given. */
  readonly rowsWanted: number;
  /** The rows are only counted, summed or the like, so no one can see their order. */
  readonly isOrderHidden: boolean;
  /** How often the whole join is expected to run. */
  readonly runs: number;
  /** The table of an UPDATE or a DELETE. */
  readonly target: Source | undefined;
  readonly stability: Stability;
}

export interface Stability {
  /** False where the source's rows may differ from one run to the next, so that nothing built from them can be kept. */
  isStableSource(source: Source): boolean;
}
