import { conflicts, type DatabaseFile, Lock, type VfsFile } from './vfs.ts';

const usersOf = new WeakMap<VfsFile, Set<LocalDatabaseFile>>();

/** Adds locks to a file that only this thread can reach. Handles made from the same `file` object lock each other. */
export class LocalDatabaseFile implements DatabaseFile {
  readonly path: string;
  readonly readOnly: boolean;
  private readonly file: VfsFile;
  private readonly users: Set<LocalDatabaseFile>;
  private level: Lock = Lock.None;

  constructor(file: VfsFile, path: string, readOnly: boolean) {
    this.file = file;
    this.path = path;
    this.readOnly = readOnly;
    this.users = usersOf.get(file) ?? new Set();
    usersOf.set(file, this.users.add(this));
  }

  tryLock(level: Lock): boolean {
    if (level <= this.level) return true;
    const others = this.highestOtherLock();
    if (!conflicts(level, others)) this.level = level;
    else if (level === Lock.Exclusive && this.level >= Lock.Reserved) this.level = Lock.Pending;
    return this.level === level;
  }

  unlock(level: Lock): void {
    if (level < this.level) this.level = level;
  }

  hasOtherWriter(): boolean {
    return this.level === Lock.None && this.highestOtherLock() >= Lock.Reserved;
  }

  seemsLocked(): boolean {
    return this.highestOtherLock() >= Lock.Pending;
  }

  read(target: Uint8Array, position: number): number {
    return this.file.read(target, position);
  }

  write(source: Uint8Array, position: number): void {
    this.file.write(source, position);
  }

  truncate(size: number): void {
    this.file.truncate(size);
  }

  size(): number {
    return this.file.size();
  }

  sync(): void {
    this.file.sync();
  }

  close(): void {
    this.users.delete(this);
    this.file.close();
  }

  private highestOtherLock(): Lock {
    let highest: Lock = Lock.None;
    for (const user of this.users) if (user !== this && user.level > highest) highest = user.level;
    return highest;
  }
}
