// Builds an index from records that come in order. Between splits it writes straight into the last leaf.
import { ALWAYS_LOCAL } from '../format/cell.ts';
import {
  CELL_COUNT,
  CONTENT_START,
  cellCount,
  contentStart,
  POINTER_SIZE,
  pointerOffset,
} from '../format/tree-page.ts';
import { copyWords, MIN_WORD_COPY, NO_BYTES, type ViewedBytes, viewOf } from '../value/bytes.ts';
import type { IndexCursor } from './index-cursor.ts';

/** Nothing else may use the cursor or its file until `flush`. */
export class IndexAppender {
  private readonly cursor: IndexCursor;
  /** The last leaf, whose header is out of date while `top` is not 0. */
  private leaf = viewOf(NO_BYTES);
  private count = 0;
  private pointer = 0;
  private top = 0;

  constructor(cursor: IndexCursor) {
    this.cursor = cursor;
  }

  append(source: ViewedBytes, start: number, size: number): void {
    const cell = this.top - size - 1;
    if (size < MIN_WORD_COPY || size > ALWAYS_LOCAL || cell < this.pointer + POINTER_SIZE) {
      this.appendThroughCursor(source, start, size);
      return;
    }
    const { leaf } = this;
    leaf.setUint8(cell, size);
    copyWords(source.view, start, size, leaf, cell + 1);
    leaf.setUint16(this.pointer, cell);
    this.pointer += POINTER_SIZE;
    this.count++;
    this.top = cell;
  }

  /** Leaves the cursor on the last entry. */
  flush(): void {
    if (this.top === 0) return;
    this.leaf.setUint16(CELL_COUNT, this.count);
    this.leaf.setUint16(CONTENT_START, this.top);
    this.top = 0;
    this.cursor.last();
  }

  private appendThroughCursor({ bytes }: ViewedBytes, start: number, size: number): void {
    this.flush();
    const page = this.cursor.appendRecord(bytes, start, size);
    if (page === undefined || size > ALWAYS_LOCAL) return;
    this.leaf = viewOf(page.data);
    this.count = cellCount(page);
    this.pointer = pointerOffset(page, this.count);
    this.top = contentStart(page);
  }
}
