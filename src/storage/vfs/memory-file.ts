import type { VfsFile } from './vfs.ts';

const CHUNK_BYTES = 64 * 1024;

/** A file held in chunks, so that it grows without copying and may have holes. */
export class MemoryFile implements VfsFile {
  private readonly chunks: (Uint8Array | undefined)[] = [];
  private length = 0;

  read(target: Uint8Array, position: number): number {
    const total = Math.max(0, Math.min(target.length, this.length - position));
    for (let done = 0; done < total; ) {
      const start = (position + done) % CHUNK_BYTES;
      const count = Math.min(CHUNK_BYTES - start, total - done);
      const chunk = this.chunks[Math.floor((position + done) / CHUNK_BYTES)];
      if (chunk === undefined) target.fill(0, done, done + count);
      else target.set(chunk.subarray(start, start + count), done);
      done += count;
    }
    return total;
  }

  write(source: Uint8Array, position: number): void {
    for (let done = 0; done < source.length; ) {
      const start = (position + done) % CHUNK_BYTES;
      const count = Math.min(CHUNK_BYTES - start, source.length - done);
      const index = Math.floor((position + done) / CHUNK_BYTES);
      this.chunks[index] ??= new Uint8Array(CHUNK_BYTES);
      this.chunks[index].set(source.subarray(done, done + count), start);
      done += count;
    }
    this.length = Math.max(this.length, position + source.length);
  }

  truncate(size: number): void {
    this.length = size;
    this.chunks.length = Math.ceil(size / CHUNK_BYTES);
    this.chunks[Math.floor(size / CHUNK_BYTES)]?.fill(0, size % CHUNK_BYTES);
  }

  size(): number {
    return this.length;
  }

  sync(): void {}
  close(): void {}
}
