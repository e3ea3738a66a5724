const CHUNK_SHIFT = 15;
const CHUNK_BYTES = 2 ** CHUNK_SHIFT / 8;

/** A sparse bitmap of page numbers. */
export class PageSet {
  private readonly chunks = new Map<number, Uint8Array>();

  has(page: number): boolean {
    const chunk = this.chunks.get(page >>> CHUNK_SHIFT);
    return chunk !== undefined && (chunk[byteOf(page)] & bitOf(page)) !== 0;
  }

  add(page: number): void {
    let chunk = this.chunks.get(page >>> CHUNK_SHIFT);
    if (chunk === undefined) {
      chunk = new Uint8Array(CHUNK_BYTES);
      this.chunks.set(page >>> CHUNK_SHIFT, chunk);
    }
    chunk[byteOf(page)] |= bitOf(page);
  }

  delete(page: number): void {
    const chunk = this.chunks.get(page >>> CHUNK_SHIFT);
    if (chunk !== undefined) chunk[byteOf(page)] &= ~bitOf(page);
  }
}

function byteOf(page: number): number {
  return (page >>> 3) & (CHUNK_BYTES - 1);
}

function bitOf(page: number): number {
  return 1 << (page & 7);
}
