import type { ForeignKey, Table } from '../../catalog/schema.ts';
import type { PlannerContext } from '../../context.ts';
import type { Plan } from '../../plan.ts';
import {
  findParent,
  findParentKey,
  jumpIfKeyHasNull,
  jumpIfParentExists,
  mismatchError,
  type ParentKey,
} from './parent-key.ts';
import { statementSite } from './plan-write.ts';
import { emitAppendices } from './site.ts';
import { TableAccess } from './table-access.ts';

const COLUMNS = ['table', 'rowid', 'parent', 'fkid'].map((label) => ({ label, declaredType: null, origin: undefined }));

/** `PRAGMA foreign_key_check`: a row for each key of each orphan in the table. */
export function planForeignKeyCheck(table: Table, context: PlannerContext): Plan {
  const site = statementSite(context, true);
  const { generator } = site;
  const parentKeys = table.foreignKeys.map((foreignKey) => parentKeyOf(foreignKey, context));
  generator.useSchema(table.schema, false);
  if (parentKeys.length === 0) return generator.plan(COLUMNS, { countsChanges: false });
  new TableAccess(site, table).forEachRow((row, key) => {
    const rowid = table.clusteredKey ? generator.constant(null) : key[0];
    for (const [id, foreignKey] of table.foreignKeys.entries()) {
      const done = generator.label();
      const parentKey = parentKeys[id];
      jumpIfKeyHasNull(generator, foreignKey, row, done);
      if (parentKey) jumpIfParentExists(generator, parentKey, row, done);
      const values = [generator.constant(table.name), rowid, generator.constant(foreignKey.parentName)];
      generator.emit({ op: 'ResultRow', values: [...values, generator.constant(id)] });
      generator.place(done);
    }
  });
  emitAppendices(site);
  return generator.plan(COLUMNS, { countsChanges: false });
}

/** Undefined where the parent table is missing, which makes every child an orphan. */
function parentKeyOf(foreignKey: ForeignKey, context: PlannerContext): ParentKey | undefined {
  const parent = findParent(foreignKey, context);
  const key = parent?.kind === 'table' ? findParentKey(foreignKey, parent) : undefined;
  if (parent && !key) throw mismatchError(foreignKey);
  return key;
}
