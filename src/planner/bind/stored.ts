import { forgetOffset } from '../../error.ts';
import type { Expression } from '../../parser/syntax/expression.ts';
import { relationOf } from './expr.ts';
import { type Scope, withRow } from './scope.ts';
import type { Expr, Source, StoredContext } from './tree.ts';

/** Binds a CHECK, an index expression or a generated column, which sees the row of `source` and nothing else. */
export function bindStored(scope: Scope, source: Source, expression: Expression, restriction: StoredContext): Expr {
  const relation = relationOf(source);
  const rowScope = withRow(scope, source, { name: relation?.name ?? source.name });
  const isUntrusted = relation?.schema.name !== 'temp';
  try {
    return scope.bindExpression(expression, { ...rowScope, parent: undefined, restriction, isUntrusted });
  } catch (error) {
    if (!scope.isNewSchemaText) forgetOffset(error);
    throw error;
  }
}
