// The FROM clause: its sources, and the conditions that join them.

import { sqlError } from '../../error.ts';
import { MAX_JOINED_TABLES } from '../../limits.ts';
import { foldCase } from '../../names.ts';
import type { FromItem, Join, NestedItem, TableItem } from '../../parser/syntax/select.ts';
import { ROWID } from '../catalog/schema.ts';
import { findColumn, hasRowid, matchColumns, mergedColumn, ROWID_NAMES, refuseTwin } from './column-name.ts';
import { bindTerms } from './comparison.ts';
import { columnOf, emptySelect } from './expr.ts';
import { outputColumn, withUniqueNames } from './output-columns.ts';
import { findRelation, querySource, relationSource } from './relation.ts';
import { type NestedColumn, NO_NAMES, nestedScope, type Scope, type ScopeItem } from './scope.ts';
import { compareExprs } from './traits.ts';
import type { Expr, JoinItem, Query, SelectQuery, Source } from './tree.ts';
import { columnsUsed } from './walk.ts';

export function keepsUnmatchedRight(type: Join['type']): boolean {
  return type === 'right' || type === 'full';
}

function subquerySource(query: Query, name = ''): Source {
  return querySource(query, name, withUniqueNames(query.columns));
}

function namedSource(item: TableItem, scope: Scope): Source {
  const common = item.schema ? undefined : scope.commonTables?.(item.name, scope);
  if (common && item.indexHint?.kind === 'indexedBy') throw sqlError(`no such index: "${item.indexHint.index.text}"`);
  let source = common;
  if (!source) {
    const relation = findRelation(item, scope);
    scope.observer?.table(item.name, relation);
    source = relationSource(relation, item.alias?.text ?? relation.name, item.indexHint, scope);
  }
  if (item.args && source.kind !== 'virtual') {
    throw sqlError(`'${item.name.text}' is not a function`, { offset: item.name.start });
  }
  return source;
}

/** The columns of a join in brackets: those of each table, with one more for each name in a USING. */
function nestedColumns(items: readonly ScopeItem[]): { traits: NestedColumn; expr: Expr; name: string }[] {
  return items.flatMap((item, i) => {
    const { source, nested } = item;
    const joinedOn = items[i + 1]?.using ?? NO_NAMES;
    const merged = joinedOn.map((key) => {
      const matches = matchColumns(items, key);
      if (matches === 'ambiguous') throw sqlError(`ambiguous column name: ${key}`);
      const columns = matches.map((match) => columnOf(match.item.source, match.column));
      const { name } = matches[0].item.nested?.[matches[0].column] ?? matches[0].item.source.columns[matches[0].column];
      return {
        traits: { name, item: undefined, column: 0, isMerged: item.using.includes(key) },
        expr: mergedColumn(columns),
        name,
      };
    });
    const own = source.columns.flatMap(({ name, hidden }, column) => {
      const inner = nested?.[column] ?? { name, item, column, isMerged: false };
      if (hidden || inner.column === ROWID) return [];
      refuseTwin(items, item, name);
      const isMerged = inner.isMerged || [...item.using, ...joinedOn].includes(foldCase(name));
      return [{ traits: { ...inner, isMerged }, expr: columnOf(source, column), name }];
    });
    const name = hasRowid(source) && ROWID_NAMES.find((key) => findColumn(source.columns, key) === undefined);
    if (!name) return [...merged, ...own];
    const traits = { name: name.toUpperCase(), item, column: ROWID, isMerged: true };
    refuseTwin(items, item, traits.name, true);
    return [...merged, ...own, { traits, expr: columnOf(source, ROWID), name: traits.name }];
  });
}

function bindNested({ items: written, alias }: NestedItem, scope: Scope): Pick<ScopeItem, 'source' | 'nested'> {
  const query = emptySelect();
  const items = bindSources(written, scope);
  bindJoins(query, written, nestedScope(scope, items));
  const columns = nestedColumns(items);
  query.outputs = columns.map(({ expr }) => expr);
  query.columns = columns.map(({ expr, name }) => outputColumn(expr, name));
  return { source: subquerySource(query, alias?.text), nested: columns.map(({ traits }) => traits) };
}

function columnsIn(items: readonly ScopeItem[], key: string, skipHidden: boolean): { item: ScopeItem; expr: Expr }[] {
  return items.flatMap((item) => {
    const column = findColumn(item.source.columns, key);
    const isFound = column !== undefined && !(skipHidden && item.source.columns[column].hidden);
    return isFound ? [{ item, expr: columnOf(item.source, column) }] : [];
  });
}

