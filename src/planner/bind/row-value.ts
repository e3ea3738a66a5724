// Row values, which the binder takes apart so that nothing after it meets one.

import { type SqliteError, sqlError } from '../../error.ts';
import type { Expression } from '../../parser/syntax/expression.ts';
import type { Span } from '../../parser/syntax/name.ts';
import type { Select } from '../../parser/syntax/select.ts';
import { BINARY } from '../../storage/value/collation.ts';
import { literal, NO_ARGS } from './expr.ts';
import type { Scope } from './scope.ts';
import { compareWith, resultExprs } from './traits.ts';
import type { Expr, Query } from './tree.ts';

/** One side of a comparison. */
export interface Operand {
  readonly fields: readonly Expr[];
  /** For each field, the expression that gives its affinity and collation. */
  readonly models: readonly Expr[];
}

export function misusedRow({ start }: Span): SqliteError {
  return sqlError('row value misused', { offset: start });
}

export function widthMismatch(found: number, expected: number): SqliteError {
  return sqlError(`sub-select returns ${found} columns - expected ${expected}`);
}

export function refuseIfRestricted(what: string, { start }: Span, { restriction }: Scope): void {
  if (restriction) throw sqlError(`${what} prohibited in ${restriction}`, { offset: start });
}

export function bindSubquery(expression: Span & { select: Select }, scope: Scope): Query {
  refuseIfRestricted('subqueries', expression, scope);
  return scope.bindSelect(expression.select, scope);
}

/** A subquery of which only the first row is read. To it, any LIMIT but 0 is as good as another. */
export function bindFirstRowQuery(expression: Span & { select: Select }, scope: Scope): Query {
  const query = bindSubquery(expression, scope);
  if (query.kind === 'select' && query.limit && !isSmallCount(query.limit.count)) {
    const rule = { affinity: 'numeric', collation: BINARY['UTF-8'] } as const;
    query.limit = { count: compareWith('<>', query.limit.count, literal(0), rule), offset: query.limit.offset };
  }
  return query;
}

function isSmallCount(count: Expr): boolean {
  return count.kind === 'literal' && (count.value === 0 || count.value === 1);
}

export function bindOperand(expression: Expression, scope: Scope): Operand {
  if (expression.kind === 'subquery') {
    const query = bindFirstRowQuery(expression, scope);
    const fields = query.columns.map((_, column): Expr => ({ kind: 'subquery', query, column, args: NO_ARGS }));
    return { fields, models: fields.length > 1 ? resultExprs(query) : fields };
  }
  const fields =
    expression.kind === 'row'
      ? expression.items.map((item) => scope.bindExpression(item, scope))
      : [scope.bindExpression(expression, scope)];
  return { fields, models: fields };
}
