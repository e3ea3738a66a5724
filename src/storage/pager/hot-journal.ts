// A journal is hot when its writer died: the database may hold half a transaction, and must be put back before anyone
// reads it.
import { HEADER_SIZE, HeaderField, isWalMode, readUint32, wasLastWrittenByUs } from '../format/header.ts';
import { type DatabaseFile, Lock, type Vfs, type VfsFile } from '../vfs/vfs.ts';
import { readSuperPointer } from './journal-format.ts';
import { playBack, readFirstHeader, readRecords } from './journal-playback.ts';
import { deleteSuperJournalIfUnused } from './super-journal.ts';

export function journalPath(database: DatabaseFile): string {
  return `${database.path}-journal`;
}

/** The journal of a commit that is made again after native SQLite undid it. Native SQLite does not look here. */
export function hiddenJournalPath(database: DatabaseFile): string {
  return `${database.path}-journal-retry`;
}

/** Call with at least a Shared lock. */
export function hasHotJournal(vfs: Vfs, database: DatabaseFile): boolean {
  const sealed =
    isSealed(vfs, journalPath(database)) ||
    (database.nativeLock !== undefined && isSealed(vfs, hiddenJournalPath(database)));
  return sealed && !database.hasOtherWriter() && (database.nativeLock?.() ?? Lock.None) < Lock.Reserved;
}

/** Call with the Exclusive lock. */
export function recover(vfs: Vfs, database: DatabaseFile): void {
  recoverFrom(vfs, database, journalPath(database), () => true);
  recoverFrom(vfs, database, hiddenJournalPath(database), (journal) => !isOvertaken(journal, database));
}

function isSealed(vfs: Vfs, path: string): boolean {
  const journal = vfs.openExisting(path);
  if (journal === undefined) return false;
  try {
    const first = new Uint8Array(1);
    return journal.read(first, 0) === 1 && first[0] !== 0;
  } finally {
    journal.close();
  }
}

function recoverFrom(vfs: Vfs, database: DatabaseFile, path: string, applies: (journal: VfsFile) => boolean): void {
  const journal = vfs.openExisting(path);
  if (journal === undefined) return;
  let superJournal: string | undefined;
  try {
    superJournal = readSuperPointer(journal);
    const committed = superJournal !== undefined && !vfs.exists(superJournal);
    // Beside an empty file, a journal is left over from an earlier database of the same name.
    if (!committed && database.size() > 0 && applies(journal)) playBack(journal, database);
    database.sync();
  } finally {
    journal.close();
  }
  vfs.delete(path);
  vfs.syncDirectory(path);
  if (superJournal !== undefined) deleteSuperJournalIfUnused(vfs, superJournal, path);
}

/** Whether native SQLite, which cannot see this journal, has committed since it was written. */
function isOvertaken(journal: VfsFile, database: DatabaseFile): boolean {
  const first = readFirstHeader(journal);
  if (first === undefined) return true;
  const header = new Uint8Array(HEADER_SIZE);
  database.read(header, 0);
  for (const { number, image } of readRecords(journal, first)) {
    if (number === 1)
      return isWalMode(header) || !isOurCommitOrNone(readUint32(image, HeaderField.changeCounter), header);
  }
  return first.originalPageCount > 0 || !isOurCommitOrNone(0, header);
}

/** Whether `header` shows either no commit since the change counter read `counterBefore`, or just one of ours. */
export function isOurCommitOrNone(counterBefore: number, header: Uint8Array): boolean {
  const commits = (readUint32(header, HeaderField.changeCounter) - counterBefore) >>> 0;
  return commits === 0 || (commits === 1 && wasLastWrittenByUs(header));
}
