// What a DEFAULT clause may hold, and the value that it gives to rows stored before its column was added.
import { foldCase } from '../../names.ts';
import type { Expression, NumberLiteral } from '../../parser/syntax/expression.ts';
import { childExpressions } from '../../parser/syntax/walk.ts';
import { affinityOfType, applyAffinity, castValue } from '../../storage/value/affinity.ts';
import { negate } from '../../storage/value/arithmetic.ts';
import { parseNumericLiteral } from '../../storage/value/convert.ts';
import { type Affinity, isInteger, type TextEncoding, type Value } from '../../storage/value/value.ts';

function booleanValue(expression: Expression): number | undefined {
  if (expression.kind !== 'column' || expression.table !== undefined || expression.name.quote !== '') return undefined;
  const position = ['false', 'true'].indexOf(foldCase(expression.name.text));
  return position < 0 ? undefined : position;
}

/** A default may call functions, but may not depend on a row, a table or a parameter. */
export function isConstantDefault(expression: Expression): boolean {
  switch (expression.kind) {
    case 'column':
      return booleanValue(expression) !== undefined;
    case 'parameter':
    case 'subquery':
    case 'exists':
    case 'inSelect':
    case 'raise':
      return false;
    default:
      if (expression.kind === 'call' && (expression.over || expression.filter)) return false;
      return childExpressions(expression).every(isConstantDefault);
  }
}

/** The value of a literal under any signs and casts. Undefined for anything else, which SQLite does not compute. */
export function literalValue(expression: Expression, affinity: Affinity, encoding: TextEncoding): Value | undefined {
  switch (expression.kind) {
    case 'null':
      return null;
    case 'blob':
      return expression.value;
    case 'string':
      return applyAffinity(expression.value, affinity);
    case 'number':
      return numberValue('', expression, affinity);
    case 'cast': {
      const type = expression.type === '' ? 'numeric' : affinityOfType(expression.type);
      const operand = literalValue(expression.operand, type, encoding);
      return operand === undefined ? undefined : applyAffinity(castValue(operand, type, encoding), affinity);
    }
    case 'unary': {
      const { operator, operand } = expression;
      if (operator === '-' && operand.kind === 'number') return numberValue('-', operand, affinity);
      const value = operator === '+' || operator === '-' ? literalValue(operand, affinity, encoding) : undefined;
      if (value === undefined || operator === '+') return value;
      return applyAffinity(negate(castValue(value, 'numeric', encoding)), affinity);
    }
    default: {
      const truth = booleanValue(expression);
      return truth === undefined ? undefined : applyAffinity(truth, affinity);
    }
  }
}

/** A TEXT column gets a real as it was written: `1.50` and not `1.5`. */
function numberValue(sign: '' | '-', literal: NumberLiteral, affinity: Affinity): Value {
  const text = sign + literal.text;
  if (literal.form === 'hex' && BigInt(literal.text) >> 64n !== 0n) return applyAffinity(text, affinity);
  if (literal.form === 'hex' && sign === '-') return applyAffinity(negate(parseNumericLiteral(literal.text)), affinity);
  const number = parseNumericLiteral(text);
  return affinity === 'text' && !isInteger(number) ? text : applyAffinity(number, affinity);
}
