// Whole copies of a database.
import { SqliteError, sqlError } from '../../error.ts';
import { sameName } from '../../names.ts';
import { copyDatabase, serializeDatabase } from '../../storage/pager/copy-database.ts';
import type { Database } from '../../vm/session/database.ts';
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

/** Replaces the database at `path` in one transaction, so a failure leaves what was there. */
export function backUp(
  engine: Engine,
  schema: string,
  path: string,
  onProgress?: (done: number, total: number) => void,
): void {
  const { session } = engine;
  const source = findDatabase(engine, schema);
  if (source.state === 'writing') {
    throw new SqliteError('SQLITE_BUSY', undefined, {
      hint: 'commit or roll back first: a backup holds committed data',
    });
  }
  const target = engine.openPager(path, { readOnly: false, create: true });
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
      copyDatabase(source.pager, target, onProgress);
      target.commit();
    });
  } finally {
    engine.hookDepth--;
    session.queryOnly = queryOnly;
    target.close();
  }
}
