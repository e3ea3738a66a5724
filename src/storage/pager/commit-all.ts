import { SqliteError } from '../../error.ts';
import { FileStore } from './file-store.ts';
import { journalPath } from './hot-journal.ts';
import type { Pager } from './pager.ts';
import { Synchronous } from './settings.ts';
import { createSuperJournal, deleteSuperJournalIfUnused } from './super-journal.ts';

/**
 * Commits those of `pagers` that are writing, all or none, even across a crash. After SQLITE_BUSY from a lock they are
 * all still open; after any other error they have all been rolled back.
 */
export function commitAll(pagers: readonly Pager[]): void {
  if (pagers.length === 1) {
    pagers[0].commit();
    return;
  }
  const writers = pagers.filter((pager) => pager.state === 'writing');
  for (const pager of writers) pager.lockForCommit();
  const stores = writers.flatMap(({ store, hasChanges }) =>
    hasChanges && store instanceof FileStore && store.isCrashSafe ? [store] : [],
  );
  try {
    if (stores.length > 1) commitThroughSuperJournal(writers, stores);
    else commitInTurn(writers);
  } catch (error) {
    for (const pager of writers) pager.rollback();
    throw error;
  }
}

/** The one file that can still fail goes first. */
function commitInTurn(writers: readonly Pager[]): void {
  for (const pager of writers) pager.prepareCommit(undefined);
  for (const pager of writers) if (pager.store.kind === 'file') pager.finishCommit();
  for (const pager of writers) if (pager.store.kind !== 'file') pager.finishCommit();
}

function commitThroughSuperJournal(writers: readonly Pager[], stores: readonly FileStore[]): void {
  const { vfs, file } = stores[0];
  const sync = writers.some(({ settings }) => settings.synchronous > Synchronous.Off);
  const journals = stores.map((store) => journalPath(store.file));
  const path = createSuperJournal(vfs, file, journals, sync);
  try {
    for (const pager of writers) pager.prepareCommit(path);
    for (const store of stores) store.checkPrepared();
    vfs.delete(path);
  } catch (error) {
    for (const pager of writers) pager.rollback();
    failureOf(() => deleteSuperJournalIfUnused(vfs, path, journals[0]));
    throw error;
  }
  try {
    if (sync) vfs.syncDirectory(path);
  } catch (error) {
    // Whether the commit survives a power cut is unknown. The journals stay, so that the files agree either way.
    for (const pager of writers) pager.leaveCommitToRecovery();
    throw error;
  }
  finishEach(writers);
}

/** The commit has happened. A journal that cannot be tidied away now will be by the next recovery. */
function finishEach(writers: readonly Pager[]): void {
  let undoneByNative: SqliteError | undefined;
  for (const pager of writers) {
    const failure = failureOf(() => pager.finishCommit());
    if (failure !== undefined) pager.leaveCommitToRecovery();
    if (failure instanceof SqliteError && failure.code === 'SQLITE_IOERR_LOCK') undoneByNative = failure;
  }
  if (undoneByNative !== undefined) throw undoneByNative;
}

function failureOf(work: () => void): unknown {
  try {
    work();
    return undefined;
  } catch (error) {
    return error;
  }
}
