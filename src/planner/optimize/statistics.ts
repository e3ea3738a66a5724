// Guesses at how many rows there are, and at how many pass a filter.

import { bare } from '../bind/expr.ts';
import type { ColumnExpr, Expr, Source } from '../bind/tree.ts';
import { type Index, ROWID, type Table } from '../catalog/schema.ts';
import type { PlannerContext } from '../context.ts';
import type { Samples } from './sample.ts';

/**
 * A statement may be prepared while its tables are small and run when they are not. So where all of a join's tables
 * have fewer rows than this, each is taken to have this many.
 */
export const SMALL_TABLE = 1000;

/** The rows taken to share a value of an index's first field, first two fields and so on, where nothing is known. */
const DEFAULT_REPEATS = [10, 9, 8, 7, 6, 5];
const EQUAL_SHARE = 0.1;
const RANGE_SHARE = 0.3;
export const SUBQUERY_VALUES = 25;

export function tableRows(table: Table, context: PlannerContext): number {
  return Math.max(1, table.rowEstimate ?? context.estimateRows(table));
}

/** The entries that share one value of the index's first so many fields. */
export function repeats(index: Index, fields: number, context: PlannerContext): number {
  if (fields >= index.columns.length || (index.unique && fields >= index.keyCount)) return 1;
  const known = index.rowEstimates?.[fields];
  if (known !== undefined) return Math.max(1, known);
  const sampled = tableRows(index.table, context) >= SMALL_TABLE ? context.estimateRepeats(index, fields) : undefined;
  return sampled ?? DEFAULT_REPEATS[Math.min(fields, DEFAULT_REPEATS.length) - 1];
}

export class Selectivity {
  private readonly context: PlannerContext;
  private readonly samples: Samples | undefined;
  private readonly rowsOf: (source: Source) => number | undefined;

  /** `rowsOf` knows the sources of one join; to it, a column of any other is a constant. */
  constructor(context: PlannerContext, rowsOf: (source: Source) => number | undefined, samples: Samples | undefined) {
    this.samples = samples;
    this.context = context;
    this.rowsOf = rowsOf;
  }

  /** The share of rows that pass a filter. */
  of(expr: Expr): number {
    switch (expr.kind) {
      case 'likelihood':
        return expr.probability;
      case 'and':
        return expr.args.reduce((share, arg) => share * this.of(arg), 1);
      case 'or':
        return 1 - expr.args.reduce((share, arg) => share * (1 - this.of(arg)), 1);
      case 'unary':
        return expr.operator === 'not' ? Math.max(0.5, 1 - this.of(expr.args[0])) : 0.5;
      case 'compare':
        if (expr.operator === '=' || expr.operator === 'is') return this.ofEquality(expr.args);
        return expr.operator === '<>' || expr.operator === 'is not' ? 0.9 : RANGE_SHARE;
      case 'isNull':
        return expr.negated ? 0.9 : EQUAL_SHARE;
      case 'inList':
        return Math.min(0.5, (expr.args.length - 1) * this.ofEquality([expr.args[0]]));
      case 'inQuery':
        return Math.min(0.3, SUBQUERY_VALUES * this.ofEquality([expr.args[0]]));
      case 'call':
        return expr.function.pattern ? EQUAL_SHARE : 0.5;
      default:
        return 0.5;
    }
  }

  private ofEquality(sides: readonly Expr[]): number {
    let mostValues = 0;
    let fewestRows = Infinity;
    let columns = 0;
    for (const side of sides) {
      const expr = bare(side);
      const rows = expr.kind === 'column' ? this.rowsOf(expr.source) : undefined;
      if (expr.kind !== 'column' || rows === undefined) continue;
      columns++;
      fewestRows = Math.min(fewestRows, rows);
      mostValues = Math.max(mostValues, this.distinctValues(expr, rows));
    }
    if (mostValues > 0) return 1 / mostValues;
    // With no index to ask, a join is taken to follow a foreign key to the smaller table.
    return columns === 2 ? 1 / fewestRows : Math.max(EQUAL_SHARE, 1 / fewestRows);
  }

  /** 0 where it is not known. */
  private distinctValues(expr: ColumnExpr, rows: number): number {
    const { source, column } = expr;
    if (source.kind !== 'table') return 0;
    if (column === ROWID) return rows;
    const index = source.table.indexes.find((each) => each.columns[0].column === column && !each.where);
    return index
      ? Math.max(1, rows / repeats(index, 1, this.context))
      : (this.samples?.of(source)?.distinctValues(expr) ?? 0);
  }
}
