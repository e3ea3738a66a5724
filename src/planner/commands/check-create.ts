// The checks that a CREATE statement passes when it is prepared.
import { sqlError } from '../../error.ts';
import { foldCase, sameName } from '../../names.ts';
import type { Name } from '../../parser/syntax/name.ts';
import type * as Syntax from '../../parser/syntax/schema.ts';
import { type Visitor, walkExpression, walkSelect, walkWrite } from '../../parser/syntax/walk.ts';
import type { Write } from '../../parser/syntax/write.ts';
import { buildIndex } from '../catalog/build-index.ts';
import { buildTable, spellName } from '../catalog/build-table.ts';
import { relationWord } from '../catalog/load-schema.ts';
import type { Relation } from '../catalog/schema.ts';
import { isReservedName, type StoredSchema, schemaTableName, TEMP } from '../catalog/stored-schema.ts';
import {
  type CommandContext,
  isAuthorized,
  namedSchema,
  refuseReservedName,
  requireRelation,
} from './command-context.ts';
import { definitionChecks } from './definition-checks.ts';

type CreateRelation = Syntax.CreateTable | Syntax.CreateTableAs | Syntax.CreateView | Syntax.CreateVirtualTable;

/** Where the object goes, and whether to make it: IF NOT EXISTS or the authorizer may leave nothing to do. */
interface Placement {
  readonly schema: StoredSchema;
  readonly isNeeded: boolean;
}

function mayInsertDefinition(context: CommandContext, schema: StoredSchema): boolean {
  return isAuthorized(context, 'SQLITE_INSERT', schemaTableName(schema), null, schema);
}

function createAction(type: 'TABLE' | 'VIEW' | 'INDEX' | 'TRIGGER', schema: StoredSchema): string {
  return `SQLITE_CREATE_${schema.database === TEMP ? 'TEMP_' : ''}${type}`;
}

export function checkCreateRelation(context: CommandContext, statement: CreateRelation): Placement {
  const { name } = statement;
  const isTemporary = statement.kind !== 'createVirtualTable' && statement.temporary;
  const named = namedSchema(context, statement.schema);
  if (isTemporary && statement.schema !== undefined && named.database !== TEMP) {
    throw sqlError('temporary table name must be unqualified', { offset: statement.schema.start });
  }
  const schema = isTemporary ? context.catalog.schemas[TEMP] : named;
  refuseReservedName(context, name);
  if (!mayInsertDefinition(context, schema) || !mayCreateRelation(context, statement, schema)) {
    return { schema, isNeeded: false };
  }
  const existing = context.catalog.findStoredRelation(name.text, schema.name);
  if (existing !== undefined && statement.ifNotExists) return { schema, isNeeded: false };
  if (existing !== undefined) {
    throw sqlError(`${relationWord(existing)} ${spellName(name)} already exists`, { offset: name.start });
  }
  if (schema.indexes.has(foldCase(name.text))) {
    throw sqlError(`there is already an index named ${name.text}`, { offset: name.start });
  }
  if (statement.kind === 'createTable') buildTable(statement, schema, definitionChecks(context));
  if (statement.kind === 'createView') {
    walkSelect(statement.select, confinement(schema, `view ${spellName(name)}`));
  }
  return { schema, isNeeded: true };
}

function mayCreateRelation(context: CommandContext, statement: CreateRelation, schema: StoredSchema): boolean {
  const name = statement.name.text;
  if (statement.kind === 'createVirtualTable') {
    return isAuthorized(context, 'SQLITE_CREATE_VTABLE', name, statement.module.text, schema);
  }
  return isAuthorized(
    context,
    createAction(statement.kind === 'createView' ? 'VIEW' : 'TABLE', schema),
    name,
    null,
    schema,
  );
}

/** An index or trigger with no schema in its name goes where its table is, if that is temp, and otherwise in main. */
function schemaBeside(context: CommandContext, named: Name | undefined, table: Relation | undefined): StoredSchema {
  if (named === undefined && table?.schema.database === TEMP) return context.catalog.schemas[TEMP];
  return namedSchema(context, named);
}

