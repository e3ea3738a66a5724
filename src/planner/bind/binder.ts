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

const NO_ITEMS: Scope['items'] = [];

/** The scope around a whole statement, in which no column is visible yet. */
export function rootScope(
  context: PlannerContext,
  { stored, observer, isNewSchemaText = false }: BindOptions = {},
): Scope {
  return {
    context,
    parent: undefined,
    items: NO_ITEMS,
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
    views: { open: [], uses: undefined },
    bindSelect,
    bindExpression,
  };
}
