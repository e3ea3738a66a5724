// Pragmas that do a piece of upkeep.
import { quoteName } from '../../../names.ts';
import type { Table } from '../../../planner/catalog/schema.ts';
import { isReservedName, TEMP, tablesOf } from '../../../planner/catalog/stored-schema.ts';
import { HeaderField } from '../../../storage/format/header.ts';
import { gatherStatistics } from '../analyze.ts';
import type { CommandHost } from '../host.ts';
import { type PragmaDefinition, type PragmaEntries, parseInt32 } from './definition.ts';

/** The bits of the argument of `PRAGMA optimize`. */
const Optimize = { ListOnly: 0x1, Analyze: 0x2, LimitWork: 0x10, Default: 0xfffe } as const;
const OPTIMIZE_ANALYSIS_LIMIT = 2000;
/** How many times larger or smaller a table must have become for its statistics to be stale. */
const STALE_FACTOR = 10;

function needsAnalysis(host: CommandHost, table: Table): boolean {
  if (table.indexes.length === 0 || isReservedName(table.name)) return false;
  const rows = host.estimateRows(table);
  const known = table.rowEstimate;
  if (known === undefined || table.indexes.some((index) => index.rowEstimates === undefined)) return rows > 0;
  return rows > known * STALE_FACTOR || Math.max(1, rows) * STALE_FACTOR < known;
}

const optimize: PragmaDefinition = {
  prepare({ host, schema, schemaName, value }) {
    host.schemas.ensureLoaded();
    const mask = value === undefined ? Optimize.Default : parseInt32(value);
    const schemas =
      schemaName === undefined ? host.catalog.schemas.filter(({ database }) => database !== TEMP) : [schema];
    const tables =
      mask & Optimize.Analyze ? schemas.flatMap(tablesOf).filter((table) => needsAnalysis(host, table)) : [];
    if (mask & Optimize.ListOnly) {
      const rows = tables.map((table) => [`ANALYZE ${quoteName(table.schema.name)}.${quoteName(table.name)}`]);
      return { reads: schemas, run: () => rows };
    }
    return {
      reads: schemas,
      writes: tables.map((table) => table.schema),
      run() {
        const limit = host.preferences.analysisLimit || (mask & Optimize.LimitWork ? OPTIMIZE_ANALYSIS_LIMIT : 0);
        for (const table of tables) {
          gatherStatistics(
            host,
            { schema: host.catalog.stored(table.schema), subjects: [table], isWholeSchema: false },
            limit,
          );
        }
      },
    };
  },
};

const incrementalVacuum: PragmaDefinition = {
  columns: [],
  prepare({ host, schema, database, value = '' }) {
    host.schemas.ensureLoaded();
    const limit = parseInt32(value);
    return { writes: [schema], run: () => void database.btree.incrementalVacuum(limit > 0 ? limit : undefined) };
  },
};

const shrinkMemory: PragmaDefinition = {
  columns: [],
  prepare: ({ host }) => ({
    run() {
      for (const database of host.session.databases) if (database.isOpen) database.pager.releaseMemory();
    },
  }),
};

/** Any commit first moves a log's frames into the file, so a write that changes nothing is a checkpoint. */
const walCheckpoint: PragmaDefinition = {
  columns: ['busy', 'log', 'checkpointed'],
  prepare({ host, schema, schemaName }) {
    host.schemas.ensureLoaded();
    const logged = (schemaName === undefined ? host.catalog.schemas : [schema]).filter(({ database }) => {
      const file = host.session.databases[database];
      return file.isOpen && file.pager.journalMode === 'wal';
    });
    return {
      writes: logged,
      run() {
        for (const { database } of logged) {
          const { btree } = host.session.databases[database];
          btree.setMeta(HeaderField.userVersion, btree.getMeta(HeaderField.userVersion));
        }
        return [logged.length > 0 ? [0, 0, 0] : [0, -1, -1]];
      },
    };
  },
};

export const MAINTENANCE_PRAGMAS: PragmaEntries = [
  ['optimize', optimize],
  ['incremental_vacuum', incrementalVacuum],
  ['shrink_memory', shrinkMemory],
  ['wal_checkpoint', walCheckpoint],
];
