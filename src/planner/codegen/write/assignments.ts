// The SET clause of an UPDATE or an upsert.
import { sqlError } from '../../../error.ts';
import type { Name } from '../../../parser/syntax/name.ts';
import type { Assignment } from '../../../parser/syntax/write.ts';
import { bindRow } from '../../bind/expression.ts';
import type { Scope } from '../../bind/scope.ts';
import type { Expr } from '../../bind/tree.ts';
import { ROWID } from '../../catalog/schema.ts';
import type { Site } from './site.ts';
import { authorizeWrite, findTargetColumn, isGenerated, unknownColumn, type WriteTarget } from './target.ts';

export interface BoundAssignments {
  /** As written, which is what UPDATE OF goes by. */
  readonly names: readonly Name[];
  /** Columns or ROWID. Of two values for one column, only the later is kept. */
  readonly columns: readonly number[];
  readonly values: readonly Expr[];
}

export function bindAssignments(
  site: Site,
  target: WriteTarget,
  assignments: readonly Assignment[],
  scope: Scope,
): BoundAssignments {
  const names = assignments.flatMap(({ columns }) => columns);
  if (names.length > site.statement.context.limits.column) throw sqlError('too many columns in set list');
  const values = new Map<number, Expr>();
  for (const { columns, value } of assignments) {
    const fields = columns.length > 1 ? bindRow(value, scope) : [scope.bindExpression(value, scope)];
    if (fields.length !== columns.length) {
      throw sqlError(`${columns.length} columns assigned ${fields.length} values`, { offset: value.start });
    }
    for (const [i, name] of columns.entries()) {
      const column = findAssignedColumn(target, name);
      if (authorizeWrite(site, 'update', target, authorizerName(target, column))) values.set(column, fields[i]);
    }
  }
  return { names, columns: [...values.keys()], values: [...values.values()] };
}

function findAssignedColumn(target: WriteTarget, name: Name): number {
  const column = findTargetColumn(target, name);
  if (column === undefined) throw unknownColumn(`no such column: ${name.text}`, target, name);
  if (!isGenerated(target, column)) return column;
  throw sqlError(`cannot UPDATE generated column "${target.columns[column].name}"`, { offset: name.start });
}

function authorizerName({ relation, columns }: WriteTarget, column: number): string {
  const position = column === ROWID && relation.kind === 'table' ? (relation.rowidAlias ?? ROWID) : column;
  return position === ROWID ? 'ROWID' : columns[position].name;
}
