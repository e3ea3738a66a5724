// Finds the column that a name refers to.
import { sqlError } from '../../error.ts';
import { didYouMean, foldCase, sameName } from '../../names.ts';
import type { ColumnReference } from '../../parser/syntax/expression.ts';
import { type ColumnTraits, ROWID } from '../catalog/schema.ts';
import { authorize } from './authorize.ts';
import { columnOf, literal, relationOf } from './expr.ts';
import { findAlias, type NestedColumn, type Scope, type ScopeItem } from './scope.ts';
import type { CallResults, Expr, Source } from './tree.ts';
import { columnsUsed } from './walk.ts';

export interface ColumnMatch {
  readonly item: ScopeItem;
  readonly column: number;
}

export const ROWID_NAMES = ['_rowid_', 'rowid', 'oid'];
/** Up to this many, comparing names costs less than hashing one. */
const FEW_COLUMNS = 24;
const NO_COLUMNS: readonly number[] = [];
const NO_MATCHES: readonly ColumnMatch[] = [];
const positions = new WeakMap<readonly ColumnTraits[], Map<string, number>>();

/** The position of the first column with this case-folded name. */
export function findColumn(columns: readonly ColumnTraits[], key: string): number | undefined {
  if (columns.length <= FEW_COLUMNS) {
    for (let i = 0; i < columns.length; i++) if (sameName(columns[i].name, key)) return i;
    return undefined;
  }
  let byName = positions.get(columns);
  if (byName === undefined) {
    byName = new Map();
    for (let i = columns.length - 1; i >= 0; i--) byName.set(foldCase(columns[i].name), i);
    positions.set(columns, byName);
  }
  return byName.get(key);
}

export function hasRowid(source: Source): boolean {
  const relation = relationOf(source);
  return relation?.kind === 'virtual' || (relation?.kind === 'table' && !relation.clusteredKey);
}

export function isNamed(item: ScopeItem | undefined, table: string, schema?: string): boolean {
  if (item?.name === undefined) return false;
  const relation = relationOf(item.source);
  if (schema !== undefined && !(relation && sameName(relation.schema.name, schema))) return false;
  if (sameName(item.name, table)) return true;
  // The schema table answers to each of its names.
  if (item.hasAlias || relation?.kind !== 'table' || relation.rootPage !== 1) return false;
  return (relation.schema.name === 'temp' ? /^sqlite_(temp_)?(master|schema)$/i : /^sqlite_(master|schema)$/i).test(
    table,
  );
}

/** The columns of the tables in a join in brackets that a name could mean. */
function nestedColumnsNamed(
  nested: readonly NestedColumn[],
  key: string,
  table: string | undefined,
  schema: string | undefined,
): number[] {
  const found: number[] = [];
  for (const [i, inner] of nested.entries()) {
    if (inner.column === ROWID || foldCase(inner.name) !== key) continue;
    if (table !== undefined && !isNamed(inner.item, table, schema)) continue;
    found.push(i);
    if (!inner.item) break;
  }
  return found;
}

/** The columns of one item that a name could mean. */
function columnsNamed(
  item: ScopeItem,
  key: string,
  table: string | undefined,
  schema: string | undefined,
): readonly number[] {
  const found = item.nested ? nestedColumnsNamed(item.nested, key, table, schema) : NO_COLUMNS;
  if (found.length > 0 || (table !== undefined && !isNamed(item, table, schema))) return found;
  const column = findColumn(item.source.columns, key);
  return column === undefined || item.nested?.[column].column === ROWID ? found : [column];
}

function rowidsNamed(
  items: readonly ScopeItem[],
  table: string | undefined,
  schema: string | undefined,
): ColumnMatch[] {
  const isMeant = (item: ScopeItem | undefined): boolean => table === undefined || isNamed(item, table, schema);
  return items.flatMap((item) => {
    if (!item.nested) return hasRowid(item.source) && isMeant(item) ? [{ item, column: ROWID }] : [];
    return item.nested.flatMap((inner, column) =>
      inner.column === ROWID && isMeant(inner.item) ? [{ item, column }] : [],
    );
  });
}

/**
 * The columns that a name means among some items: one, or several where a FULL JOIN's USING makes the name mean the
 * first of them that is not NULL.
 */
export function matchColumns(
  items: readonly ScopeItem[],
  key: string,
  table?: string,
  schema?: string,
): readonly ColumnMatch[] | 'ambiguous' {
  let matches = NO_MATCHES;
  let isAmbiguous = false;
  for (const item of items) {
    for (const column of columnsNamed(item, key, table, schema)) {
      if (matches.length === 0) matches = [{ item, column }];
      else if (!item.using.includes(key)) isAmbiguous = true;
      else if (item.join === 'right') [matches, isAmbiguous] = [[{ item, column }], false];
      else if (item.join === 'full') matches = [...matches, { item, column }];
    }
  }
  return isAmbiguous ? 'ambiguous' : matches;
}

/** SQLite expands `*` to qualified names, so it fails where two items have one name and a column in common. */
export function refuseTwin(items: readonly ScopeItem[], item: ScopeItem, column: string, isRowid = false): void {
  if (item.name === undefined || item.nested) return;
  const relation = relationOf(item.source);
  const schema = relation?.schema.name;
  const isAmbiguous = isRowid
    ? rowidsNamed(items, item.name, schema).length > 1
    : matchColumns(items, foldCase(column), item.name, schema) === 'ambiguous';
  const table = item.hasAlias ? item.name : (relation?.name ?? item.name);
  if (isAmbiguous) throw sqlError(`ambiguous column name: ${schema ?? '*'}.${table}.${column}`);
}

