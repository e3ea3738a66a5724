// UNION, UNION ALL, INTERSECT and EXCEPT.
import { sqlError } from '../../error.ts';
import type { CompoundOperator, OrderingTerm } from '../../parser/syntax/select.ts';
import type { KeyField } from '../../storage/value/collation.ts';
import { compoundOrderColumns } from './order-by.ts';
import { compoundColumns } from './output-columns.ts';
import type { Scope } from './scope.ts';
import type { BoundCore } from './select.ts';
import { keyField } from './sort-term.ts';
import { firstCollation, requireCollation } from './traits.ts';
import type { Query, RecursiveQuery } from './tree.ts';

export function checkWidths(arms: readonly BoundCore[], operators: readonly CompoundOperator[]): void {
  const mismatch = operators.findLastIndex((_, i) => arms[i].outputs.length !== arms[i + 1].outputs.length);
  if (mismatch < 0) return;
  const { query } = arms[mismatch + 1];
  if (query.kind === 'values' && query.rows.length === 1)
    throw sqlError('all VALUES must have the same number of terms');
  const operator = operators[mismatch].toUpperCase();
  throw sqlError(`SELECTs to the left and right of ${operator} do not have the same number of result columns`);
}

function armCollation(arms: readonly BoundCore[], column: number, scope: Scope): KeyField['collation'] {
  const exprs = arms.map((arm) => arm.outputs[column]);
  return firstCollation(exprs, scope);
}

/** Each column compares by the collation of the first arm that gives it one. */
export function distinctKey(arms: readonly BoundCore[], scope: Scope): KeyField[] {
  return arms[0].outputs.map((_, column) => keyField(armCollation(arms, column, scope)));
}

export function compoundOf(arms: readonly BoundCore[], operators: readonly CompoundOperator[], scope: Scope): Query {
  if (arms.length === 1) return arms[0].query;
  const queries = arms.map((arm) => arm.query);
  const keys = operators.map((operator, i) =>
    operator === 'union all' ? [] : distinctKey(arms.slice(0, i + 2), scope),
  );
  return { kind: 'compound', columns: compoundColumns(queries), arms: queries, operators, keys };
}

export function compoundOrder(
  terms: readonly OrderingTerm[],
  arms: readonly BoundCore[],
  scope: Scope,
): RecursiveQuery['orderBy'] {
  return compoundOrderColumns(terms, arms).map((column, i) => {
    const { expression } = terms[i];
    const collation =
      expression.kind === 'collate'
        ? requireCollation(scope.context, expression.collation.text)
        : armCollation(arms, column, scope);
    return { column, ...keyField(collation, terms[i]) };
  });
}
