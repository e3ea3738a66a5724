import { backUp, findDatabase } from '../engine/backup.ts';
import type { Engine } from '../engine/engine.ts';

interface BackupProgress {
  totalPages: number;
  remainingPages: number;
}

const POLL_MS = 1;

/**
 * Waits for the connection's own write transaction to end, then copies in one go and resolves to the number of pages.
 * `report` is first called after `firstStep` pages, and returns the pages to copy before its next call.
 */
export async function deferredBackup(
  engine: Engine,
  schema: string,
  path: string,
  firstStep: number,
  report: (progress: BackupProgress) => number,
): Promise<number> {
  do await new Promise((resume) => setTimeout(resume, POLL_MS));
  while (findDatabase(engine, schema).state === 'writing');
  let pages = 0;
  let reportAt = firstStep;
  backUp(engine, schema, path, (done, totalPages) => {
    pages = totalPages;
    if (done >= reportAt && done < totalPages)
      reportAt = done + report({ totalPages, remainingPages: totalPages - done });
  });
  return pages;
}
