import { indexKey } from '../../planner/bind/traits.ts';
import type { Table } from '../../planner/catalog/schema.ts';
import { TableCursor } from '../../storage/btree/table-cursor.ts';
import type { Value } from '../../storage/value/value.ts';
import type { CommandHost } from './host.ts';
import { withCursor } from './system-table.ts';

/** Rewrites each record without a column that has been dropped. `table` is the table as it was. */
export function removeField(host: CommandHost, table: Table, position: number): void {
  const { field } = table.columns[position];
  if (field < 0) return;
  const { btree } = host.session.databases[table.schema.database];
  const { clusteredKey, rootPage } = table;
  const fallbacks: Value[] = [];
  for (const column of table.columns) if (column.field >= 0) fallbacks[column.field] = column.fallback;
  const tree = clusteredKey ? btree.indexCursor(rootPage, indexKey(clusteredKey, host)) : btree.tableCursor(rootPage);
  withCursor(tree, (cursor) => {
    for (let more = cursor.first(); more; more = cursor.next()) {
      host.session.watchdog.charge(fallbacks.length);
      const values = fallbacks.slice();
      cursor.readFields(values, values.length);
      values.splice(field, 1);
      if (cursor instanceof TableCursor) cursor.insert(cursor.rowid, values);
      else cursor.insert(values);
    }
  });
}