export function mergedColumn(columns: readonly Expr[]): Expr {
  return columns.length === 1 ? columns[0] : { kind: 'coalesce', isJoinColumn: true, args: columns };
}

/** The column of a stored table or view behind a match, looking into joins in brackets. */
function innermost({ item, column }: ColumnMatch): ColumnMatch {
  const inner = item.nested?.[column];
  return inner?.item ? { item: inner.item, column: inner.column } : { item, column };
}

/** The name that a column was declared with. */
export function declaredName(source: Source, column: number): string {
  const relation = relationOf(source);
  const position = column === ROWID && relation?.kind === 'table' ? (relation.rowidAlias ?? ROWID) : column;
  return position === ROWID ? 'rowid' : source.columns[position].name;
}

/** Reads a column, if the authorizer allows it. */
export function readColumn(match: ColumnMatch, scope: Scope): Expr {
  if (scope.context.authorizer && !scope.restriction) {
    const { item, column } = innermost(match);
    const relation = relationOf(item.source);
    const name = declaredName(item.source, column);
    const detail = column === ROWID && name === 'rowid' ? 'ROWID' : name;
    if (relation && !authorize(scope, 'SQLITE_READ', relation.name, detail, relation.schema.name)) return literal(null);
  }
  return columnOf(match.item.source, match.column);
}

export function readMatches(matches: readonly ColumnMatch[], scope: Scope): Expr {
  return matches.length === 1
    ? readColumn(matches[0], scope)
    : mergedColumn(matches.map((match) => readColumn(match, scope)));
}

function observe(match: ColumnMatch, { table, name }: ColumnReference, { observer }: Scope): void {
  if (!observer) return;
  const { item, column } = innermost(match);
  const relation = relationOf(item.source);
  if (!relation) return;
  observer.column(name, relation, column);
  if (table && !item.hasAlias && isNamed(item, table.text)) observer.table(table, relation);
}

function spell({ schema, table, name }: ColumnReference): string {
  return [schema, table, name].flatMap((part) => (part ? [part.text] : [])).join('.');
}

/** The name of the first of these calls whose result the expression reads. */
export function callReadBy(expr: Expr, results: CallResults<unknown> | undefined): string | undefined {
  const read = results && columnsUsed(expr).find((column) => column.source === results.source);
  return read?.source.columns[read.column].name;
}

function checkAlias(expr: Expr, { name }: ColumnReference, level: Scope, scope: Scope): Expr {
  if (!level.allowsAggregates && callReadBy(expr, level.select?.aggregates)) {
    throw sqlError(`misuse of aliased aggregate ${name.text}`, { offset: name.start });
  }
  if ((!level.allowsWindows || level !== scope) && callReadBy(expr, level.select?.windows)) {
    throw sqlError(`misuse of aliased window function ${name.text}`, { offset: name.start });
  }
  return expr;
}

/** Looks for a column, the rowid and an alias in turn, in each scope from the inside out. */
export function lookUpColumn(reference: ColumnReference, scope: Scope): Expr | undefined {
  const key = foldCase(reference.name.text);
  const table = reference.table?.text;
  const { restriction } = scope;
  const schema = restriction ? undefined : reference.schema?.text;
  const allowsRowid = restriction !== 'index expressions' && restriction !== 'generated columns';
  for (let level: Scope | undefined = scope; level; level = level.parent) {
    if (level.qualifiedOnly && (table === undefined || schema !== undefined)) continue;
    let matches = matchColumns(level.items, key, table, schema);
    if (matches.length === 0 && allowsRowid && ROWID_NAMES.includes(key)) {
      matches = rowidsNamed(level.items, table, schema);
      if (matches.length > 1) matches = 'ambiguous';
    }
    if (matches === 'ambiguous') {
      throw sqlError(`ambiguous column name: ${spell(reference)}`, {
        offset: reference.start,
        hint: table === undefined ? 'put the name of its table before it' : 'give each use of the table its own alias',
      });
    }
    if (matches.length > 0) {
      observe(matches[0], reference, scope);
      return readMatches(matches, scope);
    }
    const aliased = table === undefined ? findAlias(level, key) : undefined;
    if (aliased) return checkAlias(aliased, reference, level, scope);
  }
  return undefined;
}

/** The value of TRUE or FALSE, which a column of that name hides. */
export function truthLiteral({ table, name }: ColumnReference): boolean | undefined {
  if (table || name.quote !== '') return undefined;
  return sameName(name.text, 'true') || (sameName(name.text, 'false') ? false : undefined);
}

function* visibleNames(scope: Scope | undefined): Iterable<string> {
  for (let level = scope; level; level = level.parent) {
    for (const item of level.items) for (const column of item.source.columns) yield column.name;
  }
}

export function bindColumn(reference: ColumnReference, scope: Scope): Expr {
  const found = lookUpColumn(reference, scope);
  if (found) return found;
  const { table, name } = reference;
  const isDoubleQuoted = !table && name.quote === '"';
  const isStored = (scope.stored !== undefined || scope.restriction !== undefined) && !scope.isNewSchemaText;
  if (isDoubleQuoted && (isStored || scope.context.settings.doubleQuotedStrings)) {
    scope.observer?.string(name);
    return literal(name.text);
  }
  const truth = truthLiteral(reference);
  if (truth !== undefined) return literal(Number(truth));
  const what = isDoubleQuoted ? `"${name.text}" - should this be a string literal in single-quotes?` : spell(reference);
  throw sqlError(`no such column: ${what}`, {
    offset: reference.start,
    hint: didYouMean(name.text, visibleNames(scope)),
  });
}
