import type { Query } from '../bind/tree.ts';
import type { PlannerContext } from '../context.ts';
import { factorDisjunctions } from './factor-disjunctions.ts';
import { flattenSubqueries } from './flatten-subqueries.ts';
import { foldConstants } from './fold-constants.ts';
import { pruneColumns } from './prune-columns.ts';
import { filterBeforeGrouping, pushDownFilters } from './push-down-filters.ts';
import { simplifyOuterJoins } from './simplify-outer-joins.ts';

/** Each pass rewrites one select in place. The queries within it get their turn when code is generated for them. */
const PASSES = Object.entries({
  flattenSubqueries,
  foldConstants,
  factorDisjunctions,
  filterBeforeGrouping,
  simplifyOuterJoins,
  pushDownFilters,
  pruneColumns,
}).map(([name, run]) => ({ name, run }));

/** The choices that the join planner makes after the passes, which can be turned off in the same way. */
export type PlannerChoice = 'orderJoins' | 'useIndexes' | 'hashJoins' | 'decorrelate' | 'avoidSorts';
const CHOICES: readonly PlannerChoice[] = ['orderJoins', 'useIndexes', 'hashJoins', 'decorrelate', 'avoidSorts'];

/** All that `disabledPasses` may hold. */
export const PASS_NAMES: readonly string[] = [...PASSES.map(({ name }) => name), ...CHOICES];

export function isEnabled(choice: PlannerChoice, context: PlannerContext): boolean {
  return context.settings.disabledPasses.size === 0 || !context.settings.disabledPasses.has(choice);
}

export function optimize(query: Query, context: PlannerContext): void {
  if (query.kind !== 'select' || query.isOptimized) return;
  query.isOptimized = true;
  const { disabledPasses } = context.settings;
  for (const { name, run } of PASSES) if (disabledPasses.size === 0 || !disabledPasses.has(name)) run(query);
}
