import type { Page } from './page.ts';

const INITIAL_BUCKETS = 64;
const MAX_SPARE_PAGES = 128;

function emptyBuckets(count: number): (Page | undefined)[] {
  return new Array<Page | undefined>(count).fill(undefined);
}

/** Pages by number: a chained hash table whose buckets a clock hand sweeps to find pages to evict. */
export class PageCache {
  size = 0;
  private buckets = emptyBuckets(INITIAL_BUCKETS);
  private mask = INITIAL_BUCKETS - 1;
  private hand = 0;

  get(number: number): Page | undefined {
    let page = this.buckets[number & this.mask];
    while (page !== undefined && page.number !== number) page = page.nextInBucket;
    return page;
  }

  /** No page of that number may be in the cache. */
  add(page: Page): void {
    if (++this.size > this.mask) this.grow();
    this.link(page);
  }

  remove(page: Page): void {
    const bucket = page.number & this.mask;
    let before = this.buckets[bucket];
    if (before === page) {
      this.buckets[bucket] = page.nextInBucket;
    } else {
      while (before !== undefined && before.nextInBucket !== page) before = before.nextInBucket;
      if (before === undefined) return;
      before.nextInBucket = page.nextInBucket;
    }
    page.nextInBucket = undefined;
    this.size--;
  }

  clear(): void {
    this.buckets = emptyBuckets(INITIAL_BUCKETS);
    this.mask = INITIAL_BUCKETS - 1;
    this.size = 0;
  }

  /**
   * Evicts clean pages that were not used lately, until `size` pages are left or none can go. Page 1 stays. Those that
   * nobody holds are added to `spare`.
   */
  shrinkTo(size: number, spare: Page[]): void {
    for (let steps = 2 * this.buckets.length; steps > 0 && this.size > size; steps--) {
      this.hand = (this.hand + 1) & this.mask;
      let page = this.buckets[this.hand];
      while (page !== undefined) {
        const next = page.nextInBucket;
        if (page.used) page.used = false;
        else if (!page.dirty && page.number !== 1) {
          this.remove(page);
          if (page.borrowers === 0 && !page.givenAway && spare.length < MAX_SPARE_PAGES) spare.push(page);
        }
        page = next;
      }
    }
  }

  private link(page: Page): void {
    const bucket = page.number & this.mask;
    page.nextInBucket = this.buckets[bucket];
    this.buckets[bucket] = page;
  }

  private grow(): void {
    const old = this.buckets;
    this.buckets = emptyBuckets(old.length * 2);
    this.mask = this.buckets.length - 1;
    for (let page of old) {
      while (page !== undefined) {
        const next = page.nextInBucket;
        this.link(page);
        page = next;
      }
    }
  }
}
