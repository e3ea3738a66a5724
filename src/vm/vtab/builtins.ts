import { generateSeriesModule } from './generate-series.ts';
import { jsonWalkModule } from './json-each.ts';
import type { VirtualTableModule } from './module.ts';

/** By name, in lower case. */
export const BUILTIN_MODULES: ReadonlyMap<string, VirtualTableModule> = new Map([
  ['json_each', jsonWalkModule('json', false)],
  ['json_tree', jsonWalkModule('json', true)],
  ['jsonb_each', jsonWalkModule('jsonb', false)],
  ['jsonb_tree', jsonWalkModule('jsonb', true)],
  ['generate_series', generateSeriesModule],
]);
