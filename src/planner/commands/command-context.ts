// What the commands share: their view of a connection, the lookup of names, and the authorizer.
import { sqlError } from '../../error.ts';
import { didYouMean } from '../../names.ts';
import type { Name, QualifiedName } from '../../parser/syntax/name.ts';
import { authorize } from '../bind/authorize.ts';
import { spellName } from '../catalog/build-table.ts';
import type { ConnectionCatalog } from '../catalog/catalog.ts';
import type { Relation, Schema } from '../catalog/schema.ts';
import { isReservedName, MAIN, type StoredSchema } from '../catalog/stored-schema.ts';
import type { PlannerContext } from '../context.ts';

export interface CommandContext extends PlannerContext {
  readonly catalog: ConnectionCatalog;
}

/** The same connection with no authorizer, for the SQL that a command runs for itself. */
export function unsupervised(context: CommandContext): CommandContext {
  const { catalog, functions, limits, settings, encoding } = context;
  return {
    catalog,
    functions,
    limits,
    settings,
    encoding,
    authorizer: undefined,
    explainsPlan: false,
    findCollation: (name) => context.findCollation(name),
    estimateRows: (table) => context.estimateRows(table),
    estimateRepeats: (index, fields) => context.estimateRepeats(index, fields),
    noteValuesWeighed: () => context.noteValuesWeighed(),
    sampleRecords: (table) => context.sampleRecords(table),
  };
}

/** The schema that a statement names, or else main. */
export function namedSchema({ catalog }: CommandContext, name: Name | undefined): StoredSchema {
  if (name === undefined) return catalog.schemas[MAIN];
  const schema = catalog.findSchema(name.text);
  if (schema !== undefined) return schema;
  const known = catalog.schemas.map((other) => other.name);
  throw sqlError(`unknown database ${spellName(name)}`, { offset: name.start, hint: didYouMean(name.text, known) });
}

export function noSuchObject(
  { catalog }: CommandContext,
  type: 'table' | 'view' | 'index' | 'trigger',
  name: Name,
  schemaName: string | undefined,
): Error {
  const group = type === 'index' ? 'indexes' : type === 'trigger' ? 'triggers' : 'relations';
  const known = catalog.schemas.flatMap((schema) => Array.from<{ name: string }>(schema[group].values()));
  return sqlError(`no such ${type}: ${schemaName === undefined ? '' : `${schemaName}.`}${name.text}`, {
    offset: name.start,
    hint: didYouMean(
      name.text,
      known.map((object) => object.name),
    ),
  });
}

export function requireRelation(
  context: CommandContext,
  { name, schema }: QualifiedName,
  schemaName: string | undefined = schema?.text,
): Relation {
  const relation = context.catalog.findRelation(name.text, schemaName);
  if (relation === undefined) throw noSuchObject(context, 'table', name, schemaName);
  return relation;
}

export function isEponymous({ catalog }: CommandContext, relation: Relation): boolean {
  return catalog.findStoredRelation(relation.name, relation.schema.name) !== relation;
}

export function refuseReservedName(context: CommandContext, name: Name): void {
  if (isReservedName(name.text) && !context.settings.writableSchema) {
    throw sqlError(`object name reserved for internal use: ${name.text}`, { offset: name.start });
  }
}

/** Throws where the authorizer denies the action. False where it says to ignore it, and the command then does nothing. */
export function isAuthorized(
  context: PlannerContext,
  action: string,
  first: string | null,
  second: string | null,
  schema: Schema | string | null,
): boolean {
  return authorize(
    { context, stored: undefined },
    action,
    first,
    second,
    typeof schema === 'string' ? schema : (schema?.name ?? null),
  );
}
