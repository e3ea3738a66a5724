// Pragmas that read or set something about one database: its header, its cache, its journal and its locks.
import { sqlError } from '../../../error.ts';
import { foldCase } from '../../../names.ts';
import { MAIN, TEMP } from '../../../planner/catalog/stored-schema.ts';
import type { AutoVacuum } from '../../../storage/btree/btree.ts';
import type { SecureDelete } from '../../../storage/btree/tree-file.ts';
import { HeaderField, isValidPageSize, MAX_PAGE_COUNT } from '../../../storage/format/header.ts';
import type { JournalMode } from '../../../storage/pager/settings.ts';
import type { TextEncoding } from '../../../storage/value/value.ts';
import { noCommand } from '../command-plan.ts';
import {
  leadingInteger,
  type PragmaDefinition,
  type PragmaEntries,
  type PragmaRequest,
  parseBoolean,
  parseChoice,
  parseInt32,
  parseLevel,
  setting,
  targetDatabases,
} from './definition.ts';

const AUTO_VACUUM_MODES: readonly AutoVacuum[] = ['none', 'full', 'incremental'];
const SECURE_DELETE_MODES: readonly SecureDelete[] = ['off', 'on', 'fast'];
const JOURNAL_MODES: readonly JournalMode[] = ['delete', 'persist', 'off', 'truncate', 'memory', 'wal'];
const ENCODINGS = new Map<string, TextEncoding>([
  ['utf8', 'UTF-8'],
  ['utf16', 'UTF-16le'],
  ['utf16le', 'UTF-16le'],
  ['utf16be', 'UTF-16be'],
]);

/** For what can be known only under a lock. It does not need the schema, so it works where that is damaged. */
function reading<T>({ host, database }: PragmaRequest, read: () => T): T {
  return host.session.reading(database, read);
}

function pageCount(request: PragmaRequest): number {
  return reading(request, () => request.database.pager.pageCount);
}

function readField(request: PragmaRequest, field: HeaderField): number {
  return reading(request, () => request.database.btree.getMeta(field));
}

function writing({ host, schema }: PragmaRequest, run: () => void): ReturnType<PragmaDefinition['prepare']> {
  host.schemas.ensureLoaded();
  return { writes: [schema], run };
}

function headerField(field: HeaderField): PragmaDefinition {
  return {
    isSilentWhenSet: true,
    parameters: [],
    prepare(request) {
      const { host, schema, database, value } = request;
      if (value === undefined) return { run: () => [[readField(request, field) | 0]] };
      if (field === HeaderField.schemaCookie && host.preferences.defensive) return noCommand();
      return writing(request, () => {
        database.btree.setMeta(field, parseInt32(value) >>> 0);
        if (field !== HeaderField.schemaCookie) return;
        host.session.transaction.noteSchemaChange();
        host.schemas.discard([schema]);
      });
    },
  };
}

/** A file that has pages can change between full and incremental. Any other change waits for a VACUUM. */
function prepareAutoVacuum(request: PragmaRequest): ReturnType<PragmaDefinition['prepare']> {
  const { host, database, value } = request;
  const current = (): AutoVacuum => reading(request, () => database.btree.autoVacuum);
  if (value === undefined) return { run: () => [[AUTO_VACUUM_MODES.indexOf(current())]] };
  const mode = AUTO_VACUUM_MODES[parseChoice(value, AUTO_VACUUM_MODES)];
  const remember = (): void => {
    host.preferences.nextAutoVacuum = database.btree.newFile.autoVacuum = mode;
  };
  if (mode === 'none' || (current() === 'none' && pageCount(request) > 0)) return { run: remember };
  return writing(request, () => {
    remember();
    database.btree.setAutoVacuum(mode);
  });
}

/** Only a connection whose databases are all empty can choose. */
function setEncoding({ host }: PragmaRequest, name: string): void {
  const { session, schemas, catalog } = host;
  schemas.ensureLoaded();
  const main = session.databases[MAIN];
  const isFixed = session.reading(main, () => main.btree.getMeta(HeaderField.textEncoding) !== 0);
  if (isFixed || catalog.schemas.some((schema) => schema.cookie !== 0)) return;
  const encoding = ENCODINGS.get(foldCase(name).replace(/^utf-/, 'utf'));
  if (encoding === undefined) throw sqlError(`unsupported encoding: ${name}`);
  main.btree.encoding = encoding;
  schemas.discard();
}

function setJournalMode(request: PragmaRequest, value: string): void {
  const mode = JOURNAL_MODES.find((name) => name.startsWith(foldCase(value)));
  if (mode === undefined || (mode === 'off' && request.host.preferences.defensive)) return;
  for (const database of targetDatabases(request)) {
    // Only the header says whether a file is in WAL mode.
    request.host.session.reading(database, () => {});
    database.pager.setJournalMode(mode);
  }
}

