import type { Vfs, VfsFile } from '../vfs/vfs.ts';
import { readPages, writePages } from './page-io.ts';
import type { Changes, PageStore } from './page-store.ts';
import type { JournalMode } from './settings.ts';

/**
 * The store of a database that nobody else can see and that need not outlive a crash, so it has no locks and no
 * journal. With a VFS it is temporary, and makes a file at its first spill. Without one, all stays in the cache.
 */
export class PrivateStore implements PageStore {
  readonly kind: 'memory' | 'temporary';
  readonly vfs: Vfs | undefined;
  readonly path = undefined;
  readonly readOnly: boolean;
  journalMode: JournalMode;
  /** Why the content cannot be used. As with a damaged file, every read reports it. */
  private fault: unknown = undefined;
  private file: VfsFile | undefined = undefined;

  constructor(vfs: Vfs | undefined, readOnly: boolean) {
    this.kind = vfs === undefined ? 'memory' : 'temporary';
    this.vfs = vfs;
    this.readOnly = readOnly;
    this.journalMode = vfs === undefined ? 'memory' : 'delete';
  }

  setJournalMode(mode: JournalMode): void {
    if (this.kind === 'temporary' || mode === 'memory' || mode === 'off') this.journalMode = mode;
  }

  beginRead(): undefined {
    if (this.fault !== undefined) throw this.fault;
  }

  beginWrite(): undefined {
    this.beginRead();
  }

  read(target: Uint8Array, firstPage: number, pageSize: number): void {
    if (this.file === undefined) target.fill(0);
    else readPages(this.file, target, firstPage, pageSize);
  }

  spill({ pages, pageSize }: Changes): boolean {
    if (this.vfs === undefined) return false;
    this.file ??= this.vfs.openTemporary();
    writePages(this.file, pages, pageSize);
    return true;
  }

  rollBack(): boolean {
    return false;
  }

  abandon(cause: unknown): void {
    this.fault = cause;
  }

  close(): void {
    this.file?.close();
    this.file = undefined;
  }

  lockRead(): void {}
  lockForCommit(): void {}
  prepareCommit(): void {}
  finishCommit(): void {}
  endWrite(): void {}
  endRead(): void {}
}
