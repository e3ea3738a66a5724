import type { ConflictAction } from '../../../parser/syntax/write.ts';
import type { Label, Register } from '../../../vm/instructions/operands.ts';
import { identityColumns } from '../../bind/expr.ts';
import { type Index, ROWID } from '../../catalog/schema.ts';
import type { BoundAssignments } from './assignments.ts';
import { RowDeleter } from './delete-row.ts';
import { ForeignKeys } from './foreign-keys.ts';
import { type Row, withAffinity } from './row.ts';
import { RowConstraints } from './row-constraints.ts';
import { noteManyChanges } from './site.ts';
import type { IndexEntry, RowKey, TableAccess } from './table-access.ts';
import { Triggers } from './triggers.ts';
import { checkUniqueness, mayReplace } from './uniqueness.ts';

/** Updates one row, for UPDATE or for an upsert. */
export class RowUpdater {
  /** The secondary indexes whose entries are written again. */
  readonly indexes: readonly Index[];
  private readonly access: TableAccess;
  private readonly assigned: readonly number[];
  private readonly override: ConflictAction | undefined;
  /** The assigned columns and the generated ones that follow from them. The rowid and its alias go together. */
  private readonly changed: ReadonlySet<number>;
  private readonly changesKey: boolean;
  private readonly mayReplace: boolean;
  /** The old row is deleted and a new one inserted, rather than changed where it is. */
  private readonly rewritesRow: boolean;
  private readonly triggers: Triggers;
  private readonly foreignKeys: ForeignKeys;

  constructor(access: TableAccess, { names, columns }: BoundAssignments, override: ConflictAction | undefined) {
    const { table, site, secondaryIndexes } = access;
    this.access = access;
    const target = { relation: table, columns: table.columns };
    this.assigned = columns;
    this.override = override;
    this.changed = changedColumns(access, this.assigned);
    this.changesKey = identityColumns(table).some((column) => this.changed.has(column));
    this.triggers = new Triggers(site, target, { action: 'update', assigned: names, override });
    this.foreignKeys = new ForeignKeys(access, this.changed);
    const affected = this.changesKey ? secondaryIndexes : secondaryIndexes.filter((index) => this.affects(index));
    this.mayReplace = mayReplace(table, { indexes: affected, checksKey: this.changesKey, override });
    this.rewritesRow =
      this.changesKey || this.foreignKeys.mayMeetOldRow || (this.mayReplace && new RowDeleter(access, true).hasEffects);
    this.indexes = this.rewritesRow ? secondaryIndexes : affected;
  }

  /** Whether updating a row touches no other row, and leaves this one in its place in the table. */
  get isSelfContained(): boolean {
    return !this.changesKey && !this.mayReplace && !this.triggers.any && !this.foreignKeys.any;
  }

  /** The table's cursor must be on the row, which `old` has read. `assigned` holds the values of the SET clause. */
  emit(key: RowKey, old: Row, assigned: readonly Register[], skipRow: Label, count?: () => void): void {
    const { access, triggers, foreignKeys, override, indexes } = this;
    const constraints = new RowConstraints(access, { override, skipRow }, this.changed);
    const overlay = this.convertAssigned(assigned);
    let current = old;
    if (triggers.any) noteManyChanges(access.site);
    if (triggers.anyBefore) {
      triggers.fire('before', { old, new: constraints.preview(overlay(old)) }, skipRow);
      access.seek(key, skipRow);
      current = access.read(key);
    }
    const row = constraints.check(overlay(current));
    const request = { override, skipRow, row, indexes, checksKey: this.changesKey, oldKey: key };
    const entries = checkUniqueness(access, constraints, request);
    if (this.mayReplace || this.changesKey) access.seek(key, skipRow);
    if (this.mayReplace && this.rewritesRow) current = access.read(key);
    foreignKeys.countRemoval(old);
    this.write(
      row,
      indexes.map((index) => access.entryOf(index, current)),
    );
    access.insertEntries(entries);
    access.noteChange('update', access.keyOf(row));
    foreignKeys.runActions({ old, new: row });
    count?.();
    access.site.results?.addRow(row);
    triggers.fire('after', { old, new: row }, skipRow);
  }

  /** Returns a function that lays the new values over a row. */
  private convertAssigned(assigned: readonly Register[]): (base: Row) => Row {
    const { table, site } = this.access;
    const values = new Map<number, Register>();
    for (const [i, column] of this.assigned.entries()) {
      if (column !== ROWID) {
        values.set(column, withAffinity(site.generator, assigned[i], table.columns[column].affinity));
        continue;
      }
      const target = site.generator.register();
      site.generator.emit({ op: 'MustBeInteger', value: assigned[i], target });
      values.set(ROWID, target).set(table.rowidAlias ?? ROWID, target);
    }
    return (base) => (column) => values.get(column) ?? base(column);
  }

  private write(row: Row, oldEntries: readonly IndexEntry[]): void {
    const { access, foreignKeys, rewritesRow } = this;
    if (!rewritesRow && foreignKeys.isCheckedAtOnce) {
      foreignKeys.countAddition(row);
      // The row goes first: if it is too long, nothing has changed.
      access.updateColumns(row, this.changed);
      access.deleteEntries(oldEntries);
      return;
    }
    access.site.generator.needsStatementJournal();
    access.deleteEntries(oldEntries);
    if (rewritesRow) access.deleteCurrent();
    foreignKeys.countAddition(row);
    if (rewritesRow) access.insertRow(row);
    else access.updateColumns(row, this.changed);
  }

  private affects({ columns, where }: Index): boolean {
    const { expressions } = this.access;
    const read = columns.flatMap(({ column, expression }) =>
      expression ? expressions.columnsRead(expression, 'index expressions') : (column ?? ROWID),
    );
    if (where) read.push(...expressions.columnsRead(where, 'partial index WHERE clauses'));
    return read.some((column) => this.changed.has(column));
  }
}

function changedColumns({ table, expressions }: TableAccess, assigned: readonly number[]): Set<number> {
  const changed = new Set(assigned);
  if (changed.has(ROWID)) changed.add(table.rowidAlias ?? ROWID);
  for (const column of expressions.generationOrder(table.columns.keys())) {
    const { generated } = table.columns[column];
    const inputs = generated ? expressions.columnsRead(generated.expression, 'generated columns') : [];
    if (inputs.some((input) => changed.has(input))) changed.add(column);
  }
  return changed;
}
