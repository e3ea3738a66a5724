// What differs between Node and other hosts. The entry point for Node replaces the portable defaults.
import { MemoryVfs } from '../../storage/vfs/memory-vfs.ts';
import type { Vfs } from '../../storage/vfs/vfs.ts';
import { misuse } from '../misuse.ts';

interface Platform {
  /** Undefined where the host has no files of its own. */
  readonly files: Vfs | undefined;
  /** Gives the exports of the JavaScript module at a path. */
  loadModule(path: string): unknown;
}

let platform: Platform = {
  files: undefined,
  loadModule() {
    throw misuse('this runtime cannot load an extension by its path', 'import it, and pass the function itself');
  },
};

export function setPlatform(replacement: Platform): void {
  platform = replacement;
}

export function currentPlatform(): Platform {
  return platform;
}

/** Where large sorts and the temp schema spill, for a connection that was given no VFS. */
export function scratchVfs(): Vfs {
  return platform.files ?? new MemoryVfs();
}
