// Everything that the engine asks of its host's storage. Every call is synchronous, and fails with a SqliteError.

/** SQLite's lock ladder. Each level grants all that the levels below it do. */
export const Lock = {
  None: 0,
  /** May read. Any number of connections hold it at once. */
  Shared: 1,
  /** Means to write. One connection holds it, beside any readers. */
  Reserved: 2,
  /** Waits for the readers to finish, and keeps new ones out. Reached only by a refused request for Exclusive. */
  Pending: 3,
  /** May write to the file. Nobody else holds any lock. */
  Exclusive: 4,
} as const;
export type Lock = (typeof Lock)[keyof typeof Lock];

/** Whether `wanted` must be refused while another connection holds `held`. */
export function conflicts(wanted: Lock, held: Lock): boolean {
  if (wanted === Lock.Shared) return held >= Lock.Pending;
  return held >= (wanted === Lock.Exclusive ? Lock.Shared : Lock.Reserved);
}

export interface VfsFile {
  /** Returns the number of bytes read, which falls short of `target.length` only at the end of the file. */
  read(target: Uint8Array, position: number): number;
  /** Writes every byte or throws. A gap left before `position` reads as zeros. */
  write(source: Uint8Array, position: number): void;
  truncate(size: number): void;
  size(): number;
  /** Returns once all earlier writes would survive a power cut. */
  sync(): void;
  changeStamp?(): ChangeStamp;
  /** Whether the file has lost its name since it was opened. Absent where nobody else could delete it. */
  isDeleted?(): boolean;
  close(): void;
}

/** What the host can tell of a file's last change, for the cases that the change counter does not cover. */
export interface ChangeStamp {
  readonly time: number;
  readonly size: number;
  /** True if any later write is sure to change the stamp, and to do so before it changes the file. */
  readonly settled: boolean;
}

export function sameStamp(a: ChangeStamp | undefined, b: ChangeStamp | undefined): boolean {
  return a?.time === b?.time && a?.size === b?.size;
}

export interface DatabaseFile extends VfsFile {
  /** The same for every spelling of the path. Journals are named after it. */
  readonly path: string;
  readonly readOnly: boolean;
  /** Raises the lock without waiting. A refusal changes nothing, except that Reserved may become Pending. */
  tryLock(level: Lock): boolean;
  /** Lowers the lock to `level`. */
  unlock(level: Lock): void;
  /**
   * Whether another connection may be writing a journal beside the file, which is then live and not hot. That takes
   * Exclusive, so it is false under any lock that writers can see: a rival's Reserved does not make a journal live.
   */
  hasOtherWriter(): boolean;
  /** A quick look for a Pending or Exclusive lock, for a read that takes no lock. It may miss one. */
  seemsLocked(): boolean;
  /** Keeps or gives up a place in the queue for the lock, so that a busy writer cannot starve others. */
  setWaiting?(waiting: boolean): void;
  /** Who refused the last `tryLock`, and what the user can do about it. */
  busyHint?(): string | undefined;
  /**
   * The lock that native SQLite, which cannot see ours, holds on the file; undefined where the host cannot tell.
   * Absent where native SQLite cannot reach the file at all.
   */
  nativeLock?(): Lock | undefined;
}

export interface OpenFlags {
  readonly readOnly: boolean;
  readonly create: boolean;
  /** Refuses a symbolic link. */
  readonly noFollow?: boolean;
}

export interface Vfs {
  /** Falls back to reading only where the file may not be written. */
  openDatabase(path: string, flags: OpenFlags): DatabaseFile;
  /** Opens a journal or a log to read it, or returns undefined if there is none. */
  openExisting(path: string): VfsFile | undefined;
  /** Opens a journal to write it. A new one takes the permissions of `database`. */
  openOrCreate(path: string, database: DatabaseFile): VfsFile;
  /** A private file for spilled data, which is gone once it is closed or the program dies. */
  openTemporary(): VfsFile;
  exists(path: string): boolean;
  /** Returns false if there was no such file. */
  delete(path: string): boolean;
  /** Makes the creation or deletion of the file at `path` survive a power cut. */
  syncDirectory(path: string): void;
  /** Returns false, at once, where no other thread could release a lock meanwhile. */
  sleep(milliseconds: number): boolean;
}
