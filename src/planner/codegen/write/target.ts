// The table or view that a statement writes to.
import { sqlError } from '../../../error.ts';
import { didYouMean, foldCase } from '../../../names.ts';
import type { Name } from '../../../parser/syntax/name.ts';
import type { Target, Write } from '../../../parser/syntax/write.ts';
import { authorize } from '../../bind/authorize.ts';
import { findColumn } from '../../bind/column-name.ts';
import { findRelation, viewColumns } from '../../bind/relation.ts';
import { type ColumnTraits, ROWID, type Table, type View } from '../../catalog/schema.ts';
import type { Site } from './site.ts';

const SCHEMA_ROOT_PAGE = 1;
const AUTHORIZER_ACTIONS = { insert: 'SQLITE_INSERT', update: 'SQLITE_UPDATE', delete: 'SQLITE_DELETE' } as const;

export const ROWID_NAMES: readonly string[] = ['rowid', 'oid', '_rowid_'];

export interface WriteTarget {
  readonly relation: Table | View;
  readonly columns: readonly ColumnTraits[];
}

export function findTarget(site: Site, { target, kind }: Write): WriteTarget {
  const relation = findRelation(target, site.scope);
  const offset = target.name.start;
  if (relation.kind === 'virtual') {
    relation.connect();
    throw sqlError(`table ${relation.name} may not be modified`, { offset, hint: 'virtual tables are read-only' });
  }
  const { context, isInternal } = site.statement;
  const isSchemaTable = relation.kind === 'table' && relation.rootPage === SCHEMA_ROOT_PAGE;
  if (isSchemaTable && !isInternal && !context.settings.writableSchema) {
    throw sqlError(`table ${relation.name} may not be modified`, { offset, hint: 'use CREATE, ALTER or DROP' });
  }
  const columns = relation.kind === 'table' ? relation.columns : viewColumns(relation, site.scope);
  if (relation.kind === 'view' && !context.catalog.triggersOn(relation).some((it) => it.definition.event === kind)) {
    throw viewError(relation);
  }
  site.generator.useSchema(relation.schema, true);
  return { relation, columns };
}

export function viewError(view: View): Error {
  return sqlError(`cannot modify ${view.name} because it is a view`, { hint: 'give it an INSTEAD OF trigger' });
}

/** Returns false where the authorizer says to ignore the action. */
export function authorizeWrite(site: Site, kind: Write['kind'], { relation }: WriteTarget, column?: string): boolean {
  if (site.statement.isInternal) return true;
  return authorize(site.scope, AUTHORIZER_ACTIONS[kind], relation.name, column ?? null, relation.schema.name);
}

/** The column that a statement means by `name`, with the rowid and its alias as ROWID. */
export function findTargetColumn({ relation, columns }: WriteTarget, name: Name): number | undefined {
  const key = foldCase(name.text);
  const column = findColumn(columns, key);
  if (relation.kind === 'table' && column !== undefined && column === relation.rowidAlias) return ROWID;
  const hasRowid = relation.kind === 'view' || relation.clusteredKey === undefined;
  return column ?? (hasRowid && ROWID_NAMES.includes(key) ? ROWID : undefined);
}

export function unknownColumn(message: string, { columns }: WriteTarget, name: Name): Error {
  const names = columns.map((column) => column.name);
  return sqlError(message, { offset: name.start, hint: didYouMean(name.text, names) });
}

export function isGenerated({ relation }: WriteTarget, column: number): boolean {
  return relation.kind === 'table' && column !== ROWID && relation.columns[column].generated !== undefined;
}

/** As messages name it. */
export function spellTarget({ alias, schema, name }: Target): string {
  return alias?.text ?? (schema ? `${schema.text}.${name.text}` : name.text);
}
