/** One page of a database. The rules for holding one are at the top of pager.ts. */
export class Page {
  readonly number: number;
  readonly data: Uint8Array;
  /** The B-tree's parsed view of `data`. The pager resets it to undefined whenever it changes `data` itself. */
  parsed: unknown = undefined;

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
