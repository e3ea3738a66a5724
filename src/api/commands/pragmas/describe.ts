// Pragmas that describe the schema, and what a connection has registered.
import { SqliteError } from '../../../error.ts';
import { sameName } from '../../../names.ts';
import { rootScope } from '../../../planner/bind/binder.ts';
import { relationSource } from '../../../planner/bind/relation.ts';
import type { Column, ColumnTraits, Index, Relation, Table } from '../../../planner/catalog/schema.ts';
import { schemaTableName, TEMP } from '../../../planner/catalog/stored-schema.ts';
import { unsupervised } from '../../../planner/commands/command-context.ts';
import { affinityOfType } from '../../../storage/value/affinity.ts';
import type { Affinity, Value } from '../../../storage/value/value.ts';
import { COMPILE_OPTIONS } from '../../../vm/functions/core.ts';
import type { SqlFunction } from '../../../vm/functions/definition.ts';
import type { CommandHost } from '../host.ts';
import type { PragmaDefinition, PragmaEntries, PragmaRequest } from './definition.ts';

type Rows = Value[][];

/** The `cid` of an index's column that is an expression. */
const EXPRESSION = -2;
const COLUMN_FIELDS = ['cid', 'name', 'type', 'notnull', 'dflt_value', 'pk'];
const INDEX_FIELDS = ['seqno', 'cid', 'name'];
const FUNCTION_FLAGS = { deterministic: 0x800, directOnly: 0x80000, readsSubtypes: 0x100000, innocuous: 0x200000 };
const AFFINITY_TYPES: Record<Affinity, string> = {
  none: '',
  blob: 'BLOB',
  text: 'TEXT',
  numeric: 'NUM',
  integer: 'INT',
  real: 'REAL',
};

export function listing(columns: readonly string[], rows: (host: CommandHost) => Rows): PragmaDefinition {
  return { columns, parameters: [], prepare: ({ host }) => ({ run: () => rows(host) }) };
}

/** The rows are found when it is prepared, and stay right for as long as the schemas that it looked in. */
function describing(columns: readonly string[], describe: (request: PragmaRequest) => Rows): PragmaDefinition {
  return {
    columns,
    parameters: ['arg', 'schema'],
    prepare(request) {
      const { host, schema, schemaName } = request;
      host.schemas.ensureLoaded();
      const rows = describe(request);
      return { reads: schemaName === undefined ? host.catalog.schemas : [schema], run: () => rows };
    },
  };
}

function namedRelation({ host, value, schemaName }: PragmaRequest): Relation | undefined {
  return value === undefined ? undefined : host.catalog.findRelation(value, schemaName);
}

function namedTable(request: PragmaRequest): Table | undefined {
  const relation = namedRelation(request);
  return relation?.kind === 'table' ? relation : undefined;
}

/** A table WITHOUT ROWID stands for its primary key. */
function namedIndex(request: PragmaRequest): Index | undefined {
  const { host, value, schemaName } = request;
  return value === undefined
    ? undefined
    : (host.catalog.findIndex(value, schemaName) ?? namedTable(request)?.clusteredKey);
}

function columnsOf(host: CommandHost, relation: Relation): readonly (ColumnTraits & Partial<Column>)[] {
  const bind = (each: Relation): readonly ColumnTraits[] =>
    relationSource(each, each.name, undefined, rootScope(unsupervised(host))).columns;
  if (relation.kind !== 'view' || relation.columnNames === undefined) return bind(relation);
  // A view with the wrong number of names cannot be read, but it can be described.
  if (bind({ ...relation, columnNames: undefined }).length === relation.columnNames.length) return bind(relation);
  return relation.columnNames.map((name) => ({
    name,
    declaredType: null,
    affinity: 'none',
    collation: undefined,
    hidden: false,
  }));
}

/** A view's column has the type of the column that it reads, unless that would imply another affinity. */
function typeOf(relation: Relation, { declaredType, affinity }: ColumnTraits): string {
  const isDeclared = relation.kind !== 'view' || (declaredType !== null && affinityOfType(declaredType) === affinity);
  return isDeclared ? (declaredType ?? '') : AFFINITY_TYPES[affinity];
}

function tableXinfo(request: PragmaRequest): Rows {
  const relation = namedRelation(request);
  if (relation === undefined) return [];
  return columnsOf(request.host, relation).map((column, position) => [
    position,
    column.name,
    typeOf(relation, column),
    Number(column.notNull !== undefined),
    column.default?.text ?? null,
    column.primaryKeyPosition ?? 0,
    column.generated === undefined ? Number(column.hidden) : 2 + Number(column.generated.stored),
  ]);
}

function tableInfo(request: PragmaRequest): Rows {
  return tableXinfo(request)
    .filter((row) => row.at(-1) === 0)
    .map((row, position) => [position, ...row.slice(1, -1)]);
}

