import { type CsvError, Parser } from 'csv-parse';
import { countLineEnds } from '../saved-text/decode.ts';
import { type InputContext, InputError } from '../saved-text/input-error.ts';

export interface CsvRecord {
  readonly cells: readonly string[];
  /** The line on which it starts. */
  readonly line: number;
  /** A line of `""`, which is a value where a blank line is not. */
  readonly quotedEmpty: boolean;
}

export interface Dialect {
  readonly separator: string;
  /** Which spaces around a value that is not quoted are no part of it. */
  readonly trim: 'none' | 'start' | 'both';
}

/** The core of csv-parse. Its stream delivers the last record only on a later tick, and queries cannot wait. */
interface ParserCore {
  readonly info: { readonly lines: number; readonly bytes: number };
  parse(
    chunk: Buffer | undefined,
    end: boolean,
    push: (cells: string[]) => void,
    close: () => void,
  ): CsvError | undefined;
  __error(error: CsvError): CsvError | undefined;
}

function createParser({ separator, trim }: Dialect): ParserCore {
  const parser = new Parser({
    delimiter: separator,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    ltrim: trim !== 'none',
    rtrim: trim === 'both',
  });
  const core = (parser as Parser & { api: ParserCore }).api;
  // A quote inside a bare value, as in 5" disk, is data. `relax_quotes` would also let a lost quote swallow rows.
  core.__error = (error) => (error.code === 'INVALID_OPENING_QUOTE' ? undefined : error);
  return core;
}

function describe({ code, message }: CsvError): string {
  if (code === 'CSV_QUOTE_NOT_CLOSED') return 'a quote is never closed';
  if (!code.includes('CLOSING_QUOTE')) return message;
  return 'a quoted value has text after its closing quote; a quote inside it must be doubled';
}

/** Every record, blank ones too. */
export function* parseRecords(pieces: Iterable<string>, dialect: Dialect, context: InputContext): Generator<CsvRecord> {
  const parser = createParser(dialect);
  const records: CsvRecord[] = [];
  let line = 1;
  let linesSeen = 0;
  let bytesSeen = 0;
  const push = (cells: string[]): void => {
    const { lines, bytes } = parser.info;
    records.push({
      cells,
      line,
      quotedEmpty: cells.length === 1 && cells[0] === '' && bytes - bytesSeen > 2 && dialect.trim === 'none',
    });
    // The parser's own count takes a quoted CRLF for two lines.
    line += lines - linesSeen > 1 ? 1 + countLineEnds(cells.join()) : 1;
    linesSeen = lines;
    bytesSeen = bytes;
  };
  function* feed(chunk: Buffer | undefined): Generator<CsvRecord> {
    const error = parser.parse(chunk, chunk === undefined, push, () => {});
    yield* records.splice(0);
    if (error) throw new InputError(context, line, describe(error));
  }
  for (const piece of pieces) yield* feed(Buffer.from(piece));
  yield* feed(undefined);
}

export function isBlankCell(cell: string): boolean {
  return cell.trim() === '';
}

export function filledCells(record: CsvRecord): number {
  return record.cells.filter((cell) => !isBlankCell(cell)).length;
}
