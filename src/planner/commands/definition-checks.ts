import { rootScope } from '../bind/binder.ts';
import { rowSource, type Scope } from '../bind/scope.ts';
import { bindStored } from '../bind/stored.ts';
import { requireCollation } from '../bind/traits.ts';
import type { DefinitionChecks } from '../catalog/build-index.ts';
import type { PlannerContext } from '../context.ts';

/** Checks the collations and expressions of a table or an index by binding them. */
export function definitionChecks(
  context: PlannerContext,
  scope: Scope = rootScope(context, { isNewSchemaText: true }),
): DefinitionChecks {
  return {
    maxColumns: context.limits.column,
    collation: (name) => requireCollation(context, name.text),
    expression: (table, expression, place) => {
      bindStored(scope, rowSource(table.name, table, table.columns), expression, place);
    },
  };
}