function usingNames(
  join: Join,
  { source, nested }: Pick<ScopeItem, 'source' | 'nested'>,
  left: readonly ScopeItem[],
): readonly string[] {
  if (join.natural) {
    if (join.on || join.using) throw sqlError('a NATURAL join may not have an ON or USING clause');
    const keys = source.columns.flatMap(({ name, hidden }, i) =>
      hidden || nested?.[i].column === ROWID ? [] : [foldCase(name)],
    );
    return keys.filter((key) => columnsIn(left, key, true).length > 0);
  }
  return (
    join.using?.map(({ text, start }) => {
      const key = foldCase(text);
      if (findColumn(source.columns, key) !== undefined && columnsIn(left, key, false).length > 0) return key;
      throw sqlError(`cannot join using column ${text} - column not present in both tables`, { offset: start });
    }) ?? NO_NAMES
  );
}

function refuseAmbiguousUsing(items: readonly ScopeItem[], written: readonly FromItem[]): void {
  for (const [i, { using }] of items.entries()) {
    for (const key of using) {
      const [, ...repeats] = columnsIn(items.slice(0, i), key, written[i].join.natural);
      if (repeats.some(({ item }) => !item.using.includes(key)))
        throw sqlError(`ambiguous reference to ${key} in USING()`);
    }
  }
}

/** A subquery in FROM sees the selects around this one, but not its neighbours. */
export function bindSources(written: readonly FromItem[], scope: Scope): ScopeItem[] {
  if (written.length > MAX_JOINED_TABLES) throw sqlError(`at most ${MAX_JOINED_TABLES} tables in a join`);
  const items: ScopeItem[] = [];
  for (const item of written) {
    const { alias, join } = item;
    let bound: Pick<ScopeItem, 'source' | 'nested'>;
    if (item.kind === 'nested') bound = bindNested(item, scope);
    else if (item.kind === 'table') bound = { source: namedSource(item, scope), nested: undefined };
    else bound = { source: subquerySource(scope.bindSelect(item.select, scope), alias?.text), nested: undefined };
    items.push({
      source: bound.source,
      name: alias?.text ?? (item.kind === 'table' ? item.name.text : undefined),
      hasAlias: alias !== undefined,
      join: join.type,
      using: usingNames(join, bound, items),
      nested: bound.nested,
    });
  }
  if (items.some((item) => keepsUnmatchedRight(item.join))) refuseAmbiguousUsing(items, written);
  return items;
}

/** The arguments of a table-valued function constrain its hidden columns. */
function argumentTerms(written: FromItem, source: Source, scope: Scope): Expr[] {
  if (written.kind !== 'table' || !written.args) return [];
  const hidden = source.columns.flatMap((column, i) => (column.hidden ? [i] : []));
  if (written.args.length > hidden.length) {
    throw sqlError(`too many arguments on ${written.name.text}() - max ${hidden.length}`, {
      offset: written.name.start,
    });
  }
  return written.args.map((arg, i) => {
    const value: Expr = { kind: 'unary', operator: '+', args: [scope.bindExpression(arg, scope)] };
    return compareExprs('=', columnOf(source, hidden[i]), value, scope);
  });
}

function usingTerms(position: number, hasRightJoin: boolean, isNatural: boolean, scope: Scope): Expr[] {
  const right = scope.items[position];
  return right.using.map((key) => {
    const [first, ...others] = columnsIn(scope.items.slice(0, position), key, isNatural);
    // After a RIGHT JOIN, any of the earlier columns of this name may be the one that holds the value.
    const left = hasRightJoin ? [first, ...others] : [first];
    return compareExprs('=', mergedColumn(left.map(({ expr }) => expr)), columnsIn([right], key, false)[0].expr, scope);
  });
}

/** Fills in the query's joins. The condition of an inner join goes to WHERE, unless a RIGHT JOIN comes after it. */
export function bindJoins(query: SelectQuery, written: readonly FromItem[], scope: Scope): void {
  const lastRightJoin = scope.items.findLastIndex((item) => keepsUnmatchedRight(item.join));
  query.from = scope.items.map(({ source, join: type }, i): JoinItem => {
    const { join } = written[i];
    const isInner = type === 'inner' || type === 'cross';
    if (isInner && lastRightJoin < 0 && source.kind !== 'virtual' && scope.items[i].using.length === 0) {
      if (join.on) for (const term of bindTerms(join.on, scope)) query.where.push(term);
      return { source, type, on: [], argumentCount: 0 };
    }
    const args = argumentTerms(written[i], source, scope);
    const on = usingTerms(i, lastRightJoin >= 0, join.natural, scope);
    on.push(...bindTerms(join.on, scope));
    if (!isInner || lastRightJoin >= 0) {
      const later = scope.items.slice(i + 1).map((item) => item.source);
      const looksRight = (term: Expr): boolean => columnsUsed(term).some((column) => later.includes(column.source));
      if (on.some(looksRight)) throw sqlError('ON clause references tables to its right');
      if (!isInner && args.some(looksRight)) throw sqlError('table-function argument references tables to its right');
    }
    if (!isInner || i < lastRightJoin) return { source, type, on: [...args, ...on], argumentCount: args.length };
    query.where.push(...args, ...on);
    return { source, type, on: [], argumentCount: 0 };
  });
}
