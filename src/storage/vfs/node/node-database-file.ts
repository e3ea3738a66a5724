import { closeSync, fstatSync, statSync } from 'node:fs';
import { SqliteError } from '../../../error.ts';
import { type ChangeStamp, type DatabaseFile, Lock, sameStamp } from '../vfs.ts';
import { FileLock } from './file-lock.ts';
import { type FileId, isLockedByThisProcess, nativeLockOn } from './native-locks.ts';
import { NodeFile } from './node-file.ts';
import { attempt, fileError } from './system-error.ts';

/**
 * Closing any descriptor of a file drops every fcntl lock that the process holds on it. These descriptors wait until a
 * native SQLite in this process has let go.
 */
let parked: { fd: number; id: FileId; readOnly: boolean }[] = [];

function closeParked(): void {
  parked = parked.filter(({ fd, id }) => {
    if (isLockedByThisProcess(id)) return true;
    attempt(() => closeSync(fd));
    return false;
  });
}

/** A waiting descriptor of the file at `path`, so that opening and closing it again and again does not pile them up. */
export function takeParkedDescriptor(path: string, readOnly: boolean): number | undefined {
  if (parked.length === 0) return undefined;
  const stats = attempt(() => statSync(path, { bigint: true }));
  const index = parked.findIndex(
    (each) => each.id.inode === stats?.ino && each.id.device === stats.dev && each.readOnly === readOnly,
  );
  return index < 0 ? undefined : parked.splice(index, 1)[0].fd;
}

export class NodeDatabaseFile extends NodeFile implements DatabaseFile {
  readonly path: string;
  readonly readOnly: boolean;
  private readonly id: FileId;
  private readonly lock: FileLock;
  /** The file as a reader that writers cannot see found it. */
  private stampAtLock: ChangeStamp | undefined = undefined;

  constructor(fd: number, path: string, readOnly: boolean) {
    super(fd);
    this.path = path;
    this.readOnly = readOnly;
    const { dev, ino } = fstatSync(fd, { bigint: true });
    this.id = { device: dev, inode: ino };
    this.lock = new FileLock(this, this.id, path);
  }

  override read(target: Uint8Array, position: number): number {
    const length = super.read(target, position);
    if (this.lock.isUnseen && !sameStamp(this.stampAtLock, this.changeStamp())) {
      const hint = 'the file changed during a read that could take no lock, because its folder cannot be written';
      throw new SqliteError('SQLITE_BUSY', undefined, { hint });
    }
    return length;
  }

  /** A journal made under the old name would not be found after a crash, so a renamed file counts as well. */
  override isDeleted(): boolean {
    const stats = attempt(() => statSync(this.path, { bigint: true, throwIfNoEntry: false }));
    // On FAT a file's number can change while it is open.
    return (
      stats === undefined ||
      (stats.ino !== this.id.inode && stats.ino !== attempt(() => fstatSync(this.fd, { bigint: true }).ino))
    );
  }

  tryLock(level: Lock): boolean {
    const wasUnlocked = this.lock.level === Lock.None;
    if (!this.lock.tryLock(level)) return false;
    if (!wasUnlocked || !this.lock.isUnseen) return true;
    this.stampAtLock = this.changeStamp();
    // A writer may have started between the look at the table and the stamp.
    this.lock.unlock(Lock.None);
    return this.lock.tryLock(level);
  }

  unlock(level: Lock): void {
    this.lock.unlock(level);
  }

  hasOtherWriter(): boolean {
    return this.lock.hasOtherWriter();
  }

  seemsLocked(): boolean {
    return this.lock.isExcludedInThisThread();
  }

  setWaiting(waiting: boolean): void {
    this.lock.setWaiting(waiting);
  }

  busyHint(): string | undefined {
    return this.lock.busyHint;
  }

  nativeLock(): Lock | undefined {
    try {
      return nativeLockOn(this.id);
    } catch (error) {
      throw fileError('SQLITE_IOERR_LOCK', error);
    }
  }

  override close(): void {
    if (this.fd < 0) return;
    this.lock.leave();
    parked.push({ fd: this.fd, id: this.id, readOnly: this.readOnly });
    this.fd = -1;
    closeParked();
  }
}
