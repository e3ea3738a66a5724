// The names, affinities, collations and declared types that a query's columns have for whoever reads them.
import { foldCase } from '../../names.ts';
import { isNumericAffinity } from '../../storage/value/affinity.ts';
import type { Affinity } from '../../storage/value/value.ts';
import { ROWID } from '../catalog/schema.ts';
import { declaredName } from './column-name.ts';
import { relationOf } from './expr.ts';
import { affinityOf, collationName } from './traits.ts';
import type { Expr, OutputColumn, Query, ValuesQuery } from './tree.ts';

type Provenance = Pick<OutputColumn, 'declaredType' | 'origin'>;

const COMPUTED: Provenance = { declaredType: null, origin: undefined };

function provenanceOf(expr: Expr): Provenance {
  if (expr.kind === 'subquery') return expr.query.columns[expr.column];
  if (expr.kind !== 'column') return COMPUTED;
  const { source, column } = expr;
  if (source.kind === 'query') return source.columns[column];
  const relation = relationOf(source);
  if (!relation) return COMPUTED;
  return {
    declaredType: column === ROWID ? 'INTEGER' : source.columns[column].declaredType,
    origin: { schema: relation.schema.name, table: relation.name, column: declaredName(source, column) },
  };
}

export function outputColumn(expr: Expr, name: string, label = name, nameInView = name): OutputColumn {
  const { declaredType, origin } = provenanceOf(expr);
  return {
    name,
    label,
    nameInView,
    declaredType,
    origin,
    affinity: affinityOf(expr),
    collation: collationName(expr),
    hidden: false,
  };
}

/** The columns under names that all differ, as an outer query sees them: a second `a` becomes `a:1`. */
export function withUniqueNames(columns: readonly OutputColumn[], names?: readonly string[]): OutputColumn[] {
  const taken = new Set<string>();
  const repeats = new Map<string, number>();
  return columns.map((column, i) => {
    const wanted = names?.[i] ?? column.name;
    let name = /^(true|false)$/i.test(wanted) ? `column${i + 1}` : wanted;
    while (taken.has(foldCase(name))) {
      const stem = name.replace(/:\d*$/, '');
      const count = (repeats.get(foldCase(stem)) ?? 0) + 1;
      repeats.set(foldCase(stem), count);
      name = `${stem}:${count}`;
    }
    taken.add(foldCase(name));
    return name === column.name ? column : { ...column, name };
  });
}

function mayBe(kind: 'number' | 'text', expr: Expr): boolean {
  switch (expr.kind) {
    case 'literal':
      if (expr.value === null || expr.value instanceof Uint8Array) return false;
      return (typeof expr.value === 'string') === (kind === 'text');
    case 'collate':
      return mayBe(kind, expr.args[0]);
    case 'unary':
      return expr.operator === '+' ? mayBe(kind, expr.args[0]) : kind === 'number';
    case 'arithmetic':
      return (expr.operator === '||') === (kind === 'text');
    case 'case':
      return expr.args.some((arg, i) => (i % 2 === 1 || i === expr.args.length - 1) && mayBe(kind, arg));
    case 'let':
      return mayBe(kind, expr.args[1]);
    case 'column':
    case 'subquery':
    case 'cast':
      return kind === 'text' ? !isNumericAffinity(affinityOf(expr)) : affinityOf(expr) !== 'text';
    case 'parameter':
    case 'call':
    case 'coalesce':
    case 'likelihood':
      return true;
    default:
      return kind === 'number';
  }
}

/** That of the first row that has one, unless another row could give a value of the other class. */
function commonAffinity(rows: readonly (readonly Expr[])[], column: number): Affinity {
  const first = rows.find((row) => affinityOf(row[column]) !== 'none');
  if (!first) return 'none';
  const affinity = affinityOf(first[column]);
  const other = affinity === 'text' ? 'number' : 'text';
  if (rows.some((row) => row !== first && mayBe(other, row[column]))) return 'blob';
  // A CAST in the first row does not make the integers of the others REAL.
  return rows.length > 1 && affinity === 'real' && rows[0][column].kind === 'cast' ? 'numeric' : affinity;
}

/** The result expressions of each select and each row of VALUES in a query. */
function resultRows(query: Query): readonly (readonly Expr[])[] {
  switch (query.kind) {
    case 'select':
      return [query.outputs];
    case 'values':
      return query.rows;
    case 'compound':
      return query.arms.flatMap(resultRows);
    case 'recursive':
      return resultRows(query.seed);
  }
}

export function compoundColumns(arms: readonly Query[]): OutputColumn[] {
  const rows = arms.flatMap(resultRows);
  return arms[0].columns.map((column, i) => ({ ...column, affinity: commonAffinity(rows, i) }));
}

export function valuesQuery(rows: (readonly Expr[])[]): ValuesQuery {
  const columns = rows[0].map((expr, i) => ({
    ...outputColumn(expr, `column${i + 1}`),
    affinity: commonAffinity(rows, i),
  }));
  return { kind: 'values', columns, rows };
}
