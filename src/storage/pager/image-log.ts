import { SqliteError } from '../../error.ts';
import type { Vfs, VfsFile } from '../vfs/vfs.ts';
import { PageAllocator } from './page-allocator.ts';

/** Past this, images move to a temporary file. */
const MEMORY_BYTES = 8 * 2 ** 20;
/** What an empty log keeps for the next transaction. */
const SPARE_BYTES = 2 ** 20;
/** The same for a database in memory, where getting fresh buffers is much of the cost of a large write. */
const SPARE_BYTES_IN_MEMORY = 4 * 2 ** 20;

/** A stack of earlier contents of pages, all of one size. Its buffers are reused, so a push is just a copy. */
export class ImageLog {
  length = 0;
  private readonly numbers: number[] = [];
  /** The images from index `spilled` on, then spare buffers. */
  private images: Uint8Array[] = [];
  private readonly allocator = new PageAllocator();
  private spilled = 0;
  private file: VfsFile | undefined = undefined;
  private pageSize = 0;
  private readonly vfs: Vfs | undefined;

  /** Without a VFS the log stays in memory. */
  constructor(vfs: Vfs | undefined) {
    this.vfs = vfs;
  }

  push(number: number, data: Uint8Array): void {
    if (data.length !== this.pageSize) {
      this.pageSize = data.length;
      this.images = [];
    }
    if (this.vfs !== undefined && (this.length - this.spilled) * this.pageSize >= MEMORY_BYTES) this.spill(this.vfs);
    const slot = this.length - this.spilled;
    if (slot === this.images.length) this.images.push(this.allocator.allocate(this.pageSize));
    this.images[slot].set(data);
    this.numbers[this.length++] = number;
  }

  numberAt(index: number): number {
    return this.numbers[index];
  }

  /** Valid until the log next changes. */
  imageAt(index: number): Uint8Array {
    if (index >= this.spilled) return this.images[index - this.spilled];
    const image = new Uint8Array(this.pageSize);
    if (this.file?.read(image, index * this.pageSize) !== this.pageSize) {
      throw new SqliteError('SQLITE_IOERR_SHORT_READ');
    }
    return image;
  }

  truncate(length: number): void {
    this.length = length;
    if (length < this.spilled) this.spilled = length;
  }

  /** Empties the log and gives back its memory and its file. */
  clear(): void {
    this.truncate(0);
    const spareBytes = this.vfs === undefined ? SPARE_BYTES_IN_MEMORY : SPARE_BYTES;
    if (this.images.length * this.pageSize > spareBytes) {
      this.images.length = this.numbers.length = spareBytes / this.pageSize;
    }
    if (this.file === undefined) return;
    const file = this.file;
    this.file = undefined;
    file.close();
  }

  private spill(vfs: Vfs): void {
    this.file ??= vfs.openTemporary();
    for (let i = this.spilled; i < this.length; i++) this.file.write(this.imageAt(i), i * this.pageSize);
    this.spilled = this.length;
  }
}
