import { SqliteError } from '../../error.ts';
import type { Vfs, VfsFile } from '../../storage/vfs/vfs.ts';
import type { ValueBuffer } from './value-buffer.ts';

/** A temporary file that is written from start to end, and read anywhere. */
export class SpillFile {
  size = 0;
  private readonly file: VfsFile;

  constructor(vfs: Vfs) {
    this.file = vfs.openTemporary();
  }

  /** Empties the buffer into the file. */
  append(buffer: ValueBuffer): void {
    this.file.write(buffer.bytes.subarray(0, buffer.at), this.size);
    this.size += buffer.at;
    buffer.at = 0;
  }

  /** Fills the buffer from its start. */
  read(buffer: ValueBuffer, position: number, size: number): void {
    buffer.at = 0;
    buffer.reserve(size);
    if (this.file.read(buffer.bytes.subarray(0, size), position) < size)
      throw new SqliteError('SQLITE_IOERR_SHORT_READ');
  }

  /** Never throws: nothing in the file is wanted any more. */
  close(): void {
    try {
      this.file.close();
    } catch {}
  }
}
