// IN, as a test and as the source of a loop's keys.

import { applyAffinity } from '../../storage/value/affinity.ts';
import type { Value } from '../../storage/value/value.ts';
import type { Register, SetCursor } from '../../vm/instructions/operands.ts';
import { computeOnce } from '../bind/comparison.ts';
import { anyOf } from '../bind/expr.ts';
import { compareWith, isLeftAsItIs } from '../bind/traits.ts';
import type { ComparisonRule, Expr, InListExpr, InQueryExpr } from '../bind/tree.ts';
import { isConstant } from '../bind/walk.ts';
import { findStoredSet, type StoredSet } from '../optimize/stored-set.ts';
import type { Generator } from './generator.ts';
import { emitSubquery } from './subquery.ts';

/** Up to this many values are compared one by one sooner than a set is searched. */
const MAX_COMPARED_VALUES = 4;

function converted(g: Generator, value: Register, { affinity }: ComparisonRule): Register {
  if (affinity === 'none') return value;
  const target = g.register();
  g.emit({ op: 'ApplyAffinity', value, affinity, target });
  return target;
}

/** A value converted as the comparison would convert it, so that it can be looked up as it is. */
export function emitKey(g: Generator, expr: Expr, rule: ComparisonRule): Register {
  if (expr.kind === 'literal') return g.constant(applyAffinity(expr.value, rule.affinity));
  const isStored = expr.kind === 'column' && expr.source.kind === 'table' && isLeftAsItIs(expr, rule.affinity);
  return isStored ? g.value(expr) : converted(g, g.value(expr), rule);
}

/** The list as a chain of comparisons, where it is short or its values vary. */
export function expandedList(expr: InListExpr): Expr | undefined {
  const [subject, ...values] = expr.args;
  if (values.length > MAX_COMPARED_VALUES && values.every(isConstant)) return undefined;
  return computeOnce({ fields: [subject], models: [subject] }, ({ fields }) =>
    anyOf(values.map((value) => compareWith('=', fields[0], value, expr))),
  );
}

function newSet(g: Generator, rules: readonly ComparisonRule[], descending: boolean): SetCursor {
  const key = rules.map(({ collation }) => ({ collation, descending }));
  return g.cursor({ kind: 'set', name: 'IN', key, width: key.length });
}

function emitListSet(g: Generator, expr: InListExpr, descending: boolean): SetCursor {
  const values = expr.args.slice(1);
  const cursor = newSet(g, [expr], descending);
  const fill = (): void => {
    g.emit({ op: 'Open', cursor });
    for (const value of values) g.emit({ op: 'AddKey', cursor, key: [emitKey(g, value, expr)] });
  };
  if (values.every(isConstant)) g.once(() => g.withRuns(1, fill));
  else fill();
  return cursor;
}

function emitQuerySet(
  g: Generator,
  { query, rules }: InQueryExpr,
  fields: readonly number[],
  descending: boolean,
): SetCursor {
  const create = (): SetCursor =>
    newSet(
      g,
      fields.map((field) => rules[field]),
      descending,
    );
  return emitSubquery(g, query, `set ${fields} ${descending}`, 'LIST SUBQUERY', create, (cursor) => {
    g.emit({ op: 'Open', cursor });
    g.query(query, (row) =>
      g.emit({ op: 'AddKey', cursor, key: fields.map((field) => converted(g, row[field], rules[field])) }),
    );
  });
}

/** The set of the values on the right of an IN, or of one field of its rows. */
export function emitInValues(
  g: Generator,
  expr: InListExpr | InQueryExpr,
  field: number,
  descending: boolean,
): SetCursor {
  return expr.kind === 'inList' ? emitListSet(g, expr, descending) : emitQuerySet(g, expr, [field], descending);
}

function emitTestStored(g: Generator, { table, index }: StoredSet, key: Register, target: Register): void {
  g.explain(`SEARCH ${table.name} USING ${index ? `INDEX ${index.name}` : 'INTEGER PRIMARY KEY'} FOR IN-OPERATOR`);
  const cursor = index ? g.openIndex(index) : g.openTable(table);
  g.block((end) => {
    const resultIfFound = (value: Register, result: Value): void =>
      g.block((ifMissing) => {
        if (cursor.kind === 'table') g.emit({ op: 'SeekRowid', cursor, key: value, ifMissing });
        else g.emit({ op: 'SeekIndex', cursor, operator: '=', key: [value], ifMissing });
        g.copy(g.constant(result), target);
        g.emit({ op: 'Goto', to: end });
      });
    g.copy(g.constant(0), target);
    g.block((to) => {
      g.emit({ op: 'JumpIfNull', value: key, when: false, to });
      g.emit({ op: 'Rewind', cursor, backward: false, ifEmpty: end });
      g.copy(g.constant(null), target);
      g.emit({ op: 'Goto', to: end });
    });
    resultIfFound(key, 1);
    if (index) resultIfFound(g.constant(null), null);
  });
}

export function emitIn(g: Generator, expr: InListExpr | InQueryExpr, target: Register): void {
  if (expr.kind === 'inQuery') {
    const stored = findStoredSet(expr, g.runs, g.context);
    if (stored) {
      emitTestStored(g, stored, emitKey(g, expr.args[0], expr.rules[0]), target);
      return;
    }
    const cursor = emitQuerySet(g, expr, [...expr.args.keys()], false);
    const { args, rules } = expr;
    const key =
      args.length === 1
        ? [emitKey(g, args[0], rules[0])]
        : g.values(args).map((value, i) => converted(g, value, rules[i]));
    g.emit({ op: 'TestIn', cursor, key, target });
    return;
  }
  const expanded = expandedList(expr);
  if (expanded) g.valueInto(expanded, target);
  else g.emit({ op: 'TestIn', cursor: emitListSet(g, expr, false), key: [emitKey(g, expr.args[0], expr)], target });
}
