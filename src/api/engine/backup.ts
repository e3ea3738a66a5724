// Whole copies of a database.
import { SqliteError, sqlError } from '../../error.ts';
import { sameName } from '../../names.ts';
import { copyDatabase, serializeDatabase } from '../../storage/pager/copy-database.ts';
import { openMemoryPager } from '../../storage/pager/open-pager.ts';
import { Database } from '../../vm/session/database.ts';
import type { Engine } from './engine.ts';

export function findDatabase(engine: Engine, schema: string): Database {
  engine.requireOpen();
  const database = engine.session.databases.find(({ name }) => sameName(name, schema));
  if (database === undefined) throw sqlError(`unknown database ${schema}`);
  return database;
}

export function serialize(engine: Engine, schema: string): Uint8Array {
  const database = findDatabase(engine, schema);
  return engine.session.reading(database, () => serializeDatabase(database.pager));
}

/** Puts a copy of `image`, in memory, in the place of one of the connection's databases. */
export function replaceDatabase(engine: Engine, schema: string, image: Uint8Array): void {
  const { session } = engine;
  const database = findDatabase(engine, schema);
  if (database.name === 'temp') throw sqlError('the temp database cannot be replaced');
  if (engine.isInCallback || !session.transaction.isAutocommit) {
    throw new SqliteError('SQLITE_BUSY', undefined, { hint: 'end the transaction and the running statement first' });
  }
  for (const run of [...session.activeRuns]) run.reset();
  database.close();
  session.databases[session.databases.indexOf(database)] = new Database(
    database.name,
    engine.adopt(openMemoryPager(image)),
  );
  engine.schemas.discard();
}

/** Replaces the database at `path` in one transaction, so a failure leaves what was there. */
export function backUp(
  engine: Engine,
  schema: string,
  path: string,
  onProgress: (done: number, total: number) => void,
): void {
  const { session } = engine;
  const source = findDatabase(engine, schema);
  if (source.state === 'writing') {
    throw new SqliteError('SQLITE_BUSY', undefined, {
      hint: 'commit or roll back first: a backup holds committed data',
    });
  }
  const isNew = !session.vfs.exists(path);
  const target = engine.openPager(path, { readOnly: false, create: true });
  let leavesEmptyFile = false;
  const { queryOnly } = session;
  // A write from `onProgress` would tear the copy.
  session.queryOnly = true;
  engine.hookDepth++;
  try {
    if (target.path === undefined)
      throw sqlError('a backup needs the path of a file', { hint: 'serialize() gives the bytes' });
    if (target.path === source.pager.path) throw sqlError('source and destination must be distinct');
    session.reading(source, () => {
      target.beginWrite(true);
      leavesEmptyFile = isNew && target.pageCount === 0;
      if (source.pager.pageCount > 0) onProgress(0, source.pager.pageCount);
      copyDatabase(source.pager, target, onProgress);
      target.commit();
      leavesEmptyFile = false;
    });
  } finally {
    engine.hookDepth--;
    session.queryOnly = queryOnly;
    target.close();
    // It would pass for a backup.
    if (leavesEmptyFile && target.path !== undefined) session.vfs.delete(target.path);
  }
}
