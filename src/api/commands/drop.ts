import { SqliteError } from '../../error.ts';
import type { Drop } from '../../parser/syntax/schema.ts';
import type { Index, Relation, Table } from '../../planner/catalog/schema.ts';
import {
  type StoredSchema,
  type StoredTrigger,
  secondaryIndexes,
  setRootPage,
  tablesOf,
} from '../../planner/catalog/stored-schema.ts';
import { planImplicitDelete } from '../../planner/codegen/write/plan-write.ts';
import { checkDropIndex, checkDropRelation, checkDropTrigger } from '../../planner/commands/check-drop.ts';
import { unsupervised } from '../../planner/commands/command-context.ts';
import type { Btree } from '../../storage/btree/btree.ts';
import { deleteStatistics } from './analyze.ts';
import { type Command, noCommand } from './command-plan.ts';
import type { CommandHost } from './host.ts';
import { executePlan } from './nested-plans.ts';
import { isName, schemaTable, systemTable } from './system-table.ts';

export function drop(host: CommandHost, statement: Drop): Command {
  const everySchema = host.catalog.schemas;
  if (statement.type === 'trigger') {
    const trigger = checkDropTrigger(host, statement);
    return trigger ? { writes: [trigger.schema], run: () => dropTrigger(host, trigger) } : noCommand(everySchema);
  }
  if (statement.type === 'index') {
    const index = checkDropIndex(host, statement);
    return index ? { writes: [index.table.schema], run: () => dropIndex(host, index) } : noCommand(everySchema);
  }
  const relation = checkDropRelation(host, statement);
  return relation ? dropRelation(host, relation) : noCommand(everySchema);
}

function dropTrigger(host: CommandHost, trigger: StoredTrigger): void {
  const schema = host.catalog.stored(trigger.schema);
  schemaTable(host.schemas.beginChange(schema)).delete(
    (row) => row.type === 'trigger' && isName(row.name, trigger.name),
  );
  schema.removeTrigger(trigger);
}

function dropIndex(host: CommandHost, index: Index): void {
  refuseWhileReading(host);
  const schema = host.catalog.stored(index.table.schema);
  const btree = host.schemas.beginChange(schema);
  schemaTable(btree).delete((row) => row.type === 'index' && isName(row.name, index.name));
  deleteStatistics(btree, schema, index);
  schema.removeIndex(index);
  dropTrees(btree, schema, [index]);
}

function dropRelation(host: CommandHost, relation: Relation): Command {
  const schema = host.catalog.stored(relation.schema);
  const triggers = host.catalog.triggersOn(relation);
  // With foreign keys on, the rows are deleted first, so that their children's actions and checks take place.
  const deletion = relation.kind === 'table' ? planImplicitDelete(relation, unsupervised(host)) : undefined;
  const alsoUsed = deletion?.executable.databases.map((use) => host.catalog.schemas[use.database]) ?? [];
  return {
    writes: [schema, ...triggers.map((trigger) => trigger.schema), ...alsoUsed],
    run() {
      if (relation.kind === 'table') refuseWhileReading(host);
      if (deletion !== undefined) executePlan(host, deletion);
      for (const trigger of triggers) dropTrigger(host, trigger);
      const btree = host.schemas.beginChange(schema);
      schemaTable(btree).delete((row) => row.type !== 'trigger' && isName(row.tableName, relation.name));
      schema.removeRelation(relation);
      if (relation.kind === 'table') dropContents(btree, schema, relation);
    },
  };
}

function dropContents(btree: Btree, schema: StoredSchema, table: Table): void {
  deleteStatistics(btree, schema, table);
  if (table.autoincrement) systemTable(btree, schema, 'sqlite_sequence')?.delete(([name]) => name === table.name);
  dropTrees(btree, schema, [table, ...secondaryIndexes(table)]);
}

/** Another statement may have a cursor on the tree, or on one whose root is about to move. */
function refuseWhileReading({ session }: CommandHost): void {
  if (session.readingRuns <= 1) return;
  throw new SqliteError('SQLITE_LOCKED', undefined, { hint: 'finish or reset the queries that are under way first' });
}

/** Auto-vacuum fills each gap with the last root. Taking the largest first, that is never one of those to be dropped. */
function dropTrees(btree: Btree, schema: StoredSchema, trees: readonly (Table | Index)[]): void {
  for (const { rootPage } of trees.toSorted((a, b) => b.rootPage - a.rootPage)) {
    const movedFrom = btree.dropTree(rootPage);
    if (movedFrom === undefined) continue;
    schemaTable(btree).edit((row) => (row.rootPage === movedFrom ? { ...row, rootPage } : row));
    for (const tree of [...tablesOf(schema), ...schema.indexes.values()]) {
      if (tree.rootPage === movedFrom) setRootPage(tree, rootPage);
    }
  }
}
