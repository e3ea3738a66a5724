import { SqliteError } from '../../error.ts';
import type { DatabaseFile, Vfs } from '../vfs/vfs.ts';
import type { PagerSettings } from './settings.ts';

const FIRST_PAUSE_MS = 0.1;
const LONGEST_PAUSE_MS = 4;

export function busyError(hint: string | undefined): SqliteError {
  return new SqliteError('SQLITE_BUSY', undefined, { hint });
}

/** Repeats `attempt` for as long as the busy handler or the busy timeout allows. Returns whether it succeeded. */
export function retryWhileBusy(vfs: Vfs, file: DatabaseFile, settings: PagerSettings, attempt: () => boolean): boolean {
  if (attempt()) return true;
  const { busyHandler, busyTimeout } = settings;
  const start = performance.now();
  const pause = (): boolean => {
    const waited = performance.now() - start;
    // Jitter keeps two waiters from colliding in step.
    const length = Math.min(FIRST_PAUSE_MS + waited / 8, LONGEST_PAUSE_MS) * (0.5 + Math.random());
    return waited < busyTimeout && vfs.sleep(Math.min(length, busyTimeout - waited));
  };
  try {
    for (let attempts = 0; ; attempts++) {
      file.setWaiting?.(true);
      if (!(busyHandler === undefined ? pause() : busyHandler(attempts))) return false;
      if (attempt()) return true;
    }
  } finally {
    file.setWaiting?.(false);
  }
}
