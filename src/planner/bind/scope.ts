// What names mean at one place in a statement.
import { sameName } from '../../names.ts';
import type { Expression } from '../../parser/syntax/expression.ts';
import type { Name } from '../../parser/syntax/name.ts';
import type { JoinType, NamedWindow, Select } from '../../parser/syntax/select.ts';
import type { ColumnTraits, Relation, Schema, View } from '../catalog/schema.ts';
import type { PlannerContext } from '../context.ts';
import type { AggregateCall, CallResults, Expr, Query, RowSource, Source, StoredContext, WindowCall } from './tree.ts';

/** Hears of each token that names a stored table or column, so that ALTER TABLE can edit it. */
export interface ReferenceObserver {
  column(name: Name, relation: Relation, column: number): void;
  table(name: Name, relation: Relation): void;
  /** A double-quoted word that is read as text. */
  string(name: Name): void;
}

/** The object of a schema whose text is being bound. */
export interface StoredOrigin {
  readonly kind: 'trigger' | 'view';
  readonly name: string;
  readonly schema: Schema;
}

/** Where a column of a join in brackets came from, since the tables inside stay visible by name. */
export interface NestedColumn {
  readonly name: string;
  /** Undefined for the one column that stands for both sides of a USING. */
  readonly item: ScopeItem | undefined;
  /** Its position in `item`. */
  readonly column: number;
  /** Left out of `*`, because a USING stands for it. */
  readonly isMerged: boolean;
}

export interface ScopeItem {
  readonly source: Source;
  /** Its alias, or else its own name. */
  readonly name: string | undefined;
  readonly hasAlias: boolean;
  readonly join: JoinType;
  /** Case-folded, with those that NATURAL implies. */
  readonly using: readonly string[];
  readonly nested: readonly NestedColumn[] | undefined;
}

/** Gives the source for a use of a common table, or undefined where none has this name. */
export type CommonTables = (name: Name, useScope: Scope) => Source | undefined;

/** What the clauses of one select add to as they are bound. */
export interface SelectState {
  aggregates: CallResults<AggregateCall> | undefined;
  windows: CallResults<WindowCall> | undefined;
  readonly namedWindows: readonly NamedWindow[];
}

/** A list of result columns by name, the last first. */
export interface Alias {
  readonly name: string;
  readonly expr: Expr;
  readonly earlier: Alias | undefined;
}

export interface Scope {
  readonly context: PlannerContext;
  readonly parent: Scope | undefined;
  readonly items: readonly ScopeItem[];
  /** Its items answer only to `table.column`, as OLD and NEW do. */
  readonly qualifiedOnly: boolean;
  /** The result columns that a name may stand for. */
  readonly aliases: Alias | undefined;
  readonly commonTables: CommonTables | undefined;
  readonly select: SelectState | undefined;
  readonly allowsAggregates: boolean;
  readonly allowsWindows: boolean;
  readonly stored: StoredOrigin | undefined;
  /** The text is about to be stored, so it is held to the connection's rule on double-quoted strings. */
  readonly isNewSchemaText: boolean;
  readonly restriction: StoredContext | undefined;
  /** The text comes from a file, which may not be the user's own, so it cannot use what is `directOnly`. */
  readonly isUntrusted: boolean;
  readonly observer: ReferenceObserver | undefined;
  /** The views being expanded, outermost first, and how often the statement has expanded each. */
  readonly views: { readonly open: View[]; uses: Map<View, number> | undefined };
  // Selects and expressions hold each other, so their binders reach each other through the scope.
  bindSelect(select: Select, scope: Scope): Query;
  bindExpression(expression: Expression, scope: Scope): Expr;
}

export const NO_NAMES: readonly string[] = [];

/** The first result column with this alias. */
export function findAlias({ aliases }: Scope, name: string): Expr | undefined {
  let found: Expr | undefined;
  for (let alias = aliases; alias; alias = alias.earlier) if (sameName(alias.name, name)) found = alias.expr;
  return found;
}

/** What a clause may use, besides columns. */
type Clause = Pick<Scope, 'aliases' | 'allowsAggregates' | 'allowsWindows'>;

const PLAIN_CLAUSE: Clause = { aliases: undefined, allowsAggregates: false, allowsWindows: false };

// Every field is written out, as that is several times faster than a spread.
function derive(
  scope: Scope,
  parent: Scope | undefined,
  items: readonly ScopeItem[],
  select: SelectState | undefined,
  qualifiedOnly: boolean,
  { aliases, allowsAggregates, allowsWindows }: Clause,
): Scope {
  return {
    context: scope.context,
    parent,
    items,
    qualifiedOnly,
    aliases,
    commonTables: scope.commonTables,
    select,
    allowsAggregates,
    allowsWindows,
    stored: scope.stored,
    isNewSchemaText: scope.isNewSchemaText,
    restriction: scope.restriction,
    isUntrusted: scope.isUntrusted,
    observer: scope.observer,
    views: scope.views,
    bindSelect: scope.bindSelect,
    bindExpression: scope.bindExpression,
  };
}

/** A scope inside `parent`, in which `items` are visible. */
export function nestedScope(
  parent: Scope,
  items: readonly ScopeItem[],
  select?: SelectState,
  clause = PLAIN_CLAUSE,
): Scope {
  return derive(parent, parent, items, select, false, clause);
}

/** The same scope, for another clause. */
export function forClause(scope: Scope, clause: Clause): Scope {
  return derive(scope, scope.parent, scope.items, scope.select, scope.qualifiedOnly, clause);
}

/** The scope with no columns in sight but those of OLD and NEW, as in a LIMIT. */
export function withoutColumns(scope: Scope): Scope {
  let rows: Scope | undefined = scope;
  while (rows && !rows.qualifiedOnly) rows = rows.parent;
  return derive(scope, rows, [], undefined, false, PLAIN_CLAUSE);
}

export function rowSource(name: string, relation: Relation | undefined, columns: readonly ColumnTraits[]): RowSource {
  return { kind: 'row', name, relation, columns };
}

/** A scope inside `scope` that sees one more source. */
export function withRow(scope: Scope, source: Source, options: { qualifiedOnly?: boolean; name?: string } = {}): Scope {
  const { qualifiedOnly = false, name = source.name } = options;
  const item: ScopeItem = { source, name, hasAlias: qualifiedOnly, join: 'inner', using: NO_NAMES, nested: undefined };
  return derive(scope, scope, [item], undefined, qualifiedOnly, PLAIN_CLAUSE);
}
