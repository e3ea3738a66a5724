// Tries simple filters on a sample of a table's rows, which tells their selectivity far better than their form does.

import { applyAffinity } from '../../storage/value/affinity.ts';
import { BINARY } from '../../storage/value/collation.ts';
import { compareValues } from '../../storage/value/compare.ts';
import type { Value } from '../../storage/value/value.ts';
import type { CallSite } from '../../vm/functions/definition.ts';
import type { ComparisonOperator } from '../../vm/instructions/query.ts';
import { bare } from '../bind/expr.ts';
import type { ColumnExpr, ComparisonRule, Expr, Source, TableSource } from '../bind/tree.ts';
import { ROWID } from '../catalog/schema.ts';
import type { PlannerContext, SampledRecord } from '../context.ts';

type Read = (record: SampledRecord) => Value;
/** NULL counts as false, which is near enough for an estimate. */
type Test = (record: SampledRecord) => boolean;

/** Fewer rows than this say too little about the next filter. */
const MIN_SURVIVORS = 24;
const MAX_FALLS = 0.02;

/** Whether each operator holds where the left side is less, equal and greater. */
const OUTCOMES: Record<ComparisonOperator, readonly boolean[]> = {
  '=': [false, true, false],
  is: [false, true, false],
  '<>': [true, false, true],
  'is not': [true, false, true],
  '<': [true, false, false],
  '<=': [true, true, false],
  '>': [false, false, true],
  '>=': [false, true, true],
};

function allDefined<T>(items: readonly (T | undefined)[]): items is T[] {
  return !items.includes(undefined);
}

function comparison(
  operator: ComparisonOperator,
  left: Read,
  right: Read,
  { affinity, collation }: ComparisonRule,
): Test {
  return (record) => {
    const a = applyAffinity(left(record), affinity);
    const b = applyAffinity(right(record), affinity);
    return a !== null && b !== null && OUTCOMES[operator][Math.sign(compareValues(a, b, collation)) + 1];
  };
}

class TableSample {
  private readonly source: TableSource;
  private readonly context: PlannerContext;
  private readonly ascends = new Map<number, boolean>();
  /** The records that have passed each filter so far. */
  private survivors: readonly SampledRecord[] | undefined;

  constructor(source: TableSource, context: PlannerContext) {
    this.source = source;
    this.context = context;
  }

  private get records(): readonly SampledRecord[] {
    return this.context.sampleRecords(this.source.table);
  }

  /** The column's values mostly rise with the rows' places in the table, as those of a date or a parent's id may. */
  isAscending(column: ColumnExpr): boolean {
    let isAscending = this.ascends.get(column.column);
    if (isAscending === undefined) {
      const read = this.readOf(column);
      const values = read ? this.records.map(read) : [];
      const falls = values.filter((value, i) => i > 0 && compareValues(values[i - 1], value, BINARY['UTF-8']) > 0);
      isAscending = falls.length < MAX_FALLS * values.length;
      this.ascends.set(column.column, isAscending);
    }
    return isAscending;
  }

  /** How many values the column has, where they are few enough for the sample to show them all. Otherwise 0. */
  distinctValues(column: ColumnExpr): number {
    const read = this.readOf(column);
    if (!read || this.isAscending(column)) return 0;
    const { size } = new Set(this.records.map(read));
    return size < this.records.length / 4 ? size : 0;
  }

  /** The share that pass this filter, of the rows that passed those asked about before. Undefined if it cannot tell. */
  share(filter: Expr): number | undefined {
    const test = this.testOf(filter);
    if (!test) return undefined;
    const tried = this.survivors && this.survivors.length >= MIN_SURVIVORS ? this.survivors : this.records;
    this.survivors = tried.filter(test);
    return tried.length === 0 ? undefined : Math.max(0.5, this.survivors.length) / tried.length;
  }

  private readOf(operand: Expr): Read | undefined {
    const expr = bare(operand);
    if (expr.kind === 'literal') return () => expr.value;
    if (expr.kind !== 'column' || expr.source !== this.source) return undefined;
    if (expr.column === ROWID) return (record) => record.rowid;
    const { field, fallback } = this.source.table.columns[expr.column];
    return field < 0 ? undefined : ({ fields }) => (field < fields.length ? fields[field] : fallback);
  }

  private testOf(filter: Expr): Test | undefined {
    const expr = bare(filter);
    if (expr.kind === 'and' || expr.kind === 'or' || (expr.kind === 'unary' && expr.operator === 'not')) {
      const tests = expr.args.map((arg) => this.testOf(arg));
      if (!allDefined(tests)) return undefined;
      if (expr.kind === 'and') return (record) => tests.every((test) => test(record));
      return (record) => tests.some((test) => test(record)) === (expr.kind === 'or');
    }
    const reads = expr.args.map((arg) => this.readOf(arg));
    if (!allDefined(reads)) return undefined;
    const [first, ...others] = reads;
    if (expr.kind === 'isNull') return (record) => (first(record) === null) !== expr.negated;
    if (expr.kind === 'compare') return comparison(expr.operator, first, others[0], expr);
    if (expr.kind === 'inList' && others.length <= MIN_SURVIVORS) {
      const tests = others.map((other) => comparison('=', first, other, expr));
      return (record) => tests.some((test) => test(record));
    }
    const pattern = expr.args.length === 2 ? bare(expr.args[0]) : undefined;
    if (expr.kind !== 'call' || !expr.function.pattern || pattern?.kind !== 'literal') return undefined;
    const { encoding, limits } = this.context;
    if (typeof pattern.value !== 'string' || 4 * pattern.value.length > limits.likePatternLength) return undefined;
    const environment = { encoding, limits, changes: 0, totalChanges: 0, lastInsertRowid: 0, now: Date.now };
    const site: CallSite = { environment, collation: expr.collation, pureContext: undefined, cache: undefined };
    return (record) => expr.function.call(site, pattern.value, others[0](record)) === 1;
  }
}

/** The samples of the tables that one join reads or is given values from. */
export class Samples {
  private readonly context: PlannerContext;
  private readonly tables = new Map<Source, TableSample>();

  constructor(context: PlannerContext) {
    this.context = context;
  }

  of(source: Source | undefined): TableSample | undefined {
    if (source?.kind !== 'table') return undefined;
    if (!this.tables.has(source)) this.tables.set(source, new TableSample(source, this.context));
    return this.tables.get(source);
  }

  isAscending(expr: Expr): boolean {
    const column = bare(expr);
    return column.kind === 'column' && (this.of(column.source)?.isAscending(column) ?? false);
  }
}
