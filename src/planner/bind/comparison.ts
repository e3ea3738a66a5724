// Comparisons, BETWEEN and IN, of single values and of rows.

import { sqlError } from '../../error.ts';
import type { Between, Binary, Expression, InList, InSelect } from '../../parser/syntax/expression.ts';
import type { Span } from '../../parser/syntax/name.ts';
import { childExpressions } from '../../parser/syntax/walk.ts';
import type { ComparisonOperator } from '../../vm/instructions/query.ts';
import { lookUpColumn, truthLiteral } from './column-name.ts';
import { allOf, anyOf, conjuncts, fault, literal, NO_ARGS } from './expr.ts';
import { valuesQuery } from './output-columns.ts';
import { bindOperand, bindSubquery, misusedRow, type Operand, widthMismatch } from './row-value.ts';
import type { Scope } from './scope.ts';
import {
  affinityOf,
  collationOf,
  compareWith,
  comparisonAffinity,
  comparisonRule,
  explicitCollation,
  resultExprs,
} from './traits.ts';
import type { Expr, Query } from './tree.ts';
import { isConstant, isVolatile, someNode } from './walk.ts';

/** A small expression is repeated rather than computed once, so that an index on it can be used. */
const MAX_REPEATED_NODES = 8;

function isCheapToRepeat(expr: Expr): boolean {
  if (expr.kind === 'column') return true;
  let nodes = 0;
  return !someNode(expr, (node) => ++nodes > MAX_REPEATED_NODES || 'query' in node) && !isVolatile(expr);
}

/** Builds an expression that uses the operand several times but computes it once. */
export function computeOnce(operand: Operand, build: (operand: Operand) => Expr): Expr {
  const { fields, models } = operand;
  if (fields.every(isCheapToRepeat)) return build(operand);
  const names = fields.map((field) => (isCheapToRepeat(field) ? undefined : Symbol()));
  const uses = names.map((name, i): Expr => (name ? { kind: 'variable', name, args: NO_ARGS } : fields[i]));
  const body = build({ fields: uses, models });
  return names.reduceRight(
    (inner: Expr, name, i) => (name ? { kind: 'let', name, args: [fields[i], inner] } : inner),
    body,
  );
}

export function compareRows(operator: ComparisonOperator, left: Operand, right: Operand, at: Span, scope: Scope): Expr {
  const width = left.fields.length;
  if (right.fields.length !== width) throw misusedRow(at);
  return width === 1 ? compareFields(operator, left, right, 0, scope) : compareWideRows(operator, left, right, scope);
}

function compareFields(operator: ComparisonOperator, left: Operand, right: Operand, i: number, scope: Scope): Expr {
  return compareWith(operator, left.fields[i], right.fields[i], comparisonRule(left.models[i], right.models[i], scope));
}

function compareWideRows(operator: ComparisonOperator, left: Operand, right: Operand, scope: Scope): Expr {
  const width = left.fields.length;
  const field = (op: ComparisonOperator, i: number): Expr => compareFields(op, left, right, i, scope);
  const each = (): Expr[] => left.fields.map((_, i) => field(operator, i));
  if (operator === '=' || operator === 'is') return allOf(each());
  if (operator === '<>' || operator === 'is not') return anyOf(each());
  // (a, b) < (x, y) is written as a <= x AND (a < x OR b < y), whose first term an index can use.
  const [loose, strict] = operator.startsWith('<') ? (['<=', '<'] as const) : (['>=', '>'] as const);
  let rest = field(operator, width - 1);
  for (let i = width - 2; i >= 0; i--) {
    rest = allOf([field(loose, i), anyOf([field(strict, i), allOf([field('=', i), rest])])]);
  }
  return rest;
}

/** The TRUE or FALSE that follows IS. */
function truthOperand(expression: Expression, scope: Scope): boolean | undefined {
  if (expression.kind === 'collate') return truthOperand(expression.operand, scope);
  if (expression.kind !== 'column') return undefined;
  const truth = truthLiteral(expression);
  return truth === undefined || lookUpColumn(expression, scope) ? undefined : truth;
}

export function bindComparison(operator: ComparisonOperator, expression: Binary, scope: Scope): Expr {
  const value = operator === 'is' || operator === 'is not' ? truthOperand(expression.right, scope) : undefined;
  if (value !== undefined) {
    return {
      kind: 'truth',
      value,
      negated: operator === 'is not',
      args: [scope.bindExpression(expression.left, scope)],
    };
  }
  return compareRows(
    operator,
    bindOperand(expression.left, scope),
    bindOperand(expression.right, scope),
    expression,
    scope,
  );
}

export function bindBetween(between: Between, scope: Scope): Expr {
  return computeOnce(bindOperand(between.operand, scope), (operand) =>
    allOf([
      compareRows('>=', operand, bindOperand(between.low, scope), between, scope),
      compareRows('<=', operand, bindOperand(between.high, scope), between, scope),
    ]),
  );
}

function inQuery({ fields, models }: Operand, query: Query, scope: Scope): Expr {
  if (query.columns.length !== fields.length) return fault(widthMismatch(query.columns.length, fields.length));
  const rules = resultExprs(query).map((result, i) => comparisonRule(models[i], result, scope));
  return { kind: 'inQuery', query, rules, args: fields };
}

export function bindInSelect(expression: InSelect, scope: Scope): Expr {
  return inQuery(bindOperand(expression.operand, scope), bindSubquery(expression, scope), scope);
}

function hasCall(expression: Expression): boolean {
  return expression.kind === 'call' || expression.kind === 'like' || childExpressions(expression).some(hasCall);
}

export function bindInList({ operand, list }: InList, scope: Scope): Expr {
  if (list.length === 0) {
    // SQLite does not look at the operand at all, unless it might be an aggregate.
    if (hasCall(operand)) bindOperand(operand, scope);
    return literal(0);
  }
  const left = bindOperand(operand, scope);
  const width = left.fields.length;
  if (width === 1) {
    // The values in the list lend the comparison neither an affinity nor a collation.
    const [subject] = left.fields;
    const args = [subject].concat(list.map((item) => scope.bindExpression(item, scope)));
    const affinity = comparisonAffinity(affinityOf(subject), 'none');
    if (list.length === 1 && explicitCollation(args[1]) !== undefined && isConstant(args[1])) {
      return compareWith('=', subject, args[1], { ...comparisonRule(subject, args[1], scope), affinity });
    }
    return { kind: 'inList', affinity, collation: collationOf(subject, scope), args };
  }
  const rows = list.map((item) => {
    const count = item.kind === 'row' ? item.items.length : 1;
    if (count === width) return bindOperand(item, scope).fields;
    throw sqlError(`IN(...) element has ${count} term${count > 1 ? 's' : ''} - expected ${width}`, {
      offset: item.start,
    });
  });
  return inQuery(left, valuesQuery(rows), scope);
}

function isRowField(expr: Expr): boolean {
  return expr.kind === 'subquery' && expr.query.columns.length > 1;
}

/** The terms of a WHERE, an ON or a HAVING. There, a row from a subquery lends `=` no collation, as in SQLite. */
export function bindTerms(condition: Expression | undefined, scope: Scope): Expr[] {
  const terms = conjuncts(condition && scope.bindExpression(condition, scope));
  for (let i = 0; i < terms.length; i++) {
    const term = terms[i];
    if (term.kind !== 'compare' || (term.operator !== '=' && term.operator !== 'is')) continue;
    const { args } = term;
    if (isRowField(args[0]) !== isRowField(args[1])) terms[i] = { ...term, ...comparisonRule(args[0], args[1], scope) };
  }
  return terms;
}
