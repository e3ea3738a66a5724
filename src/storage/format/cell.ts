// The four kinds of cell. Sizes and rowids are varints, page numbers four bytes.
//
//   table leaf       |            | payload size | rowid | local payload | first overflow page, if any |
//   table interior   | left child |              | rowid |
//   index leaf       |            | payload size |       | local payload | first overflow page, if any |
//   index interior   | left child | payload size |       | local payload | first overflow page, if any |
//
// An overflow page holds the number of the next one, or 0, and then as much payload as fits.
import { LEAF, MIN_CELL_SIZE, TABLE_INTERIOR, TABLE_LEAF } from './tree-page.ts';
import { readSizeVarint, skipVarint } from './varint.ts';

export const PAGE_NUMBER_SIZE = 4;
/** A payload of this size needs no overflow page in any file, and its size is one byte. */
export const ALWAYS_LOCAL = 94;

/** The sizes that follow from the usable size of a file's pages. */
export class CellFormat {
  readonly usableSize: number;
  /** The payload that one overflow page holds. */
  readonly overflowSize: number;
  /** A cell with overflow pages keeps at least this much of its payload. */
  readonly minLocal: number;
  private readonly maxIndexLocal: number;

  constructor(usableSize: number) {
    this.usableSize = usableSize;
    this.overflowSize = usableSize - PAGE_NUMBER_SIZE;
    this.minLocal = Math.floor(((usableSize - 12) * 32) / 255) - 23;
    this.maxIndexLocal = Math.floor(((usableSize - 12) * 64) / 255) - 23;
  }

  /** The largest payload that needs no overflow page. */
  maxLocal(type: number): number {
    return type === TABLE_LEAF ? this.usableSize - 35 : this.maxIndexLocal;
  }

  /** How much of a payload stays in the cell: if it can, just enough that the last overflow page is full. */
  localSize(payloadSize: number, type: number): number {
    const maxLocal = this.maxLocal(type);
    if (payloadSize <= maxLocal) return payloadSize;
    const local = this.minLocal + ((payloadSize - this.minLocal) % this.overflowSize);
    return local <= maxLocal ? local : this.minLocal;
  }

  overflowPageCount(payloadSize: number, type: number): number {
    return Math.ceil((payloadSize - this.localSize(payloadSize, type)) / this.overflowSize);
  }

  /** The bytes that the cell at `at` takes on its page. */
  cellSize(bytes: Uint8Array, at: number, type: number): number {
    const payload = bytes[at];
    if (!(type & LEAF && payload <= ALWAYS_LOCAL)) return this.anyCellSize(bytes, at, type);
    return Math.max((type === TABLE_LEAF ? skipVarint(bytes, at + 1) - at : 1) + payload, MIN_CELL_SIZE);
  }

  private anyCellSize(bytes: Uint8Array, at: number, type: number): number {
    if (type === TABLE_INTERIOR) return skipVarint(bytes, at + PAGE_NUMBER_SIZE) - at;
    const payload = payloadSize(bytes, at, type);
    const stored = payload <= this.maxLocal(type) ? payload : this.localSize(payload, type) + PAGE_NUMBER_SIZE;
    return Math.max(payloadOffset(bytes, at, type) - at + stored, MIN_CELL_SIZE);
  }

  /** Where the cell at `at` keeps the number of its first overflow page; 0 if it has none. */
  overflowLinkOffset(bytes: Uint8Array, at: number, type: number): number {
    const payload = payloadSize(bytes, at, type);
    return payload <= this.maxLocal(type) ? 0 : payloadOffset(bytes, at, type) + this.localSize(payload, type);
  }
}

export function payloadSize(bytes: Uint8Array, at: number, type: number): number {
  return type === TABLE_INTERIOR ? 0 : readSizeVarint(bytes, type & LEAF ? at : at + PAGE_NUMBER_SIZE);
}

function payloadOffset(bytes: Uint8Array, at: number, type: number): number {
  const afterSize = skipVarint(bytes, type & LEAF ? at : at + PAGE_NUMBER_SIZE);
  return type === TABLE_LEAF ? skipVarint(bytes, afterSize) : afterSize;
}

/** Where the rowid of a table's cell is. */
export function rowidOffset(bytes: Uint8Array, at: number, type: number): number {
  return type & LEAF ? skipVarint(bytes, at) : at + PAGE_NUMBER_SIZE;
}
