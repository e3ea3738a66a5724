import { allocateBytes } from '../value/bytes.ts';

const MAX_SLAB_BYTES = 64 * 1024;

/**
 * Cuts page buffers from slabs, because an ArrayBuffer costs far more to make and to collect than a view of one.
 * A page that stays cached keeps its whole slab alive, so slabs are small.
 */
export class PageAllocator {
  private slab: Uint8Array = allocateBytes(0);
  private offset = 0;

  /** The bytes may hold anything. */
  allocate(length: number): Uint8Array {
    if (this.offset + length > this.slab.length) {
      this.slab = allocateBytes(Math.max(length, Math.min(2 * this.slab.length, MAX_SLAB_BYTES)));
      this.offset = 0;
    }
    this.offset += length;
    return this.slab.subarray(this.offset - length, this.offset);
  }
}
