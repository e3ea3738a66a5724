import { corruptError } from '../../error.ts';
import { Page } from './page.ts';
import { PageAllocator } from './page-allocator.ts';
import { PageCache } from './page-cache.ts';
import type { PageStore } from './page-store.ts';
import type { PagerSettings } from './settings.ts';

const MIN_CACHE_PAGES = 10;
const READ_AHEAD_BYTES = 64 * 1024;
/** How many misses in ascending order look like a scan, and how many pages a scan may skip between two. */
const SCAN_STREAK = 2;
const SCAN_GAP = 2;

/** Decides which pages are in memory: it reads them in, keeps the dirty ones, and holds the rest to the cache's size. */
export class PagePool {
  readonly cache = new PageCache();
  /** Every dirty page, and some that have since been dropped. Always empty for a database in memory. */
  dirty: Page[] = [];
  private readonly allocator = new PageAllocator();
  private readonly store: PageStore;
  private readonly settings: PagerSettings;
  private readonly keepsAll: boolean;
  /** Evicted pages that nobody holds. Fresh memory costs more than the read that fills it. */
  private readonly spare: Page[] = [];
  /** A buffer for reading ahead, and a view of each page in it. */
  private run: Uint8Array = new Uint8Array(0);
  private runPages: Uint8Array[] = [];
  private nextInScan = 0;
  private scanStreak = 0;

  constructor(store: PageStore, settings: PagerSettings) {
    this.store = store;
    this.settings = settings;
    this.keepsAll = store.kind === 'memory';
  }

  /** The cache's size in pages. */
  limit(pageSize: number): number {
    const { cacheSize } = this.settings;
    return Math.max(MIN_CACHE_PAGES, cacheSize >= 0 ? cacheSize : Math.floor((-1024 * cacheSize) / pageSize));
  }

  load(number: number, pageCount: number, pageSize: number): Page {
    if (!(number >= 1 && number <= pageCount)) throw corruptError(`there is no page ${number}`);
    const count = this.pagesToRead(number, pageCount, pageSize);
    this.makeRoom(count, pageSize);
    const page = this.blank(number, pageSize);
    if (count === 1) this.store.read(page.data, number, pageSize);
    else this.readAhead(page, count);
    this.cache.add(page);
    return page;
  }

  /** A dirty page whose bytes are for the caller to fill. */
  create(number: number, pageSize: number): Page {
    let page = this.cache.get(number);
    if (page === undefined) {
      this.makeRoom(1, pageSize);
      page = this.blank(number, pageSize);
      this.cache.add(page);
    }
    page.freeBytes = undefined;
    this.markDirty(page);
    return page;
  }

  /** Makes sure that `page` is the cache's copy, even if it had been evicted. */
  readmit(page: Page): void {
    const twin = this.cache.get(page.number);
    if (twin === page) return;
    if (twin?.dirty) throw corruptError(`page ${page.number} is in use twice`);
    if (twin !== undefined) this.cache.remove(twin);
    this.cache.add(page);
  }

  markDirty(page: Page): void {
    if (page.dirty || this.keepsAll) return;
    page.dirty = true;
    this.dirty.push(page);
  }

  dirtyInOrder(): Page[] {
    return this.dirty.filter((page) => page.dirty).sort((a, b) => a.number - b.number);
  }

  markAllClean(): void {
    for (const page of this.dirty) page.dirty = false;
    this.dirty = [];
  }

  /** Forgets a page, changed or not. */
  drop(number: number): void {
    const page = this.cache.get(number);
    if (page === undefined) return;
    this.cache.remove(page);
    page.dirty = false;
    page.savedAt = 0;
  }

  dropAll(): void {
    this.markAllClean();
    this.cache.clear();
  }

  evictClean(): void {
    if (!this.keepsAll) this.cache.shrinkTo(0, []);
  }

  private blank(number: number, pageSize: number): Page {
    const page = this.spare.pop();
    if (page?.data.length !== pageSize) return new Page(number, this.allocator.allocate(pageSize));
    page.number = number;
    page.freeBytes = undefined;
    page.savedAt = 0;
    page.used = true;
    return page;
  }

  /** Fills `first`, and caches the pages after it, with one read. */
  private readAhead(first: Page, count: number): void {
    const pageSize = first.data.length;
    if (this.runPages[0]?.length !== pageSize) {
      this.run = new Uint8Array(READ_AHEAD_BYTES);
      const length = READ_AHEAD_BYTES / pageSize;
      this.runPages = Array.from({ length }, (_, i) => this.run.subarray(i * pageSize, (i + 1) * pageSize));
    }
    this.store.read(this.run.subarray(0, count * pageSize), first.number, pageSize);
    first.data.set(this.runPages[0]);
    for (let i = 1; i < count; i++) {
      const page = this.blank(first.number + i, pageSize);
      page.data.set(this.runPages[i]);
      this.cache.add(page);
    }
  }

  /** Reads further ahead the longer a scan goes on. */
  private pagesToRead(number: number, pageCount: number, pageSize: number): number {
    const gap = number - this.nextInScan;
    this.scanStreak = gap >= 0 && gap <= SCAN_GAP ? this.scanStreak + 1 : 0;
    let count = 1;
    if (this.scanStreak >= SCAN_STREAK) {
      const most = Math.min(2 * this.scanStreak, READ_AHEAD_BYTES / pageSize, this.limit(pageSize) >> 3);
      while (count < most && number + count <= pageCount && this.cache.get(number + count) === undefined) count++;
    }
    this.nextInScan = number + count;
    return count;
  }

  /** Clean pages keep a quarter of the cache however many are dirty, so that the upper levels of trees stay in it. */
  makeRoom(count: number, pageSize: number): void {
    if (this.keepsAll) return;
    const limit = this.limit(pageSize);
    const { length } = this.dirty;
    const size = Math.max(limit, length + Math.max(limit >> 2, length >> 3)) - count;
    if (this.cache.size > size) this.cache.shrinkTo(size, this.spare);
  }
}
