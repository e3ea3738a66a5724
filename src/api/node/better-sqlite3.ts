// The entry point `slight-ts/better-sqlite3`.
import './platform.ts';
import { databaseConstructor } from '../compat/better-sqlite3/database.ts';
import type * as api from '../compat/better-sqlite3/types.ts';

/** better-sqlite3's `Database`, on slight-ts. */
const Database: api.DatabaseConstructor = databaseConstructor;

type Database = api.Database;

declare namespace Database {
  type Database = api.Database;
  type Statement<Parameters extends unknown[] | object = unknown[], Result = unknown> = api.Statement<
    Parameters extends unknown[] ? Parameters : [Parameters],
    Result
  >;
  type Transaction<F extends (...args: never[]) => unknown = (...args: unknown[]) => unknown> = api.Transaction<F>;
  type Options = api.Options;
  type RunResult = api.RunResult;
  type ColumnDefinition = api.ColumnDefinition;
  type RegistrationOptions = api.RegistrationOptions;
  type AggregateOptions<T = unknown> = api.AggregateOptions<T>;
  type BackupOptions = api.BackupOptions;
  type BackupMetadata = api.BackupMetadata;
  type SqliteError = api.SqliteError;
}

export default Database;

/** The class of errors that come from the database. */
export const SqliteError: api.DatabaseConstructor['SqliteError'] = Database.SqliteError;
