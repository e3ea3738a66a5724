// The list after SELECT or RETURNING: `*` expanded, and each column named.
import { sqlError } from '../../error.ts';
import { foldCase } from '../../names.ts';
import type { Expression } from '../../parser/syntax/expression.ts';
import type { ExpressionColumn, ResultColumn, StarColumn } from '../../parser/syntax/select.ts';
import { ROWID } from '../catalog/schema.ts';
import { declaredName, isNamed, matchColumns, readColumn, readMatches, refuseTwin } from './column-name.ts';
import { bare, relationOf } from './expr.ts';
import { keepsUnmatchedRight } from './from.ts';
import { outputColumn } from './output-columns.ts';
import type { Alias, Scope, ScopeItem } from './scope.ts';
import type { ColumnExpr, Expr, OutputColumn } from './tree.ts';

export interface ResultColumns {
  readonly outputs: Expr[];
  readonly columns: OutputColumn[];
  /** A column that `*` gave has its name as an alias. */
  aliases: Alias | undefined;
}

function add(result: ResultColumns, expr: Expr, column: OutputColumn, alias?: string): void {
  result.outputs.push(expr);
  result.columns.push(column);
  if (alias !== undefined) result.aliases = { name: alias, expr, earlier: result.aliases };
}

function isInStar(item: ScopeItem, column: number, table: string | undefined): boolean {
  const { name, hidden } = item.source.columns[column];
  const inner = item.nested?.[column];
  if (hidden || inner?.column === ROWID) return false;
  if (table !== undefined) return isNamed(inner ? inner.item : item, table);
  return !inner?.isMerged && !(item.using.length > 0 && item.using.includes(foldCase(name)));
}

/** Before a RIGHT JOIN, a column that a later USING names stands for the joined column. */
function starColumn(position: number, column: number, scope: Scope): Expr {
  const { items } = scope;
  const item = items[position];
  if (items.length === 1) return readColumn({ item, column }, scope);
  const later = items.slice(position + 1);
  const { name } = item.source.columns[column];
  const key = foldCase(name);
  if (later.some((each) => keepsUnmatchedRight(each.join)) && later.some((each) => each.using.includes(key))) {
    const matches = matchColumns(items, key);
    if (matches === 'ambiguous') throw sqlError(`ambiguous column name: ${name}`);
    return readMatches(matches, scope);
  }
  refuseTwin(items, item, name);
  return readColumn({ item, column }, scope);
}

function addStar(result: ResultColumns, star: StarColumn, scope: Scope): void {
  const { fullColumnNames, shortColumnNames } = scope.context.settings;
  const table = star.table?.text;
  const before = result.outputs.length;
  scope.items.forEach((item, position) => {
    item.source.columns.forEach(({ name }, column) => {
      if (!isInStar(item, column, table)) return;
      const label = fullColumnNames && !shortColumnNames && item.name !== undefined ? `${item.name}.${name}` : name;
      const expr = starColumn(position, column, scope);
      add(result, expr, outputColumn(expr, name, label), name);
    });
  });
  for (const item of scope.observer
    ? scope.items.flatMap((each) => each.nested?.map((inner) => inner.item) ?? each)
    : []) {
    const relation = item && !item.hasAlias && relationOf(item.source);
    if (star.table && relation && isNamed(item, star.table.text)) scope.observer?.table(star.table, relation);
  }
  if (result.outputs.length > before) return;
  throw sqlError(table === undefined ? 'no tables specified' : `no such table: ${table}`, { offset: star.start });
}

function writtenName(expression: Expression): string | undefined {
  if (expression.kind === 'collate') return writtenName(expression.operand);
  return expression.kind === 'column' ? expression.name.text : undefined;
}

function labelOf(column: ColumnExpr, text: string, { context }: Scope): string {
  const { fullColumnNames, shortColumnNames } = context.settings;
  const declared = declaredName(column.source, column.column);
  if (fullColumnNames) return `${relationOf(column.source)?.name ?? column.source.name}.${declared}`;
  return shortColumnNames ? declared : text;
}

function addExpression(result: ResultColumns, { expression, alias, text }: ExpressionColumn, scope: Scope): void {
  const expr = scope.bindExpression(expression, scope);
  if (alias) {
    add(result, expr, outputColumn(expr, alias.text), alias.text);
    return;
  }
  const name = writtenName(expression) ?? text;
  const column = bare(expr);
  const isColumn = column.kind === 'column' && (column.source.kind !== 'row' || column.source.name !== '');
  const label = isColumn && expression.kind === 'column' ? labelOf(column, text, scope) : text;
  add(result, expr, outputColumn(expr, name, label, isColumn ? declaredName(column.source, column.column) : name));
}

export function bindResultColumns(written: readonly ResultColumn[], scope: Scope): ResultColumns {
  const result: ResultColumns = { outputs: [], columns: [], aliases: undefined };
  for (const column of written) {
    if (column.kind === 'star') addStar(result, column, scope);
    else addExpression(result, column, scope);
    if (result.outputs.length > scope.context.limits.column) throw sqlError('too many columns in result set');
  }
  return result;
}
