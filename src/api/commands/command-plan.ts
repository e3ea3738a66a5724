import type { Expr } from '../../planner/bind/tree.ts';
import type { Schema } from '../../planner/catalog/schema.ts';
import { TEMP } from '../../planner/catalog/stored-schema.ts';
import { Generator } from '../../planner/codegen/generator.ts';
import type { PlannerContext } from '../../planner/context.ts';
import type { Plan } from '../../planner/plan.ts';
import type { Value } from '../../storage/value/value.ts';

/** A statement that has passed its checks, and has had no effect yet. */
export interface Command {
  /** The schemas that it relies on. It is prepared again if one of them has changed by the time that it runs. */
  readonly reads?: readonly Schema[];
  readonly writes?: readonly Schema[];
  readonly columns?: readonly string[];
  readonly args?: readonly Expr[];
  run(args: Value[]): Iterable<Value[]> | void;
}

/** A command with nothing to do, for as long as these schemas stay as they are. */
export function noCommand(reads: readonly Schema[] = []): Command {
  return { reads, run() {} };
}

/** Wraps a command in a program, so that it gets a statement's locks, savepoint and commit. */
export function commandPlan(context: PlannerContext, name: string, command: Command): Plan {
  const { reads = [], writes = [], columns = [], args = [] } = command;
  const generator = new Generator(context);
  // No other connection can change temp, and to check it would open it.
  for (const schema of reads) if (schema.database !== TEMP) generator.useSchema(schema, false);
  for (const schema of writes) generator.useSchema(schema, true);
  if (writes.length > 0) generator.needsStatementJournal();
  const invoke = { op: 'Invoke', name, action: command.run, args: generator.values(args) } as const;
  if (columns.length === 0) {
    generator.emit(invoke);
  } else {
    const cursor = generator.cursor({ kind: 'list', name, key: [], width: columns.length });
    const values = generator.registers(columns.length);
    const [row, done] = [generator.label(), generator.label()];
    generator.emit({ op: 'Open', cursor });
    generator.emit({ ...invoke, results: cursor });
    generator.emit({ op: 'Rewind', cursor, backward: false, ifEmpty: done });
    generator.place(row);
    generator.emit({ op: 'ReadFields', cursor, fields: values.map((target, field) => ({ field, target })) });
    generator.emit({ op: 'ResultRow', values });
    generator.emit({ op: 'Next', cursor, backward: false, ifMore: row });
    generator.place(done);
  }
  const described = columns.map((label) => ({ label, declaredType: null, origin: undefined }));
  return generator.plan(described, { countsChanges: false });
}
