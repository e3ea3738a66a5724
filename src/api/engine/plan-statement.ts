// Hands each kind of statement to the part that plans it.
import { SqliteError } from '../../error.ts';
import type { ParsedStatement } from '../../parser/syntax/statement.ts';
import { planWrite } from '../../planner/codegen/write/plan-write.ts';
import type { Plan } from '../../planner/plan.ts';
import { planSelect } from '../../planner/select.ts';
import { EXPLAIN_COLUMNS, explainProgram } from '../../vm/explain.ts';
import { commandPlan, noCommand } from '../commands/command-plan.ts';
import { planCommand } from '../commands/plan-command.ts';
import { CompiledStatement } from './compiled-statement.ts';
import type { Engine } from './engine.ts';
import { planTransaction } from './transaction-plan.ts';

const QUERY_PLAN_COLUMNS = ['id', 'parent', 'notused', 'detail'];

export function compileStatement(parsed: ParsedStatement | undefined, engine: Engine): CompiledStatement {
  if (parsed === undefined) {
    const nothing = commandPlan(engine, 'nothing', noCommand());
    return new CompiledStatement(engine.session, parsed, nothing, true, engine.generation);
  }
  const plan = planAgainstCurrentSchema(parsed, engine);
  if (plan.executable.program.instructions.length > engine.limits.vdbeOp) {
    throw new SqliteError('SQLITE_NOMEM', undefined, {
      hint: 'the program has more instructions than the vdbeOp limit',
    });
  }
  const shown = parsed.explain === undefined ? plan : planExplanation(parsed.explain, plan, engine);
  return new CompiledStatement(engine.session, parsed, shown, isReadOnly(parsed, plan), engine.generation);
}

/** A name that is unknown here may be one that another connection has just created. */
function planAgainstCurrentSchema(parsed: ParsedStatement, engine: Engine): Plan {
  try {
    return planStatement(parsed, engine);
  } catch (error) {
    if (!(error instanceof SqliteError && error.code === 'SQLITE_ERROR' && engine.schemas.refresh())) throw error;
    return planStatement(parsed, engine);
  }
}

function planStatement(parsed: ParsedStatement, engine: Engine): Plan {
  const { statement } = parsed;
  switch (statement.kind) {
    case 'select':
      engine.schemas.ensureLoaded();
      return planSelect(statement, engine);
    case 'insert':
    case 'update':
    case 'delete':
      engine.schemas.ensureLoaded();
      return planWrite(statement, engine);
    case 'begin':
    case 'commit':
    case 'rollback':
    case 'savepoint':
    case 'release':
    case 'rollbackTo':
      return planTransaction(statement, engine);
    default:
      return planCommand(parsed, engine);
  }
}

function planExplanation(kind: 'program' | 'queryPlan', plan: Plan, engine: Engine): Plan {
  return commandPlan(engine, 'explain', {
    columns: kind === 'program' ? EXPLAIN_COLUMNS : QUERY_PLAN_COLUMNS,
    run: () =>
      kind === 'program'
        ? explainProgram(plan.executable.program)
        : plan.steps.map(({ id, parent, detail }) => [id, parent, 0, detail]),
  });
}

function isReadOnly({ statement }: ParsedStatement, plan: Plan): boolean {
  if (statement.kind === 'begin') return statement.behavior === 'deferred';
  return statement.kind !== 'vacuum' && !plan.executable.databases.some((use) => use.writes);
}
