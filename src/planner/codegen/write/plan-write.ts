// Compiles INSERT, UPDATE and DELETE.
import type { TriggerStep } from '../../../parser/syntax/schema.ts';
import type { ConflictAction, Write } from '../../../parser/syntax/write.ts';
import { rootScope } from '../../bind/binder.ts';
import { withCommonTables } from '../../bind/common-table.ts';
import { emptySelect } from '../../bind/expr.ts';
import { tableSource } from '../../bind/relation.ts';
import type { Table } from '../../catalog/schema.ts';
import type { PlannerContext } from '../../context.ts';
import type { Plan } from '../../plan.ts';
import { Generator } from '../generator.ts';
import { withSequences } from './autoincrement.ts';
import { deleteFromTable, emitDelete } from './delete.ts';
import { emitInsert } from './insert.ts';
import { StatementResults } from './results.ts';
import { emitAppendices, type Site, WriteStatement } from './site.ts';
import { TableAccess } from './table-access.ts';
import { emitUpdate } from './update.ts';

interface WriteOptions {
  /** It is a command's own SQL, which may write to the schema table and is not counted. */
  readonly internal?: boolean;
}

export function planWrite(write: Write, context: PlannerContext, { internal = false }: WriteOptions = {}): Plan {
  const base = statementSite(context, internal);
  const results = new StatementResults(base.generator, write, context.settings.countChanges && !internal);
  const site = { ...base, results };
  emitStatement(site, () => emitStep(write, site, undefined));
  return site.generator.plan(results.columns, { countsChanges: !internal });
}

/** The DELETE that comes before DROP TABLE, or undefined where it could neither make an orphan nor mend one. */
export function planImplicitDelete(table: Table, context: PlannerContext): Plan | undefined {
  const { foreignKeys, deferForeignKeys } = context.settings;
  const isParent = context.catalog.referencesTo(table).length > 0;
  if (!foreignKeys || !(isParent || table.foreignKeys.some((key) => key.deferred || deferForeignKeys)))
    return undefined;
  const site = { ...statementSite(context, false), isDropping: true };
  const { generator, scope } = site;
  const source = tableSource(table, table.name, scope);
  const query = emptySelect();
  query.from = [{ source, type: 'inner', on: [] }];
  generator.useSchema(table.schema, true);
  emitStatement(site, () => {
    const done = generator.label();
    if (!isParent) generator.emit({ op: 'JumpIfNoOrphans', deferred: true, to: done });
    deleteFromTable(new TableAccess(site, table), { query, source, scope }, false);
    generator.place(done);
  });
  return generator.plan([], { countsChanges: true });
}

/** The site of a new program that no trigger is around. */
export function statementSite(context: PlannerContext, isInternal: boolean): Site {
  return {
    statement: new WriteStatement(context, isInternal, emitStep),
    generator: new Generator(context),
    scope: rootScope(context),
    isSubprogram: false,
    results: undefined,
    isDropping: false,
    appendices: [],
  };
}

function emitStatement(site: Site, body: () => void): void {
  withSequences(site, () => {
    body();
    for (const compile of site.statement.postponed) compile();
  });
  site.results?.deliver();
  emitAppendices(site);
}

function emitStep(step: TriggerStep, outer: Site, override: ConflictAction | undefined): void {
  if (step.kind === 'select') {
    outer.generator.query(outer.scope.bindSelect(step, outer.scope), () => {});
    return;
  }
  const site = step.with ? { ...outer, scope: withCommonTables(outer.scope, step.with) } : outer;
  if (step.kind === 'insert') emitInsert(site, step, override);
  else if (step.kind === 'update') emitUpdate(site, step, override);
  else emitDelete(site, step);
}
