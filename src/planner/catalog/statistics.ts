import { foldCase, sameName } from '../../names.ts';
import type { Schema } from './schema.ts';
import { tablesOf } from './stored-schema.ts';

/** A row of sqlite_stat1. */
interface StatisticsRow {
  readonly table: string;
  /** Empty in a row about the table alone. */
  readonly index: string;
  /** Whole numbers with spaces between them, and then perhaps some words. */
  readonly stat: string;
}

/** Replaces the estimates of a schema's tables and indexes. Users may edit the rows, so any that make no sense are skipped. */
export function applyStatistics(schema: Schema, rows: Iterable<StatisticsRow>): void {
  for (const table of tablesOf(schema)) table.rowEstimate = undefined;
  for (const index of schema.indexes.values()) index.rowEstimates = undefined;
  for (const row of rows) applyRow(schema, row);
}

function applyRow(schema: Schema, row: StatisticsRow): void {
  const table = schema.relations.get(foldCase(row.table));
  const counts = /^\d+(?: \d+)*/.exec(row.stat)?.[0].split(' ');
  if (table?.kind !== 'table' || counts === undefined) return;
  const estimates = counts.map((count) => Math.min(Math.max(1, Number(count)), Number.MAX_SAFE_INTEGER));
  const name = row.index;
  const index = sameName(name, table.name) ? table.clusteredKey : table.indexes.find((own) => sameName(own.name, name));
  if (index !== undefined && estimates.length > index.keyCount)
    index.rowEstimates = estimates.slice(0, index.keyCount + 1);
  if (index?.where === undefined) table.rowEstimate = estimates[0];
}