function indexXinfo(request: PragmaRequest): Rows {
  const index = namedIndex(request);
  if (index === undefined) return [];
  const { table, keyCount } = index;
  const rest = index === table.clusteredKey ? table.columns.filter(({ field }) => field >= keyCount) : [];
  const fields = [
    ...index.columns,
    ...rest.map((column) => ({
      column: table.columns.indexOf(column),
      descending: false,
      collation: column.collation,
    })),
  ];
  return fields.map(({ column = EXPRESSION, descending, collation }, position) => [
    position,
    column,
    table.columns[column]?.name ?? null,
    Number(descending),
    collation ?? 'BINARY',
    Number(position < keyCount),
  ]);
}

function indexInfo(request: PragmaRequest): Rows {
  return indexXinfo(request)
    .filter((row) => row.at(-1) === 1)
    .map((row) => row.slice(0, INDEX_FIELDS.length));
}

function indexList(request: PragmaRequest): Rows {
  return (namedTable(request)?.indexes ?? []).map(({ name, unique, origin, where }, position) => [
    position,
    name,
    Number(unique !== undefined),
    origin,
    Number(where !== undefined),
  ]);
}

function foreignKeyList(request: PragmaRequest): Rows {
  return (namedTable(request)?.foreignKeys ?? []).flatMap((key, id) =>
    key.childColumns.map((column, position) => [
      id,
      position,
      key.parentName,
      key.child.columns[column].name,
      key.parentColumns?.[position] ?? null,
      key.onUpdate.toUpperCase(),
      key.onDelete.toUpperCase(),
      'NONE',
    ]),
  );
}

/** A view or virtual table that cannot be used is listed with no columns. */
function columnCount(host: CommandHost, relation: Relation): number {
  try {
    return columnsOf(host, relation).length;
  } catch (error) {
    if (error instanceof SqliteError) return 0;
    throw error;
  }
}

function tableList({ host, schema: named, schemaName, value }: PragmaRequest): Rows {
  return (schemaName === undefined ? host.catalog.schemas : [named]).flatMap((schema) =>
    [...schema.relations.values()]
      .filter(({ name }) => value === undefined || sameName(name, value))
      .reverse()
      .map((relation) => [
        schema.name,
        relation.name === schemaTableName(schema) ? relation.name.replace('master', 'schema') : relation.name,
        relation.kind,
        columnCount(host, relation),
        Number(relation.kind === 'table' && relation.clusteredKey !== undefined),
        Number(relation.kind === 'table' && relation.strict),
      ]),
  );
}

function databaseList({ session }: CommandHost): Rows {
  return session.databases.flatMap((database, position) =>
    position === TEMP && !database.isOpen ? [] : [[position, database.name, database.pager.path ?? '']],
  );
}

/** One row for each number of arguments. A negative number stands for any, and says how many are needed. */
function functionRows(definition: SqlFunction): Rows {
  const { name, minArgs, maxArgs, isBuiltin = false } = definition;
  const isWindow = definition.kind === 'ranking' || (definition.kind === 'aggregate' && definition.isWindowable);
  const type = definition.kind === 'scalar' ? 's' : isWindow ? 'w' : 'a';
  const flags =
    (definition.deterministic && definition.kind === 'scalar' ? FUNCTION_FLAGS.deterministic : 0) |
    (definition.directOnly ? FUNCTION_FLAGS.directOnly : 0) |
    (definition.readsSubtypes ? FUNCTION_FLAGS.readsSubtypes : 0) |
    (definition.innocuous || (isBuiltin && !definition.directOnly) ? FUNCTION_FLAGS.innocuous : 0);
  const anyNumber = minArgs === 0 ? -1 : -2 - minArgs;
  const arities =
    maxArgs === Infinity ? [anyNumber] : Array.from({ length: maxArgs - minArgs + 1 }, (_, i) => minArgs + i);
  return arities.map((arity) => [name, Number(isBuiltin), type, 'utf8', arity, flags]);
}

export const DESCRIBING_PRAGMAS: PragmaEntries = [
  ['table_info', describing(COLUMN_FIELDS, tableInfo)],
  ['table_xinfo', describing([...COLUMN_FIELDS, 'hidden'], tableXinfo)],
  ['index_info', describing(INDEX_FIELDS, indexInfo)],
  ['index_xinfo', describing([...INDEX_FIELDS, 'desc', 'coll', 'key'], indexXinfo)],
  ['index_list', describing(['seq', 'name', 'unique', 'origin', 'partial'], indexList)],
  [
    'foreign_key_list',
    describing(['id', 'seq', 'table', 'from', 'to', 'on_update', 'on_delete', 'match'], foreignKeyList),
  ],
  ['table_list', { ...describing(['schema', 'name', 'type', 'ncol', 'wr', 'strict'], tableList), parameters: ['arg'] }],
  ['database_list', listing(['seq', 'name', 'file'], databaseList)],
  [
    'collation_list',
    listing(['seq', 'name'], (host) =>
      [...host.collations.values()].reverse().map(({ name }, position) => [position, name]),
    ),
  ],
  [
    'function_list',
    listing(['name', 'builtin', 'type', 'enc', 'narg', 'flags'], (host) => host.functions.all().flatMap(functionRows)),
  ],
  ['module_list', listing(['name'], (host) => [...host.modules.keys()].map((name) => [name]))],
  ['compile_options', listing(['compile_options'], () => COMPILE_OPTIONS.map((option) => [option]))],
];
