// The logical tree: a statement with every name resolved. Each comparison and sort key has its affinity and collation
// fixed by the binder, so a pass may put one expression in the place of another without changing their meaning.
import type { SqliteError } from '../../error.ts';
import type { Expression } from '../../parser/syntax/expression.ts';
import type { CompoundOperator, FrameBound, JoinType } from '../../parser/syntax/select.ts';
import type { Collation, KeyField } from '../../storage/value/collation.ts';
import type { Affinity, Value } from '../../storage/value/value.ts';
import type { AggregateFunction, PureContext, RankingFunction, ScalarFunction } from '../../vm/functions/definition.ts';
import type { WindowFunctionSpec } from '../../vm/instructions/operands.ts';
import type { ArithmeticOperator, Comparison, ComparisonOperator } from '../../vm/instructions/query.ts';
import type { VirtualTable } from '../../vm/vtab/module.ts';
import type { ColumnTraits, Index, Relation, Table, View, VirtualRelation } from '../catalog/schema.ts';

/** A place in a schema where an expression may use only its own table's row, named as SQLite's messages name it. */
export type StoredContext =
  'CHECK constraints' | 'index expressions' | 'partial index WHERE clauses' | 'generated columns';

interface SourceTraits {
  /** Its alias, or else its own name. */
  readonly name: string;
  readonly columns: readonly ColumnTraits[];
}

export interface TableSource extends SourceTraits {
  readonly kind: 'table';
  readonly table: Table;
  readonly indexHint: Index | 'not indexed' | undefined;
  /** Binds an expression of the table's own schema against this source. */
  bindStored(expression: Expression, context: StoredContext): Expr;
}

/** A common table that is computed once for all its uses. */
export interface SharedQuery {
  uses: number;
  /** The user asked for it to be MATERIALIZED. */
  readonly isFence: boolean;
  /** The optimiser has taken it to have one use. */
  isClaimed: boolean;
}

/** A subquery, a view, a common table or a join in brackets. */
export interface QuerySource extends SourceTraits {
  readonly kind: 'query';
  readonly query: Query;
  readonly shared: SharedQuery | undefined;
  readonly relation: View | undefined;
  readonly columns: readonly OutputColumn[];
}

export interface VirtualSource extends SourceTraits {
  readonly kind: 'virtual';
  readonly table: VirtualTable;
  readonly relation: VirtualRelation;
}

/** One row that is already in registers: OLD, NEW, excluded, a recursive query's current row, aggregate results. */
export interface RowSource extends SourceTraits {
  readonly kind: 'row';
  readonly relation: Relation | undefined;
}

/** One use of something that has columns. Sources are told apart by identity. */
export type Source = TableSource | QuerySource | VirtualSource | RowSource;

/** How two values are compared. */
export type ComparisonRule = Pick<Comparison, 'affinity' | 'collation'>;

type Node<Kind extends string, Fields = unknown> = {
  readonly kind: Kind;
  readonly args: readonly Expr[];
} & Readonly<Fields>;

/** A rowid alias is always given as ROWID. */
export type ColumnExpr = Node<'column', { source: Source; column: number }>;
export type CompareExpr = Node<'compare', { operator: ComparisonOperator } & ComparisonRule>;
export type CallExpr = Node<
  'call',
  { function: ScalarFunction; collation: Collation; pureContext: PureContext | undefined }
>;
/** `args[0] IN (the other args)`. */
export type InListExpr = Node<'inList', ComparisonRule>;
/** `(args) IN (query)`. */
export type InQueryExpr = Node<'inQuery', { query: Query; rules: readonly ComparisonRule[] }>;
/** One column of the query's first row. The fields of a row value share their query. */
export type SubqueryExpr = Node<'subquery', { query: Query; column: number }>;

/** Every child that is an expression is in `args`, so that a walk needs no case for each kind. */
export type Expr =
  | Node<'literal', { value: Value }>
  /** `index` counts from 0. */
  | Node<'parameter', { index: number }>
  | ColumnExpr
  /** '+' computes nothing, but hides a column from the choice of index. */
  | Node<'unary', { operator: '-' | '+' | '~' | 'not' }>
  | Node<'arithmetic', { operator: ArithmeticOperator }>
  | CompareExpr
  | Node<'and'>
  | Node<'or'>
  | Node<'isNull', { negated: boolean }>
  /** IS [NOT] TRUE and IS [NOT] FALSE. */
  | Node<'truth', { value: boolean; negated: boolean }>
  | Node<'cast', { affinity: Affinity }>
  /** An INTEGER as a REAL, and anything else as it is. */
  | Node<'real'>
  /** The value without its subtype. */
  | Node<'plain'>
  /** Computes nothing: the binder reads it to choose collations. */
  | Node<'collate', { name: string }>
  /** Computes nothing: `likely` and its kin. */
  | Node<'likelihood', { probability: number }>
  /** Pairs of a condition and a result, then the result where no condition holds. */
  | Node<'case'>
  /** The column of a FULL JOIN's USING has the affinity and collation of its first argument. */
  | Node<'coalesce', { isJoinColumn: boolean }>
  | CallExpr
  | InListExpr
  | InQueryExpr
  | SubqueryExpr
  | Node<'exists', { query: Query }>
  /** Computes `args[0]` once, for each 'variable' with the same name in `args[1]`. */
  | Node<'let', { name: symbol }>
  | Node<'variable', { name: symbol }>
  /** An error that SQLite reports only if it generates code for the expression. */
  | Node<'fault', { error: SqliteError }>
  /** The message, if any, is `args[0]`. */
  | Node<'raise', { action: 'ignore' | 'rollback' | 'abort' | 'fail' }>;

