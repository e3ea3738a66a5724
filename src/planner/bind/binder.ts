import type { PlannerContext } from '../context.ts';
import { bindExpression } from './expression.ts';
import { bindSelect } from './query.ts';
import type { ReferenceObserver, Scope, StoredOrigin } from './scope.ts';

export interface BindOptions {
  /** Outside temp, stored text sees only the tables of its own schema. */
  readonly stored?: StoredOrigin | undefined;
  readonly observer?: ReferenceObserver | undefined;
  readonly isNewSchemaText?: boolean;
}

/** The scope around a whole statement, in which no column is visible yet. */
export function rootScope(
  context: PlannerContext,
  { stored, observer, isNewSchemaText = false }: BindOptions = {},
): Scope {
  return {
    context,
    parent: undefined,
    items: [],
    qualifiedOnly: false,
    aliases: undefined,
    commonTables: undefined,
    select: undefined,
    allowsAggregates: false,
    allowsWindows: false,
    stored,
    isNewSchemaText,
    restriction: undefined,
    isUntrusted: stored !== undefined && stored.schema.name !== 'temp',
    observer,
    views: { open: [], uses: new Map() },
    bindSelect,
    bindExpression,
  };
}
