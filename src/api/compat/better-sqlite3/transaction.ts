import { isThenable } from '../../misuse.ts';
import type { Callback } from '../positional-functions.ts';
import type { Database } from './types.ts';

const BEGINNINGS = {
  default: 'BEGIN',
  deferred: 'BEGIN DEFERRED',
  immediate: 'BEGIN IMMEDIATE',
  exclusive: 'BEGIN EXCLUSIVE',
};

/** The name that better-sqlite3 uses, which `verbose` shows. */
const SAVEPOINT = '`\t_bs3.\t`';
const NESTED = {
  begin: `SAVEPOINT ${SAVEPOINT}`,
  keep: `RELEASE ${SAVEPOINT}`,
  undo: [`ROLLBACK TO ${SAVEPOINT}`, `RELEASE ${SAVEPOINT}`],
};

/** `run` executes one command; it is not `database.exec`, which a program may have wrapped. */
export function transactionFunction(database: Database, work: Callback, run: (sql: string) => void): Callback {
  const variants = Object.entries(BEGINNINGS).map(([name, begin]) => {
    const outermost = { begin, keep: 'COMMIT', undo: ['ROLLBACK'] };
    function sqliteTransaction(this: unknown, ...args: unknown[]): unknown {
      const commands = database.inTransaction ? NESTED : outermost;
      run(commands.begin);
      try {
        const result = Reflect.apply(work, this, args);
        if (isThenable(result)) throw new TypeError('Transaction function cannot return a promise');
        run(commands.keep);
        return result;
      } catch (error) {
        if (database.inTransaction) for (const sql of commands.undo) run(sql);
        throw error;
      }
    }
    return { name, call: sqliteTransaction };
  });
  for (const { call } of variants) {
    for (const other of variants) Object.defineProperty(call, other.name, { value: other.call });
    Object.defineProperty(call, 'database', { value: database, enumerable: true });
  }
  return variants[0].call;
}
