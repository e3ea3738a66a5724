import { readFileSync } from 'node:fs';
import { Connection } from '../../index.ts';

/** It starts with SQLite's version, as `sqlite3 --version` does. */
export function describeVersion(): string {
  // The command is built into dist/, one folder below package.json.
  const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
  const db = Connection.openInMemory();
  const dialect = db.oneRow('SELECT sqlite_version()').get(0);
  db.close();
  return `${dialect} (slight-ts ${version})`;
}
