// BEGIN, COMMIT, ROLLBACK and savepoints, each a program of one call.
import type { TransactionStatement } from '../../parser/syntax/statement.ts';
import { authorize } from '../../planner/bind/authorize.ts';
import type { Plan } from '../../planner/plan.ts';
import { commandPlan } from '../commands/command-plan.ts';
import { misuse } from '../misuse.ts';
import type { Engine } from './engine.ts';

const AUTHORIZED_AS = {
  begin: 'BEGIN',
  commit: 'COMMIT',
  rollback: 'ROLLBACK',
  savepoint: 'BEGIN',
  release: 'RELEASE',
  rollbackTo: 'ROLLBACK',
} as const;

export function planTransaction(statement: TransactionStatement, engine: Engine): Plan {
  const name = 'name' in statement ? statement.name.text : null;
  const action = name === null ? 'SQLITE_TRANSACTION' : 'SQLITE_SAVEPOINT';
  const isAllowed = authorize({ context: engine, stored: undefined }, action, AUTHORIZED_AS[statement.kind], name);
  return commandPlan(engine, statement.kind, {
    run() {
      if (!isAllowed) return;
      if (engine.isInCommitHook)
        throw misuse('a commit hook cannot begin or end a transaction', 'return true to roll back');
      if (engine.session.transaction.isAutocommit) engine.transactionNumber++;
      perform(statement, engine);
    },
  });
}

function perform(statement: TransactionStatement, { session: { transaction } }: Engine): void {
  if (statement.kind === 'begin') transaction.begin(statement.behavior);
  else if (statement.kind === 'commit' || statement.kind === 'rollback') transaction[statement.kind]();
  else transaction[statement.kind](statement.name.text);
}
