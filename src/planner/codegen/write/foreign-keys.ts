// Foreign keys are enforced by counting orphans: each change adds those that it makes and takes off those that it
// mends, and the count must be zero at the end of the statement or, for a deferred key, of the transaction.
import { sqlError } from '../../../error.ts';
import { sameName } from '../../../names.ts';
import type { Label } from '../../../vm/instructions/operands.ts';
import { authorize } from '../../bind/authorize.ts';
import { columnOf, emptySelect, identityColumns } from '../../bind/expr.ts';
import { tableSource } from '../../bind/relation.ts';
import { rowSource } from '../../bind/scope.ts';
import { compareExprs, requireCollation } from '../../bind/traits.ts';
import { type ForeignKey, ROWID, type Table } from '../../catalog/schema.ts';
import { emitAction } from './foreign-key-action.ts';
import {
  findParent,
  findParentKey,
  jumpIfKeyHasNull,
  jumpIfParentExists,
  mismatchError,
  type ParentKey,
} from './parent-key.ts';
import { type Row, withAffinity } from './row.ts';
import { noteManyChanges, type Site } from './site.ts';
import type { ChangedRows } from './subprogram.ts';
import type { RowKey, TableAccess } from './table-access.ts';

/** The foreign keys that a change to one table concerns. */
export class ForeignKeys {
  private readonly site: Site;
  private readonly access: TableAccess;
  /** Those by which its rows are children. */
  private readonly own: readonly ForeignKey[] = [];
  /** Those by which its rows are parents. */
  private readonly references: readonly ForeignKey[] = [];

  /** An UPDATE gives the columns that it changes. */
  constructor(access: TableAccess, changed?: ReadonlySet<number>) {
    const { site, table } = access;
    const { catalog, settings } = site.statement.context;
    this.site = site;
    this.access = access;
    if (!settings.foreignKeys) return;
    this.own = table.foreignKeys;
    this.references = catalog.referencesTo(table);
    if (!changed) return;
    const changesChildKey = (key: ForeignKey): boolean => key.childColumns.some((column) => changed.has(column));
    this.references = this.references.filter((key) => changesParentKey(key, table, changed));
    const any = this.references.length > 0 || this.own.some(changesChildKey);
    this.own = any ? this.own.filter((key) => changesChildKey(key) || isSelfReference(key)) : [];
  }

  get any(): boolean {
    return this.own.length > 0 || this.references.length > 0;
  }

  /** Whether a change to one row can be judged before it is made: by looking up parents in other tables, and no more. */
  get isCheckedAtOnce(): boolean {
    return this.references.length === 0 && !this.own.some((key) => key.deferred || isSelfReference(key));
  }

  /** Whether an UPDATE's checks or actions could come upon the old row, which must then be out of the way. */
  get mayMeetOldRow(): boolean {
    return this.own.some(isSelfReference) || this.references.some(({ onUpdate }) => onUpdate !== 'no action');
  }

  /** Comes while the row is still in the table. */
  countRemoval(old: Row): void {
    if (!this.any) return;
    if (!this.isCheckedAtOnce) noteManyChanges(this.site);
    for (const key of this.own) this.countAsChild(key, old, -1);
    this.refuseMismatches();
    for (const key of this.parentKeys(this.references)) this.countChildren(key, old, 1);
  }

  /** Comes before the row is in the table. A lone change that makes an orphan fails here, with nothing to undo. */
  countAddition(row: Row): void {
    const { statement, generator, results } = this.site;
    const mayBeMended = (key: ForeignKey): boolean => key.deferred || statement.changesManyRows;
    // The immediate keys go first, so that a failure leaves the deferred count as it was.
    for (const key of this.own) if (!mayBeMended(key)) this.countAsChild(key, row, 1);
    if (!this.own.every(mayBeMended)) generator.emit({ op: 'CheckOrphans' });
    for (const key of this.own) if (mayBeMended(key)) this.countAsChild(key, row, 1);
    if (results?.hasRows && this.any) this.refuseMismatches();
    for (const key of this.parentKeys(this.references.filter(mayBeMended))) this.countChildren(key, row, -1);
    if (!statement.context.settings.deferForeignKeys) return;
    for (const reference of this.references) {
      const key = mayBeMended(reference) ? undefined : findParentKey(reference, this.access.table);
      if (key) this.countChildren(key, row, -1);
    }
  }

  /** Comes after the row has been deleted or updated. */
  runActions(rows: ChangedRows): void {
    for (const key of this.parentKeys(this.references)) emitAction(this.site, key, rows);
  }

