import type { Label } from '../../../vm/instructions/operands.ts';
import type { EntryBatch } from './entry-batch.ts';
import { ForeignKeys } from './foreign-keys.ts';
import type { RowKey, TableAccess } from './table-access.ts';
import { Triggers } from './triggers.ts';

/** Deletes one row, for DELETE or to make way for a REPLACE. */
export class RowDeleter {
  private readonly access: TableAccess;
  private readonly isReplacing: boolean;
  private readonly triggers: Triggers;
  private readonly foreignKeys: ForeignKeys;

  constructor(access: TableAccess, isReplacing: boolean) {
    const override = isReplacing ? 'replace' : undefined;
    this.access = access;
    const target = { relation: access.table, columns: access.table.columns };
    this.isReplacing = isReplacing;
    this.triggers = new Triggers(access.site, target, { action: 'delete', override, isReplacing });
    this.foreignKeys = new ForeignKeys(access);
  }

  get firesTriggers(): boolean {
    return this.triggers.any;
  }

  /** Whether a deletion reads or changes more than its own row. */
  get hasEffects(): boolean {
    return this.triggers.any || this.foreignKeys.any;
  }

  /** The table's cursor must be on the row. */
  emit(key: RowKey, done: Label, batch?: EntryBatch): void {
    const { access, triggers, foreignKeys } = this;
    const { site } = access;
    const old = access.read(key);
    let current = old;
    if (triggers.anyBefore) {
      triggers.fire('before', { old }, done);
      access.seek(key, done);
      current = access.read(key);
    }
    foreignKeys.countRemoval(old);
    const entries = access.secondaryIndexes.map((index) => access.entryOf(index, current));
    if (batch) batch.add(entries);
    else access.deleteEntries(entries);
    access.deleteCurrent();
    if (!this.isReplacing) access.noteChange('delete', key);
    foreignKeys.runActions({ old });
    if (!this.isReplacing) site.results?.addRow(old);
    triggers.fire('after', { old }, done);
  }
}
