// Tables, views and virtual tables as sources of rows.

import { forgetOffset, sqlError } from '../../error.ts';
import { didYouMean, sameName } from '../../names.ts';
import type { QualifiedName } from '../../parser/syntax/name.ts';
import type { IndexHint } from '../../parser/syntax/select.ts';
import { affinityOfType } from '../../storage/value/affinity.ts';
import type { Index, Relation, Table, View, VirtualRelation } from '../catalog/schema.ts';
import { withUniqueNames } from './output-columns.ts';
import { nestedScope, type Scope } from './scope.ts';
import { bindStored } from './stored.ts';
import { affinityOf } from './traits.ts';
import type { Expr, OutputColumn, Query, QuerySource, TableSource, VirtualSource } from './tree.ts';
import { inputQueries } from './walk.ts';

/** Views that each use the one before twice would otherwise take for ever to expand. */
const MAX_VIEW_USES = 65_535;

export function findRelation({ schema, name }: QualifiedName, { context, stored }: Scope): Relation {
  const home = stored && stored.schema.name !== 'temp' ? stored.schema.name : undefined;
  if (stored && home !== undefined && schema && !sameName(schema.text, home)) {
    throw sqlError(`${stored.kind} ${stored.name} cannot reference objects in database ${schema.text}`);
  }
  const schemaName = home ?? schema?.text;
  const relation = context.catalog.findRelation(name.text, schemaName);
  if (relation) return relation;
  const known = context.catalog.schemas.flatMap((each) => [...each.relations.values()].map((other) => other.name));
  throw sqlError(`no such table: ${schemaName === undefined ? '' : `${schemaName}.`}${name.text}`, {
    offset: (schema ?? name).start,
    hint: didYouMean(name.text, known),
  });
}

/** The index that INDEXED BY names. Only a table has any. */
function hintedIndex(hint: IndexHint | undefined, table?: Table): Index | 'not indexed' | undefined {
  if (hint?.kind !== 'indexedBy') return hint && 'not indexed';
  const index = table?.indexes.find((each) => sameName(each.name, hint.index.text));
  if (index) return index;
  throw sqlError(`no such index: ${hint.index.text}`, { offset: hint.index.start });
}

export function tableSource(table: Table, name: string, scope: Scope, hint?: IndexHint): TableSource {
  let bound: Map<unknown, Expr> | undefined;
  const source: TableSource = {
    kind: 'table',
    name,
    table,
    columns: table.columns,
    indexHint: hintedIndex(hint, table),
    bindStored(expression, context) {
      bound ??= new Map();
      const expr = bound.get(expression) ?? bindStored({ ...scope, observer: undefined }, source, expression, context);
      bound.set(expression, expr);
      return expr;
    },
  };
  return source;
}

export function querySource(query: Query, name: string, columns: readonly OutputColumn[], view?: View): QuerySource {
  for (const [i, { affinity }] of columns.entries()) if (affinity === 'real') readAsReal(query, i);
  return { kind: 'query', name, columns, query, shared: undefined, relation: view };
}

/** Whoever reads a REAL column of a compound finds no integer in it, whichever arm the row came from. */
function readAsReal(query: Query, column: number): void {
  const converted = (row: readonly Expr[]): Expr[] =>
    row.with(column, affinityOf(row[column]) === 'real' ? row[column] : { kind: 'real', args: [row[column]] });
  if (query.kind === 'values') query.rows = query.rows.map(converted);
  else if (query.kind !== 'select') for (const arm of inputQueries(query)) readAsReal(arm, column);
  else {
    const output = query.outputs[column];
    query.outputs = converted(query.outputs);
    // The select that holds a compound's ORDER BY and LIMIT.
    if (output.kind === 'column' && output.source.kind === 'query') readAsReal(output.source.query, output.column);
  }
}

function expandView(view: View, scope: Scope): Query {
  scope.views.uses ??= new Map();
  const { open, uses } = scope.views;
  if (open.includes(view)) throw sqlError(`view ${view.name} is circularly defined`);
  const count = (uses.get(view) ?? 0) + 1;
  if (count > MAX_VIEW_USES) throw sqlError(`too many references to "${view.name}": max ${MAX_VIEW_USES}`);
  uses.set(view, count);
  open.push(view);
  try {
    return scope.bindSelect(view.select, {
      ...nestedScope(scope, []),
      parent: undefined,
      commonTables: undefined,
      observer: undefined,
      stored: { kind: 'view', name: view.name, schema: view.schema },
      isNewSchemaText: false,
      isUntrusted: view.schema.name !== 'temp',
    });
  } catch (error) {
    forgetOffset(error);
    throw error;
  } finally {
    open.pop();
  }
}

function viewSource(view: View, name: string, scope: Scope): QuerySource {
  const query = expandView(view, scope);
  const { columnNames } = view;
  if (columnNames && columnNames.length !== query.columns.length) {
    throw sqlError(`expected ${columnNames.length} columns for '${view.name}' but got ${query.columns.length}`);
  }
  const columns = withUniqueNames(query.columns, columnNames ?? query.columns.map((column) => column.nameInView));
  return querySource(query, name, columns, view);
}

export function viewColumns(view: View, scope: Scope): readonly OutputColumn[] {
  return viewSource(view, view.name, scope).columns;
}

function virtualSource(relation: VirtualRelation, name: string, scope: Scope): VirtualSource {
  const { table, directOnly, innocuous } = relation.connect();
  if (scope.isUntrusted && (directOnly || !(innocuous || scope.context.settings.trustedSchema))) {
    throw sqlError(`unsafe use of virtual table "${relation.name}"`);
  }
  const columns = table.columns.map(({ name, type, hidden = false }) => ({
    name,
    declaredType: type ?? null,
    affinity: affinityOfType(type),
    collation: undefined,
    hidden,
  }));
  return { kind: 'virtual', name, columns, table, relation };
}

export function relationSource(
  relation: Relation,
  name: string,
  hint: IndexHint | undefined,
  scope: Scope,
): TableSource | QuerySource | VirtualSource {
  if (relation.kind === 'table') return tableSource(relation, name, scope, hint);
  hintedIndex(hint);
  return relation.kind === 'view' ? viewSource(relation, name, scope) : virtualSource(relation, name, scope);
}
