import { closeSync, fdatasyncSync, fstatSync, ftruncateSync, readSync, type Stats, writeSync } from 'node:fs';
import { SqliteError } from '../../../error.ts';
import type { ChangeStamp, VfsFile } from '../vfs.ts';
import { attempt, fileError } from './system-error.ts';

/** File times move in ticks: a few milliseconds on most file systems, up to two seconds where they are whole seconds. */
const FINE_TICK_MS = 25;
const COARSE_TICK_MS = 2500;
/** Linux moves a file's times before it copies a write's data. Other systems promise no such order. */
const TIMES_LEAD_WRITES = process.platform === 'linux';

export class NodeFile implements VfsFile {
  protected fd: number;

  constructor(fd: number) {
    this.fd = fd;
  }

  read(target: Uint8Array, position: number): number {
    try {
      let done = 0;
      while (done < target.length) {
        const count = readSync(this.fd, target, done, target.length - done, position + done);
        if (count === 0) break;
        done += count;
      }
      return done;
    } catch (error) {
      throw fileError('SQLITE_IOERR_READ', error);
    }
  }

  write(source: Uint8Array, position: number): void {
    try {
      for (let done = 0; done < source.length; ) {
        const count = writeSync(this.fd, source, done, source.length - done, position + done);
        if (count === 0) throw new SqliteError('SQLITE_FULL');
        done += count;
      }
    } catch (error) {
      throw fileError('SQLITE_IOERR_WRITE', error);
    }
  }

  truncate(size: number): void {
    try {
      ftruncateSync(this.fd, size);
    } catch (error) {
      throw fileError('SQLITE_IOERR_TRUNCATE', error);
    }
  }

  size(): number {
    return this.stat().size;
  }

  sync(): void {
    try {
      fdatasyncSync(this.fd);
    } catch (error) {
      throw fileError('SQLITE_IOERR_FSYNC', error);
    }
  }

  changeStamp(): ChangeStamp {
    const now = Date.now();
    const { ctimeMs: time, size } = this.stat();
    return {
      time,
      size,
      settled: TIMES_LEAD_WRITES && now - time > (time % 1000 === 0 ? COARSE_TICK_MS : FINE_TICK_MS),
    };
  }

  isDeleted(): boolean {
    return this.stat().nlink === 0;
  }

  /** Whatever had to be durable has been synced, so an error here loses nothing. */
  close(): void {
    const { fd } = this;
    this.fd = -1;
    if (fd >= 0) attempt(() => closeSync(fd));
  }

  stat(): Stats {
    try {
      return fstatSync(this.fd);
    } catch (error) {
      throw fileError('SQLITE_IOERR_FSTAT', error);
    }
  }
}

/** A journal or a log that we only read. Windows refuses to flush such a handle, and we have written nothing to it. */
export class ReadOnlyNodeFile extends NodeFile {
  override sync(): void {
    if (process.platform !== 'win32') super.sync();
  }
}
