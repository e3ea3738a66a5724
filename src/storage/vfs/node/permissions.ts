import { chmodSync, chownSync, type Stats } from 'node:fs';
import { attempt } from './system-error.ts';

/** Lets whoever may use the database use a file or folder that we made beside it, whatever our umask and user are. */
export function shareLikeDatabase(path: string, database: Stats, isFolder: boolean): void {
  if (process.platform === 'win32') return;
  const mode = database.mode & 0o666;
  attempt(() => chmodSync(path, isFolder ? mode | 0o700 | ((mode & 0o444) >> 2) : mode | 0o600));
  const user = process.geteuid?.();
  const owner = user === 0 ? database.uid : user;
  if (owner !== user || database.gid !== process.getegid?.()) attempt(() => chownSync(path, owner ?? -1, database.gid));
}
