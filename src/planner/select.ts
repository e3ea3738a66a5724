import type { Select } from '../parser/syntax/select.ts';
import { rootScope } from './bind/binder.ts';
import { bindSelect } from './bind/query.ts';
import { Generator } from './codegen/generator.ts';
import type { PlannerContext } from './context.ts';
import type { Plan } from './plan.ts';

export function planSelect(select: Select, context: PlannerContext): Plan {
  const query = bindSelect(select, rootScope(context));
  const generator = new Generator(context);
  generator.query(query, (values) => generator.emit({ op: 'ResultRow', values }));
  return generator.plan(query.columns, { countsChanges: false });
}