export function checkCreateIndex(context: CommandContext, statement: Syntax.CreateIndex): Placement {
  const { catalog } = context;
  const { name } = statement;
  const schema = schemaBeside(context, statement.schema, catalog.findStoredRelation(statement.table.text));
  const isTemporary = schema.database === TEMP;
  const table = requireRelation(
    context,
    { name: statement.table, schema: undefined },
    isTemporary ? undefined : schema.name,
  );
  if (isTemporary && table.schema !== schema) {
    throw sqlError(`cannot create a TEMP index on non-TEMP table "${table.name}"`);
  }
  if (isReservedName(table.name)) throw sqlError(`table ${table.name} may not be indexed`);
  if (table.kind !== 'table')
    throw sqlError(`${table.kind === 'view' ? 'views' : 'virtual tables'} may not be indexed`);
  refuseReservedName(context, name);
  if (catalog.findStoredRelation(name.text, schema.name) !== undefined) {
    throw sqlError(`there is already a table named ${name.text}`, { offset: name.start });
  }
  if (schema.indexes.has(foldCase(name.text))) {
    if (statement.ifNotExists) return { schema, isNeeded: false };
    throw sqlError(`index ${name.text} already exists`, { offset: name.start });
  }
  const isNeeded =
    mayInsertDefinition(context, schema) &&
    isAuthorized(context, createAction('INDEX', schema), name.text, table.name, schema);
  if (isNeeded) buildIndex(statement, table, schema, definitionChecks(context));
  return { schema, isNeeded: isNeeded && isAuthorized(context, 'SQLITE_REINDEX', name.text, null, schema) };
}

export function checkCreateTrigger(context: CommandContext, statement: Syntax.CreateTrigger): Placement {
  const { name, table: target } = statement;
  if (statement.temporary && statement.schema !== undefined) {
    throw sqlError('temporary trigger may not have qualified name', { offset: statement.schema.start });
  }
  const schema = statement.temporary
    ? context.catalog.schemas[TEMP]
    : schemaBeside(
        context,
        statement.schema,
        context.catalog.findStoredRelation(target.name.text, target.schema?.text),
      );
  const isTemporary = schema.database === TEMP;
  refuseOtherSchema(schema, target.schema, `trigger ${spellName(name)}`);
  const table = requireRelation(context, target, isTemporary ? target.schema?.text : schema.name);
  if (table.kind === 'virtual') throw sqlError('cannot create triggers on virtual tables');
  refuseReservedName(context, name);
  if (schema.triggers.has(foldCase(name.text))) {
    if (statement.ifNotExists) return { schema, isNeeded: false };
    throw sqlError(`trigger ${spellName(name)} already exists`, { offset: name.start });
  }
  if (isReservedName(table.name)) throw sqlError('cannot create trigger on system table');
  if ((table.kind === 'view') !== (statement.timing === 'instead of')) {
    const written = `${isTemporary && target.schema ? `${target.schema.text}.` : ''}${target.name.text}`;
    throw sqlError(`cannot create ${statement.timing.toUpperCase()} trigger on ${table.kind}: ${written}`);
  }
  const isNeeded =
    isAuthorized(context, createAction('TRIGGER', schema), name.text, table.name, schema) &&
    mayInsertDefinition(context, context.catalog.stored(table.schema));
  if (isNeeded) checkTriggerBody(statement, schema);
  return { schema, isNeeded };
}

function checkTriggerBody({ name, steps, when }: Syntax.CreateTrigger, schema: StoredSchema): void {
  for (const step of steps) if (step.kind !== 'select') checkTriggerWrite(step, schema);
  const visitor: Visitor = {
    ...confinement(schema, `trigger ${name.text}`),
    expression({ kind, start }) {
      if (kind === 'parameter') throw sqlError('trigger cannot use variables', { offset: start });
    },
  };
  for (const step of steps) {
    if (step.kind === 'select') walkSelect(step, visitor);
    else walkWrite(step, visitor);
  }
  walkExpression(when, visitor);
}

function checkTriggerWrite({ target, returning, start }: Write, schema: StoredSchema): void {
  const refusal = (message: string): Error => sqlError(message, { offset: start });
  if (target.indexHint !== undefined) {
    const clause = target.indexHint.kind === 'indexedBy' ? 'INDEXED BY' : 'NOT INDEXED';
    throw refusal(`the ${clause} clause is not allowed on UPDATE or DELETE statements within triggers`);
  }
  if (returning !== undefined) throw refusal('cannot use RETURNING in a trigger');
  if (target.schema !== undefined && schema.database !== TEMP) {
    throw refusal('qualified table names are not allowed on INSERT, UPDATE, and DELETE statements within triggers');
  }
}

/** A file must make sense alone, so outside temp a view or trigger may name no other schema. */
function confinement(schema: StoredSchema, owner: string): Visitor {
  return {
    fromItem(item) {
      if (item.kind === 'table') refuseOtherSchema(schema, item.schema, owner);
    },
  };
}

function refuseOtherSchema(schema: StoredSchema, named: Name | undefined, owner: string): void {
  if (named === undefined || schema.database === TEMP || sameName(named.text, schema.name)) return;
  throw sqlError(`${owner} cannot reference objects in database ${named.text}`, { offset: named.start });
}
