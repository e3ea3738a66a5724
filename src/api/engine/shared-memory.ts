import { openFilePager } from '../../storage/pager/open-pager.ts';
import type { Pager } from '../../storage/pager/pager.ts';
import { MemoryVfs } from '../../storage/vfs/memory-vfs.ts';
import type { DatabaseFile, OpenFlags } from '../../storage/vfs/vfs.ts';

/** Forgets a database when its last connection closes. */
class SharedMemoryVfs extends MemoryVfs {
  private readonly users = new Map<string, number>();

  override openDatabase(path: string, flags: OpenFlags): DatabaseFile {
    this.openOrCreate(path);
    const file = super.openDatabase(path, flags);
    const close = file.close.bind(file);
    this.countUsers(path, 1);
    file.close = () => {
      close();
      this.countUsers(path, -1);
    };
    return file;
  }

  private countUsers(path: string, change: number): void {
    const count = (this.users.get(path) ?? 0) + change;
    this.users.set(path, count);
    if (count > 0) return;
    this.users.delete(path);
    this.delete(path);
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
