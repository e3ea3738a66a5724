import type { ConflictAction, Update } from '../../../parser/syntax/write.ts';
import type { Register } from '../../../vm/instructions/operands.ts';
import { rowSource, withRow } from '../../bind/scope.ts';
import { bindTargetQuery, type TargetQuery } from '../../bind/select.ts';
import type { RowSource } from '../../bind/tree.ts';
import { ROWID, type View } from '../../catalog/schema.ts';
import type { Generator } from '../generator.ts';
import { type BoundAssignments, bindAssignments } from './assignments.ts';
import { type Row, withAffinity } from './row.ts';
import type { Site } from './site.ts';
import { TableAccess } from './table-access.ts';
import { findTarget, viewError, type WriteTarget } from './target.ts';
import { visitJoinedRows, visitRows, visitViewRows } from './target-scan.ts';
import { Triggers } from './triggers.ts';
import { RowUpdater } from './update-row.ts';

interface BoundUpdate {
  readonly chosen: TargetQuery;
  readonly assignments: BoundAssignments;
  /**
   * The row that the new values are computed from, as each row's turn comes. Undefined with FROM, where they are all
   * computed beforehand, in the join.
   */
  readonly old: RowSource | undefined;
  readonly override: ConflictAction | undefined;
}

export function emitUpdate(site: Site, statement: Update, inherited: ConflictAction | undefined): void {
  const target = findTarget(site, statement);
  const update = { ...bindUpdate(site, target, statement), override: inherited ?? statement.onConflict };
  site.results?.open(site.scope, target);
  if (target.relation.kind === 'view') updateView(site, target, target.relation, update);
  else updateTable(new TableAccess(site, target.relation), update);
}

function bindUpdate(site: Site, target: WriteTarget, statement: Update): Omit<BoundUpdate, 'override'> {
  if (statement.from.length === 0) {
    const old = rowSource(statement.target.alias?.text ?? target.relation.name, target.relation, target.columns);
    const assignments = bindAssignments(site, target, statement.assignments, withRow(site.scope, old));
    return { old, assignments, chosen: bindTargetQuery(statement, site.scope) };
  }
  const chosen = bindTargetQuery(statement, site.scope);
  const scope = { ...chosen.scope, allowsAggregates: true, allowsWindows: true };
  const assignments = bindAssignments(site, target, statement.assignments, scope);
  chosen.query.aggregates = scope.select?.aggregates;
  chosen.query.windows = scope.select?.windows;
  return { old: undefined, assignments, chosen };
}

function computeValues(generator: Generator, { values }: BoundAssignments, source: RowSource, row: Row): Register[] {
  generator.bindRow(source, row);
  return generator.values(values);
}

function updateTable(access: TableAccess, { chosen, assignments, old, override }: BoundUpdate): void {
  const { generator, results } = access.site;
  const updater = new RowUpdater(access, assignments, override);
  const count = (): void => results?.addToCount();
  if (!old) {
    visitJoinedRows(access, chosen, assignments.values, (key, fields, next) =>
      updater.emit(key, access.read(key), fields, next, count),
    );
    return;
  }
  visitRows(access, chosen, {
    allowsOnePass: (scanned) =>
      updater.isSelfContained && !results?.hasRows && !scanned.some((index) => updater.indexes.includes(index)),
    visit(key, next) {
      const row = access.read(key);
      updater.emit(key, row, computeValues(generator, assignments, old, row), next, count);
    },
  });
}

function updateView(site: Site, target: WriteTarget, view: View, update: BoundUpdate): void {
  const { generator, results } = site;
  const { chosen, assignments, old: source, override } = update;
  const triggers = new Triggers(site, target, { action: 'update', assigned: assignments.names, override });
  if (!triggers.any) throw viewError(view);
  visitViewRows(site, chosen, source ? [] : assignments.values, (old, fields, next) => {
    const assigned = source ? computeValues(generator, assignments, source, old) : fields;
    const values = target.columns.map(({ affinity }, column) =>
      withAffinity(generator, assigned[assignments.columns.indexOf(column)] ?? old(column), affinity),
    );
    const row: Row = (column) => (column === ROWID ? generator.constant(null) : values[column]);
    triggers.fire('before', { old, new: row }, next);
    results?.addToCount();
    results?.addRow(row);
  });
}
