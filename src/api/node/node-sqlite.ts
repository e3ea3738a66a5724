// The entry point `slight-ts/node-sqlite`.
/// <reference lib="esnext.disposable" preserve="true" />
import './platform.ts';
import { constants } from '../compat/node-sqlite/constants.ts';
import { backup, DatabaseSync } from '../compat/node-sqlite/database-sync.ts';
import { StatementSync } from '../compat/node-sqlite/statement-sync.ts';

export type { SQLTagStore } from '../compat/node-sqlite/tag-store.ts';
export type {
  AggregateOptions,
  BackupOptions,
  DatabaseLimits,
  DatabaseSyncOptions,
  FunctionOptions,
  PrepareOptions,
  SQLInputValue,
  SQLOutputValue,
  StatementColumnMetadata,
  StatementResultingChanges,
} from '../compat/node-sqlite/types.ts';
export { backup, constants, DatabaseSync, StatementSync };

/** Like every module of Node's, it is its own default export. */
export default { backup, constants, DatabaseSync, StatementSync };
