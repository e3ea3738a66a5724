import { writeGrid } from './grid.ts';
import { writeCsv, writeInserts, writeJson, writeLines, writeList, writeQuoted } from './plain-modes.ts';
import type { Destination, Format, Mode, Result } from './result.ts';

const PLAIN_WRITERS = {
  list: writeList,
  tabs: writeList,
  csv: writeCsv,
  quote: writeQuoted,
  insert: writeInserts,
  json: writeJson,
  line: writeLines,
};

export function writeResult(result: Result, to: Destination): void {
  const { mode } = to.format;
  if (mode === 'box' || mode === 'table' || mode === 'markdown' || mode === 'column') writeGrid(mode, result, to);
  else PLAIN_WRITERS[mode](result, to);
}

const SEPARATORS: Partial<Record<Mode, string>> = { list: '|', tabs: '\t', csv: ',', quote: ',' };

/** A mode brings its own separators. */
export function setMode(format: Format, mode: Mode): void {
  format.mode = mode;
  format.separator = SEPARATORS[mode] ?? format.separator;
  format.rowSeparator = mode === 'csv' ? '\r\n' : '\n';
}
