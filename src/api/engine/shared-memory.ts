import { openFilePager } from '../../storage/pager/open-pager.ts';
import type { Pager } from '../../storage/pager/pager.ts';
import { MemoryVfs } from '../../storage/vfs/memory-vfs.ts';
import type { DatabaseFile, OpenFlags } from '../../storage/vfs/vfs.ts';

/** Forgets a database when its last connection closes. */
class SharedMemoryVfs extends MemoryVfs {
  private readonly users = new Set<DatabaseFile>();

  override openDatabase(path: string, flags: OpenFlags): DatabaseFile {
    this.openOrCreate(path);
    const file = super.openDatabase(path, flags);
    const close = file.close.bind(file);
    this.users.add(file);
    file.close = () => {
      close();
      if (this.users.delete(file) && ![...this.users].some((other) => other.path === path)) this.delete(path);
    };
    return file;
  }
}

const shared = new SharedMemoryVfs();

/** The in-memory database that this thread's connections know by this name. */
export function openSharedMemory(name: string, readOnly: boolean): Pager {
  const pager = openFilePager(shared, name, { readOnly, create: true });
  pager.setJournalMode('memory');
  return pager;
}

export function isSharedMemory(pager: Pager): boolean {
  return pager.store.vfs === shared;
}
