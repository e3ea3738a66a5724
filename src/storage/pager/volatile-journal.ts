import type { VfsFile } from '../vfs/vfs.ts';
import type { Journal } from './journal.ts';
import { writePages } from './page-io.ts';
import type { Changes } from './page-store.ts';
import { type PagerSettings, Synchronous } from './settings.ts';

/** Journal modes MEMORY and OFF: the originals stay in the undo log, so ROLLBACK works but a crash can tear the file. */
export class VolatileJournal implements Journal {
  private readonly database: VfsFile;
  private readonly settings: PagerSettings;
  private written: Changes | undefined = undefined;

  constructor(database: VfsFile, settings: PagerSettings) {
    this.database = database;
    this.settings = settings;
  }

  spill(changes: Changes): void {
    this.written = changes;
    writePages(this.database, changes.pages, changes.pageSize);
  }

  prepareCommit(changes: Changes, size: number): void {
    this.spill(changes);
    this.settle(size);
  }

  /** No recovery can finish this later, so a failure gets a second try. */
  rollBack(): boolean {
    if (this.written === undefined) return true;
    try {
      this.restore(this.written);
    } catch {
      this.restore(this.written);
    }
    return true;
  }

  finishCommit(): void {}
  checkIntact(): void {}
  close(): void {}

  private restore({ originals, originalPageCount, pageSize }: Changes): void {
    for (let i = 0; i < originals.length; i++) {
      this.database.write(originals.imageAt(i), (originals.numberAt(i) - 1) * pageSize);
    }
    this.settle(originalPageCount * pageSize);
  }

  private settle(size: number): void {
    if (this.database.size() !== size) this.database.truncate(size);
    if (this.settings.synchronous > Synchronous.Off) this.database.sync();
  }
}