  /** SQLite looks at every reference to the table, whether or not the change concerns it, and reports the oldest. */
  private refuseMismatches(): void {
    const { catalog, settings } = this.site.statement.context;
    if (settings.foreignKeys) this.parentKeys(catalog.referencesTo(this.access.table).toReversed());
  }

  private parentKeys(references: readonly ForeignKey[]): ParentKey[] {
    return references.flatMap((foreignKey) => {
      const key = findParentKey(foreignKey, this.access.table);
      if (!key && !this.site.isDropping) throw mismatchError(foreignKey);
      return key ?? [];
    });
  }

  private countAsChild(foreignKey: ForeignKey, row: Row, change: 1 | -1): void {
    const { generator, statement, isDropping } = this.site;
    const parent = findParent(foreignKey, statement.context);
    const key = parent?.kind === 'table' ? findParentKey(foreignKey, parent) : undefined;
    if (!key && !isDropping) throw parent ? mismatchError(foreignKey) : missingParentError(foreignKey);
    if (parent && !key) return;
    const { deferred } = foreignKey;
    const done = generator.label();
    if (change < 0) generator.emit({ op: 'JumpIfNoOrphans', deferred, to: done });
    jumpIfKeyHasNull(generator, foreignKey, row, done);
    if (key && this.mayRead(key)) {
      if (change > 0 && key.parent === foreignKey.child) this.jumpIfOwnParent(key, row, done);
      jumpIfParentExists(generator, key, row, done);
    }
    generator.emit({ op: 'CountOrphan', deferred, change });
    generator.place(done);
  }

  /** A parent key that the authorizer hides reads as NULL, and so matches nothing. */
  private mayRead({ parent, pairs }: ParentKey): boolean {
    const { name, columns, schema } = parent;
    return pairs.every((pair) =>
      authorize(this.site.scope, 'SQLITE_READ', name, columns[pair.parent].name, schema.name),
    );
  }

  private jumpIfOwnParent({ index, pairs }: ParentKey, row: Row, to: Label): void {
    const { generator, statement } = this.site;
    const field = { collation: requireCollation(statement.context, undefined), descending: false };
    const left = pairs.map(({ child }) => withAffinity(generator, row(child), index ? 'none' : 'integer'));
    const right = pairs.map(({ parent }) => row(parent));
    generator.emit({ op: 'JumpIfSameKey', left, right, key: pairs.map(() => field), to });
  }

  private countChildren({ foreignKey, parent, pairs }: ParentKey, row: Row, change: 1 | -1): void {
    const { generator, scope } = this.site;
    const { child, deferred } = foreignKey;
    const parentRow = rowSource(parent.name, parent, parent.columns);
    const source = tableSource(child, child.name, scope);
    const skipsItself = child === parent && change > 0;
    const query = emptySelect();
    query.from = [{ source, type: 'inner', on: [] }];
    query.where = pairs.map((pair) =>
      compareExprs('=', columnOf(parentRow, pair.parent), columnOf(source, pair.child), scope),
    );
    if (skipsItself) query.outputs = identityColumns(child).map((column) => columnOf(source, column));
    const done = generator.label();
    if (change < 0) generator.emit({ op: 'JumpIfNoOrphans', deferred, to: done });
    generator.bindRow(parentRow, row);
    const count = (childKey: RowKey): void =>
      generator.block((next) => {
        if (skipsItself) this.access.jumpIfSameRow(childKey, this.access.keyOf(row), next);
        generator.emit({ op: 'CountOrphan', deferred, change });
      });
    // Actions and triggers may change the children, so no hash table of them may be kept from one row to the next.
    const { changing } = generator;
    generator.changing = child;
    generator.query(query, count);
    generator.changing = changing;
    generator.place(done);
  }
}

function isSelfReference({ child, parentName }: ForeignKey): boolean {
  return sameName(child.name, parentName);
}

function changesParentKey({ parentColumns }: ForeignKey, parent: Table, changed: ReadonlySet<number>): boolean {
  return [...changed].some((column) => {
    if (column === ROWID) return false;
    const { name, primaryKeyPosition } = parent.columns[column];
    return parentColumns ? parentColumns.some((other) => sameName(other, name)) : primaryKeyPosition > 0;
  });
}

function missingParentError({ child, parentName }: ForeignKey): Error {
  return sqlError(`no such table: ${child.schema.name}.${parentName}`, {
    hint: `a foreign key of ${child.name} refers to it`,
  });
}
