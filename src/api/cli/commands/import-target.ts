// Decides which lines of a file are rows, and which columns their values go to.
import { foldCase } from '../../../names.ts';
import { usedWidth } from '../../node/csv/header.ts';
import type { CsvReader } from '../../node/csv/reader.ts';
import { type CsvRecord, filledCells } from '../../node/csv/records.ts';
import { type InputContext, InputError } from '../../node/saved-text/input-error.ts';
import type { ColumnDescription } from '../schema-objects.ts';

export interface ImportTarget {
  /** In the file's order. */
  readonly columns: readonly ColumnDescription[];
  /** The rows start below this line. */
  readonly after: number;
}

/** A new table takes its names from the header, and keeps every value as the text that was typed. */
export function newTableTarget(reader: CsvReader, context: InputContext): ImportTarget {
  const header = reader.header();
  if (header === undefined)
    throw new InputError(context, 1, 'the file is empty, so there is no header to make a table from');
  return { columns: reader.names(header).map((name) => ({ name, type: 'TEXT' })), after: header.line };
}

/** Values go to a table's columns in order, unless the file has a header that names them. */
export function existingTableTarget(
  reader: CsvReader,
  columns: readonly ColumnDescription[],
  context: InputContext,
): ImportTarget {
  const byName = new Map(columns.map((column) => [foldCase(column.name), column]));
  const namesIn = (record: CsvRecord): string[] =>
    record.cells.slice(0, usedWidth(record, reader.sample)).map((cell) => cell.trim());
  const known = (record: CsvRecord): Set<ColumnDescription> =>
    new Set(namesIn(record).flatMap((name) => byName.get(foldCase(name)) ?? []));
  const looksLikeHeader = (record: CsvRecord): boolean => known(record).size * 2 > namesIn(record).length;
  // Only lines too empty to be rows can stand above a header.
  const header = reader.sample.find((record) => looksLikeHeader(record) || filledCells(record) * 2 > columns.length);
  if (header === undefined || !looksLikeHeader(header)) return { columns, after: 0 };

  const named = [...known(header)];
  const names = namesIn(header);
  if (named.length < names.length) {
    const stray = names.find((name, i) => !byName.has(foldCase(name)) || names.indexOf(name) < i);
    const advice = `add or rename the column, or give ${context.option('skip', String(header.line))} to fill the columns in order`;
    throw new InputError(
      context,
      header.line,
      `this looks like a header, but the table has no column for "${stray}"; ${advice}`,
    );
  }
  if (header !== reader.sample[0]) reader.noteTitle(header);
  return { columns: named, after: header.line };
}
