// VACUUM copies every tree into a new database, record by record, and then that database's pages over the old ones.
// It parses no row and needs no collation, function or module, so it keeps whole what this connection cannot use.
import { sqlError } from '../../error.ts';
import { foldCase } from '../../names.ts';
import type { Vacuum } from '../../parser/syntax/statement.ts';
import { rootScope } from '../../planner/bind/binder.ts';
import { bindExpression } from '../../planner/bind/expression.ts';
import type { SchemaRow } from '../../planner/catalog/load-schema.ts';
import { type StoredSchema, TEMP } from '../../planner/catalog/stored-schema.ts';
import { isAuthorized, namedSchema } from '../../planner/commands/command-context.ts';
import { Btree } from '../../storage/btree/btree.ts';
import { HeaderField } from '../../storage/format/header.ts';
import { copyDatabase } from '../../storage/pager/copy-database.ts';
import { openMemoryPager, openTemporaryPager } from '../../storage/pager/open-pager.ts';
import type { Pager } from '../../storage/pager/pager.ts';
import type { Value } from '../../storage/value/value.ts';
import { openNamedPager } from './attach.ts';
import { type Command, noCommand } from './command-plan.ts';
import type { CommandHost } from './host.ts';
import { schemaTable, withCursor } from './system-table.ts';

const KEPT_FIELDS = [
  HeaderField.schemaFormat,
  HeaderField.defaultCacheSize,
  HeaderField.textEncoding,
  HeaderField.userVersion,
  HeaderField.applicationId,
];

export function vacuum(host: CommandHost, statement: Vacuum): Command {
  const schema = namedSchema(host, statement.schema);
  if (schema.database === TEMP) return noCommand();
  if (statement.into === undefined) return { writes: [schema], run: () => vacuumInPlace(host, schema) };
  const args = [bindExpression(statement.into, rootScope(host))];
  return { reads: [schema], args, run: ([filename]) => vacuumInto(host, schema, filename) };
}

function requireQuiet({ session }: CommandHost): void {
  if (!session.transaction.isAutocommit) throw sqlError('cannot VACUUM from within a transaction');
  if (session.activeRuns.length > 1) throw sqlError('cannot VACUUM - SQL statements in progress');
}

function vacuumInPlace(host: CommandHost, schema: StoredSchema): void {
  requireQuiet(host);
  const { btree, pager } = host.session.databases[schema.database];
  const isInMemory = pager.store.kind === 'memory';
  const copy = isInMemory ? openMemoryPager() : openTemporaryPager(host.session.vfs);
  try {
    rebuild(host, schema, copy, !isInMemory && pager.journalMode !== 'wal');
    btree.saveCursors();
    host.schemas.discard([schema]);
    copyDatabase(copy, pager);
  } finally {
    copy.close();
  }
}

function vacuumInto(host: CommandHost, schema: StoredSchema, filename: Value): void {
  requireQuiet(host);
  if (typeof filename !== 'string') throw sqlError('non-text filename');
  // It can write any file, so it needs the same leave as ATTACH.
  if (!isAuthorized(host, 'SQLITE_ATTACH', filename, null, null)) return;
  const { pager } = host.session.databases[schema.database];
  const copy = openNamedPager(host, filename, { readOnly: false, create: true });
  try {
    copy.settings.synchronous = pager.settings.synchronous;
    copy.beginRead();
    if (copy.pageCount > 0) throw sqlError('output file already exists');
    rebuild(host, schema, copy, pager.store.kind !== 'memory', true);
  } finally {
    copy.close();
  }
}

function rebuild(host: CommandHost, schema: StoredSchema, pager: Pager, mayResize: boolean, keepsRowids = false): void {
  const { nextPageSize, nextAutoVacuum } = host.preferences;
  const source = host.session.databases[schema.database].btree;
  const target = new Btree(pager);
  pager.setPageSize((mayResize ? nextPageSize : undefined) ?? source.pager.pageSize);
  target.newFile.autoVacuum = nextAutoVacuum ?? source.autoVacuum;
  target.newFile.reservedBytes = source.reservedBytes;
  target.beginWrite();
  for (const field of KEPT_FIELDS) target.setMeta(field, source.getMeta(field));
  target.setMeta(HeaderField.schemaCookie, (schema.cookie + 1) >>> 0);
  const rows = rowsToKeep(schemaTable(source).rows()).sort((a, b) => creationRank(a) - creationRank(b));
  // Auto-vacuum keeps the roots at the front of the file, which is cheapest before anything else is there.
  const roots = rows.map(({ rootPage }) => (rootPage ? target.createTree(source.treeKind(rootPage)) : rootPage));
  for (const [i, row] of rows.entries()) schemaTable(target).insert({ ...row, rootPage: roots[i] });
  for (const [i, { name, rootPage }] of rows.entries()) {
    const root = roots[i];
    if (!rootPage || !root) continue;
    host.session.watchdog.check();
    if (keepsRowids || !hasFreeRowids(schema, name, rootPage)) target.copyTree(source, rootPage, root);
    else copyRenumbered(source, rootPage, target, root);
  }
  target.commit();
}

/** sqlite_sequence goes once no table can have a use for it. */
function rowsToKeep(rows: SchemaRow[]): SchemaRow[] {
  const hasSequences = rows.some(({ type, sql }) => type === 'table' && /autoincrement/i.test(sql ?? ''));
  return hasSequences ? rows : rows.filter(({ name }) => name !== 'sqlite_sequence');
}

/** Tables with their automatic indexes, then other indexes, then what has no tree. */
function creationRank({ type, rootPage, sql }: SchemaRow): number {
  if (!rootPage) return 2;
  return type === 'index' && sql ? 1 : 0;
}

/** Nothing in the file refers to the rowids of a table with no INTEGER PRIMARY KEY and no index. */
function hasFreeRowids(schema: StoredSchema, name: string | null, rootPage: number): boolean {
  const table = schema.relations.get(foldCase(name ?? ''));
  return (
    table?.kind === 'table' &&
    table.rootPage === rootPage &&
    table.rowidAlias === undefined &&
    table.indexes.length === 0
  );
}

function copyRenumbered(source: Btree, sourceRoot: number, target: Btree, root: number): void {
  withCursor(source.tableCursor(sourceRoot), (from) =>
    withCursor(target.tableCursor(root), (to) => {
      for (let more = from.first(), rowid = 1; more; more = from.next(), rowid++) {
        from.load();
        to.insertRecord(rowid, from.bytes, from.start, from.size);
      }
    }),
  );
}
