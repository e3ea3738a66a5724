// Finds what each name in a stored definition refers to, by binding it as a statement would.
import { sameName } from '../../names.ts';
import type { Expression } from '../../parser/syntax/expression.ts';
import type { Name } from '../../parser/syntax/name.ts';
import type { CreateIndex, CreateTable, CreateTrigger, ForeignKey, TriggerStep } from '../../parser/syntax/schema.ts';
import type { OrderingTerm } from '../../parser/syntax/select.ts';
import type { Assignment, Insert } from '../../parser/syntax/write.ts';
import { BINARY } from '../../storage/value/collation.ts';
import { rootScope } from '../bind/binder.ts';
import { withCommonTables } from '../bind/common-table.ts';
import { bindExpression } from '../bind/expression.ts';
import { findRelation, relationSource } from '../bind/relation.ts';
import { type ReferenceObserver, rowSource, type Scope, withRow } from '../bind/scope.ts';
import { bindTargetQuery } from '../bind/select.ts';
import { buildIndex, findColumn, termName } from '../catalog/build-index.ts';
import { buildTable } from '../catalog/build-table.ts';
import { type Definition, triggerTarget } from '../catalog/load-schema.ts';
import type { ColumnTraits, Relation } from '../catalog/schema.ts';
import type { StoredSchema } from '../catalog/stored-schema.ts';
import { type CommandContext, unsupervised } from './command-context.ts';
import { definitionChecks } from './definition-checks.ts';
import { namesOnly } from './names-only.ts';

export const NO_OBSERVER: ReferenceObserver = { column() {}, table() {}, string() {} };

/** A schema can be edited without the collations that it names. */
function lenient(context: CommandContext): CommandContext {
  return {
    ...unsupervised(context),
    settings: { ...context.settings, trustedSchema: true, doubleQuotedStrings: true },
    findCollation: (name) => context.findCollation(name) ?? BINARY[context.encoding],
  };
}

/** Reports the names of tables and columns in a definition, and throws at one that means nothing. */
export function observeReferences(
  connection: CommandContext,
  schema: StoredSchema,
  written: Definition,
  observer: ReferenceObserver,
): void {
  const context = lenient(connection);
  const definition = namesOnly(written);
  const name = definition.name.text;
  switch (definition.kind) {
    case 'createView': {
      const scope = rootScope(context, { stored: { schema, name, kind: 'view' }, observer });
      scope.bindSelect(definition.select, scope);
      break;
    }
    case 'createTrigger': {
      const scope = rootScope(context, { stored: { schema, name, kind: 'trigger' }, observer });
      const table = triggerTarget(context.catalog, schema, definition);
      if (table !== undefined) observeTrigger(definition, table, scope, observer);
      break;
    }
    case 'createTable':
      observeTable(context, schema, definition, observer);
      break;
    case 'createIndex':
      observeIndex(context, schema, definition, observer);
      break;
  }
}

function observeNames(names: Iterable<Name | undefined>, relation: Relation, observer: ReferenceObserver): void {
  if (relation.kind !== 'table') return;
  for (const name of names) {
    const column = name && findColumn(relation, name.text);
    if (name !== undefined && column !== undefined) observer.column(name, relation, column);
  }
}

function termNames(terms: readonly OrderingTerm[]): (Name | undefined)[] {
  return terms.map((term) => termName(term.expression));
}

/** The foreign keys of a table's definition, whether they follow a column or stand alone. */
export function foreignKeyClauses({ columns, constraints }: CreateTable): ForeignKey[] {
  return [...columns.flatMap((column) => column.constraints), ...constraints].filter(
    (constraint) => constraint.kind === 'foreignKey',
  );
}

function observeTable(
  context: CommandContext,
  schema: StoredSchema,
  definition: CreateTable,
  observer: ReferenceObserver,
): void {
  const table = buildTable(definition, schema, definitionChecks(context, rootScope(context, { observer })));
  for (const [position, column] of definition.columns.entries()) observer.column(column.name, table, position);
  for (const constraint of definition.constraints) {
    if (constraint.kind === 'primaryKey' || constraint.kind === 'unique') {
      observeNames(termNames(constraint.columns), table, observer);
    }
  }
  for (const key of foreignKeyClauses(definition)) {
    observeNames(key.columns ?? [], table, observer);
    const parent = context.catalog.findStoredRelation(key.parent.text, schema.name);
    if (parent !== undefined) observeNames(key.parentColumns ?? [], parent, observer);
  }
}

function observeIndex(
  context: CommandContext,
  schema: StoredSchema,
  definition: CreateIndex,
  observer: ReferenceObserver,
): void {
  const table = context.catalog.findStoredRelation(definition.table.text, schema.name);
  if (table?.kind !== 'table') return;
  buildIndex(definition, table, schema, definitionChecks(context, rootScope(context, { observer })));
  observeNames(termNames(definition.columns), table, observer);
}

function columnsOf(relation: Relation, scope: Scope): readonly ColumnTraits[] {
  return relationSource(relation, relation.name, undefined, scope).columns;
}

function observeTrigger(trigger: CreateTrigger, table: Relation, root: Scope, observer: ReferenceObserver): void {
  const columns = columnsOf(table, root);
  const rows = { insert: ['new'], update: ['old', 'new'], delete: ['old'] }[trigger.event];
  let scope = root;
  for (const row of rows) scope = withRow(scope, rowSource(row, table, columns), { qualifiedOnly: true });
  observeNames(trigger.columns ?? [], table, observer);
  bindAll([trigger.when], scope);
  for (const step of trigger.steps) observeStep(step, scope, observer);
}

function bindAll(expressions: readonly (Expression | undefined)[], scope: Scope): void {
  for (const expression of expressions) if (expression !== undefined) bindExpression(expression, scope);
}

function observeAssignments(
  assignments: readonly Assignment[],
  target: Relation,
  scope: Scope,
  observer: ReferenceObserver,
): void {
  for (const { columns, value } of assignments) {
    observeNames(columns, target, observer);
    bindExpression(value, scope);
  }
}

function observeStep(step: TriggerStep, outer: Scope, observer: ReferenceObserver): void {
  if (step.kind === 'select') {
    outer.bindSelect(step, outer);
    return;
  }
  const target = findRelation(step.target, outer);
  const scope = withCommonTables(outer, step.with);
  observer.table(step.target.name, target);
  if (step.kind === 'insert') {
    observeInsert(step, target, scope, observer);
  } else {
    const inner = bindTargetQuery(step, scope).scope;
    if (step.kind === 'update') observeAssignments(step.assignments, target, inner, observer);
  }
}

function observeInsert(insert: Insert, table: Relation, outer: Scope, observer: ReferenceObserver): void {
  observeNames(insert.columns ?? [], table, observer);
  if (insert.source !== undefined) outer.bindSelect(insert.source, outer);
  if (insert.upserts.length === 0) return;
  const columns = columnsOf(table, outer);
  const name = insert.target.alias?.text ?? table.name;
  const excluded = rowSource('excluded', table, columns);
  const beside = sameName(name, 'excluded') ? outer : withRow(outer, excluded, { qualifiedOnly: true });
  const scope = withRow(beside, rowSource(name, table, columns));
  for (const { target, update } of insert.upserts) {
    bindAll([...(target?.columns.map((term) => term.expression) ?? []), target?.where, update?.where], scope);
    observeAssignments(update?.assignments ?? [], table, scope, observer);
  }
}
