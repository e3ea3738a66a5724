// The checks that a DROP statement passes when it is prepared. Each gives undefined where there is nothing to do.
import { sqlError } from '../../error.ts';
import type { Drop } from '../../parser/syntax/schema.ts';
import { relationWord } from '../catalog/load-schema.ts';
import type { Index, Relation, Schema } from '../catalog/schema.ts';
import { isReservedName, type StoredTrigger, schemaTableName, TEMP } from '../catalog/stored-schema.ts';
import { type CommandContext, isAuthorized, isEponymous, noSuchObject } from './command-context.ts';

/** The internal tables that are the user's to drop. */
const DROPPABLE = /^sqlite_(stat|parameters)/i;

function missing(context: CommandContext, { type, name, schema, ifExists }: Drop): undefined {
  if (!ifExists) throw noSuchObject(context, type, name, schema?.text);
  return undefined;
}

function mayDrop(context: CommandContext, type: string, name: string, table: string | null, schema: Schema): boolean {
  const action = `SQLITE_DROP_${schema.database === TEMP && type !== 'VTABLE' ? 'TEMP_' : ''}${type}`;
  return (
    isAuthorized(context, 'SQLITE_DELETE', schemaTableName(schema), null, schema) &&
    isAuthorized(context, action, name, table, schema)
  );
}

export function checkDropRelation(context: CommandContext, statement: Drop): Relation | undefined {
  const relation = context.catalog.findRelation(statement.name.text, statement.schema?.text);
  if (relation === undefined) return missing(context, statement);
  const { name, schema } = relation;
  // Only its module knows which other tables hold a virtual table's data.
  if (relation.kind === 'virtual') relation.requireModule();
  const isAllowed =
    relation.kind === 'virtual'
      ? mayDrop(context, 'VTABLE', name, relation.moduleName, schema)
      : mayDrop(context, statement.type.toUpperCase(), name, null, schema);
  if (!isAllowed || !isAuthorized(context, 'SQLITE_DELETE', name, null, schema)) return undefined;
  if ((isReservedName(name) && !DROPPABLE.test(name)) || isEponymous(context, relation)) {
    throw sqlError(`table ${name} may not be dropped`);
  }
  const type = relationWord(relation);
  if (type !== statement.type) throw sqlError(`use DROP ${type.toUpperCase()} to delete ${type} ${name}`);
  return relation;
}

export function checkDropIndex(context: CommandContext, statement: Drop): Index | undefined {
  const index = context.catalog.findIndex(statement.name.text, statement.schema?.text);
  if (index === undefined) return missing(context, statement);
  if (index.origin !== 'c') throw sqlError('index associated with UNIQUE or PRIMARY KEY constraint cannot be dropped');
  return mayDrop(context, 'INDEX', index.name, index.table.name, index.table.schema) ? index : undefined;
}

export function checkDropTrigger(context: CommandContext, statement: Drop): StoredTrigger | undefined {
  const trigger = context.catalog.findTrigger(statement.name.text, statement.schema?.text);
  if (trigger === undefined) return missing(context, statement);
  return mayDrop(context, 'TRIGGER', trigger.name, trigger.tableName, trigger.schema) ? trigger : undefined;
}
