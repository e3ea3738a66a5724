import type { QualifiedName } from '../../parser/syntax/name.ts';
import type { Analyze } from '../../parser/syntax/statement.ts';
import { indexKey } from '../../planner/bind/traits.ts';
import type { Index, Schema, Table } from '../../planner/catalog/schema.ts';
import { isReservedName, type StoredSchema, TEMP, tablesOf } from '../../planner/catalog/stored-schema.ts';
import { isAuthorized, namedSchema, requireRelation } from '../../planner/commands/command-context.ts';
import type { Btree } from '../../storage/btree/btree.ts';
import { compareValues } from '../../storage/value/compare.ts';
import type { Value } from '../../storage/value/value.ts';
import type { Command } from './command-plan.ts';
import { addTableFromText } from './create.ts';
import type { CommandHost } from './host.ts';
import { isName, systemTable, withCursor } from './system-table.ts';

/** Only the first is written. Rows that SQLite left in the others would be stale, so they go with its rows. */
const STATISTICS_TABLES = ['sqlite_stat1', 'sqlite_stat3', 'sqlite_stat4'];

/** Some tables and indexes of one schema. */
interface Analysis {
  readonly schema: StoredSchema;
  readonly subjects: readonly (Table | Index)[];
  readonly isWholeSchema: boolean;
}

export function analyze(host: CommandHost, { target }: Analyze): Command {
  const analyses = chooseSubjects(host, target).map((analysis) => ({
    ...analysis,
    subjects: analysis.subjects.filter((subject) => {
      const { name, schema } = tableOf(subject);
      return !isReservedName(name) && isAuthorized(host, 'SQLITE_ANALYZE', name, null, schema);
    }),
  }));
  return {
    writes: analyses.map(({ schema }) => schema),
    run() {
      for (const analysis of analyses) gatherStatistics(host, analysis, host.preferences.analysisLimit);
    },
  };
}

function tableOf(subject: Table | Index): Table {
  return 'kind' in subject ? subject : subject.table;
}

function chooseSubjects(host: CommandHost, target: QualifiedName | undefined): Analysis[] {
  const { catalog } = host;
  const whole = (schema: StoredSchema): Analysis => ({ schema, subjects: tablesOf(schema), isWholeSchema: true });
  if (target === undefined) return catalog.schemas.filter((schema) => schema.database !== TEMP).map(whole);
  const asSchema = target.schema === undefined ? catalog.findSchema(target.name.text) : undefined;
  if (asSchema !== undefined) return [whole(asSchema)];
  const schemaName = target.schema && namedSchema(host, target.schema).name;
  const index = catalog.findIndex(target.name.text, schemaName);
  const relation = index?.table ?? requireRelation(host, target, schemaName);
  const subjects = relation.kind === 'table' ? [index ?? relation] : [];
  return [{ schema: catalog.stored(relation.schema), subjects, isWholeSchema: false }];
}

/** The primary key of a table WITHOUT ROWID goes by its table's name. */
function statisticsName(index: Index): string {
  return index === index.table.clusteredKey ? index.table.name : index.name;
}

/** Deletes the rows about one table or index, or all of them. */
export function deleteStatistics(btree: Btree, schema: Schema, subject?: Table | Index): void {
  for (const name of STATISTICS_TABLES) {
    systemTable(btree, schema, name)?.delete(
      ([table, index]) =>
        subject === undefined ||
        ('kind' in subject ? isName(table, subject.name) : isName(index, statisticsName(subject))),
    );
  }
}

/** `limit` is the most entries to read in each index, or 0. */
export function gatherStatistics(
  host: CommandHost,
  { schema, subjects, isWholeSchema }: Analysis,
  limit: number,
): void {
  const btree = host.schemas.writableTrees(schema);
  if (!schema.relations.has('sqlite_stat1')) {
    addTableFromText(host.schemas.beginChange(schema), schema, 'CREATE TABLE sqlite_stat1(tbl,idx,stat)');
  }
  for (const subject of isWholeSchema ? [undefined] : subjects) deleteStatistics(btree, schema, subject);
  const statistics = systemTable(btree, schema, 'sqlite_stat1');
  for (const subject of subjects) for (const row of measure(host, btree, subject, limit)) statistics?.insert(row);
  host.schemas.loadStatistics(schema, btree);
  host.expirePrograms();
}

function* measure(host: CommandHost, btree: Btree, subject: Table | Index, limit: number): Iterable<Value[]> {
  const table = tableOf(subject);
  const indexes = 'kind' in subject ? subject.indexes : [subject];
  const rowCount = btree.countEntries(table.rootPage);
  if (rowCount === 0) return;
  for (const index of indexes) {
    const entries = index.where === undefined ? rowCount : btree.countEntries(index.rootPage);
    yield [table.name, statisticsName(index), [entries, ...meanRepeats(host, btree, index, limit)].join(' ')];
  }
  if (subject === table && indexes.every((index) => index.where !== undefined)) yield [table.name, null, `${rowCount}`];
}

/** How many entries share a value of the first column, of the first two, and so on. */
function meanRepeats(host: CommandHost, btree: Btree, index: Index, limit: number): number[] {
  const key = indexKey(index, host);
  const distinct = index.columns.slice(0, index.keyCount).map(() => 0);
  let entries = 0;
  withCursor(btree.indexCursor(index.rootPage, key), (cursor) => {
    let [previous, current]: Value[][] = [[], []];
    for (let more = cursor.first(); more && (limit === 0 || entries < limit); more = cursor.next(), entries++) {
      host.session.watchdog.charge(distinct.length);
      cursor.readFields(current, distinct.length);
      let field = 0;
      while (
        entries > 0 &&
        field < distinct.length &&
        compareValues(current[field], previous[field], key[field].collation) === 0
      )
        field++;
      for (; field < distinct.length; field++) distinct[field]++;
      [previous, current] = [current, previous];
    }
  });
  // A key that is within a tenth of being unique counts as unique.
  return distinct.map((count) => (count === 0 ? 0 : entries * 10 <= count * 11 ? 1 : Math.ceil(entries / count)));
}
