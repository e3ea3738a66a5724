import type { OpenFlags, Vfs } from '../vfs/vfs.ts';
import { measureDatabase } from './database-size.ts';
import { FileStore } from './file-store.ts';
import { Pager } from './pager.ts';
import { PrivateStore } from './private-store.ts';
import { PagerSettings, Synchronous } from './settings.ts';

interface FilePagerOptions extends OpenFlags {
  /** The file cannot change, so it is read with no locks and no look for a journal. */
  readonly immutable?: boolean;
}

/** An empty database in memory, or a copy of `image`. A bad image fails at the first read, as a bad file does. */
export function openMemoryPager(image?: Uint8Array, readOnly = false): Pager {
  const pager = new Pager(new PrivateStore(undefined, readOnly), new PagerSettings());
  if (image === undefined || image.length === 0) return pager;
  try {
    const { pageSize, pageCount } = measureDatabase(image, image.length);
    pager.loadImage(image, pageSize, pageCount);
  } catch (error) {
    pager.store.abandon(error);
  }
  return pager;
}

/** A private database that moves to a temporary file only when it outgrows its cache. */
export function openTemporaryPager(vfs: Vfs): Pager {
  const settings = new PagerSettings();
  settings.synchronous = Synchronous.Off;
  return new Pager(new PrivateStore(vfs, false), settings);
}

/** Opens the file but reads nothing yet: a file that is no database fails at the first transaction. */
export function openFilePager(vfs: Vfs, path: string, options: FilePagerOptions): Pager {
  const immutable = options.immutable === true;
  const file = vfs.openDatabase(path, { ...options, readOnly: options.readOnly || immutable });
  const settings = new PagerSettings();
  return new Pager(new FileStore(vfs, file, settings, immutable), settings);
}
