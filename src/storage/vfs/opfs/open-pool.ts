import { SqliteError } from '../../../error.ts';
import { type AccessHandle, errorName, readSlotName } from './slot.ts';

const RETRY_MS = 25;

/** The part of FileSystemDirectoryHandle that we use. */
interface Folder {
  getDirectoryHandle(name: string, options: { create: boolean }): Promise<Folder>;
  getFileHandle(
    name: string,
    options: { create: boolean },
  ): Promise<{ createSyncAccessHandle?(): Promise<AccessHandle> }>;
  keys(): AsyncIterable<string>;
}

interface Host {
  navigator?: { storage?: { getDirectory?(): Promise<Folder> } };
}

function unavailable(): SqliteError {
  return new SqliteError('SQLITE_CANTOPEN', undefined, {
    hint: 'OPFS storage needs a dedicated worker, on a page served over HTTPS or from localhost',
  });
}

/** Opens every slot in the folder, and makes more until `spare` of them are free. */
export async function openPool(folderName: string, spare: number, busyTimeout: number): Promise<AccessHandle[]> {
  const handles: AccessHandle[] = [];
  const deadline = performance.now() + busyTimeout;
  try {
    const root = await (globalThis as Host).navigator?.storage?.getDirectory?.();
    if (root === undefined) throw unavailable();
    const folder = await root.getDirectoryHandle(folderName, { create: true });
    // Whoever holds slot 0 owns the pool, so only then can the others be counted.
    handles.push(await openSlot(folder, 0, deadline));
    const existing = await countSlots(folder);
    let free = readSlotName(handles[0]) === undefined ? 1 : 0;
    while (handles.length < existing || free < spare) {
      const handle = await openSlot(folder, handles.length, deadline);
      handles.push(handle);
      if (readSlotName(handle) === undefined) free++;
    }
    return handles;
  } catch (cause) {
    for (const handle of handles.toReversed()) handle.close();
    throw cause instanceof SqliteError
      ? cause
      : new SqliteError('SQLITE_CANTOPEN', undefined, { cause, hint: String(cause) });
  }
}

async function countSlots(folder: Folder): Promise<number> {
  let count = 0;
  for await (const name of folder.keys()) {
    const match = /^slight-slot-(\d{1,5})$/.exec(name);
    if (match !== null) count = Math.max(count, Number(match[1]) + 1);
  }
  return count;
}

async function openSlot(folder: Folder, index: number, deadline: number): Promise<AccessHandle> {
  const file = await folder.getFileHandle(`slight-slot-${index}`, { create: true });
  if (file.createSyncAccessHandle === undefined) throw unavailable();
  for (;;) {
    try {
      return await file.createSyncAccessHandle();
    } catch (cause) {
      // Safari uses the second name for a file that is open elsewhere.
      if (errorName(cause) !== 'NoModificationAllowedError' && errorName(cause) !== 'InvalidStateError') throw cause;
      if (performance.now() >= deadline) {
        throw new SqliteError('SQLITE_BUSY', undefined, {
          cause,
          hint: 'another tab or worker has this OPFS storage open: close it there',
        });
      }
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}
