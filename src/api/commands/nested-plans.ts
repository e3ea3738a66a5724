// Programs that a command runs for itself, inside its own statement.
import { quoteName } from '../../names.ts';
import { parseStatement } from '../../parser/parse.ts';
import type { Select } from '../../parser/syntax/select.ts';
import type { Relation } from '../../planner/catalog/schema.ts';
import { unsupervised } from '../../planner/commands/command-context.ts';
import type { Plan } from '../../planner/plan.ts';
import { planSelect } from '../../planner/select.ts';
import type { Value } from '../../storage/value/value.ts';
import { Run } from '../../vm/runtime/run.ts';
import type { CommandHost } from './host.ts';

function runOf(host: CommandHost, { executable, columns }: Plan): Run {
  const names = columns.map((column) => column.label);
  return new Run(host.session, executable, names);
}

export function* planRows(host: CommandHost, plan: Plan, inputs: readonly Value[] = []): Generator<Value[]> {
  const run = runOf(host, plan);
  run.start(inputs);
  try {
    while (run.step()) yield run.row.slice();
  } finally {
    run.reset();
  }
}

export function executePlan(host: CommandHost, plan: Plan): void {
  runOf(host, plan).execute([]);
}

/** Plans a query of one table, unseen by the authorizer. `results` and `condition` are SQL. */
export function planScan(host: CommandHost, relation: Relation, results: string, condition = '1'): Plan {
  const sql = `SELECT ${results} FROM ${quoteName(relation.schema.name)}.${quoteName(relation.name)} WHERE ${condition}`;
  return planSelect(parseStatement(sql)?.statement as Select, unsupervised(host));
}

export function hasRow(host: CommandHost, relation: Relation, condition?: string): boolean {
  return runOf(host, planScan(host, relation, '1', condition)).firstRow([]);
}
