import type { Expression } from './expression.ts';
import type { FromItem, Limit, OrderingTerm, ResultColumn, Select, SelectCore, Window, With } from './select.ts';
import type { Assignment, Write } from './write.ts';

/** Each callback runs before the node's children, and skips them by returning false. */
export interface Visitor {
  expression?(expression: Expression): boolean | void;
  select?(select: Select): boolean | void;
  fromItem?(item: FromItem): boolean | void;
}

/** The expressions directly below this one, in source order. Those inside a subquery are not among them. */
export function childExpressions(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'null':
    case 'number':
    case 'string':
    case 'blob':
    case 'parameter':
    case 'column':
    case 'subquery':
    case 'exists':
      return [];
    case 'unary':
    case 'nullTest':
    case 'cast':
    case 'collate':
    case 'inSelect':
      return [expression.operand];
    case 'binary':
      return [expression.left, expression.right];
    case 'like':
      return present([expression.operand, expression.pattern, expression.escape]);
    case 'between':
      return [expression.operand, expression.low, expression.high];
    case 'inList':
      return [expression.operand, ...expression.list];
    case 'case':
      return present([
        expression.operand,
        ...expression.branches.flatMap(({ when, result }) => [when, result]),
        expression.otherwise,
      ]);
    case 'call': {
      const { args, orderBy, filter, over } = expression;
      if (orderBy.length === 0 && !filter && !over) return args;
      const window = over?.kind === 'window' ? windowExpressions(over) : [];
      return present([...args, ...termExpressions(orderBy), filter, ...window]);
    }
    case 'row':
      return expression.items;
    case 'raise':
      return present([expression.message]);
  }
}

function present(expressions: readonly (Expression | undefined)[]): Expression[] {
  return expressions.filter((expression) => expression !== undefined);
}

function termExpressions(terms: readonly OrderingTerm[]): Expression[] {
  return terms.map((term) => term.expression);
}

function windowExpressions({ partitionBy, orderBy, frame }: Window): Expression[] {
  const offsets = frame ? [frame.start, frame.end].flatMap((bound) => ('offset' in bound ? [bound.offset] : [])) : [];
  return [...partitionBy, ...termExpressions(orderBy), ...offsets];
}

export function walkExpression(expression: Expression | undefined, visitor: Visitor): void {
  if (expression === undefined || visitor.expression?.(expression) === false) return;
  for (const child of childExpressions(expression)) walkExpression(child, visitor);
  if ('select' in expression) walkSelect(expression.select, visitor);
}

export function walkSelect(select: Select | undefined, visitor: Visitor): void {
  if (select === undefined || visitor.select?.(select) === false) return;
  walkWith(select.with, visitor);
  for (const core of select.cores) walkCore(core, visitor);
  walkOrderAndLimit(select.orderBy, select.limit, visitor);
}

/** Visits everything in a write but its target. */
export function walkWrite(write: Write, visitor: Visitor): void {
  walkWith(write.with, visitor);
  if (write.kind === 'insert') {
    walkSelect(write.source, visitor);
    for (const { target, update } of write.upserts) {
      if (target) walkAll([...termExpressions(target.columns), target.where], visitor);
      if (update) walkAll([...assignedValues(update.assignments), update.where], visitor);
    }
  } else {
    if (write.kind === 'update') {
      walkAll(assignedValues(write.assignments), visitor);
      walkFrom(write.from, visitor);
    }
    walkExpression(write.where, visitor);
    walkOrderAndLimit(write.orderBy, write.limit, visitor);
  }
  walkColumns(write.returning ?? [], visitor);
}

function assignedValues(assignments: readonly Assignment[]): Expression[] {
  return assignments.map((assignment) => assignment.value);
}

function walkAll(expressions: readonly (Expression | undefined)[], visitor: Visitor): void {
  for (const expression of expressions) walkExpression(expression, visitor);
}

function walkWith(clause: With | undefined, visitor: Visitor): void {
  for (const table of clause?.tables ?? []) walkSelect(table.select, visitor);
}

function walkCore(core: SelectCore, visitor: Visitor): void {
  if (core.kind === 'values') {
    for (const row of core.rows) walkAll(row, visitor);
    return;
  }
  walkColumns(core.columns, visitor);
  walkFrom(core.from, visitor);
  walkAll([core.where, ...core.groupBy, core.having], visitor);
  for (const { window } of core.windows) walkAll(windowExpressions(window), visitor);
}

function walkColumns(columns: readonly ResultColumn[], visitor: Visitor): void {
  for (const column of columns) if (column.kind === 'expression') walkExpression(column.expression, visitor);
}

function walkFrom(items: readonly FromItem[], visitor: Visitor): void {
  for (const item of items) {
    if (visitor.fromItem?.(item) === false) continue;
    if (item.kind === 'table') walkAll(item.args ?? [], visitor);
    else if (item.kind === 'subquery') walkSelect(item.select, visitor);
    else walkFrom(item.items, visitor);
    walkExpression(item.join.on, visitor);
  }
}

function walkOrderAndLimit(orderBy: readonly OrderingTerm[], limit: Limit | undefined, visitor: Visitor): void {
  walkAll([...termExpressions(orderBy), limit?.count, limit?.offset], visitor);
}
