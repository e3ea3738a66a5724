import {
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  lstatSync,
  openSync,
  realpathSync,
  type Stats,
  statSync,
  unlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { SqliteError } from '../../../error.ts';
import type { DatabaseFile, OpenFlags, Vfs, VfsFile } from '../vfs.ts';
import { NodeDatabaseFile, takeParkedDescriptor } from './node-database-file.ts';
import { NodeFile, ReadOnlyNodeFile } from './node-file.ts';
import { shareLikeDatabase } from './permissions.ts';
import { attempt, fileError, isForbidden, systemCode } from './system-error.ts';

const { O_CREAT, O_EXCL, O_RDONLY, O_RDWR } = constants;
/** Windows has no such flag. */
const O_NOFOLLOW = constants.O_NOFOLLOW ?? 0;
const IS_WINDOWS = process.platform === 'win32';
/** On Windows, a virus scanner or an indexer often holds a new file open for a moment. */
const WINDOWS_RETRIES = 10;

let sleeper: Int32Array | undefined;

/** Files through `node:fs`, for Node, Bun and Deno. */
export class NodeVfs implements Vfs {
  private readonly permissions = new WeakMap<DatabaseFile, Stats>();
  /** Databases whose new journals have been seen to get the right permissions unaided. */
  private readonly inheritsPermissions = new WeakSet<DatabaseFile>();

  openDatabase(path: string, flags: OpenFlags): DatabaseFile {
    let fd: number | undefined;
    try {
      checkIsFile(path, flags);
      const opened = openDescriptor(path, flags);
      fd = opened.fd;
      // The native call also settles the name's case, but fails on some Windows drives.
      const realPath = attempt(() => realpathSync.native(path)) ?? realpathSync(path);
      const file = new NodeDatabaseFile(fd, realPath, opened.readOnly);
      this.permissions.set(file, file.stat());
      return file;
    } catch (error) {
      if (fd !== undefined) closeSync(fd);
      throw fileError('SQLITE_CANTOPEN', error);
    }
  }

  openExisting(path: string): VfsFile | undefined {
    // The file is usually absent, and a failed open costs an exception.
    if (!existsSync(path)) return undefined;
    try {
      return new ReadOnlyNodeFile(this.patiently(() => openSync(path, O_RDONLY)));
    } catch (error) {
      if (systemCode(error) === 'ENOENT') return undefined;
      throw fileError('SQLITE_CANTOPEN', error);
    }
  }

  openOrCreate(path: string, database: DatabaseFile): VfsFile {
    const like = this.permissions.get(database);
    try {
      const file = new NodeFile(
        this.patiently(() => openSync(path, O_RDWR | O_CREAT | O_NOFOLLOW, (like?.mode ?? 0o600) & 0o666)),
      );
      if (like !== undefined && !this.inheritsPermissions.has(database)) this.share(file, path, database, like);
      return file;
    } catch (error) {
      throw fileError(isForbidden(error) && !existsSync(path) ? 'SQLITE_READONLY_DIRECTORY' : 'SQLITE_CANTOPEN', error);
    }
  }

  /** Node opens files on Windows so that they can be deleted while open, as they can elsewhere. */
  openTemporary(): VfsFile {
    const name = `slight-${process.pid}-${Math.floor(Math.random() * 2 ** 52).toString(36)}`;
    const path = join(process.env.SQLITE_TMPDIR || tmpdir(), name);
    try {
      const file = new NodeFile(openSync(path, O_RDWR | O_CREAT | O_EXCL, 0o600));
      attempt(() => unlinkSync(path));
      return file;
    } catch (error) {
      throw fileError('SQLITE_CANTOPEN', error);
    }
  }

  /** A failure to look is not taken for absence: a missing super-journal means a commit. */
  exists(path: string): boolean {
    try {
      return statSync(path, { throwIfNoEntry: false }) !== undefined;
    } catch (error) {
      if (systemCode(error) === 'ENOTDIR' || systemCode(error) === 'ENAMETOOLONG') return false;
      throw fileError('SQLITE_IOERR_ACCESS', error);
    }
  }

  delete(path: string): boolean {
    try {
      this.patiently(() => unlinkSync(path));
      return true;
    } catch (error) {
      if (systemCode(error) === 'ENOENT') return false;
      throw fileError('SQLITE_IOERR_DELETE', error);
    }
  }

  /** Windows cannot sync a folder, and some file systems and sandboxes will not. SQLite goes on without, too. */
  syncDirectory(path: string): void {
    const fd = IS_WINDOWS ? undefined : attempt(() => openSync(dirname(path), O_RDONLY));
    if (fd === undefined) return;
    try {
      fsyncSync(fd);
    } catch (error) {
      if (systemCode(error) === 'EIO') throw fileError('SQLITE_IOERR_DIR_FSYNC', error);
    } finally {
      attempt(() => closeSync(fd));
    }
  }

  sleep(milliseconds: number): boolean {
    sleeper ??= new Int32Array(new SharedArrayBuffer(4));
    Atomics.wait(sleeper, 0, 0, milliseconds);
    return true;
  }

  private share(file: NodeFile, path: string, database: DatabaseFile, like: Stats): void {
    const made = file.stat();
    if (made.mode !== like.mode || made.uid !== like.uid || made.gid !== like.gid) shareLikeDatabase(path, like, false);
    else if (made.size === 0) this.inheritsPermissions.add(database);
  }

  private patiently<T>(call: () => T): T {
    for (let retries = 0; ; retries++) {
      try {
        return call();
      } catch (error) {
        if (!IS_WINDOWS || retries === WINDOWS_RETRIES || !(isForbidden(error) || systemCode(error) === 'EBUSY'))
          throw error;
        this.sleep(25 * (retries + 1));
      }
    }
  }
}

function checkIsFile(path: string, { noFollow }: OpenFlags): void {
  if (noFollow && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
    throw new SqliteError('SQLITE_CANTOPEN_SYMLINK', undefined, { hint: `${path} is a symbolic link` });
  }
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats === undefined || stats.isFile()) return;
  throw new SqliteError('SQLITE_CANTOPEN', undefined, {
    hint: `${path} is ${stats.isDirectory() ? 'a folder' : 'not an ordinary file'}`,
  });
}

function openDescriptor(path: string, { readOnly, create, noFollow }: OpenFlags): { fd: number; readOnly: boolean } {
  const parked = takeParkedDescriptor(path, readOnly);
  if (parked !== undefined) return { fd: parked, readOnly };
  const follow = noFollow ? O_NOFOLLOW : 0;
  try {
    if (!readOnly) return { fd: openSync(path, O_RDWR | follow | (create ? O_CREAT : 0), 0o644), readOnly };
  } catch (error) {
    if (!isForbidden(error) || !existsSync(path)) throw error;
  }
  return { fd: openSync(path, O_RDONLY | follow), readOnly: true };
}
