import { sqlError } from '../../error.ts';
import { sameName } from '../../names.ts';
import type { QualifiedName } from '../../parser/syntax/name.ts';
import type { Reindex } from '../../parser/syntax/statement.ts';
import { type Index, ROWID } from '../../planner/catalog/schema.ts';
import { planIndexFill } from '../../planner/codegen/write/index-fill.ts';
import { isAuthorized, namedSchema, unsupervised } from '../../planner/commands/command-context.ts';
import type { Command } from './command-plan.ts';
import type { CommandHost } from './host.ts';
import { executePlan } from './nested-plans.ts';

export function reindex(host: CommandHost, { target }: Reindex): Command {
  const indexes = chooseIndexes(host, target).filter(({ name, table }) =>
    isAuthorized(host, 'SQLITE_REINDEX', name, null, table.schema),
  );
  const plans = indexes.map((index) => planIndexFill(index, unsupervised(host)));
  return {
    reads: host.catalog.schemas,
    writes: indexes.map((index) => index.table.schema),
    run() {
      for (const plan of plans) executePlan(host, plan);
    },
  };
}

/** A lone name is a collation before it is a table or an index. EXPRESSIONS adds every index on an expression. */
function chooseIndexes(host: CommandHost, target: QualifiedName | undefined): readonly Index[] {
  const all = host.catalog.schemas.flatMap((schema) => [...schema.indexes.values()]);
  if (target === undefined) return all;
  const name = target.name.text;
  const schemaName = target.schema && namedSchema(host, target.schema).name;
  const isCollation = schemaName === undefined && host.findCollation(name) !== undefined;
  const meansExpressions = schemaName === undefined && sameName(name, 'expressions');
  const relation = host.catalog.findStoredRelation(name, schemaName);
  const named = host.catalog.findIndex(name, schemaName);
  if (!isCollation && !meansExpressions && relation === undefined && named === undefined) {
    throw sqlError('unable to identify the object to be reindexed', { offset: target.name.start });
  }
  return all.filter(
    (index) =>
      (isCollation ? usesCollation(index, name) : relation ? index.table === relation : index === named) ||
      (meansExpressions && isOnExpression(index)),
  );
}

function usesCollation(index: Index, name: string): boolean {
  return index.columns.some(({ column, collation }) => column !== ROWID && sameName(collation, name));
}

function isOnExpression({ columns, table }: Index): boolean {
  return columns.some(({ column }) => column === undefined || table.columns[column]?.generated?.stored === false);
}
