/** One page of a database. The rules for holding one are at the top of pager.ts. */
export class Page {
  /** Changes only when the page is recycled, which none that anybody holds is. */
  number: number;
  readonly data: Uint8Array;
  /** The B-tree's estimate of the free space. The pager forgets it whenever it changes `data` itself. */
  freeBytes: number | undefined = undefined;
  /** How many holders there are of a page that came from `borrowPage`. They keep the count themselves. */
  borrowers = 0;
  /** Whether the page has been handed to a holder that is not counted. */
  givenAway = false;

  /** The undo epoch in which the page was last made writable; 0 if that is not known. */
  savedAt = 0;
  /** Whether `data` is newer than the copy in the file. */
  dirty = false;
  /** Whether the page was asked for since the cache's clock hand last passed it. */
  used = true;
  nextInBucket: Page | undefined = undefined;

  constructor(number: number, data: Uint8Array) {
    this.number = number;
    this.data = data;
  }
}
