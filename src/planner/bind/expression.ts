import { sqlError } from '../../error.ts';
import type { Binary, Case, Expression, Like, NumberLiteral, Raise, Unary } from '../../parser/syntax/expression.ts';
import { affinityOfType } from '../../storage/value/affinity.ts';
import { negate } from '../../storage/value/arithmetic.ts';
import { parseNumericLiteral, toDouble } from '../../storage/value/convert.ts';
import { isInteger, MIN_INT64, makeReal, type Value } from '../../storage/value/value.ts';
import { bindCall, bindOperatorCall } from './call.ts';
import { bindColumn } from './column-name.ts';
import { bindBetween, bindComparison, bindInList, bindInSelect, compareRows, computeOnce } from './comparison.ts';
import { fault, literal, NO_ARGS, not } from './expr.ts';
import { bindFirstRowQuery, bindOperand, misusedRow, refuseIfRestricted, widthMismatch } from './row-value.ts';
import type { Scope } from './scope.ts';
import type { Expr, Query } from './tree.ts';

export function bindExpression(expression: Expression, scope: Scope): Expr {
  switch (expression.kind) {
    case 'null':
      return literal(null);
    case 'string':
    case 'blob':
      return literal(expression.value);
    case 'number':
      return literal(numberValue(expression, false));
    case 'parameter':
      refuseIfRestricted('parameters', expression, scope);
      return { kind: 'parameter', index: expression.index - 1, args: NO_ARGS };
    case 'column':
      if (
        expression.table &&
        (scope.restriction === 'index expressions' || scope.restriction === 'generated columns')
      ) {
        refuseIfRestricted('the "." operator', expression, scope);
      }
      return bindColumn(expression, scope);
    case 'unary':
      return bindUnary(expression, scope);
    case 'binary':
      return bindBinary(expression, scope);
    case 'nullTest':
      return { kind: 'isNull', negated: expression.negated, args: [bindExpression(expression.operand, scope)] };
    case 'like':
      return negatedIf(expression, bindLike(expression, scope));
    case 'between':
      return negatedIf(expression, bindBetween(expression, scope));
    case 'inList':
      return negatedIf(expression, bindInList(expression, scope));
    case 'inSelect':
      return negatedIf(expression, bindInSelect(expression, scope));
    case 'case':
      return bindCase(expression, scope);
    case 'cast': {
      const affinity = expression.type === '' ? 'numeric' : affinityOfType(expression.type);
      return { kind: 'cast', affinity, args: [bindExpression(expression.operand, scope)] };
    }
    case 'collate':
      return { kind: 'collate', name: expression.collation.text, args: [bindExpression(expression.operand, scope)] };
    case 'call':
      return bindCall(expression, scope);
    case 'row':
      bindOperand(expression, scope);
      return fault(misusedRow(expression));
    case 'subquery': {
      const query = bindFirstRowQuery(expression, scope);
      if (query.columns.length !== 1) return fault(widthMismatch(query.columns.length, 1));
      return { kind: 'subquery', query, column: 0, args: NO_ARGS };
    }
    case 'exists':
      return exists(bindFirstRowQuery(expression, scope));
    case 'raise':
      return bindRaise(expression, scope);
  }
}

/** The fields of a row value or of a subquery; any other expression is a row of one. */
export function bindRow(expression: Expression, scope: Scope): readonly Expr[] {
  return bindOperand(expression, scope).fields;
}

/** As in SQLite, EXISTS computes no result column, and pays no heed to DISTINCT or ORDER BY. */
function exists(query: Query): Expr {
  if (query.kind === 'select') Object.assign(query, { outputs: [], columns: [], distinct: undefined, orderBy: [] });
  return { kind: 'exists', query, args: NO_ARGS };
}

function negatedIf({ negated }: { negated: boolean }, expr: Expr): Expr {
  return negated ? not(expr) : expr;
}

/** The sign is read with the digits, as -9223372036854775808 is an integer though its digits alone are not. */
function numberValue({ form, text, start }: NumberLiteral, isNegative: boolean): Value {
  if (form === 'hex' && (!/^0x0*[\da-f]{1,16}$/i.test(text) || (isNegative && /^0x0*80{15}$/i.test(text)))) {
    throw sqlError(`hex literal too big: ${isNegative ? '-' : ''}${text}`, { offset: start });
  }
  const value = parseNumericLiteral(text);
  if (!isNegative) return value;
  if (form === 'real') return makeReal(-toDouble(value));
  return /^0*9223372036854775808$/.test(text) ? MIN_INT64 : negate(value);
}

function bindUnary({ operator, operand }: Unary, scope: Scope): Expr {
  let inner = operand;
  while (operator === '-' && inner.kind === 'unary' && inner.operator === '+') inner = inner.operand;
  if (operator === '-' && inner.kind === 'number') return literal(numberValue(inner, true));
  return { kind: 'unary', operator, args: [bindExpression(inner, scope)] };
}

function bindBinary(expression: Binary, scope: Scope): Expr {
  const { operator, left, right } = expression;
  switch (operator) {
    case '=':
    case '<':
    case '<=':
    case '>':
    case '>=':
    case 'is':
    case 'is not':
      return bindComparison(operator, expression, scope);
    case '!=':
      return bindComparison('<>', expression, scope);
    case '->':
    case '->>':
      return bindOperatorCall(operator, expression, [left, right], scope);
    case 'and':
    case 'or':
      return logic(operator, [bindExpression(left, scope), bindExpression(right, scope)]);
    default:
      return { kind: 'arithmetic', operator, args: [bindExpression(left, scope), bindExpression(right, scope)] };
  }
}

/** As in SQLite, `x OR 1` and `x AND 0` never compute `x`, so it cannot make them fail. */
function logic(kind: 'and' | 'or', args: readonly Expr[]): Expr {
  const decides = (arg: Expr): boolean =>
    arg.kind === 'literal' && isInteger(arg.value) && (arg.value !== 0) === (kind === 'or');
  return args.some(decides) ? literal(Number(kind === 'or')) : { kind, args };
}

function bindLike(like: Like, scope: Scope): Expr {
  const args = like.escape ? [like.pattern, like.operand, like.escape] : [like.pattern, like.operand];
  return bindOperatorCall(like.operator.text, like.operator, args, scope);
}

function bindCase({ operand, branches, otherwise }: Case, scope: Scope): Expr {
  const choose = (test: (when: Expression) => Expr): Expr => {
    const args = branches.flatMap(({ when, result }) => [test(when), bindExpression(result, scope)]);
    return { kind: 'case', args: [...args, otherwise ? bindExpression(otherwise, scope) : literal(null)] };
  };
  if (!operand) return choose((when) => bindExpression(when, scope));
  return computeOnce(bindOperand(operand, scope), (subject) =>
    choose((when) => compareRows('=', subject, bindOperand(when, scope), when, scope)),
  );
}

function bindRaise({ action, message }: Raise, scope: Scope): Expr {
  return { kind: 'raise', action, args: message ? [bindExpression(message, scope)] : NO_ARGS };
}
