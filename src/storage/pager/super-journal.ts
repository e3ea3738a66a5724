// A super-journal lists the journals of a commit across several files, each name ended by a NUL. Each of those journals
// points back at it and counts only while it exists, so deleting it commits every file at once.
import type { DatabaseFile, Vfs } from '../vfs/vfs.ts';
import { readSuperPointer } from './journal-format.ts';

const SUPER_JOURNAL_NAME = /-mj[0-9A-F]{6}9[0-9A-F]{2}$/;
const MAX_BYTES = 2 ** 20;

/** Returns the path of the new file, which is named after `main`. */
export function createSuperJournal(vfs: Vfs, main: DatabaseFile, journals: readonly string[], sync: boolean): string {
  let path: string;
  do path = `${main.path}-mj${randomHex(6)}9${randomHex(2)}`;
  while (vfs.exists(path));
  const file = vfs.openOrCreate(path, main);
  try {
    file.write(new TextEncoder().encode(journals.map((journal) => `${journal}\0`).join('')), 0);
    if (sync) file.sync();
  } catch (error) {
    file.close();
    vfs.delete(path);
    throw error;
  }
  file.close();
  if (sync) vfs.syncDirectory(path);
  return path;
}

/**
 * Deletes a super-journal once no journal points to it. The path may come from a damaged journal, so the file goes only
 * if it is named as one and lists `finished`, the journal that pointed to it.
 */
export function deleteSuperJournalIfUnused(vfs: Vfs, path: string, finished: string): void {
  if (!SUPER_JOURNAL_NAME.test(path)) return;
  const journals = readJournalList(vfs, path);
  if (journals.includes(finished) && !journals.some((journal) => pointsTo(vfs, journal, path))) vfs.delete(path);
}

function readJournalList(vfs: Vfs, path: string): string[] {
  const file = vfs.openExisting(path);
  if (file === undefined) return [];
  try {
    const bytes = new Uint8Array(Math.min(file.size(), MAX_BYTES));
    file.read(bytes, 0);
    return new TextDecoder().decode(bytes).split('\0').filter(Boolean);
  } finally {
    file.close();
  }
}

function pointsTo(vfs: Vfs, journalPath: string, superPath: string): boolean {
  const journal = vfs.openExisting(journalPath);
  try {
    return journal !== undefined && readSuperPointer(journal) === superPath;
  } finally {
    journal?.close();
  }
}

function randomHex(digits: number): string {
  return Math.floor(Math.random() * 16 ** digits)
    .toString(16)
    .toUpperCase()
    .padStart(digits, '0');
}
