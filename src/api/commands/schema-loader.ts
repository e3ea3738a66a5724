import { primaryCode, SqliteError, sqlError } from '../../error.ts';
import { foldCase } from '../../names.ts';
import { ConnectionCatalog } from '../../planner/catalog/catalog.ts';
import { addSchemaTable, loadRow, malformedSchema, type SchemaRow } from '../../planner/catalog/load-schema.ts';
import { applyStatistics } from '../../planner/catalog/statistics.ts';
import { CURRENT_FORMAT, MAIN, type StoredSchema, TEMP } from '../../planner/catalog/stored-schema.ts';
import type { Btree } from '../../storage/btree/btree.ts';
import { HeaderField } from '../../storage/format/header.ts';
import { toText } from '../../storage/value/convert.ts';
import type { CommandHost } from './host.ts';
import { PragmaModules } from './pragmas/pragma-modules.ts';
import { schemaTable, systemTable } from './system-table.ts';

/** Makes the error for a row of sqlite_schema that cannot be loaded. */
type RowFault = (row: SchemaRow, reason: string) => SqliteError;

/**
 * Keeps the catalog in step with the files. A schema is read when it is first needed, changed in place by this
 * connection's own statements, and read again after a rollback or another connection's change.
 */
export class SchemaLoader {
  readonly catalog: ConnectionCatalog;
  private readonly host: CommandHost;

  constructor(host: CommandHost) {
    const pragmas = new PragmaModules(host);
    this.host = host;
    this.catalog = new ConnectionCatalog((name) => host.modules.get(foldCase(name)) ?? pragmas.find(name));
  }

  /** Main comes first, as it decides the encoding, and temp last, as its triggers may be on any table. */
  ensureLoaded(fault: RowFault = malformedSchema): void {
    const { schemas } = this.catalog;
    for (let i = 0; i < schemas.length; i++) if (i !== TEMP && !schemas[i].isLoaded) this.load(schemas[i], fault);
    if (!schemas[TEMP].isLoaded) this.load(schemas[TEMP], fault);
  }

  /** Reads again each schema that has changed in its file, and says whether any had. */
  refresh(): boolean {
    const stale = this.catalog.schemas.filter(
      (schema) =>
        schema.isLoaded && this.peek(schema, (btree) => btree.getMeta(HeaderField.schemaCookie) !== schema.cookie),
    );
    if (stale.length > 0) this.discard(stale);
    this.ensureLoaded();
    return stale.length > 0;
  }

  discard(schemas: readonly StoredSchema[] = this.catalog.schemas): void {
    for (const schema of [...schemas, this.catalog.schemas[TEMP]]) schema.clear();
    this.host.expirePrograms();
  }

  /** The trees of a database that is being written. One that has no encoding yet takes main's. */
  writableTrees(schema: StoredSchema): Btree {
    const { btree } = this.host.session.databases[schema.database];
    if (btree.getMeta(HeaderField.textEncoding) === 0) btree.encoding = schema.encoding;
    btree.initializeSchema();
    return btree;
  }

  /** Comes before any change to a schema. Returns its `writableTrees`. */
  beginChange(schema: StoredSchema): Btree {
    const btree = this.writableTrees(schema);
    this.host.session.transaction.noteSchemaChange();
    this.host.expirePrograms();
    schema.cookie = (schema.cookie + 1) >>> 0;
    btree.setMeta(HeaderField.schemaCookie, schema.cookie);
    return btree;
  }

  loadStatistics(schema: StoredSchema, btree: Btree): void {
    const rows = systemTable(btree, schema, 'sqlite_stat1')?.rows() ?? [];
    const text = (row: (typeof rows)[number], field: number): string => toText(row[field] ?? null, btree.encoding);
    applyStatistics(
      schema,
      rows.map((row) => ({ table: text(row, 0), index: text(row, 1), stat: text(row, 2) })),
    );
  }

  /** Reads under a lock that it gives straight back, so that a deferred transaction stays deferred. */
  private peek<T>(schema: StoredSchema, read: (btree: Btree) => T): T | undefined {
    const database = this.host.session.databases[schema.database];
    if (!database.isOpen) return undefined;
    const wasIdle = database.state === 'idle';
    database.btree.beginRead();
    try {
      database.pager.lockRead();
      return read(database.btree);
    } finally {
      if (wasIdle) database.pager.endRead();
    }
  }

  private load(schema: StoredSchema, fault: RowFault): void {
    schema.clear();
    schema.cookie = 0;
    schema.encoding = this.host.session.encoding;
    addSchemaTable(schema);
    this.peek(schema, (btree) => {
      this.readHeader(schema, btree);
      for (const row of schemaTable(btree).rows()) this.loadOrRefuse(schema, row, btree, fault);
      this.loadStatistics(schema, btree);
    });
    schema.isLoaded = true;
  }

  private readHeader(schema: StoredSchema, btree: Btree): void {
    schema.cookie = btree.getMeta(HeaderField.schemaCookie);
    schema.format = btree.getMeta(HeaderField.schemaFormat) || CURRENT_FORMAT;
    if (schema.format > CURRENT_FORMAT) throw sqlError('unsupported file format');
    if (schema.database === MAIN) schema.encoding = btree.encoding;
    else if (btree.getMeta(HeaderField.textEncoding) !== 0 && btree.encoding !== schema.encoding) {
      throw sqlError('attached databases must use the same text encoding as main database');
    }
  }

  /** With `writable_schema`, a bad row is skipped, so that it can be mended. */
  private loadOrRefuse(schema: StoredSchema, row: SchemaRow, btree: Btree, fault: RowFault): void {
    try {
      loadRow(this.catalog, schema, row, btree.pager.pageCount);
    } catch (error) {
      if (!(error instanceof SqliteError) || primaryCode(error.code) !== 'SQLITE_ERROR') throw error;
      if (!this.host.settings.writableSchema) throw fault(row, error.message);
    }
  }
}
