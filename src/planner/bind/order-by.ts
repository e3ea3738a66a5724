// ORDER BY, GROUP BY and LIMIT. A term of the first two may name a result column by its position or its alias.
import { SqliteError, sqlError } from '../../error.ts';
import type { Expression } from '../../parser/syntax/expression.ts';
import type { Limit, OrderingTerm } from '../../parser/syntax/select.ts';
import { sameExpr } from './expr.ts';
import { findAlias, type Scope, withoutColumns } from './scope.ts';
import { sortTerm } from './sort-term.ts';
import type { Expr, RowLimit, SortTerm } from './tree.ts';

type Clause = 'ORDER' | 'GROUP';

/** The result columns of one select, and the scope of the clauses that may refer to them. */
export interface Results {
  readonly outputs: readonly Expr[];
  readonly scope: Scope;
}

function ordinal(n: number): string {
  const isTeen = Math.floor(n / 10) % 10 === 1;
  return `${n}${(isTeen ? undefined : ['th', 'st', 'nd', 'rd'][n % 10]) ?? 'th'}`;
}

function withoutCollate(expression: Expression): Expression {
  return expression.kind === 'collate' ? withoutCollate(expression.operand) : expression;
}

function smallInteger(expression: Expression): number | undefined {
  if (expression.kind === 'number') {
    return expression.form !== 'real' && Number(expression.text) < 2 ** 31 ? Number(expression.text) : undefined;
  }
  if (expression.kind !== 'unary' || (expression.operator !== '+' && expression.operator !== '-')) return undefined;
  const value = smallInteger(expression.operand);
  return value !== undefined && expression.operator === '-' ? -value : value;
}

function positionIn(width: number, expression: Expression, term: number, clause: Clause): number | undefined {
  const position = smallInteger(expression);
  if (position === undefined) return undefined;
  if (position >= 1 && position <= width) return position - 1;
  throw sqlError(`${ordinal(term + 1)} ${clause} BY term out of range - should be between 1 and ${width}`, {
    offset: expression.start,
  });
}

function aliased(expression: Expression, scope: Scope): Expr | undefined {
  return expression.kind === 'column' && !expression.table ? findAlias(scope, expression.name.text) : undefined;
}

function checkTermCount(count: number, clause: Clause, scope: Scope): void {
  if (count > scope.context.limits.column) throw sqlError(`too many terms in ${clause} BY clause`);
}

function bindTerm(expression: Expression, term: number, clause: Clause, { outputs, scope }: Results): Expr {
  const inner = withoutCollate(expression);
  const position = positionIn(outputs.length, inner, term, clause);
  const output = position === undefined ? clause === 'ORDER' && aliased(inner, scope) : outputs[position];
  if (!output) return scope.bindExpression(expression, scope);
  return expression.kind === 'collate' ? { kind: 'collate', name: expression.collation.text, args: [output] } : output;
}

export function bindOrderBy(terms: readonly OrderingTerm[], results: Results): SortTerm[] {
  checkTermCount(terms.length, 'ORDER', results.scope);
  return terms.map((term, i) => sortTerm(bindTerm(term.expression, i, 'ORDER', results), results.scope, term));
}

export function bindGroupBy(terms: readonly Expression[], results: Results): SortTerm[] {
  checkTermCount(terms.length, 'GROUP', results.scope);
  return terms.map((term, i) => sortTerm(bindTerm(term, i, 'GROUP', results), results.scope));
}

/** Binds an expression only to compare it with others. */
function tryBind(expression: Expression, scope: Scope): Expr | undefined {
  const { select } = scope;
  const counts = [select?.aggregates, select?.windows].map((results) => results?.calls.length ?? 0);
  try {
    return scope.bindExpression(expression, { ...scope, parent: undefined });
  } catch (error) {
    if (error instanceof SqliteError) return undefined;
    throw error;
  } finally {
    select?.aggregates?.calls.splice(counts[0]);
    select?.windows?.calls.splice(counts[1]);
  }
}

/** The result column that each term of a compound's ORDER BY means: the first that it matches, in any arm. */
export function compoundOrderColumns(terms: readonly OrderingTerm[], arms: readonly Results[]): number[] {
  checkTermCount(terms.length, 'ORDER', arms[0].scope);
  const written = terms.map((term) => withoutCollate(term.expression));
  const positions = written.map((expression, i) => positionIn(arms[0].outputs.length, expression, i, 'ORDER'));
  return written.map((expression, i) => {
    let position = positions[i] ?? -1;
    for (const { outputs, scope } of arms) {
      if (position >= 0) break;
      const alias = aliased(expression, scope);
      const expr = alias ?? tryBind(expression, { ...scope, observer: undefined });
      position = alias ? outputs.indexOf(alias) : outputs.findIndex((output) => sameExpr(output, expr));
      if (position >= 0 && !alias && scope.observer) tryBind(expression, scope);
    }
    if (position >= 0) return position;
    throw sqlError(`${ordinal(i + 1)} ORDER BY term does not match any column in the result set`, {
      offset: expression.start,
    });
  });
}

export function bindLimit(limit: Limit | undefined, scope: Scope): RowLimit | undefined {
  if (!limit) return undefined;
  const bind = (expression: Expression): Expr => scope.bindExpression(expression, withoutColumns(scope));
  return { count: bind(limit.count), offset: limit.offset && bind(limit.offset) };
}
