import type { Expression } from './expression.ts';
import type { Name, QualifiedName, Span } from './name.ts';

export type CompoundOperator = 'union' | 'union all' | 'intersect' | 'except';

export interface Select extends Span {
  readonly kind: 'select';
  readonly with: With | undefined;
  /** One or more. */
  readonly cores: readonly SelectCore[];
  /** `operators[i]` stands between `cores[i]` and `cores[i + 1]`. */
  readonly operators: readonly CompoundOperator[];
  readonly orderBy: readonly OrderingTerm[];
  readonly limit: Limit | undefined;
}

export type SelectCore = QueryCore | ValuesCore;

export interface QueryCore {
  readonly kind: 'query';
  readonly distinct: boolean;
  readonly columns: readonly ResultColumn[];
  /** Empty where there is no FROM. */
  readonly from: readonly FromItem[];
  readonly where: Expression | undefined;
  readonly groupBy: readonly Expression[];
  readonly having: Expression | undefined;
  readonly windows: readonly NamedWindow[];
}

/** The parser has checked that every row has the same length, except within a view or a trigger. */
export interface ValuesCore {
  readonly kind: 'values';
  readonly rows: readonly (readonly Expression[])[];
}

export type ResultColumn = StarColumn | ExpressionColumn;

/** `*` or `table.*`. */
export interface StarColumn extends Span {
  readonly kind: 'star';
  readonly table: Name | undefined;
}

export interface ExpressionColumn {
  readonly kind: 'expression';
  readonly expression: Expression;
  readonly alias: Name | undefined;
  /** The source text by which SQLite names a column that has no alias, with its outer brackets. */
  readonly text: string;
}

export interface OrderingTerm {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nulls: 'first' | 'last' | undefined;
}

/** `LIMIT a, b` reads as `LIMIT b OFFSET a`. */
export interface Limit {
  readonly count: Expression;
  readonly offset: Expression | undefined;
}

export interface With {
  readonly recursive: boolean;
  readonly tables: readonly CommonTable[];
}

export interface CommonTable {
  readonly name: Name;
  readonly columns: readonly Name[] | undefined;
  /** True for MATERIALIZED, false for NOT MATERIALIZED. */
  readonly materialized: boolean | undefined;
  readonly select: Select;
}

/** A comma is 'inner'. 'cross' is an inner join whose order the user has fixed. */
export type JoinType = 'inner' | 'cross' | 'left' | 'right' | 'full';

/** How an item joins those before it. The first item of a list has a plain inner join with no condition. */
export interface Join {
  readonly type: JoinType;
  readonly natural: boolean;
  readonly on: Expression | undefined;
  readonly using: readonly Name[] | undefined;
}

export type FromItem = TableItem | SubqueryItem | NestedItem;

/** INDEXED BY, or NOT INDEXED. */
export type IndexHint = { readonly kind: 'indexedBy'; readonly index: Name } | { readonly kind: 'notIndexed' };

export interface TableItem extends QualifiedName {
  readonly kind: 'table';
  /** The arguments of a table-valued function; undefined where there are no brackets. */
  readonly args: readonly Expression[] | undefined;
  readonly alias: Name | undefined;
  readonly indexHint: IndexHint | undefined;
  readonly join: Join;
}

export interface SubqueryItem {
  readonly kind: 'subquery';
  readonly select: Select;
  readonly alias: Name | undefined;
  readonly join: Join;
}

/**
 * Two or more items in brackets. As in SQLite, brackets leave no node around one item, or around the items that
 * open a list and take no alias.
 */
export interface NestedItem {
  readonly kind: 'nested';
  readonly items: readonly FromItem[];
  readonly alias: Name | undefined;
  readonly join: Join;
}

export interface Window {
  readonly kind: 'window';
  /** The named window that this one extends. */
  readonly base: Name | undefined;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly OrderingTerm[];
  readonly frame: Frame | undefined;
}

export interface NamedWindow {
  readonly name: Name;
  readonly window: Window;
}

/** The parser has refused a frame that starts after it ends. A frame with one bound ends at the current row. */
export interface Frame {
  readonly unit: 'rows' | 'range' | 'groups';
  readonly start: FrameBound;
  readonly end: FrameBound;
  readonly exclude: 'no others' | 'current row' | 'group' | 'ties';
}

export type FrameBound =
  | { readonly kind: 'unbounded preceding' | 'current row' | 'unbounded following' }
  | { readonly kind: 'preceding' | 'following'; readonly offset: Expression };
