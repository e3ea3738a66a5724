// SQLite's rules for the affinity and the collation of an expression, and of a comparison.

import { SqliteError } from '../../error.ts';
import { didYouMean } from '../../names.ts';
import { isNumericAffinity } from '../../storage/value/affinity.ts';
import { BINARY, type Collation, type KeyField } from '../../storage/value/collation.ts';
import type { Affinity } from '../../storage/value/value.ts';
import type { ComparisonOperator } from '../../vm/instructions/query.ts';
import { type Index, ROWID } from '../catalog/schema.ts';
import type { PlannerContext } from '../context.ts';
import type { CompareExpr, ComparisonRule, Expr, Query } from './tree.ts';

interface InContext {
  readonly context: PlannerContext;
}

export function requireCollation(context: PlannerContext, name: string | undefined): Collation {
  const collation = name === undefined ? BINARY[context.encoding] : context.findCollation(name);
  if (collation) return collation;
  throw new SqliteError('SQLITE_ERROR_MISSING_COLLSEQ', `no such collation sequence: ${name}`, {
    hint: didYouMean(name ?? '', ['BINARY', 'NOCASE', 'RTRIM']),
  });
}

export function indexKey(index: Index, context: PlannerContext): KeyField[] {
  return index.columns.map(({ collation, descending }) => ({
    collation: requireCollation(context, collation),
    descending,
  }));
}

/** The expressions that stand for a subquery's columns in a comparison: those of its last arm. */
export function resultExprs(query: Query): readonly Expr[] {
  switch (query.kind) {
    case 'select':
      return query.outputs;
    case 'values':
      return query.rows[query.rows.length - 1];
    case 'compound':
      return resultExprs(query.arms[query.arms.length - 1]);
    case 'recursive':
      return resultExprs(query.seed);
  }
}

export function affinityOf(expr: Expr): Affinity {
  switch (expr.kind) {
    case 'column':
      return expr.column === ROWID ? 'integer' : expr.source.columns[expr.column].affinity;
    case 'cast':
      return expr.affinity;
    case 'real':
      return 'real';
    case 'collate':
    case 'plain':
      return affinityOf(expr.args[0]);
    case 'coalesce':
      return expr.isJoinColumn ? affinityOf(expr.args[0]) : 'none';
    case 'subquery':
      return affinityOf(resultExprs(expr.query)[expr.column]);
    default:
      return 'none';
  }
}

/** The name in the first COLLATE within the expression. */
export function explicitCollation(expr: Expr): string | undefined {
  if (expr.kind === 'collate') return expr.name;
  for (const arg of expr.args) {
    const name = explicitCollation(arg);
    if (name !== undefined) return name;
  }
  return undefined;
}

/** Undefined where the expression has no collation of its own. A column always has one. */
export function collationName(expr: Expr): string | undefined {
  if (expr.kind === 'column') {
    const { source, column } = expr;
    if (column === ROWID) return undefined;
    const isCallResult = source.kind === 'row' && !source.relation;
    return source.columns[column].collation ?? (isCallResult ? undefined : 'BINARY');
  }
  const passesThrough =
    expr.kind === 'cast' ||
    (expr.kind === 'unary' && expr.operator === '+') ||
    (expr.kind === 'coalesce' && expr.isJoinColumn);
  return passesThrough ? collationName(expr.args[0]) : explicitCollation(expr);
}

/** The collation of the first expression that has one, or else BINARY. */
export function firstCollation(exprs: readonly Expr[], { context }: InContext): Collation {
  let name: string | undefined;
  for (let i = 0; name === undefined && i < exprs.length; i++) name = collationName(exprs[i]);
  return requireCollation(context, name);
}

export function collationOf(expr: Expr, { context }: InContext): Collation {
  return requireCollation(context, collationName(expr));
}

export function comparisonAffinity(left: Affinity, right: Affinity): ComparisonRule['affinity'] {
  if (isNumericAffinity(left) || isNumericAffinity(right)) return 'numeric';
  return (left === 'text' && right === 'none') || (left === 'none' && right === 'text') ? 'text' : 'none';
}

/** A comparison with this affinity converts nothing that a column like `expr` can hold. */
export function isLeftAsItIs(expr: Expr, affinity: ComparisonRule['affinity']): boolean {
  return (
    affinity === 'none' || (affinity === 'text' ? affinityOf(expr) === 'text' : isNumericAffinity(affinityOf(expr)))
  );
}

export function comparisonRule(left: Expr, right: Expr, { context }: InContext): ComparisonRule {
  const name = explicitCollation(left) ?? explicitCollation(right) ?? collationName(left) ?? collationName(right);
  return {
    affinity: comparisonAffinity(affinityOf(left), affinityOf(right)),
    collation: requireCollation(context, name),
  };
}

export function compareWith(operator: ComparisonOperator, left: Expr, right: Expr, rule: ComparisonRule): CompareExpr {
  return { kind: 'compare', operator, affinity: rule.affinity, collation: rule.collation, args: [left, right] };
}

export function compareExprs(operator: ComparisonOperator, left: Expr, right: Expr, scope: InContext): CompareExpr {
  return compareWith(operator, left, right, comparisonRule(left, right, scope));
}
