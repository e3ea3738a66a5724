// Pragmas that check a database.
import { sqlError } from '../../../error.ts';
import type { Relation, Schema, Table } from '../../../planner/catalog/schema.ts';
import { secondaryIndexes, tablesOf } from '../../../planner/catalog/stored-schema.ts';
import { planForeignKeyCheck } from '../../../planner/codegen/write/foreign-key-check.ts';
import { planIntegrityCheck } from '../../../planner/codegen/write/integrity-check.ts';
import { unsupervised } from '../../../planner/commands/command-context.ts';
import type { Value } from '../../../storage/value/value.ts';
import type { CommandHost } from '../host.ts';
import { planRows } from '../nested-plans.ts';
import { leadingInteger, type PragmaDefinition, type PragmaEntries, type PragmaRequest } from './definition.ts';

const DEFAULT_MAX_ERRORS = 100;

function findRelation({ host, schemaName }: PragmaRequest, name: string): Relation {
  const relation = host.catalog.findRelation(name, schemaName);
  if (relation === undefined)
    throw sqlError(`no such table: ${schemaName === undefined ? '' : `${schemaName}.`}${name}`);
  return relation;
}

function tablesIn(schema: Schema, only: Relation | undefined): Table[] {
  return tablesOf(schema).filter((table) => only === undefined || table === only);
}

/** Collects the lines of a report until it holds as many faults as were asked for. */
class Report {
  readonly rows: Value[][] = [];
  room: number;

  constructor(maxErrors: number) {
    this.room = maxErrors;
  }

  add(line: Value, faults = 1): void {
    if (this.room > 0) this.rows.push([line]);
    this.room -= faults;
  }
}

function checkSchema(
  host: CommandHost,
  schema: Schema,
  only: Relation | undefined,
  quick: boolean,
  report: Report,
): void {
  const tables = tablesIn(schema, only);
  if (report.room <= 0 || tables.length === 0) return;
  const trees = tables.flatMap((table) => [table, ...secondaryIndexes(table)]);
  const roots = trees.map((tree) => tree.rootPage);
  const { btree } = host.session.databases[schema.database];
  const { errors } = btree.checkStructure(roots, report.room, only === undefined);
  if (errors.length > 0) report.add([`*** in database ${schema.name} ***`, ...errors].join('\n'), errors.length);
  if (report.room <= 0 || btree.pager.pageCount === 0) return;
  for (const [line] of planRows(host, planIntegrityCheck(tables, quick, unsupervised(host)))) {
    report.add(line);
    if (report.room <= 0) return;
  }
}

/** The argument is the most faults to report, or the one table to check. */
function integrityCheck(quick: boolean): PragmaDefinition {
  return {
    parameters: ['arg', 'schema'],
    prepare(request) {
      const { host, schema, schemaName, value, isQuoted } = request;
      host.schemas.ensureLoaded();
      const limit = value === undefined || isQuoted ? undefined : leadingInteger(value);
      const only = value !== undefined && limit === undefined ? findRelation(request, value) : undefined;
      const schemas = schemaName === undefined ? host.catalog.schemas : [schema];
      const open = schemas.filter(({ database }) => host.session.databases[database].isOpen);
      return {
        reads: open,
        run() {
          const report = new Report(limit !== undefined && limit > 0 ? limit : DEFAULT_MAX_ERRORS);
          for (const each of open) checkSchema(host, each, only, quick, report);
          return report.rows.length > 0 ? report.rows : [['ok']];
        },
      };
    },
  };
}

const foreignKeyCheck: PragmaDefinition = {
  columns: ['table', 'rowid', 'parent', 'fkid'],
  parameters: ['arg', 'schema'],
  prepare(request) {
    const { host, value } = request;
    host.schemas.ensureLoaded();
    const only = value === undefined ? undefined : findRelation(request, value);
    const schema = only?.schema ?? request.schema;
    const children = tablesIn(schema, only).filter((table) => table.foreignKeys.length > 0);
    const plans = children.map((table) => planForeignKeyCheck(table, unsupervised(host)));
    return {
      reads: [schema],
      *run() {
        for (const plan of plans) yield* planRows(host, plan);
      },
    };
  },
};

export const CHECKING_PRAGMAS: PragmaEntries = [
  ['integrity_check', integrityCheck(false)],
  ['quick_check', integrityCheck(true)],
  ['foreign_key_check', foreignKeyCheck],
];