function setLockingMode(request: PragmaRequest, value: string): void {
  const mode = foldCase(value);
  if (mode !== 'normal' && mode !== 'exclusive') return;
  if (request.schemaName === undefined) request.host.preferences.exclusiveLocking = mode === 'exclusive';
  for (const { pager } of targetDatabases(request)) pager.settings.exclusiveLocking = mode === 'exclusive';
}

function lockingMode({ host, database, schemaName }: PragmaRequest): string {
  const { settings, path } = database.pager;
  const isExclusive = schemaName === undefined ? host.preferences.exclusiveLocking : settings.exclusiveLocking || !path;
  return isExclusive ? 'exclusive' : 'normal';
}

function cachePages({ database: { pager } }: PragmaRequest): number {
  const { cacheSize } = pager.settings;
  return cacheSize >= 0 ? cacheSize : Math.floor((-1024 * cacheSize) / pager.pageSize);
}

const perSchema = { parameters: ['schema'] } as const;

export const FILE_PRAGMAS: PragmaEntries = [
  ['application_id', headerField(HeaderField.applicationId)],
  ['schema_version', headerField(HeaderField.schemaCookie)],
  ['user_version', headerField(HeaderField.userVersion)],
  ['freelist_count', setting({ get: (request) => readField(request, HeaderField.freelistCount) })],
  ['data_version', setting({ get: (request) => reading(request, () => request.database.pager.dataVersion) })],
  ['page_count', setting({ ...perSchema, get: pageCount })],
  ['auto_vacuum', { ...perSchema, isSilentWhenSet: true, prepare: prepareAutoVacuum }],
  [
    'encoding',
    setting({
      isSilentWhenSet: true,
      get: ({ host: { session } }) => session.reading(session.databases[MAIN], () => session.encoding),
      set: setEncoding,
    }),
  ],
  [
    'page_size',
    setting({
      ...perSchema,
      isSilentWhenSet: true,
      get: (request) => reading(request, () => request.database.pager.pageSize),
      set(request, value) {
        const size = parseInt32(value);
        request.host.preferences.nextPageSize = isValidPageSize(size) ? size : undefined;
        reading(request, () => request.database.pager.setPageSize(size));
      },
    }),
  ],
  [
    'max_page_count',
    setting({
      ...perSchema,
      get: (request) => Math.max(request.database.pager.settings.maxPageCount, pageCount(request)),
      set(request, value) {
        const count = Math.min(leadingInteger(value) ?? 0, MAX_PAGE_COUNT);
        if (count > 0) request.database.pager.settings.maxPageCount = Math.max(count, pageCount(request));
      },
    }),
  ],
  [
    'cache_size',
    setting({
      ...perSchema,
      isSilentWhenSet: true,
      get: ({ database }) => database.pager.settings.cacheSize,
      set({ database }, value) {
        database.pager.settings.cacheSize = parseInt32(value);
      },
    }),
  ],
  [
    'cache_spill',
    setting({
      ...perSchema,
      isSilentWhenSet: true,
      get: (request) => (request.database.pager.settings.cacheSpill ? cachePages(request) : 0),
      set(request, value) {
        const isOn = (leadingInteger(value) ?? parseLevel(value) ?? 1) !== 0;
        for (const { pager } of targetDatabases(request)) pager.settings.cacheSpill = isOn;
      },
    }),
  ],
  [
    'synchronous',
    setting({
      ...perSchema,
      isSilentWhenSet: true,
      get: ({ schema, database }) => (schema.database === TEMP ? 0 : database.pager.settings.synchronous),
      set({ host, schema, database }, value) {
        if (!host.session.transaction.isAutocommit)
          throw sqlError('Safety level may not be changed inside a transaction');
        const level = ((parseLevel(value, ['full', 'extra']) ?? 1) + 1) & 7;
        if (schema.database !== TEMP) database.pager.settings.synchronous = Math.max(0, level - 1);
      },
    }),
  ],
  [
    'journal_mode',
    setting({
      ...perSchema,
      get: (request) => reading(request, () => request.database.pager.journalMode),
      set: setJournalMode,
    }),
  ],
  [
    'journal_size_limit',
    setting({
      ...perSchema,
      get: ({ database }) => database.pager.settings.journalSizeLimit,
      set({ database }, value) {
        const limit = Math.min(leadingInteger(value) ?? 0, Number.MAX_SAFE_INTEGER);
        database.pager.settings.journalSizeLimit = Math.max(-1, limit);
      },
    }),
  ],
  ['locking_mode', setting({ ...perSchema, get: lockingMode, set: setLockingMode })],
  [
    'secure_delete',
    setting({
      get: ({ database }) => SECURE_DELETE_MODES.indexOf(database.btree.secureDelete),
      set(request, value) {
        const mode = foldCase(value) === 'fast' ? 'fast' : parseBoolean(value) ? 'on' : 'off';
        for (const { btree } of targetDatabases(request)) btree.secureDelete = mode;
      },
    }),
  ],
];
