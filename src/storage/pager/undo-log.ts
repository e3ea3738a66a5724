import type { Vfs } from '../vfs/vfs.ts';
import { ImageLog } from './image-log.ts';
import type { Page } from './page.ts';
import { PageSet } from './page-set.ts';

/** A state to which the database can return: the start of the transaction, or a savepoint. */
class Scope {
  /** A page with `savedAt` at or past this has its image for this scope already. */
  epoch = 0;
  pageCount = 0;
  /** Where the savepoint's images start. */
  start = 0;
  /** Whether an outer savepoint depends on an image from `start` on. */
  servesOuter = false;
  /** Pages that have their image but whose `savedAt` is lost, because they left the cache. */
  saved: PageSet | undefined = undefined;

  open(epoch: number, pageCount: number, start: number): void {
    this.epoch = epoch;
    this.pageCount = pageCount;
    this.start = start;
    this.servesOuter = false;
    this.saved = undefined;
  }

  needs(page: Page): boolean {
    return page.savedAt < this.epoch && page.number <= this.pageCount && !this.saved?.has(page.number);
  }

  remember(page: Page): void {
    if (page.savedAt < this.epoch || page.number > this.pageCount) return;
    this.saved ??= new PageSet();
    this.saved.add(page.number);
  }
}

export type RestorePage = (number: number, image: Uint8Array) => void;

/**
 * What a write transaction needs in order to go back: each page as it was before its first change in the transaction,
 * and before its first change in each savepoint. Opening a scope starts a new epoch, so one comparison tells whether a
 * page may be changed with no more ado.
 */
export class UndoLog {
  epoch = 1;
  savepointCount = 0;
  /** The images for the whole transaction, each page at most once. A file's journal drains them. */
  readonly originals: ImageLog;
  private readonly savepointImages: ImageLog;
  private readonly transaction = new Scope();
  /** The open savepoints, outermost first, then spare objects. */
  private readonly savepoints: Scope[] = [];
  /** Pages that were freed in this transaction, and so may be wanted back as they are. */
  private freed: PageSet | undefined = undefined;

  constructor(vfs: Vfs | undefined) {
    this.originals = new ImageLog(vfs);
    this.savepointImages = new ImageLog(vfs);
  }

  get originalPageCount(): number {
    return this.transaction.pageCount;
  }

  begin(pageCount: number): void {
    this.transaction.open(++this.epoch, pageCount, 0);
  }

  end(): void {
    this.epoch++;
    this.savepointCount = 0;
    this.freed = undefined;
    this.originals.clear();
    this.savepointImages.clear();
  }

  /** Call before a page changes. */
  save(page: Page): void {
    if (this.transaction.needs(page)) {
      this.originals.push(page.number, page.data);
      page.savedAt = this.transaction.epoch;
    }
    let outermost = 0;
    while (outermost < this.savepointCount && !this.savepoints[outermost].needs(page)) outermost++;
    if (outermost < this.savepointCount) this.savepointImages.push(page.number, page.data);
    for (let i = outermost + 1; i < this.savepointCount; i++) this.savepoints[i].servesOuter = true;
    page.savedAt = this.epoch;
  }

  noteFreed(number: number): void {
    this.freed ??= new PageSet();
    this.freed.add(number);
  }

  wasFreed(number: number): boolean {
    return this.freed?.has(number) ?? false;
  }

  /** Call before a changed page may leave the cache. */
  release(page: Page): void {
    this.transaction.remember(page);
    for (let i = 0; i < this.savepointCount; i++) this.savepoints[i].remember(page);
    page.savedAt = 0;
  }

  /** The `savedAt` of a page that a rollback has just restored: it has its original, but no savepoint image. */
  get restoredEpoch(): number {
    return this.transaction.epoch;
  }

  openSavepoint(pageCount: number): number {
    if (this.savepointCount === this.savepoints.length) this.savepoints.push(new Scope());
    this.savepoints[this.savepointCount].open(++this.epoch, pageCount, this.savepointImages.length);
    return this.savepointCount++;
  }

  releaseSavepoint(index: number): void {
    const savepoint = this.savepoints[index];
    if (!savepoint.servesOuter) this.savepointImages.truncate(savepoint.start);
    this.savepointCount = index;
  }

  pageCountAt(savepoint: number): number {
    return this.savepoints[savepoint].pageCount;
  }

  /** Newest first, so that the oldest image of a page is the one that stays. */
  rollBackSavepoint(index: number, restore: RestorePage): void {
    const images = this.savepointImages;
    const { start, pageCount } = this.savepoints[index];
    this.savepointCount = index;
    for (let i = images.length - 1; i >= start; i--) {
      const number = images.numberAt(i);
      for (let outer = 0; outer < index; outer++) this.savepoints[outer].saved?.delete(number);
      if (number <= pageCount) restore(number, images.imageAt(i));
    }
    images.truncate(start);
    this.openSavepoint(pageCount);
  }

  rollBackTransaction(restore: RestorePage): void {
    const images = this.originals;
    this.savepointCount = 0;
    for (let i = 0; i < images.length; i++) restore(images.numberAt(i), images.imageAt(i));
  }
}
