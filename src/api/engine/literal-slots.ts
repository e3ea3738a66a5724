// Finds the literals of a statement that mean just what a parameter would in their place. Others may not: `ORDER BY 2`
// names a column, a result column is labelled with its text, and an expression may have to match an index's.
import type { Expression } from '../../parser/syntax/expression.ts';
import type { Span } from '../../parser/syntax/name.ts';
import type { FromItem, Limit, Select } from '../../parser/syntax/select.ts';
import type { Statement } from '../../parser/syntax/statement.ts';

const COMPARISONS: ReadonlySet<string> = new Set(['=', '!=', '<', '<=', '>', '>=']);

function isLiteral(expression: Expression): boolean {
  if (expression.kind === 'unary') return expression.operator === '-' && expression.operand.kind === 'number';
  return expression.kind === 'number' || expression.kind === 'string' || expression.kind === 'blob';
}

/** The operands that a filter compares with columns. */
function comparedValues(filter: Expression | undefined): readonly Expression[] {
  switch (filter?.kind) {
    case 'binary': {
      const { operator, left, right } = filter;
      if (operator === 'and' || operator === 'or') return [...comparedValues(left), ...comparedValues(right)];
      if (!COMPARISONS.has(operator)) return [];
      return left.kind === 'column' ? [right] : right.kind === 'column' ? [left] : [];
    }
    case 'between':
      return filter.operand.kind === 'column' ? [filter.low, filter.high] : [];
    case 'inList':
      return filter.operand.kind === 'column' ? filter.list : [];
    default:
      return [];
  }
}

function filterValues(from: readonly FromItem[], where: Expression | undefined): Expression[] {
  return [...from.map(({ join }) => join.on), where].flatMap(comparedValues);
}

function limitValues(limit: Limit | undefined): Expression[] {
  return [limit?.count, limit?.offset].filter((each) => each !== undefined);
}

function selectValues({ cores, limit }: Select, isInserted: boolean): Expression[] {
  const values = cores.flatMap((core) => {
    if (core.kind === 'query') return filterValues(core.from, core.where);
    return isInserted && cores.length === 1 ? core.rows.flat() : [];
  });
  return [...values, ...limitValues(limit)];
}

function candidates(statement: Statement): Expression[] {
  switch (statement.kind) {
    case 'select':
      return selectValues(statement, false);
    case 'insert': {
      const assignments = statement.upserts.flatMap(({ update }) => update?.assignments ?? []);
      return [
        ...(statement.source ? selectValues(statement.source, true) : []),
        ...assignments.map(({ value }) => value),
      ];
    }
    case 'update':
      return [...statement.assignments.map(({ value }) => value), ...filterValues(statement.from, statement.where)];
    case 'delete':
      return filterValues([], statement.where);
    default:
      return [];
  }
}

/** In the order of the text. */
export function literalSlots(statement: Statement): Span[] {
  return candidates(statement)
    .filter(isLiteral)
    .sort((a, b) => a.start - b.start);
}