export interface SortTerm extends KeyField {
  readonly expr: Expr;
}

export interface AggregateCall {
  readonly function: AggregateFunction;
  readonly collation: Collation;
  readonly distinct: boolean;
  args: readonly Expr[];
  orderBy: readonly SortTerm[];
  filter: Expr | undefined;
}

export interface WindowBound {
  readonly kind: FrameBound['kind'];
  readonly offset: Expr | undefined;
}

export interface WindowCall extends Pick<WindowFunctionSpec, 'collation' | 'unit' | 'exclude'> {
  readonly function: AggregateFunction | RankingFunction;
  readonly start: WindowBound;
  readonly end: WindowBound;
  args: readonly Expr[];
  filter: Expr | undefined;
  partitionBy: readonly SortTerm[];
  orderBy: readonly SortTerm[];
}

/** Calls whose results are the columns of `source`. */
export interface CallResults<Call> {
  readonly source: RowSource;
  readonly calls: Call[];
}

/** A source, and how it joins all that comes before it. */
export interface JoinItem {
  readonly source: Source;
  type: JoinType;
  /** Terms that must all hold. */
  on: Expr[];
  /** The first so many terms are a table-valued function's arguments, which hold for unmatched rows too. */
  readonly argumentCount?: number;
}

export interface OutputColumn extends ColumnTraits {
  /** The name that a statement's result gives it; `name` is the one that an outer query knows it by. */
  readonly label: string;
  /** The name that a view gives it: as a column was declared, where `name` is as it was written. */
  readonly nameInView: string;
  /** The stored column that it reads, where it does no more than that. */
  readonly origin: { readonly schema: string; readonly table: string; readonly column: string } | undefined;
}

export interface RowLimit {
  readonly count: Expr;
  readonly offset: Expr | undefined;
}

/** Passes change a query in place, as one query may be reached by several paths. */
export interface SelectQuery {
  readonly kind: 'select';
  columns: readonly OutputColumn[];
  outputs: Expr[];
  from: JoinItem[];
  /** Terms that must all hold. */
  where: Expr[];
  groupBy: SortTerm[];
  /** Set on an aggregate query, even one with no calls. */
  aggregates: CallResults<AggregateCall> | undefined;
  having: Expr[];
  windows: CallResults<WindowCall> | undefined;
  /** The collation of each output, where rows must be distinct. */
  distinct: readonly Collation[] | undefined;
  orderBy: SortTerm[];
  limit: RowLimit | undefined;
  isOptimized: boolean;
}

export interface ValuesQuery {
  readonly kind: 'values';
  readonly columns: readonly OutputColumn[];
  rows: (readonly Expr[])[];
}

/** ORDER BY and LIMIT belong to a select around it. */
export interface CompoundQuery {
  readonly kind: 'compound';
  readonly columns: readonly OutputColumn[];
  readonly arms: readonly Query[];
  /** `operators[i]` joins `arms[i + 1]` to all the arms before it. */
  readonly operators: readonly CompoundOperator[];
  /** `keys[i]` tells rows apart for `operators[i]`. */
  readonly keys: readonly (readonly KeyField[])[];
}

export interface RecursiveQuery {
  readonly kind: 'recursive';
  readonly columns: readonly OutputColumn[];
  readonly seed: Query;
  /** Run for each row that leaves the queue, which they see as `current`. */
  readonly steps: readonly Query[];
  readonly current: RowSource;
  /** Set for UNION, which never queues a row twice. */
  readonly distinct: readonly KeyField[] | undefined;
  /** The order in which rows leave the queue. */
  readonly orderBy: readonly (KeyField & { readonly column: number })[];
  limit: RowLimit | undefined;
}

export type Query = SelectQuery | ValuesQuery | CompoundQuery | RecursiveQuery;
