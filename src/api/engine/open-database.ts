// From a file name, as Connection.open, ATTACH and VACUUM INTO take it, to a pager.
import { SqliteError } from '../../error.ts';
import { openFilePager, openMemoryPager, openTemporaryPager } from '../../storage/pager/open-pager.ts';
import type { Pager } from '../../storage/pager/pager.ts';
import type { Vfs } from '../../storage/vfs/vfs.ts';
import { describeKind, misuse } from '../misuse.ts';
import { currentPlatform, scratchVfs } from './platform.ts';
import { isSharedMemory, openSharedMemory } from './shared-memory.ts';
import { parseUri } from './uri.ts';

export interface FileAccess {
  readonly readOnly?: boolean | undefined;
  readonly create?: boolean | undefined;
  readonly uri?: boolean | undefined;
  readonly noFollow?: boolean | undefined;
  readonly vfs?: Vfs | undefined;
}

/** A `file:` URL gives its path, unless it is to be read as a URI, parameters and all. */
export function fileNameOf(path: unknown, isUri: boolean): string {
  if (typeof path === 'string') return path;
  const href: unknown = Object(path).href;
  if (typeof href !== 'string') throw misuse(`a path must be a string or a URL, not ${describeKind(path)}`);
  const uri = parseUri(href);
  if (uri === undefined) throw misuse('only a file: URL names a database', 'fetch the bytes, and deserialize them');
  if (!isUri && href.includes('?')) throw misuse('the parameters of a URL need the option uri: true');
  return isUri ? href : uri.path;
}

export function filePathOf(pager: Pager): string | undefined {
  return isSharedMemory(pager) ? undefined : pager.path;
}

export function openDatabase(filename: string, access: FileAccess): Pager {
  const uri = access.uri ? parseUri(filename) : undefined;
  const path = uri?.path ?? filename;
  const mode = uri?.mode;
  if ((access.readOnly && mode?.startsWith('rw')) || (access.create === false && mode === 'rwc')) {
    throw new SqliteError('SQLITE_PERM', `access mode not allowed: ${mode}`);
  }
  const readOnly = access.readOnly === true || mode === 'ro';
  if (path === ':memory:' || mode === 'memory') {
    return uri?.sharedCache ? openSharedMemory(path, readOnly) : openMemoryPager(undefined, readOnly);
  }
  if (path === '') return readOnly ? openMemoryPager(undefined, true) : openTemporaryPager(access.vfs ?? scratchVfs());
  const create = !readOnly && access.create !== false && mode !== 'rw';
  const flags = { readOnly, create, noFollow: access.noFollow, immutable: uri?.immutable };
  return openFilePager(access.vfs ?? hostFiles(), path, flags);
}

function hostFiles(): Vfs {
  const { files } = currentPlatform();
  if (files !== undefined) return files;
  throw new SqliteError('SQLITE_CANTOPEN', undefined, {
    hint: "this runtime has no files: use openInMemory or deserialize, or pass the vfs of 'slight-ts/opfs'",
  });
}
