// Making and comparing bound expressions.

import type { SqliteError } from '../../error.ts';
import { BINARY } from '../../storage/value/collation.ts';
import { compareValues } from '../../storage/value/compare.ts';
import { storageClassOf, type Value } from '../../storage/value/value.ts';
import { type Relation, ROWID, type Table } from '../catalog/schema.ts';
import type { ColumnExpr, Expr, OutputColumn, Query, SelectQuery, Source } from './tree.ts';

export const NO_ARGS: readonly Expr[] = [];

export function literal(value: Value): Expr {
  return { kind: 'literal', value, args: NO_ARGS };
}

export function relationOf(source: Source): Relation | undefined {
  return source.kind === 'table' ? source.table : source.relation;
}

export function columnOf(source: Source, column: number): ColumnExpr {
  const relation = relationOf(source);
  const isRowid = relation?.kind === 'table' && relation.rowidAlias === column;
  return { kind: 'column', source, column: isRowid ? ROWID : column, args: NO_ARGS };
}

/** The columns that tell a table's rows apart. */
export function identityColumns({ clusteredKey }: Table): number[] {
  return clusteredKey
    ? clusteredKey.columns.slice(0, clusteredKey.keyCount).map(({ column }) => column ?? ROWID)
    : [ROWID];
}

export function fault(error: SqliteError): Expr {
  return { kind: 'fault', error, args: NO_ARGS };
}

export function not(expr: Expr): Expr {
  return { kind: 'unary', operator: 'not', args: [expr] };
}

export function allOf(terms: readonly Expr[]): Expr {
  return terms.length > 1 ? { kind: 'and', args: terms } : (terms[0] ?? literal(1));
}

export function anyOf(terms: readonly Expr[]): Expr {
  return terms.length > 1 ? { kind: 'or', args: terms } : (terms[0] ?? literal(0));
}

/** Looks through the nodes that change no value. */
export function bare(expr: Expr): Expr {
  const isInert = expr.kind === 'collate' || expr.kind === 'likelihood' || expr.kind === 'plain';
  return isInert ? bare(expr.args[0]) : expr;
}

function operands(expr: Expr, kind: 'and' | 'or', into: Expr[]): Expr[] {
  const inner = bare(expr);
  if (inner.kind !== kind) into.push(expr);
  else for (const arg of inner.args) operands(arg, kind, into);
  return into;
}

/** The terms that AND joins. */
export function conjuncts(expr: Expr | undefined): Expr[] {
  if (!expr) return [];
  return bare(expr).kind === 'and' ? operands(expr, 'and', []) : [expr];
}

/** The terms that OR joins. */
export function disjuncts(expr: Expr): Expr[] {
  return operands(expr, 'or', []);
}

export function isColumnOf(expr: Expr, source: Source): expr is ColumnExpr {
  return expr.kind === 'column' && expr.source === source;
}

/** True where the two are written alike, so that they have one value unless they call `random()` or the like. */
export function sameExpr(first: Expr | undefined, second: Expr | undefined): boolean {
  if (first === second) return true;
  if (first === undefined || second === undefined) return false;
  const a = bare(first);
  const b = bare(second);
  if (a.kind !== b.kind) return false;
  if (a.kind === 'column' && b.kind === 'column') return a.source === b.source && a.column === b.column;
  if (a.kind === 'literal' && b.kind === 'literal') {
    return (
      storageClassOf(a.value) === storageClassOf(b.value) && compareValues(a.value, b.value, BINARY['UTF-8']) === 0
    );
  }
  for (const key in a) {
    if (key !== 'args' && key !== 'pureContext' && a[key as keyof Expr] !== b[key as keyof Expr]) return false;
  }
  return sameExprs(a.args, b.args);
}

export function sameExprs(a: readonly Expr[], b: readonly Expr[]): boolean {
  return a.length === b.length && a.every((expr, i) => sameExpr(expr, b[i]));
}

/** A select with no clauses yet. */
export function emptySelect(): SelectQuery {
  return {
    kind: 'select',
    columns: [],
    outputs: [],
    from: [],
    where: [],
    groupBy: [],
    aggregates: undefined,
    having: [],
    windows: undefined,
    distinct: undefined,
    orderBy: [],
    limit: undefined,
    isOptimized: false,
  };
}

/** `SELECT * FROM (query)`. */
export function selectAllFrom(query: Query, columns: readonly OutputColumn[] = query.columns): SelectQuery {
  const source: Source = { kind: 'query', name: '', columns, query, shared: undefined, relation: undefined };
  const outputs = columns.map((_, i) => columnOf(source, i));
  return { ...emptySelect(), columns, outputs, from: [{ source, type: 'inner', on: [] }] };
}

export function distinctColumns(columns: readonly ColumnExpr[]): ColumnExpr[] {
  const distinct: ColumnExpr[] = [];
  for (const column of columns) if (!distinct.some((other) => sameExpr(other, column))) distinct.push(column);
  return distinct;
}
