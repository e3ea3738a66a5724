import type { Delete } from '../../../parser/syntax/write.ts';
import { bindTargetQuery, type TargetQuery } from '../../bind/select.ts';
import type { Expr } from '../../bind/tree.ts';
import { someNode } from '../../bind/walk.ts';
import { RowDeleter } from './delete-row.ts';
import { EntryBatch } from './entry-batch.ts';
import type { Site } from './site.ts';
import { TableAccess } from './table-access.ts';
import { authorizeWrite, findTarget, type WriteTarget } from './target.ts';
import { visitRows, visitViewRows } from './target-scan.ts';
import { Triggers } from './triggers.ts';

export function emitDelete(site: Site, statement: Delete): void {
  const target = findTarget(site, statement);
  // An authorizer's 'ignore' lets the DELETE go ahead, but row by row.
  const mayTruncate = authorizeWrite(site, 'delete', target) && !statement.where && !statement.limit;
  const chosen = bindTargetQuery(statement, site.scope);
  site.results?.open(site.scope, target);
  if (target.relation.kind === 'view') deleteFromView(site, target, chosen);
  else deleteFromTable(new TableAccess(site, target.relation), chosen, mayTruncate);
}

export function deleteFromTable(access: TableAccess, chosen: TargetQuery, mayTruncate: boolean): void {
  const { results } = access.site;
  const deleter = new RowDeleter(access, false);
  const isSelfContained = !deleter.hasEffects && !results?.hasRows;
  if (mayTruncate && isSelfContained) {
    truncate(access);
    return;
  }
  const batch = isSelfContained && !chosen.query.where.some(callsUserFunction) ? new EntryBatch(access) : undefined;
  visitRows(access, chosen, {
    allowsOnePass: () => isSelfContained,
    visit(key, next, isOneOfMany) {
      results?.addToCount();
      deleter.emit(key, next, isOneOfMany ? batch : undefined);
    },
  });
  batch?.flush();
}

function callsUserFunction(expr: Expr): boolean {
  return someNode(expr, (node) => node.kind === 'call' && !node.function.isBuiltin);
}

function truncate(access: TableAccess): void {
  const { generator, results } = access.site;
  const count = generator.register();
  const indexCursors = access.secondaryIndexes.map((index) => access.indexCursor(index));
  access.clear(count);
  for (const cursor of indexCursors) generator.emit({ op: 'ClearTree', cursor, count: undefined });
  generator.emit({ op: 'NoteChanges', count });
  results?.addToCount(count);
}

function deleteFromView(site: Site, target: WriteTarget, chosen: TargetQuery): void {
  const triggers = new Triggers(site, target, { action: 'delete' });
  visitViewRows(site, chosen, [], (old, _, next) => {
    site.results?.addToCount();
    triggers.fire('before', { old }, next);
    site.results?.addRow(old);
  });
}
