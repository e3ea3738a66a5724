// The entry point `slight-ts/opfs`.
import { SqliteError } from '../../../error.ts';
import { openPool } from './open-pool.ts';
import { OpfsVfs } from './opfs-vfs.ts';

export interface OpfsOptions {
  /** The folder of the origin private file system to keep the databases in. Default 'slight'. */
  folder?: string;
  /** Milliseconds to wait for another tab or worker to close the folder, before SQLITE_BUSY. Default 5000. */
  busyTimeout?: number;
  /** How many more files can exist at once: new databases, a journal for each being written, and spills. Default 12. */
  spareFiles?: number;
}

/** Databases that survive a reload. One worker at a time has them open. */
export interface OpfsStorage extends Disposable {
  /** Pass it to `Connection.open` as the `vfs` option. */
  readonly vfs: object;
  /** The names of the stored databases. */
  list(): string[];
  /** Deletes a database and its journal; close its connections first. Returns false if there was none. */
  delete(name: string): boolean;
  /** Lets another tab or worker open the folder. Connections that are still open fail from then on. */
  close(): void;
}

const COMPANION = /-(journal|mj[0-9A-F]{9})$/;

/**
 * Opens storage in the browser's origin private file system. It works only in a dedicated worker.
 *
 * ```ts
 * const storage = await openOpfs();
 * const db = Connection.open('app.db', { vfs: storage.vfs });
 * ```
 */
export async function openOpfs(options: OpfsOptions = {}): Promise<OpfsStorage> {
  const { folder = 'slight', busyTimeout = 5000, spareFiles = 12 } = options;
  if (!(Number.isInteger(spareFiles) && spareFiles >= 2 && spareFiles <= 1000)) {
    throw new SqliteError('SQLITE_MISUSE', 'spareFiles must be a whole number from 2 to 1000');
  }
  if (!(typeof busyTimeout === 'number' && busyTimeout >= 0)) {
    throw new SqliteError('SQLITE_MISUSE', 'busyTimeout must be a number of milliseconds');
  }
  const vfs = new OpfsVfs(await openPool(folder, spareFiles, busyTimeout));
  const close = () => vfs.close();
  return {
    vfs,
    list: () => vfs.names.filter((name) => !COMPANION.test(name)).sort(),
    delete(name) {
      // The database goes first: without its journal, it might be left half-written.
      const existed = vfs.delete(name);
      vfs.delete(`${name}-journal`);
      return existed;
    },
    close,
    [Symbol.dispose]: close,
  };
}
