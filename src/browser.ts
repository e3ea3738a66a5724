// The public API. It runs anywhere; index.ts adds Node's files to it.
/// <reference lib="esnext.disposable" preserve="true" />
export type { Aggregate, Context, Extension, FunctionOptions, WindowAggregate } from './api/callbacks/types.ts';
export { Connection } from './api/connection.ts';
export type { Authorizer, ColumnMetadata, Limit, RowChange, TraceEvent } from './api/connection-types.ts';
export type {
  Module,
  ModuleColumn,
  ModuleRow,
  Scan,
  ScanConstraint,
  ScanRequest,
  VirtualTable,
  VirtualTableFactory,
} from './api/modules/types.ts';
export type { OpenOptions, Vfs } from './api/options.ts';
export { type FromSql, t } from './api/rows/readers.ts';
export type { StandardSchema } from './api/rows/standard-schema.ts';
export type { Infer, Row, Rows, Shape } from './api/rows/types.ts';
export type { ColumnInfo, Statement, StatementStatus } from './api/statements/types.ts';
export type { DropBehavior, Savepoint, Transaction, TransactionBehavior } from './api/transactions/types.ts';
export type { Bindable, Params, PlainRow, SqlValue, StorageClass, ToSql } from './api/values/types.ts';
export { json, real } from './api/values/wrappers.ts';
export { SqliteError } from './error.ts';
