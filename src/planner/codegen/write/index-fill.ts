import type { Index } from '../../catalog/schema.ts';
import type { PlannerContext } from '../../context.ts';
import type { Plan } from '../../plan.ts';
import { statementSite } from './plan-write.ts';
import type { Row } from './row.ts';
import { emitAppendices } from './site.ts';
import { type IndexEntry, TableAccess } from './table-access.ts';
import { uniqueViolation } from './uniqueness.ts';

/** Builds an index from its table, for CREATE INDEX and REINDEX. The table's own tree can be rebuilt too. */
export function planIndexFill(index: Index, context: PlannerContext): Plan {
  const { table } = index;
  const site = statementSite(context, true);
  const { generator } = site;
  const access = new TableAccess(site, table);
  generator.useSchema(table.schema, true);
  generator.needsStatementJournal();
  const cursor = access.indexCursor(index);
  const isClustered = index === table.clusteredKey;
  const width = Math.max(index.columns.length, ...(isClustered ? table.columns.map(({ field }) => field + 1) : []));
  const entryOf = (row: Row): IndexEntry =>
    isClustered ? { index, fields: access.recordOf(row), belongs: undefined } : access.entryOf(index, row);
  // Rows come in rowid order and the sorter keeps the order of ties, so it need not compare rowids.
  const sortKey = table.clusteredKey ? cursor.key : cursor.key.slice(0, index.keyCount);
  const entries = generator.cursor({ kind: 'sorter', name: index.name, key: sortKey, width, fills: cursor });
  generator.emit({ op: 'Open', cursor: entries });
  access.forEachRow((row) => {
    const next = generator.label();
    const entry = entryOf(row);
    access.skipUnlessBelongs(entry, next);
    generator.emit({ op: 'AddRow', cursor: entries, values: entry.fields });
    generator.place(next);
  });
  const unique = index.unique && { fields: index.keyCount, ...uniqueViolation(table, index) };
  generator.emit({ op: 'ClearTree', cursor, count: undefined });
  generator.emit({ op: 'FillIndex', cursor, entries, unique });
  emitAppendices(site);
  return generator.plan([], { countsChanges: false });
}
