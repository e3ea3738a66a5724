import { sqlError } from '../../error.ts';
import type { Table } from '../../planner/catalog/schema.ts';
import type { Integer, Value } from '../../storage/value/value.ts';
import type { CompiledStatement } from '../engine/compiled-statement.ts';
import type { PreparedStatement } from '../engine/prepared-statement.ts';
import { misuse } from '../misuse.ts';

const targets = new WeakMap<CompiledStatement, Table>();

/** Runs an INSERT of one row and returns that row's rowid, never one left over from an earlier statement. */
export function insertOne(statement: PreparedStatement, values: readonly Value[]): Integer {
  const program = statement.current();
  const table = targets.get(program) ?? findTarget(statement);
  if (program.insertion?.isUpsert) return upsertOne(statement, values, table);
  requireOneChange(statement, statement.execute(values));
  return statement.engine.session.lastInsertRowid;
}

function findTarget({ engine, program }: PreparedStatement): Table {
  const { insertion } = program;
  if (insertion === undefined) throw misuse('insert() runs only an INSERT', 'use execute()');
  const table = engine.catalog.findRelation(insertion.table, insertion.schema);
  if (table?.kind !== 'table' || table.clusteredKey !== undefined) {
    throw misuse(`insert() returns a rowid, and ${insertion.table} has none`, 'use execute(), or add RETURNING');
  }
  targets.set(program, table);
  return table;
}

/** DO UPDATE leaves `last_insert_rowid()` as it was, so the row is learnt as the update hook would learn it. */
function upsertOne(statement: PreparedStatement, values: readonly Value[], table: Table): Integer {
  const { session } = statement.engine;
  const { updateHook } = session;
  let rowid: Integer = 0;
  const listener: typeof updateHook = (change) => {
    const isOwn = session.current?.triggerDepth === 0 && change.table === table.name;
    if (isOwn && change.action !== 'delete') rowid = change.rowid;
    updateHook?.(change);
  };
  session.updateHook = listener;
  try {
    requireOneChange(statement, statement.execute(values));
  } finally {
    if (session.updateHook === listener) session.updateHook = updateHook;
  }
  return rowid;
}

function requireOneChange(statement: PreparedStatement, changes: number): void {
  if (changes === 1) return;
  const hint = 'the statement has run; use execute() where the number of rows may vary';
  throw statement.locate(sqlError(`insert() expected to change 1 row, but changed ${changes}`, { hint }));
}
